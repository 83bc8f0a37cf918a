//! The answers to requests, each a function of the workspace and the request's parameters.

pub mod completion;
pub mod diagnostics;
pub mod document;
pub mod hover;
pub mod navigation;
pub mod rename;
