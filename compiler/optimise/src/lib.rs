//! The optimiser, and the passes that make exceptions and reference counts explicit. It sees only MIR.
#![forbid(unsafe_code)]

mod inference;
mod ownership;
mod passes;

pub use passes::{PASSES, PassOptions, Remark, prepare};
