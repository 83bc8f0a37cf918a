//! The runtime that is linked into every Collie program, behind the C ABI of `collie_abi`.
//!
//! Arguments are trusted to be what the table of functions says, so the
//! exported functions are safe Rust over types that own or borrow a counted reference.
#![cfg_attr(not(test), no_std)]
#![deny(clippy::undocumented_unsafe_blocks)]

extern crate alloc;

mod exports;
mod io;
mod math;
mod memory;
mod number;
mod process;
mod regex;
mod state;
mod text;

/// An argument whose reference stays with the caller.
type Borrowed<T> = core::mem::ManuallyDrop<T>;
