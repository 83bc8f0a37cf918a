//! Prepares a pattern for the engine, which differs from Collie in two ways.
//!
//! It forgets a group that is repeated `{0}` times, so groups are counted here. And its tables may
//! be of an older Unicode than the rest of the runtime, so each class that has changed since is
//! rewritten: `\p{Ll}` becomes `[[\p{Ll}--[\u{295}]]\u{A7CF}…]`.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::convert::Infallible;

use regex_syntax::ast::{self, Ast, ClassSetItem, Flag, GroupKind, Span};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use super::classes::{self, Change};

pub struct Pattern {
    /// What the engine compiles.
    pub text: String,
    /// By number, from group 0.
    pub group_names: Vec<Option<String>>,
}

impl Pattern {
    pub fn read(written: &str) -> Result<Pattern, String> {
        let tree = ast::parse::Parser::new().parse(written).map_err(|it| it.kind().to_string())?;
        let rewriter = Rewriter {
            written,
            copied: 0,
            flags: Flags { is_unicode: true, ignores_case: false },
            outer_flags: Vec::new(),
            pattern: Pattern { text: String::new(), group_names: [None].into() },
        };
        let Ok(pattern) = ast::visit(&tree, rewriter);
        Ok(pattern)
    }
}

#[derive(Clone, Copy)]
struct Flags {
    is_unicode: bool,
    ignores_case: bool,
}

struct Rewriter<'a> {
    written: &'a str,
    /// How many bytes of the written pattern have been dealt with.
    copied: usize,
    flags: Flags,
    /// The flags outside each open group.
    outer_flags: Vec<Flags>,
    pattern: Pattern,
}

impl ast::Visitor for Rewriter<'_> {
    type Output = Pattern;
    type Err = Infallible;

    fn finish(mut self) -> Result<Pattern, Infallible> {
        self.pattern.text += &self.written[self.copied..];
        Ok(self.pattern)
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), Infallible> {
        match node {
            Ast::Group(group) => {
                self.outer_flags.push(self.flags);
                let names = &mut self.pattern.group_names;
                match &group.kind {
                    GroupKind::CaptureIndex(_) => names.push(None),
                    GroupKind::CaptureName { name, .. } => names.push(Some(name.name.clone())),
                    GroupKind::NonCapturing(flags) => self.set(flags),
                }
            }
            Ast::Flags(setting) => self.set(&setting.flags),
            Ast::Literal(literal) => self.update_range(&literal.span, literal.c, literal.c),
            Ast::ClassUnicode(class) => self.update_class(node, class.is_negated()),
            Ast::ClassPerl(class) => self.update_class(node, class.negated),
            _ => {}
        }
        Ok(())
    }

    fn visit_post(&mut self, node: &Ast) -> Result<(), Infallible> {
        if let Ast::Group(_) = node {
            self.flags = self.outer_flags.pop().expect("the group was opened");
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        match item {
            ClassSetItem::Literal(it) => self.update_range(&it.span, it.c, it.c),
            ClassSetItem::Range(it) => self.update_range(&it.span, it.start.c, it.end.c),
            ClassSetItem::Unicode(it) => self.visit_pre(&Ast::class_unicode(it.clone()))?,
            ClassSetItem::Perl(it) => self.visit_pre(&Ast::class_perl(it.clone()))?,
            _ => {}
        }
        Ok(())
    }
}

impl Rewriter<'_> {
    fn set(&mut self, flags: &ast::Flags) {
        let Flags { is_unicode, ignores_case } = &mut self.flags;
        *is_unicode = flags.flag_state(Flag::Unicode).unwrap_or(*is_unicode);
        *ignores_case = flags.flag_state(Flag::CaseInsensitive).unwrap_or(*ignores_case);
    }

    fn update_range(&mut self, span: &Span, first: char, last: char) {
        if !self.flags.is_unicode || !self.flags.ignores_case {
            return;
        }
        let mut class = classes::class_of([(first, last)]);
        let partners = classes::new_case_partners(&class);
        if !partners.ranges().is_empty() {
            class.union(&partners);
            self.replace(span, &format!("[{}]", spelt(&class)));
        }
    }

    fn update_class(&mut self, node: &Ast, is_negated: bool) {
        // The engine reports a class that it does not know.
        let Some(mut class) = translate(node).filter(|_| self.flags.is_unicode) else { return };
        if is_negated {
            class.negate();
        }
        let Change { mut added, removed } = classes::change_of(&node.to_string(), &class);
        if self.flags.ignores_case {
            class.difference(&removed);
            class.union(&added);
            added.union(&classes::new_case_partners(&class));
        }
        if added.ranges().is_empty() && removed.ranges().is_empty() {
            return;
        }
        let negation = if is_negated { "^" } else { "" };
        let mut kept = format!("[{negation}{node}]");
        if !removed.ranges().is_empty() {
            kept = format!("[{kept}--[{}]]", spelt(&removed));
        }
        self.replace(node.span(), &format!("[{negation}{kept}{}]", spelt(&added)));
    }

    fn replace(&mut self, span: &Span, replacement: &str) {
        self.pattern.text += &self.written[self.copied..span.start.offset];
        self.pattern.text += replacement;
        self.copied = span.end.offset;
    }
}

/// The characters of a class, by the engine's own tables.
pub fn translate(node: &Ast) -> Option<ClassUnicode> {
    match Translator::new().translate("", node).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(literal) => {
            let only = str::from_utf8(&literal.0).ok()?.chars().next()?;
            Some(classes::class_of([(only, only)]))
        }
        _ => None,
    }
}

fn spelt(class: &ClassUnicode) -> String {
    let ranges = class.iter().map(|range| (range.start(), range.end()));
    ranges
        .map(|(first, last)| format!("{}-{}", first.escape_unicode(), last.escape_unicode()))
        .collect()
}
