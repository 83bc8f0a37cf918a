//! Runs phases and passes, unless they are switched off, and verifies what they leave.

use collie_mir::edit::{prune, tidy};
use collie_mir::ir::Module;
use collie_mir::threads::each_function;
use collie_mir::verify::{VerifierError, verify};

use super::PassOptions;
use super::phases::Phase;
use super::properties::Property;
use crate::inference::{Inference, infer};
use crate::passes::{exceptions, simplify, specialise};

pub struct Runner<'a> {
    pub module: &'a mut Module,
    pub options: &'a PassOptions,
    /// How many threads the passes that work function by function may use.
    pub jobs: usize,
}

pub type Outcome = Result<(), VerifierError>;

impl Runner<'_> {
    pub fn run_phase(&mut self, phase: &Phase) -> Outcome {
        self.assert_all(phase, phase.needs, "needs");
        (phase.run)(self)?;
        self.assert_all(phase, phase.keeps, "should keep");
        Ok(())
    }

    pub fn run(&mut self, name: &'static str, pass: impl FnOnce(&mut Module)) -> Outcome {
        if !self.options.runs(name) {
            return Ok(());
        }
        pass(self.module);
        self.verify(name)
    }

    /// Runs a pass that takes a number of threads.
    pub fn run_parallel(
        &mut self,
        name: &'static str,
        pass: impl FnOnce(&mut Module, usize),
    ) -> Outcome {
        let jobs = self.jobs;
        self.run(name, |module| pass(module, jobs))
    }

    /// Infers, writes the proofs into the code, and runs passes that need the results. The first of
    /// them that rewrites code takes the results with it.
    pub fn infer_and(&mut self, passes: impl FnOnce(&mut Self, Inference) -> Outcome) -> Outcome {
        if self.options.runs("infer") {
            let inference = infer_and_specialise(self.module);
            self.verify("infer")?;
            passes(self, inference)?;
        }
        self.clean()
    }

    /// Removes what the passes before have left dead.
    pub fn clean(&mut self) -> Outcome {
        each_function(self.jobs, self.module, |_, function, _| tidy(function));
        prune(self.module);
        exceptions::drop_needless_handlers(self.module);
        self.run_parallel("simplify", simplify::simplify_all)
    }

    pub fn verify(&self, after: &'static str) -> Outcome {
        if self.options.verify { verify(self.module, after) } else { Ok(()) }
    }

    fn assert_all(&self, phase: &Phase, properties: &[Property], verb: &str) {
        for property in properties.iter().filter(|_| self.options.verify) {
            let violator = property.violator(self.module).map(|function| &function.name);
            assert_eq!(violator, None, "the phase `{}` {verb} {property:?}", phase.name);
        }
    }
}

pub fn infer_and_specialise(module: &mut Module) -> Inference {
    prune(module);
    let (mut inference, live_code) = infer(module);
    specialise::specialise(module, &mut inference, live_code);
    inference
}
