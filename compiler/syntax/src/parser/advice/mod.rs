//! Recognises what the author meant, mostly a habit from another language, and words the fix.

mod declarations;
mod division;
mod expressions;
mod statements;

use collie_diagnostics::{Diagnostic, Span};

use crate::codes;
use crate::token::Kind;

pub use declarations::*;
pub use division::comment_like_division;
pub use expressions::*;
pub use statements::*;

const NO_OUT_PARAMETERS: &str =
    "Collie has no `out` or `ref`; return several results, as in `bool, int parse(string text)`";

fn is_operand_end(kind: Kind) -> bool {
    matches!(kind, Kind::Name | Kind::Number | Kind::CloseParen | Kind::CloseBracket)
}

fn foreign(span: Span, message: &str) -> Diagnostic {
    Diagnostic::new(codes::FOREIGN_SYNTAX, span, message)
}
