//! Modules, names and types: turns syntax trees into a typed tree with every conversion explicit.
//!
//! The modules are listed in layers, and each uses only those above it.
#![forbid(unsafe_code)]

// The vocabulary: source files, types, and the typed tree.
mod codes;
mod ids;
mod library;
mod suggest;

mod sources;
pub mod types;

mod index;
pub mod tree;
mod wording;

mod arithmetic;
mod findings;

// What is declared. `declare` makes the `Declarations`, which are frozen from then on.
mod attributes;
mod declarations;

mod resolve;

mod declare;

// Questions about the declarations. None of these changes anything but its own memo.
mod relations;
mod signatures;

mod members;
mod operands;

mod conformance;
mod matching;

mod candidates;

// Bodies, each with a checker of its own.
mod assignments;
mod checked;
mod flow;

mod globals;

mod environment;

mod body;

// The whole program.
mod summary;
mod variadic;

mod assembly;
mod modules;

mod instantiator;

mod checker;

mod reuse;

pub use checker::Checker;
pub use declarations::Options;
pub use index::{Completion, Index, PLACEHOLDER, Reference};
pub use instantiator::Instantiator;
pub use library::{Intrinsic, LibraryClass, LibraryFunction};
pub use reuse::{Memory, Rechecked, recheck};
pub use sources::{Loader, SourceModule, Sources};
