//! Source files, spans and diagnostics.
#![forbid(unsafe_code)]

mod span;

pub use span::{FileId, Span};
