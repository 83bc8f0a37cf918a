//! The verifier. [`Check`] lists what it checks, and `tests/rejected` has a module that fails each.
//! Only the blocks that the entry reaches are looked at.

mod borrows;
mod counts;
mod definitions;
mod types;

use std::fmt;

use crate::analysis::{CallGraph, FlowGraph};
use crate::effects::EffectAnalysis;
use crate::ir::*;
use crate::ownership::Ownership;
use crate::text::Printer;

macro_rules! checks {
    ($($(#[$comment:meta])* $name:ident,)*) => {
        /// What holds in every module. Those from `NoLeak` on hold once it has reference counts.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Check {
            $($(#[$comment])* $name,)*
        }

        impl Check {
            pub const ALL: &[Check] = &[$(Check::$name),*];
        }
    };
}

checks! {
    /// No edge leads to a function's entry block.
    UnenteredEntry,
    /// A value is defined once.
    SingleDefinition,
    /// Its definition dominates each of its uses.
    Dominance,
    /// The two blocks after an `Invoke` have no other predecessor.
    InvokeSuccessors,
    /// A function that C calls takes machine values, and gives at most one.
    ForeignSignature,
    /// An instruction has the number and the types of values that its operation takes and gives.
    OperationTypes,
    /// So has a terminator.
    TerminatorTypes,
    /// The arguments of an edge match the parameters of its target.
    EdgeTypes,
    /// Each reference is released or handed on before the function ends.
    NoLeak,
    /// Only a reference that the function holds is released or handed on.
    OwnedHandover,
    /// A value is not used after the reference that kept it alive has gone.
    NoUseAfterRelease,
    /// All paths enter a block with the same references.
    AgreeingPaths,
    /// A borrowed value is not used after a slot that it was loaded through has been overwritten.
    IntactBorrows,
}

/// A fault of the compiler, never of the program.
#[derive(Debug)]
pub struct VerifierError {
    /// The pass that left the module so.
    pub after: &'static str,
    pub check: Check,
    pub position: Position,
    pub message: String,
    /// The function at fault, printed.
    pub listing: String,
}

pub fn verify(module: &Module, after: &'static str) -> Result<(), VerifierError> {
    each_function(module, None, after, |_, function| {
        let graph = FlowGraph::new(function);
        definitions::check(function, &graph)?;
        types::check(module, function, &graph)
    })
}

/// Makes all the checks, on a module with reference counts.
pub fn verify_counts(module: &Module, ownership: &Ownership) -> Result<(), VerifierError> {
    verify(module, "counting")?;
    let effects = EffectAnalysis::new(module, &CallGraph::new(module));
    each_function(module, Some(ownership), "counting", |id, function| {
        counts::check(module, id, ownership)?;
        borrows::check(module, function, &ownership.holdings[id], &effects)
    })
}

impl fmt::Display for VerifierError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "invalid MIR after {}: {}", self.after, self.message)
    }
}

impl std::error::Error for VerifierError {}

/// What is wrong in a function.
struct Fault {
    check: Check,
    block: BlockId,
    message: String,
}

type Verdict = Result<(), Fault>;

impl Check {
    fn fails(self, block: BlockId, message: impl Into<String>) -> Fault {
        Fault { check: self, block, message: message.into() }
    }
}

fn each_function(
    module: &Module,
    ownership: Option<&Ownership>,
    after: &'static str,
    mut check: impl FnMut(FunctionId, &Function) -> Verdict,
) -> Result<(), VerifierError> {
    module.functions.iter().try_for_each(|(id, function)| {
        check(id, function).map_err(|Fault { check, block, message }| {
            let printer = Printer::new(module).brief();
            let printer = ownership.into_iter().fold(printer, Printer::with_ownership);
            VerifierError {
                after,
                check,
                position: function.blocks[block].position,
                message: format!("in {block} of {}, {message}", function.name),
                listing: printer.function(id).to_string(),
            }
        })
    })
}
