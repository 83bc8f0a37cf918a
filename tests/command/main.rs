//! Tests of the `collie` command, as a user runs it.

mod boards;
mod cache;
mod debugging;
mod emitted;
mod failures;
mod limits;
mod linking;
mod math;
mod memory;
mod oracle;
mod outputs;
mod parts;
mod passes;
mod process;
mod running;
mod sandbox;
mod signals;
mod size;
mod sources;
mod streams;
mod targets;
mod tools;
mod traps;
