//! Finds, reads and parses the modules of a program, for the compiler and the language server.
//! It carries the standard library.
#![forbid(unsafe_code)]

mod files;
mod library;
mod project;
mod reader;

pub use files::{
    EXTENSIONS, describe_io_error, find_sources, has_source_extension, identity, read_source,
};
pub use library::Library;
pub use project::{LoadOptions, Origin, Project};
