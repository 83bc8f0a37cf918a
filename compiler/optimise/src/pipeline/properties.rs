//! What a phase may need of a module, beyond its being valid.

use collie_mir::analysis::{Dominators, FlowGraph};
use collie_mir::ir::*;

#[derive(Clone, Copy, Debug)]
pub enum Property {
    /// Every block is reachable and numbered after those that dominate it, so a walk by number
    /// meets a definition before its uses. `tidy` restores it.
    Ordered,
    /// Slots and columns have the types that lowering gave them. Inference has no transfer
    /// functions for the one-word and pinned forms that come later.
    DeclaredStorage,
    /// There is no `Retain` or `Release`, so code can be copied, moved and removed freely.
    NoCounts,
    /// A function that can throw is only called by an `Invoke`.
    ExplicitExceptions,
}

impl Property {
    /// A function that lacks it, if there is one.
    pub fn violator(self, module: &Module) -> Option<&Function> {
        module.functions.values().find(|function| !self.holds_in(function, module))
    }

    fn holds_in(self, function: &Function, module: &Module) -> bool {
        use Operation::*;
        let mut operations = function.instructions().map(|instruction| instruction.operation);
        match self {
            Property::Ordered => {
                let graph = FlowGraph::new(function);
                let dominators = Dominators::new(&graph);
                function
                    .blocks
                    .keys()
                    .all(|id| graph.is_reachable(id) && dominators.parent[id] <= id)
            }
            Property::DeclaredStorage => !operations
                .any(|it| matches!(it, Compress(_) | Expand(_) | PinRows(_) | ListStoreWord(..))),
            Property::NoCounts => !operations.any(|it| matches!(it, Retain | Release(_))),
            Property::ExplicitExceptions => !operations
                .any(|it| matches!(it, Call(callee) if module.functions[callee].throws())),
        }
    }
}
