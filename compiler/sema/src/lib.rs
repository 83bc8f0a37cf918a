//! Modules, names and types: turns syntax trees into a typed tree with every conversion explicit.
#![forbid(unsafe_code)]

mod checker;
pub mod tree;
pub mod types;

pub use checker::Checker;
