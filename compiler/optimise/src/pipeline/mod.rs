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
use crate::remarks::{Remark, remarks};

/// The names of the passes that can be switched off. Without `infer`, none runs that needs its
/// results. `extremes` and `tally` are other names of `select`.
pub const PASSES: &[&str] = &[
    "simplify", "inline", "infer", "clone", "escape", "unfold", "doubles", "unroll", "version",
    "cycles", "narrow", "unbox", "hoist", "batch", "select", "extremes", "tally",
];

#[derive(Clone, Debug, Default)]
pub struct PassOptions {
    pub optimise: bool,
    pub for_size: bool,
    /// Whether to infer only once and copy no code, for a build that is soon done.
    pub is_quick: bool,
    /// Names from [`PASSES`].
    pub disabled: Vec<String>,
    /// Whether to verify the module after every pass, and what each phase needs.
    pub verify: bool,
    pub remarks: bool,
}

/// Optimises the module, and makes its exceptions and reference counts explicit.
pub fn prepare(module: &mut Module, options: &PassOptions) -> Result<Vec<Remark>, VerifierError> {
    let mut runner = Runner { module, options };
    runner.verify("lowering")?;
    runner.run_phase(&phases::SURVEY)?;
    if options.optimise {
        let is_wanted = |phase: &&phases::Phase| !(options.for_size && phase.copies_code);
        let phases = if options.is_quick { phases::QUICK } else { phases::OPTIMISATIONS };
        phases.iter().filter(is_wanted).try_for_each(|it| runner.run_phase(it))?;
    }
    let remarks = if options.remarks { remarks(runner.module) } else { Vec::new() };
    runner.run_phase(&phases::EXCEPTIONS)?;
    prune(module);
    let ownership = insert_counts(module);
    if options.verify {
        verify_counts(module, &ownership)?;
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
