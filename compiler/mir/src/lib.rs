//! The mid-level IR: monomorphization into SSA, the optimiser, and reference counting.
#![forbid(unsafe_code)]

pub mod analysis;
pub mod builder;
mod inference;
pub mod ir;
mod lower;
mod ownership;
mod passes;
mod print;
pub mod verify;

pub use lower::{LowerError, LowerOptions, lower};
pub use passes::{PASSES, PassOptions, Remark, prepare};
pub use verify::VerifierError;
