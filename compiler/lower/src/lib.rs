//! Turns the typed tree into MIR, on demand from the entry point and once per set of type arguments.
//!
//! - `program` holds what all functions share: representations, layouts, instances, and the exact
//!   types that can be met at run time.
//! - `code` lowers the constructs of the tree.
//! - `values` emits operations on typed values: conversions, arithmetic, comparison and dispatch.
//!
//! A dispatcher switches over the exact types that the program creates, and filling one in can
//! reach code that creates more. So bodies and dispatchers are lowered in turns until nothing grows.
#![forbid(unsafe_code)]

mod code;
mod emitter;
mod program;
mod values;

use collie_diagnostics::{Diagnostic, SourceMap, Span};
use collie_mir::ir::Module;
use collie_sema::Instantiator;

use program::Lowering;

#[derive(Clone, Copy, Debug, Default)]
pub struct LowerOptions {
    /// Whether to describe the user's variables for a debugger.
    pub debug_info: bool,
    /// Whether their objects live to the end of their scope, and not just to their last use.
    pub keeps_variables: bool,
}

#[derive(Debug)]
pub enum LowerError {
    /// A mistake in the program.
    Refused(Box<Diagnostic>),
    /// A fault of the compiler or its library, near this part of the program.
    Fault(Span, String),
}

/// Lowers a program that has checked without errors. The module has no reference counts yet.
pub fn lower(
    instantiator: Instantiator,
    sources: &SourceMap,
    options: LowerOptions,
) -> Result<Module, LowerError> {
    let mut lowering = Lowering::new(instantiator, sources, options);
    lowering.lower_top_level();
    while lowering.error.is_none() {
        if let Some((id, callee)) = lowering.pending.pop() {
            lowering.lower_body(id, &callee);
        } else if !lowering.lower_uncaught() && !lowering.fill_dispatchers() {
            lowering.lower_entry();
            break;
        }
    }
    if options.debug_info {
        lowering.describe_scalars();
    }
    lowering.error.map_or(Ok(lowering.module), Err)
}

/// The names that nearly every file of the lowering uses.
mod prelude {
    pub use collie_sema::tree::{self, Callee, Expression, ExpressionKind, VariableId};
    pub use collie_sema::types::{Type, TypeId};
    pub use collie_sema::{Intrinsic, LibraryClass, LibraryFunction};
    pub use rustc_hash::{FxHashMap, FxHashSet};

    pub use super::emitter::{Diverges, Emitter, Flow, Merge, Value};
    pub use super::program::Lowering;
    pub use super::values::{Mode, Task};
    pub use collie_mir::ir::Signedness::{Signed, Unsigned};
    pub use collie_mir::ir::{
        self, BlockId, Cast, Condition, Constant, IntOperation, Kind, Kinds, LayoutId, Operation,
        Terminator, Type as Repr, ValueId, Values,
    };
}
