//! Types, which stay on one line, and patterns.

use collie_syntax::ast::{Declarator, MapPattern, Pattern, PatternKind, Type, TypeParameter};

use crate::lists::Layout;
use crate::printer::{Doc, Printer};

impl<'a> Printer<'a> {
    pub fn ty(&mut self, ty: &Type) -> Doc<'a> {
        self.token() + self.rest_of_type(ty.span.end)
    }

    /// Copies tokens up to an offset, with the spaces that a type has.
    pub fn rest_of_type(&mut self, end: u32) -> Doc<'a> {
        self.repeat(
            |printer| printer.is_before(end),
            |printer| match is_spaced(printer.previous, printer.peek()) {
                true => printer.space() + printer.token(),
                false => printer.token(),
            },
        )
    }

    pub fn type_parameters(&mut self, parameters: &[TypeParameter]) -> Doc<'a> {
        if self.peek() != "[" {
            return self.nil();
        }
        self.list(parameters, Layout::Hugged, |printer, parameter| {
            let end = parameter.bounds.last().map_or(0, |bound| bound.span.end);
            printer.token() + printer.rest_of_type(end)
        })
    }

    pub fn declarator(&mut self, declarator: &Declarator) -> Doc<'a> {
        let ty = declarator.ty.as_ref().filter(|_| declarator.has_prefix);
        self.words_before(ty.map_or(declarator.pattern.span, |ty| ty.span).start)
            + self.optional(ty, |printer, ty| printer.ty(ty) + printer.space())
            + self.pattern(&declarator.pattern)
    }

    fn pattern(&mut self, pattern: &Pattern) -> Doc<'a> {
        match &pattern.kind {
            PatternKind::Name(_) | PatternKind::Rest(_) => self.tokens_before(pattern.span.end),
            PatternKind::Tuple(parts) | PatternKind::List(parts) => {
                self.list(parts, Layout::Hugged, Self::pattern)
            }
            PatternKind::Map(entries) => self.list(entries, Layout::Hugged, Self::map_pattern),
        }
    }

    fn map_pattern(&mut self, entry: &MapPattern) -> Doc<'a> {
        match entry {
            MapPattern::Entry(key, pattern) => self.map_key(key) + self.pattern(pattern),
            MapPattern::Shorthand(name) | MapPattern::Rest(name) => {
                self.tokens_before(name.span.end)
            }
        }
    }
}

fn is_spaced(left: &str, right: &str) -> bool {
    let is_word = |token: &str| {
        !token.starts_with(|first: char| first.is_ascii_punctuation() && first != '_')
    };
    match (left, right) {
        (_, ")" | "]") => false,
        ("," | ":" | "|" | "&" | "->", _) | (_, "|" | "&" | "->") => true,
        _ => is_word(right) && (is_word(left) || matches!(left, ")" | "]" | "?")),
    }
}
