//! One object file that is linked ahead of musl, so that a program is as fast and as well protected
//! as with the GNU C library, and reports errors in the same words.
//!
//! It is compiled without Rust's `core` library beside it, so nothing here may panic. Its symbols
//! are made weak, and a C library of the user's may define them again.
#![cfg_attr(not(test), no_std)]
#![cfg_attr(test, allow(dead_code))]
// Otherwise LLVM turns the loops of `memcpy` into calls of `memcpy`.
#![no_builtins]
#![deny(clippy::undocumented_unsafe_blocks)]
#![allow(clippy::missing_safety_doc, reason = "the contracts are those of the C functions")]

mod bytes;
mod errors;
mod gmp;
mod heap;
mod malloc;
// It needs GMP, so `tests/command/size.rs` tests it.
#[cfg(not(test))]
mod multiply;
mod segments;
mod system;
#[cfg(target_arch = "x86_64")]
mod waits;
