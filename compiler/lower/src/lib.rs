//! Turns the typed tree into MIR, on demand from the entry point and once per set of type arguments.
//!
//! It has five layers, and each uses only those above it:
//!
//! | Module | Type | Job |
//! |---|---|---|
//! | `types` | `Types` | what a concrete type is, and how its values are held |
//! | `tables` | `Tables` | what the program has reached so far: instances, layouts, exact types, globals |
//! | `code` | `Code` | writes the instructions and blocks of one function, and knows no Collie type |
//! | `values` | `Emitter` | the operations of the language on typed values |
//! | `body` | `Body` | the statements, expressions and variables of one instance |
//!
//! [`lower`] is a worklist algorithm. Lowering a body declares the instances that it calls, and notes
//! the types that it creates. A dispatcher switches over those types, and making it reaches the
//! methods of each, which can create more. So bodies and dispatchers are lowered in turns until nothing
//! grows. That ends, since there are finitely many types within the limits of `types::sizes`.
#![forbid(unsafe_code)]

mod analysis;
mod body;
mod code;
mod entry;
mod tables;
mod types;
mod values;

use collie_diagnostics::{Diagnostic, SourceMap, Span};
use collie_mir::ir::Module;
use collie_sema::Instantiator;
use collie_sema::tree::Callee;

use tables::Tables;
use types::Types;
use values::Emitter;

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
    let mut types = Types::new(instantiator, options.debug_info);
    let mut tables = Tables::new(sources);
    lower_all(&mut types, &mut tables, options);
    if options.debug_info {
        tables.module.scalars = types.described_scalars();
    }
    tables.finish()
}

fn lower_all<'c>(types: &mut Types<'c, '_>, tables: &mut Tables<'c>, options: LowerOptions) {
    lower_top_level(types, tables, options);
    while tables.error.is_none() {
        if let Some((id, callee)) = tables.instances.pending.pop() {
            body::lower(types, tables, options, id, &callee);
        } else if tables.throws && tables.module.uncaught.is_none() {
            entry::lower_uncaught(types, tables);
        } else if !renew_dispatchers(types, tables, false)
            && !renew_dispatchers(types, tables, true)
        {
            entry::lower_entry(types, tables);
            break;
        }
    }
}

/// Lowers the top-level code in the order in which it runs, before any other function.
fn lower_top_level<'c>(types: &mut Types<'c, '_>, tables: &mut Tables<'c>, options: LowerOptions) {
    for function in types.tree().top_level.clone() {
        let callee = Callee { function, type_arguments: Vec::new() };
        let id = tables.instance(types, &callee);
        let newest = tables.instances.pending.pop();
        assert!(newest.is_some_and(|(newest, _)| newest == id), "nothing calls top-level code");
        body::lower(types, tables, options, id, &callee);
    }
    if let Some(function) = types.tree().main {
        tables.instance(types, &Callee { function, type_arguments: Vec::new() });
    }
}

/// Makes the dispatchers that are out of date, and gives whether there were any.
fn renew_dispatchers<'c>(
    types: &mut Types<'c, '_>,
    tables: &mut Tables<'c>,
    is_final: bool,
) -> bool {
    let mut has_changed = false;
    for index in 0..tables.dispatchers.count() {
        if let Some(renewal) =
            tables.dispatchers.renew(types, &mut tables.universe, index, is_final)
        {
            Emitter::new(types, tables, renewal.id, renewal.key.result).fill_dispatcher(&renewal);
            has_changed = true;
        }
    }
    has_changed
}

/// The names that nearly every file of the lowering uses.
mod prelude {
    pub use collie_sema::tree::{self, Callee, Expression, ExpressionKind, VariableId};
    pub use collie_sema::types::{Type, TypeId};
    pub use collie_sema::{Intrinsic, LibraryClass, LibraryFunction};
    pub use rustc_hash::{FxHashMap, FxHashSet};

    pub use collie_mir::ir::Signedness::{Signed, Unsigned};
    pub use collie_mir::ir::{
        self, BlockId, Cast, Condition, Constant, IntOperation, Kind, Kinds, LayoutId, Operation,
        Terminator, Type as Repr, ValueId, Values,
    };

    pub type FxIndexMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
    pub type FxIndexSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
}
