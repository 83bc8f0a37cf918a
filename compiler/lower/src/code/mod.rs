//! Lowers the constructs of the typed tree.

mod calls;
mod closures;
mod debugging;
mod entry;
mod exceptions;
mod expressions;
mod externs;
mod globals;
mod intrinsics;
mod literals;
mod loops;
mod places;
mod quotients;
mod reflection;
mod statements;
mod tables;
mod variables;

pub use calls::flatten;
pub use debugging::Shown;
pub use exceptions::Scope;
pub use expressions::tribool;
pub use globals::Globals;
pub use places::Location;
pub use variables::Binding;
