//! The lexer and parser of Collie.
//!
//! Parsing always gives a tree, takes time linear in the text, and never backtracks. It recurses as
//! deep as the text nests, so it needs a stack of [`STACK_SIZE`].
#![forbid(unsafe_code)]

pub mod ast;
pub mod codes;
mod lexer;
mod outline;
mod parser;
mod report;
mod token;

use std::sync::Arc;

use collie_diagnostics::{Diagnostic, FileId, Span};

use crate::parser::Bodies;
use crate::report::Report;
use crate::token::Kind;

pub use lexer::after_margin;
pub use outline::outline;

/// How deep brackets, statements, operators and chains of calls may nest.
pub const MAX_NESTING: u32 = 1000;

/// Bytes of stack that are enough to parse the deepest nesting allowed, even in a debug build.
pub const STACK_SIZE: usize = 256 << 20;

/// A tree, which is there even if the text has mistakes, and what was wrong.
#[derive(Debug)]
pub struct Parsed {
    pub module: ast::Module,
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses a whole file.
pub fn parse(file: FileId, text: &str) -> Parsed {
    parse_with(file, text, Bodies::Parse)
}

/// Parses a file that is known to be correct, leaving each function body until it is asked for.
/// A mistake in such a body leaves an error node, but no diagnostic.
pub fn parse_lazily(file: FileId, text: &str) -> Parsed {
    parse_with(file, text, Bodies::Defer)
}

/// Whether the text is one identifier, and not a keyword.
pub fn is_identifier(text: &str) -> bool {
    let mut report = Report::default();
    let tokens = lexer::lex(FileId::default(), text, &mut report);
    tokens.is_word(0, text) && report.finish().is_empty()
}

/// Where the tokens of a correct text are. An interpolated string counts as one.
pub fn token_spans(file: FileId, text: &str) -> Vec<Span> {
    let tokens = lexer::lex(file, text, &mut Report::default());
    let (mut spans, mut first) = (Vec::new(), 0);
    while tokens.kind(first) != Kind::End {
        let is_interpolated = tokens.kind(first) == Kind::InterpolationStart;
        let next = if is_interpolated { tokens.after(first) } else { first + 1 };
        spans.push(tokens.span(first).to(tokens.span(next - 1)));
        first = next;
    }
    spans
}

fn parse_with(file: FileId, text: &str, bodies: Bodies) -> Parsed {
    let mut report = Report::default();
    let tokens = Arc::new(lexer::lex(file, text, &mut report));
    let statements = parser::parse_module(&tokens, bodies, &mut report);
    let span = Span { file, start: 0, end: text.len() as u32 };
    Parsed {
        module: ast::Module { span, statements, comments: tokens.comments.clone() },
        diagnostics: report.finish(),
    }
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(
        codes::TOO_DEEP,
        span,
        format!("this is nested too deeply: the limit is {MAX_NESTING} levels"),
    )
    .with_hint("move inner parts into variables or functions of their own")
}
