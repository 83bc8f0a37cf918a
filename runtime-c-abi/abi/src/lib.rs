//! Object layouts and runtime signatures, stated once for the compiler and the runtime.
#![no_std]
#![forbid(unsafe_code)]

pub mod functions;
pub mod layout;

/// The version of Unicode that names, character classes, case and regular expressions all follow.
pub const UNICODE_VERSION: (u8, u8, u8) = (18, 0, 0);
