//! Leads from a lowered module to one that is ready for code generation.

mod phases;
mod properties;
mod runner;
mod single;

use collie_mir::edit::prune;
use collie_mir::ir::Module;
use collie_mir::verify::{VerifierError, verify_counts};

use self::runner::Runner;
pub use self::single::run_pass;
use crate::ownership::insert_counts;
use crate::passes::merge::merge_equal_functions;
use crate::remarks::{Remark, remarks};

/// The names of the passes that can be switched off. Without `infer`, none runs that needs its
/// results. `extremes` and `tally` are other names of `select`.
pub const PASSES: &[&str] = &[
    "simplify", "inline", "infer", "clone", "escape", "unfold", "doubles", "unroll", "version",
    "cycles", "narrow", "unbox", "hoist", "batch", "select", "merge", "extremes", "tally",
];

/// A module with fewer values is done before a thread has started.
const WORTH_THREADS: usize = 5000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    #[default]
    None,
    /// One inference and no copies of code, for a build that is soon done.
    Quick,
    /// Nothing that copies code.
    Size,
    Speed,
}

#[derive(Clone, Debug, Default)]
pub struct PassOptions {
    pub level: Level,
    /// Names from [`PASSES`].
    pub disabled: Vec<String>,
    /// Whether to verify the module after every pass, and what each phase needs.
    pub verify: bool,
    pub remarks: bool,
    /// How many threads may work. The result is the same for any number.
    pub jobs: usize,
}

/// Optimises the module, and makes its exceptions and reference counts explicit.
pub fn prepare(module: &mut Module, options: &PassOptions) -> Result<Vec<Remark>, VerifierError> {
    let size: usize = module.functions.values().map(|function| function.values.len()).sum();
    let jobs = if size < WORTH_THREADS { 1 } else { options.jobs };
    let mut runner = Runner { module, options, jobs };
    runner.verify("lowering")?;
    runner.run_phase(&phases::SURVEY)?;
    for phase in phases::of_level(options.level) {
        runner.run_phase(phase)?;
    }
    let remarks = if options.remarks { remarks(runner.module) } else { Vec::new() };
    runner.run_phase(&phases::EXCEPTIONS)?;
    prune(module);
    let ownership = insert_counts(module, jobs);
    if options.verify {
        verify_counts(module, &ownership)?;
    }
    if options.level != Level::None {
        Runner { module, options, jobs }.run("merge", merge_equal_functions)?;
        prune(module);
    }
    Ok(remarks)
}

impl PassOptions {
    fn runs(&self, pass: &str) -> bool {
        !self.disabled.iter().any(|name| canonical(name) == pass)
    }
}

fn canonical(pass: &str) -> &str {
    if matches!(pass, "extremes" | "tally") { "select" } else { pass }
}
