//! Turns a program's object code into an executable: with the built-in lld and musl, or through a
//! C toolchain. It carries the runtime of each target.
//!
//! It depends on no other crate of the compiler, so its 15 MB of archives are seldom compiled.
#![deny(unsafe_code, clippy::undocumented_unsafe_blocks)]

mod builtin;
mod elf;
mod embedded;
mod error;
mod launch;
mod linker;
#[allow(unsafe_code)]
mod lld;
mod options;
mod rename;
mod scratch;
mod sysroot;
mod target;
mod toolchain;

pub use embedded::GMP_VERSION;
pub use error::{Error, Result};
pub use launch::launch_command;
pub use linker::Linker;
pub use lld::allow_waiting_for_children;
pub use options::{Libc, LinkOptions};
pub use scratch::{MemoryFile, temporary_folder};
pub use target::Target;
