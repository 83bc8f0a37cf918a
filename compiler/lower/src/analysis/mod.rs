//! Analyses of the generic tree. Each result holds for all instances of a function.

mod captures;
mod constructors;
mod walk;

pub use captures::Captures;
pub use constructors::fields_assigned_first;
