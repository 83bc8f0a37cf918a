//! The passes that lead from a lowered module to one that is ready for code generation.

mod cold;
pub mod edit;
mod exceptions;
mod prune;
pub mod tidy;
pub mod variables;

use crate::ir::{Kinds, Module, Position, Type};
use crate::ownership::insert_counts;
use crate::verify::{VerifierError, verify, verify_counts};

/// The names of the passes that can be switched off.
pub const PASSES: &[&str] = &[];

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

/// What the optimiser made of a line of the user's code.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Remark {
    pub position: Position,
    pub message: String,
}

/// Optimises the module, and makes its exceptions and reference counts explicit.
pub fn prepare(module: &mut Module, options: &PassOptions) -> Result<Vec<Remark>, VerifierError> {
    if options.verify {
        verify(module, "lowering")?;
    }
    prune::prune(module);
    cold::mark_cold_blocks(module);
    for layout in module.layouts.values_mut() {
        let points = |ty: Type| ty == Type::Reference || ty.kinds().contains(Kinds::REFERENCE);
        layout.is_cyclic = layout.slots.iter().any(|slot| points(slot.ty));
    }
    exceptions::make_exceptions_explicit(module);
    prune::prune(module);
    let ownership = insert_counts(module);
    if options.verify {
        verify_counts(module, &ownership)?;
    }
    Ok(Vec::new())
}
