//! The compilation pipeline, its outputs and its cache.
#![forbid(unsafe_code)]

mod build;
mod cache;
mod dependencies;
mod doctor;
mod edit;
mod emit;
mod error;
mod excerpt;
mod executable;
mod fault;
mod host;
mod options;
pub mod output;
mod pipeline;
mod progress;
mod testing;

pub use build::{CachedProgram, OutputOptions, check, compile};
pub use cache::{Cache, Key};
pub use collie_codegen::{Optimization, llvm_version};
pub use collie_link::{GMP_VERSION, Libc, LinkOptions, Target};
pub use collie_optimise::PASSES;
pub use doctor::{Finding, examine};
pub use edit::replace_text;
pub use emit::Emit;
pub use error::{Error, Result};
pub use fault::run_guarded;
pub use options::{BuildOptions, Reporter, SourceOptions};
pub use testing::{Test, TestFile};
