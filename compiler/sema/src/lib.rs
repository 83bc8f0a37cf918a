//! Modules, names and types: turns syntax trees into a typed tree with every conversion explicit.
//!
//! [`Sources`] follows the imports. [`Checker`] then collects the declarations (`declare`) and
//! checks each body once (`body`, `calls`), by the rules in `typing`. Library signatures and bodies
//! are checked only when something reaches them.
#![forbid(unsafe_code)]

mod advice;
mod body;
mod calls;
mod checker;
mod codes;
mod declare;
mod flow;
mod index;
mod instantiator;
mod library;
mod lookup;
mod queries;
mod sources;
mod suggest;
mod symbols;
pub mod tree;
pub mod types;
mod typing;
mod variadic;

pub use checker::{Checker, Options};
pub use index::{Completion, Index, PLACEHOLDER, Reference};
pub use instantiator::Instantiator;
pub use library::{Intrinsic, LibraryClass, LibraryFunction};
pub use sources::{Loader, SourceModule, Sources};
