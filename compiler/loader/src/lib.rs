//! Finds, reads and parses the modules of a program, for the compiler and the language server.
//! It carries the standard library.
#![forbid(unsafe_code)]

mod files;
mod library;
mod project;

pub use files::{describe_io_error, find_sources, has_source_extension, read_source};
pub use library::Library;
pub use project::{LoadOptions, Origin, Project};
