//! The mid-level IR: its types, and what builds, edits, analyses, prints, parses and verifies it.
//!
//! It knows nothing of the source language. `collie-lower` makes it, `collie-optimise` improves it
//! and `collie-codegen` turns it into LLVM IR.
#![forbid(unsafe_code)]

pub mod analysis;
pub mod builder;
pub mod edit;
pub mod effects;
pub mod ir;
pub mod ownership;
pub mod recipes;
pub mod text;
pub mod threads;
pub mod verify;

pub use verify::VerifierError;
