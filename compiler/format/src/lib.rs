//! The formatter of Collie source.
//!
//! It walks the tree and copies the tokens of the text in order, choosing only what stands between
//! them, and which `;` and trailing commas there are. Comments stay between the same two tokens.
//! It needs the stack that the parser needs.
#![forbid(unsafe_code)]

pub mod codes;
mod comments;
mod declarations;
mod expressions;
mod lists;
mod postfix;
mod printer;
mod statements;
mod strings;
mod types;

use collie_diagnostics::{Diagnostic, FileId};
use collie_syntax::ast::Module;
use collie_syntax::{outline, parse};
use pretty::Arena;

use crate::printer::Printer;

/// The number of columns that lines are kept within.
pub const WIDTH: usize = 100;

/// The text, which has `\n` at its line ends, in the one style; or else its syntax errors.
pub fn format(file: FileId, text: &str) -> Result<String, Vec<Diagnostic>> {
    let module = parse_correct(file, text)?;
    let arena = Arena::new();
    let formatted = Printer::new(&arena, text, &module).module(&module).pretty(WIDTH).to_string();
    if formatted == text {
        return Ok(formatted);
    }
    // A formatter overwrites its input, so it checks its own work.
    let is_same = |other: Module| {
        other.comments.len() == module.comments.len() && outline(&other) == outline(&module)
    };
    if parse_correct(file, &formatted).is_ok_and(is_same) {
        return Ok(formatted);
    }
    let message = "this file is left as it is, as formatting would change its meaning";
    let error = Diagnostic::new(codes::MEANING_WOULD_CHANGE, module.span.before(), message);
    Err(vec![
        error.with_hint("move any string of several lines out of the `{…}` of another string"),
    ])
}

fn parse_correct(file: FileId, text: &str) -> Result<Module, Vec<Diagnostic>> {
    let parsed = parse(file, text);
    match parsed.diagnostics.iter().any(Diagnostic::is_error) {
        true => Err(parsed.diagnostics),
        false => Ok(parsed.module),
    }
}
