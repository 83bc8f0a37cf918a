//! The compilation pipeline, targets and linking.
#![forbid(unsafe_code)]

mod build;
mod cache;
mod dependencies;
mod doctor;
mod edit;
mod emit;
mod error;
mod executable;
mod fault;
mod host;
mod launch;
mod link;
mod options;
pub mod output;
mod pipeline;
mod progress;
mod sysroot;
mod target;
mod testing;

pub use build::{CachedProgram, OutputOptions, check, compile};
pub use cache::{Cache, Key};
pub use collie_archives::GMP_VERSION;
pub use collie_codegen::{Optimization, llvm_version};
pub use collie_optimise::PASSES;
pub use doctor::{Finding, examine};
pub use edit::replace_text;
pub use emit::Emit;
pub use error::{Error, Result};
pub use fault::run_guarded;
pub use link::LinkOptions;
pub use options::{BuildOptions, Reporter, SourceOptions};
pub use target::{Missing, Target};
pub use testing::{Test, TestFile};
