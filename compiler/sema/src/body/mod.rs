//! Checks bodies, and turns them into the typed tree.
//!
//! An expression is checked once, into an [`Operand`], which may still lack a type. Whatever uses
//! it then gives it one.

mod build;
mod context;
mod expressions;
mod functions;
mod lambdas;
mod narrowing;
mod operands;
mod statements;

pub use context::{Context, Local, Returns};
pub use expressions::{Binding, Guards, Head, TypeHead};
pub use narrowing::{Assignments, Loss};
pub use operands::{Callable, CollectionKind, Constant, Element, Operand, OperandKind};
