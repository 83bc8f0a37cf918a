//! Object layouts and runtime signatures, stated once for the compiler and the runtime.
#![no_std]
#![forbid(unsafe_code)]

pub mod functions;
pub mod layout;
