//! Reads the comments, strings and operators of other languages, and reports them.

use collie_diagnostics::Diagnostic;

use super::{Lexer, habits};
use crate::codes;
use crate::token::Kind;

impl Lexer<'_> {
    pub(super) fn foreign_comment(&mut self) {
        let span = self.span(self.at, self.at + 1);
        let directives = ["#include", "#define", "#if", "#region", "#pragma"];
        self.mend(match directives.iter().any(|word| self.rest().starts_with(word.as_bytes())) {
            true => Diagnostic::new(codes::FOREIGN_SYNTAX, span, "Collie has no preprocessor")
                .with_hint("import a module with `using`, and name a value with `const`"),
            false => habits::replace(span, "a comment starts with `//`, not `#`", "//"),
        });
        self.line_comment();
    }

    pub(super) fn strict_equality(&mut self) {
        let start = self.at;
        self.at += 3;
        let (written, meant) = (&self.text[start..self.at], &self.text[start..start + 2]);
        let message = format!("Collie has no `{written}`; `{meant}` compares without converting");
        self.mend(habits::replace(self.span_from(start), message, meant));
        self.push(
            Kind::of_punctuation(meant.as_bytes()).map_or(Kind::Invalid, |(kind, _)| kind),
            start,
        );
    }

    pub(super) fn foreign_interpolated_string(&mut self) {
        let prefix = &self.text[self.at..=self.at];
        let message = format!("an interpolated string starts with `@\"`, not `{prefix}\"`");
        self.mend(habits::replace(self.span(self.at, self.at + 1), message, "@"));
        self.interpolated_string();
    }

    pub(super) fn foreign_raw_string(&mut self) {
        let (start, opening) = (self.at, "r\"".len());
        let inside = &self.text[start + opening..];
        let length = inside.find(['"', '\n', '\r']).unwrap_or(inside.len());
        self.at += opening + length + usize::from(inside[length..].starts_with('"'));
        let message =
            "a raw string stands between backticks, and a regular expression is written `re\"…\"`";
        let span = self.span_from(start);
        let error = Diagnostic::new(codes::FOREIGN_SYNTAX, span, message);
        self.mend(error.with_edit(span, format!("`{}`", &inside[..length])));
        self.push(Kind::Invalid, start);
    }

    pub(super) fn foreign_multiline_string(&mut self) {
        const QUOTES: &str = "'''";
        let start = self.at;
        self.at += QUOTES.len();
        let message = "text of several lines stands between `\"\"\"` or backticks, and a single quote is `'\\''`";
        self.mend(Diagnostic::new(codes::FOREIGN_SYNTAX, self.span_from(start), message));
        self.at += self.text[self.at..].find(QUOTES).map_or(0, |length| length + QUOTES.len());
        self.push(Kind::Invalid, start);
    }
}
