//! A mutation fuzzer. It changes the repository's Collie programs at random, and feeds them to the
//! stages before code generation. A seed and the programs determine each input.
#![forbid(unsafe_code)]

mod corpus;
mod mutations;
mod oracles;
mod watchdog;

pub use corpus::Corpus;
pub use oracles::Target;
pub use watchdog::{Fault, try_input};
