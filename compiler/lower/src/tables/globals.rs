//! The top-level variables and statics that have been given MIR globals.

use collie_mir::ir::GlobalId;
use collie_sema::tree::Literal;

use crate::prelude::*;

#[derive(Default)]
pub struct Globals {
    pub variables: FxIndexMap<VariableId, Global>,
    /// Whether the top-level code so far may have run a function of the user's. Until then nothing
    /// can have read a variable too early.
    pub may_have_run_user_code: bool,
    previous_statics: Option<FxHashMap<VariableId, VariableId>>,
}

impl Globals {
    /// The static that is written before this one in a class of the user's.
    pub fn static_before(&mut self, tree: &tree::Program, later: VariableId) -> Option<VariableId> {
        let find = || {
            let classes = tree.classes.values().filter(|class| !class.in_library);
            classes
                .flat_map(|class| class.statics.windows(2))
                .map(|pair| (pair[1], pair[0]))
                .collect()
        };
        self.previous_statics.get_or_insert_with(find).get(&later).copied()
    }
}

#[derive(Clone)]
pub struct Global {
    pub parts: Vec<GlobalId>,
    pub start: Start,
}

/// How a global gets its first value.
#[derive(Clone)]
pub enum Start {
    /// From its declaration, before anything can read it.
    InTime,
    /// From an assignment, which sets this flag.
    Flagged(GlobalId),
    /// From this literal of this type, when the program starts.
    Constant(Literal, TypeId),
    /// From a function, which sets these flags.
    Lazy { started: GlobalId, ready: GlobalId, initialiser: ir::FunctionId },
}
