//! The passes that lead from a lowered module to one that is ready for code generation.

pub mod tidy;
pub mod variables;

use crate::ir::{Module, Position};
use crate::verify::{VerifierError, verify};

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
    Ok(Vec::new())
}
