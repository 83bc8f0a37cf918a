//! Source files, spans and diagnostics.
#![forbid(unsafe_code)]

pub mod codes;
mod decode;
mod diagnostic;
mod explain;
pub mod progress;
mod render;
mod source;
mod span;

pub use decode::{Decoded, Encoding, MAX_FILE_SIZE, decode};
pub use diagnostic::{Code, Diagnostic, Edit, Label, Severity};
pub use explain::{EXPLANATIONS, explain};
pub use render::{Format, render};
pub use source::{Position, SourceFile, SourceMap};
pub use span::{FileId, Span};
