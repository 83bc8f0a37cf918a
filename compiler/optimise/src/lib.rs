//! The optimiser, and the passes that make exceptions and reference counts explicit. It sees only MIR.
//!
//! Start at `pipeline`, which has the phases in order. `inference` is the analysis that most of the
//! `passes` build on, and `ownership` comes last.
#![forbid(unsafe_code)]

mod inference;
mod ownership;
mod passes;
mod pipeline;
mod remarks;

pub use ownership::exit::keep_heap_at_exit;
pub use pipeline::{Level, PASSES, PassOptions, prepare, run_pass};
pub use remarks::Remark;
