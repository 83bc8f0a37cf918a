//! The MIR as text, for `--emit mir` and for tests. Parsing a printed module gives an equal one.
//!
//! ```
//! let module = collie_mir::text::parse("
//!     record Point {x: f64, y: f64}
//!     extern \"C\" random() -> i64
//!
//!     function pick -> (f64) entry
//!     start(point: reference):
//!         coin = call random      // a type can be left out where the operation implies it
//!         zero = 0
//!         heads = less coin, zero
//!         x = load Point.x point
//!         branch heads, done(x), other
//!     other cold:
//!         y: f64 = load Point.y point
//!         jump done(y)
//!     done(chosen: f64):
//!         return chosen
//! ").unwrap();
//! assert!(collie_mir::text::parse(&module.to_string()).unwrap() == module);
//! ```
//!
//! Each line is one declaration, label or instruction, and declarations may come in any order. The
//! book's page on the MIR's text has the whole grammar.

mod body;
mod cursor;
mod declarations;
mod names;
mod operations;
mod print;
mod spelling;

pub use cursor::ParseError;
pub use print::Printer;

use crate::ir::Module;
use crate::ownership::Ownership;

/// Checks the syntax and the names. Types, dominance and counts are the verifier's business, so
/// that its tests can be written down.
pub fn parse(text: &str) -> Result<Module, ParseError> {
    Ok(parse_with_ownership(text)?.0)
}

/// For a module with reference counts. A counted value is owned unless it is marked `borrowed`.
pub fn parse_with_ownership(text: &str) -> Result<(Module, Ownership), ParseError> {
    declarations::parse(text)
}
