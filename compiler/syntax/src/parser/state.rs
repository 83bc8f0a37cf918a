//! What the rules share: the position, the context, and the handling of mistakes.

use std::sync::Arc;

use collie_diagnostics::{Diagnostic, Span};

use super::{Bodies, advice};
use crate::ast::Name;
use crate::lexer::normalize_name;
use crate::report::{Report, excerpt};
use crate::token::{Kind, Tokens};
use crate::{MAX_NESTING, codes, too_deep};

/// The parser gives up on a file after this many. Each may have looked ahead to the end of the file.
const MAX_BROKEN_STATEMENTS: u32 = 250;

pub struct State<'t> {
    pub tokens: &'t Arc<Tokens>,
    /// The index of the token with which the input starts.
    pub first: usize,
    /// The index of the next token.
    pub at: usize,
    pub bodies: Bodies,
    pub context: Context,
    /// Counts the mistakes in the current statement, reported or not.
    pub faults: u32,
    /// Whether a mistake has been met, and no statement has begun a line since.
    pub is_recovering: bool,
    pub is_abandoned: bool,
    pub depth: u32,
    /// The depth of the deepest node in the innermost nested rule.
    pub deepest: u32,
    broken_statements: u32,
    report: &'t mut Report,
}

#[derive(Clone, Copy)]
pub struct Context {
    /// Whether a line end can end the statement.
    pub lines_matter: bool,
    /// Whether a `:` belongs to an outer construct, so that a conditional has only two branches.
    pub is_colon_taken: bool,
}

impl Context {
    pub const STATEMENT: Self = Self { lines_matter: true, is_colon_taken: false };
}

impl<'t> State<'t> {
    pub fn new(
        tokens: &'t Arc<Tokens>,
        first: usize,
        bodies: Bodies,
        report: &'t mut Report,
    ) -> Self {
        Self {
            tokens,
            first,
            at: first,
            bodies,
            context: Context::STATEMENT,
            faults: 0,
            is_recovering: false,
            is_abandoned: false,
            depth: 0,
            deepest: 0,
            broken_statements: 0,
            report,
        }
    }

    pub fn kind(&self) -> Kind {
        if self.is_abandoned { Kind::End } else { self.tokens.kind(self.at) }
    }

    /// The kind of a later token.
    pub fn peek(&self, distance: usize) -> Kind {
        self.tokens.kind(self.at + distance)
    }

    pub fn span(&self) -> Span {
        self.tokens.span(self.at)
    }

    pub fn previous_span(&self) -> Span {
        self.tokens.span(self.at.saturating_sub(1))
    }

    /// From the token at this index to the last one consumed.
    pub fn span_from(&self, start: usize) -> Span {
        let first = self.tokens.span(start);
        if start < self.at {
            Span { end: self.previous_span().end, ..first }
        } else {
            self.previous_span().after()
        }
    }

    pub fn spelling(&self) -> &'t str {
        self.tokens.spelling(self.at)
    }

    pub fn quote(&self, span: Span) -> String {
        excerpt(&self.tokens.text[span.range()])
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.kind() == Kind::Name && self.spelling() == word
    }

    pub fn starts_line(&self) -> bool {
        self.tokens.get(self.at).starts_line
    }

    /// Whether a line end stands here that could end the statement.
    pub fn is_at_line_break(&self) -> bool {
        self.context.lines_matter && self.starts_line()
    }

    /// Whether the brackets just closed have a trailing comma.
    pub fn ends_with_comma(&self) -> bool {
        self.tokens.kind(self.at.saturating_sub(2)) == Kind::Comma
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.at += usize::from(self.kind() != Kind::End);
        span
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        (self.kind() == kind).then(|| self.advance()).is_some()
    }

    /// Consumes any token as a name.
    pub fn take_name(&mut self) -> Name {
        Name { text: normalize_name(self.spelling()), span: self.advance() }
    }

    /// Reports a mistake that leaves the current construct without a meaning.
    pub fn fault(&mut self, error: Diagnostic) {
        self.advise(error);
        self.faults += 1;
        self.is_recovering = true;
    }

    /// Reports a mistake whose meaning is plain, so that the tree can be checked as usual.
    pub fn advise(&mut self, error: Diagnostic) {
        let is_consequence = self.is_recovering
            || self.is_abandoned
            || (self.report.is_cut_off && self.kind() == Kind::End);
        if !is_consequence {
            self.report.add_mended(&self.tokens.text, error);
        }
    }

    pub fn count_broken_statement(&mut self) {
        self.broken_statements += 1;
        self.is_abandoned |= self.broken_statements > MAX_BROKEN_STATEMENTS;
    }

    pub fn warn(&mut self, warning: Option<Diagnostic>) {
        if let Some(warning) = warning {
            self.report.add(warning);
        }
    }

    /// Reports that the next token is not what the grammar needs.
    pub fn expected(&mut self, what: &str) {
        let error = advice::for_token(self).unwrap_or_else(|| self.describe_missing(what));
        self.fault(error);
    }

    pub fn describe_missing(&self, what: &str) -> Diagnostic {
        match self.at > 0 && self.starts_line() {
            true => self.describe_absent(what),
            false => self.describe_found(what),
        }
    }

    fn describe_absent(&self, what: &str) -> Diagnostic {
        let previous = self.previous_span();
        let message = format!("expected {what} after `{}`", self.quote(previous));
        Diagnostic::new(codes::UNEXPECTED_TOKEN, previous, message)
            .with_label(format!("{what} should follow"))
    }

    pub fn describe_found(&self, what: &str) -> Diagnostic {
        if self.span().range().is_empty() {
            return self.describe_absent(what);
        }
        let message = format!("expected {what}, but found `{}`", self.quote(self.span()));
        Diagnostic::new(codes::UNEXPECTED_TOKEN, self.span(), message)
            .with_label(format!("expected {what}"))
    }

    /// Consumes the partner of an opening bracket, and anything that wrongly stands before it.
    pub fn close(&mut self, opener: usize, is_list: bool) {
        let Some(closing) = self.tokens.kind(opener).closing() else { return };
        match self.tokens.closer(opener) {
            Some(closer) if closer > self.at => {
                self.expected(&format!(
                    "{}`{}`",
                    if is_list { "`,` or " } else { "" },
                    closing.symbol()
                ));
                self.at = closer + 1;
            }
            _ if self.eat(closing) => {}
            _ if self.is_at_stray_closer(opener) => {
                let (open, close) = (self.tokens.kind(opener).symbol(), closing.symbol());
                let message =
                    format!("`{open}` is closed by `{close}`, not by `{}`", self.spelling());
                let span = self.advance();
                let error = Diagnostic::new(codes::UNBALANCED_BRACKET, span, message)
                    .with_label(format!("write `{close}`"))
                    .with_related(self.tokens.span(opener), "opened here");
                self.fault(error.with_edit(span, close));
            }
            _ => {
                let (open, close) = (self.tokens.kind(opener).symbol(), closing.symbol());
                let message = format!("a `{close}` is missing: this `{open}` is never closed");
                let unclosed =
                    Diagnostic::new(codes::UNBALANCED_BRACKET, self.tokens.span(opener), message)
                        .with_label("opened here")
                        .with_related(self.previous_span(), format!("`{close}` should follow this"))
                        .with_edit(self.previous_span().after(), close);
                self.fault(advice::for_token(self).unwrap_or(unclosed));
            }
        }
    }

    /// Whether a `)` or `]` follows that no bracket shortly before this one is linked to.
    fn is_at_stray_closer(&self, opener: usize) -> bool {
        const REACH: usize = 200;
        matches!(self.kind(), Kind::CloseParen | Kind::CloseBracket)
            && (opener.saturating_sub(REACH)..opener)
                .all(|at| self.tokens.closer(at) != Some(self.at))
    }

    /// Moves on to where the next statement seems to start.
    pub fn skip_statement(&mut self) {
        loop {
            let continues = matches!(
                self.kind(),
                Kind::Dot | Kind::Question | Kind::Colon | Kind::Binary(_) | Kind::CloseParen
            );
            if self.is_at_block_end()
                || self.kind() == Kind::Else
                || self.eat(Kind::Semicolon)
                || (self.starts_line() && !continues)
            {
                return;
            }
            self.at = self.tokens.after(self.at);
        }
    }

    /// Skips the rest of the line, the lines indented under it, and clauses such as `else:` after them.
    pub fn skip_indented_lines(&mut self) {
        let (start, indentation) = (self.at, self.tokens.get(self.at).indentation);
        while !self.is_at_block_end() {
            self.at = self.tokens.after(self.at);
            let is_outside =
                self.starts_line() && self.tokens.get(self.at).indentation <= indentation;
            if is_outside && !self.tokens.heads_indented_clause(self.at) {
                break;
            }
        }
        if self.at > start {
            self.report.skip(Span { start: self.tokens.span(start).end, ..self.previous_span() });
        }
    }

    pub fn is_at_block_end(&self) -> bool {
        self.kind().is_closing() && !matches!(self.kind(), Kind::CloseParen | Kind::CloseBracket)
    }

    /// Notes that what has been parsed in this nested rule goes under one more node.
    pub fn deepen(&mut self) {
        self.reach(self.deepest + 1);
    }

    /// Notes that a node lies this deep.
    pub fn reach(&mut self, depth: u32) {
        self.deepest = self.deepest.max(depth);
        if self.deepest > MAX_NESTING && !std::mem::replace(&mut self.is_abandoned, true) {
            self.report.add(too_deep(self.previous_span()));
        }
    }
}
