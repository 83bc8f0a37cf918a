//! What code does besides computing its results. Every pass that moves, repeats, removes or borrows
//! across an instruction asks here, and so does code generation, so that they cannot disagree.
//!
//! [`Conduct`] is the part that is cheap to work out: a few flags. [`Effects`] adds the
//! [`Location`]s that are read and written, and [`EffectAnalysis`] gives those for instructions
//! and, through the call graph, for whole functions.

mod analysis;
mod conduct;
mod locations;

pub use analysis::{EffectAnalysis, initialising_stores};
pub use conduct::Conduct;
pub use locations::{Location, Locations};

/// The effects of an instruction, or of any number of them together.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    pub reads: Locations,
    /// Without the first stores to a new record, which nothing older can have read.
    pub writes: Locations,
    pub conduct: Conduct,
}

impl Effects {
    /// Adds the effects of other code, and gives whether any of them was new.
    pub fn include(&mut self, other: &Effects) -> bool {
        self.include_accesses(other) | self.conduct.include(other.conduct)
    }

    fn include_accesses(&mut self, other: &Effects) -> bool {
        self.reads.include(&other.reads) | self.writes.include(&other.writes)
    }
}
