//! The passes that lead from a lowered module to one that is ready for code generation.

mod batch;
mod clone;
mod cold;
mod cycles;
mod doubles;
mod escape;
mod exceptions;
mod extremes;
mod hoist;
mod inline;
mod narrow;
mod prologue;
mod record_parameters;
mod remarks;
mod simplify;
mod specialise;
mod tally;
mod unbox;
mod unfold;
mod unroll;
mod version;

use inline::{Eagerness, inline};
pub use remarks::Remark;

use crate::inference::{Inference, infer};
use crate::ownership::insert_counts;
use collie_mir::edit::{prune, tidy};
use collie_mir::ir::Module;
use collie_mir::verify::{VerifierError, verify, verify_counts};

/// The names of the passes that can be switched off. Without `infer`, none runs that
/// needs its facts.
pub const PASSES: &[&str] = &[
    "simplify", "inline", "infer", "clone", "escape", "unfold", "doubles", "unroll", "version",
    "cycles", "narrow", "unbox", "hoist", "batch", "extremes", "tally",
];

#[derive(Clone, Debug, Default)]
pub struct PassOptions {
    pub optimise: bool,
    pub for_size: bool,
    /// Names from [`PASSES`].
    pub disabled: Vec<String>,
    /// Whether to verify the module after every pass.
    pub verify: bool,
    pub remarks: bool,
}

/// Optimises the module, and makes its exceptions and reference counts explicit.
pub fn prepare(module: &mut Module, options: &PassOptions) -> Result<Vec<Remark>, VerifierError> {
    let mut pipeline = Pipeline { module, options };
    pipeline.run("lowering", |_| {})?;
    pipeline.run("pruning", |module| {
        prune(module);
        cold::mark_cold_blocks(module);
        cycles::assume_cycles(module);
    })?;
    if options.optimise {
        pipeline.optimise()?;
    }
    let remarks = if options.remarks { remarks::remarks(pipeline.module) } else { Vec::new() };
    pipeline.run("exceptions", exceptions::make_exceptions_explicit)?;
    prune(module);
    let ownership = insert_counts(module);
    if options.verify {
        verify_counts(module, &ownership)?;
    }
    Ok(remarks)
}

struct Pipeline<'a> {
    module: &'a mut Module,
    options: &'a PassOptions,
}

type Outcome = Result<(), VerifierError>;

impl Pipeline<'_> {
    fn optimise(&mut self) -> Outcome {
        let for_size = self.options.for_size;
        self.clean()?;
        self.run("inline", |module| inline(module, Eagerness::Tiny))?;
        self.with_inference(|_, _| Ok(()))?;
        if !for_size {
            self.run("clone", clone::clone_per_call)?;
            self.with_inference(|_, _| Ok(()))?;
        }
        let rounds = if for_size {
            &[Eagerness::Tiny][..]
        } else {
            &[Eagerness::Profitable, Eagerness::Recursive]
        };
        for &eagerness in rounds {
            self.run("inline", |module| inline(module, eagerness))?;
            self.run("escape", escape::keep_records_in_registers)?;
            if eagerness == Eagerness::Profitable {
                self.run("unfold", unfold::unfold)?;
                self.with_inference(|this, inference| {
                    this.run("doubles", |module| doubles::prefer_doubles(module, inference))?;
                    this.run("unroll", |module| unroll::unroll(module, inference))
                })?;
            }
        }
        if !for_size {
            self.run("inline", inline::inline_base_cases)?;
            self.with_inference(|this, inference| {
                this.run("version", |module| version::version(module, inference))
            })?;
        }
        self.with_inference(|this, inference| {
            this.run("cycles", |module| cycles::find_cycles(module, inference))?;
            this.run("narrow", |module| narrow::narrow_storage(module, inference))
        })?;
        self.run("unbox", unbox::unbox)?;
        self.clean()?;
        self.run("clone", clone::merge_copies)?;
        if !for_size {
            self.run("hoist", hoist::hoist)?;
            self.run("batch", batch::batch)?;
        }
        self.run("extremes", extremes::select_extremes)?;
        self.run("tally", tally::count_without_branches)
    }

    /// Specialises the module, and runs passes that need the facts before anything is renumbered.
    fn with_inference(&mut self, passes: impl FnOnce(&mut Self, &Inference) -> Outcome) -> Outcome {
        if self.is_enabled("infer") {
            prune(self.module);
            let inference = infer(self.module);
            self.run("infer", |module| specialise::specialise(module, &inference))?;
            passes(self, &inference)?;
        }
        self.clean()
    }

    fn clean(&mut self) -> Outcome {
        self.module.functions.values_mut().for_each(tidy);
        prune(self.module);
        exceptions::drop_needless_handlers(self.module);
        self.run("simplify", simplify::simplify_all)
    }

    fn run(&mut self, name: &'static str, pass: impl FnOnce(&mut Module)) -> Outcome {
        if self.is_enabled(name) {
            pass(self.module);
        }
        if self.options.verify { verify(self.module, name) } else { Ok(()) }
    }

    fn is_enabled(&self, name: &str) -> bool {
        !self.options.disabled.iter().any(|disabled| disabled == name)
    }
}
