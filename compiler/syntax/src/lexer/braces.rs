//! Finds the brace that is really missing, or really extra, by the indentation around it.

use collie_diagnostics::{Diagnostic, Span};

use crate::codes;
use crate::report::Report;
use crate::token::{Kind, Token, Tokens};

/// Adds and removes tokens until every brace has a partner. Balanced text is left as it is.
pub fn balance(tokens: &mut Tokens, report: &mut Report) {
    let (mut missing, mut extra) = (0u32, 0u32);
    for token in &tokens.list {
        match token.kind {
            Kind::OpenBrace => missing += 1,
            Kind::CloseBrace if missing > 0 => missing -= 1,
            Kind::CloseBrace => extra += 1,
            _ => {}
        }
    }
    if missing > 0 || extra > 0 {
        let mut repair =
            Repair { tokens, report, missing, extra, open: Vec::new(), mended: Vec::new() };
        repair.run();
        tokens.list = repair.mended;
    }
}

struct Repair<'a> {
    tokens: &'a Tokens,
    report: &'a mut Report,
    missing: u32,
    extra: u32,
    open: Vec<OpenBrace>,
    mended: Vec<Token>,
}

#[derive(Clone, Copy)]
struct OpenBrace {
    index: usize,
    /// Of the line on which its statement starts.
    indentation: u16,
}

impl Repair<'_> {
    fn run(&mut self) {
        let (mut indentation, mut parentheses) = (0, Vec::new());
        for (index, &token) in self.tokens.list.iter().enumerate() {
            if token.starts_line {
                indentation = token.indentation;
                while let Some(brace) =
                    self.open.last().copied().filter(|&brace| self.has_ended(brace, &token))
                {
                    self.close(brace, index);
                }
            }
            match token.kind {
                Kind::OpenParen => parentheses.push(indentation),
                Kind::CloseParen => indentation = parentheses.pop().unwrap_or(indentation),
                Kind::OpenBrace => self.open.push(OpenBrace { index, indentation }),
                Kind::CloseBrace if self.is_extra(&token) => {
                    self.extra = self.extra.saturating_sub(1);
                    match self.header_end(&token) {
                        Some(end) => self.open_after(end, index),
                        None => {
                            self.drop_extra(index);
                            continue;
                        }
                    }
                }
                Kind::CloseBrace => drop(self.open.pop()),
                _ => {}
            }
            self.mended.push(token);
        }
    }

    /// Whether a line that starts with this token looks as if it were outside the braces.
    fn has_ended(&self, brace: OpenBrace, token: &Token) -> bool {
        let first_inside = self.tokens.get(brace.index + 1);
        let is_indented = !first_inside.starts_line || first_inside.indentation > brace.indentation;
        match token.kind {
            Kind::End => true,
            _ if self.missing == 0 => false,
            Kind::CloseBrace => token.indentation < brace.indentation,
            _ => is_indented && token.indentation <= brace.indentation,
        }
    }

    fn is_extra(&self, token: &Token) -> bool {
        let is_too_deep = |brace: &OpenBrace| {
            self.extra > 0 && token.starts_line && token.indentation > brace.indentation
        };
        self.open.last().is_none_or(is_too_deep)
    }

    fn close(&mut self, brace: OpenBrace, next: usize) {
        self.open.pop();
        self.missing = self.missing.saturating_sub(1);
        let last = self.tokens.span(next - 1);
        let closer = Token {
            kind: Kind::CloseBrace,
            start: last.end,
            link: 0,
            starts_line: false,
            ..*self.tokens.get(next - 1)
        };
        self.mended.push(closer);
        let replacement = format!("\n{}}}", " ".repeat(brace.indentation.into()));
        let error =
            unbalanced(self.tokens.span(brace.index), "this `{` is never closed: a `}` is missing")
                .with_label("opened here")
                .with_related(last, "by the indentation, the `}` belongs after this")
                .with_edit(last.after(), replacement);
        self.add(error);
    }

    /// The last token of a line above that is indented like this `}`, and could have a block.
    fn header_end(&self, closer: &Token) -> Option<usize> {
        const REACH: usize = 2000;
        let lines = self.mended.iter().enumerate().rev().take(REACH);
        let inside = lines
            .filter(|(_, token)| token.starts_line)
            .take_while(|(_, token)| token.indentation > closer.indentation);
        let end = inside.last()?.0.checked_sub(1).filter(|_| closer.starts_line)?;
        let last = self.mended[end];
        let is_header =
            matches!(last.kind, Kind::CloseParen | Kind::Name | Kind::Else | Kind::Try | Kind::Do);
        (is_header && last.indentation == closer.indentation).then_some(end)
    }

    fn open_after(&mut self, end: usize, closer: usize) {
        let last = self.mended[end];
        let opener =
            Token { kind: Kind::OpenBrace, start: last.end, link: 0, starts_line: false, ..last };
        self.mended.insert(end + 1, opener);
        let span = Span { file: self.tokens.file, start: last.start, end: last.end };
        let error = unbalanced(span, "a `{` is missing at the end of this line")
            .with_label("`{` should follow this")
            .with_related(self.tokens.span(closer), "this `}` has no partner");
        self.add(error.with_edit(span.after(), " {"));
    }

    fn drop_extra(&mut self, index: usize) {
        let span = self.tokens.span(index);
        let error = unbalanced(span, "this `}` closes nothing")
            .with_hint("remove it, or add the `{` that it should close");
        self.add(error.with_edit(span, ""));
    }

    fn add(&mut self, error: Diagnostic) {
        if !self.report.is_cut_off {
            self.report.add_mended(&self.tokens.text, error);
        }
    }
}

fn unbalanced(span: Span, message: &str) -> Diagnostic {
    Diagnostic::new(codes::UNBALANCED_BRACKET, span, message)
}
