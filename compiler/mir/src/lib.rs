//! The mid-level IR: monomorphization into SSA, the optimiser, and reference counting.
#![forbid(unsafe_code)]

pub mod ir;
