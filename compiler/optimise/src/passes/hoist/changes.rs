//! What a loop may change in memory.

use collie_abi::functions::Effect;
use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

use collie_mir::analysis::{CallGraph, FlowGraph};
use collie_mir::ir::*;

pub struct Changes<'a> {
    module: &'a Module,
    overwritten: FxHashSet<Operation>,
    resized: FxHashSet<LayoutId>,
}

impl<'a> Changes<'a> {
    /// Gives `None` if the blocks may change anything, or catch an exception.
    pub fn of(
        module: &'a Module,
        function: &Function,
        blocks: &[BlockId],
        harmless: &EntitySet<FunctionId>,
    ) -> Option<Changes<'a>> {
        let mut changes =
            Changes { module, overwritten: FxHashSet::default(), resized: FxHashSet::default() };
        for block in blocks.iter().map(|&id| &function.blocks[id]) {
            if matches!(block.terminator, Terminator::Invoke { .. }) {
                return None;
            }
            for mut operation in block.instructions.iter().map(|it| it.operation) {
                if let Some(load) = operation.load_of_same_place() {
                    changes.overwritten.insert(changes.canonical(load));
                } else if !is_harmless(module, operation, harmless) {
                    changes.resized.insert(*operation.list_layout_mut()?);
                }
            }
        }
        Some(changes)
    }

    /// Whether it gives the same result in every round, for the same arguments.
    pub fn spare(&self, operation: Operation) -> bool {
        match operation {
            Operation::ListLength(layout) | Operation::PinRows(layout) => {
                !self.resized.contains(&layout)
            }
            Operation::ListLoad(layout, _) if self.resized.contains(&layout) => false,
            _ if self.module.loaded_type(operation).is_some() => {
                !self.overwritten.contains(&self.canonical(operation))
            }
            Operation::CallExtern(callee) => self.module.externs[callee].effect == Effect::Pure,
            _ => operation.is_pure(),
        }
    }

    /// The flag that says whether this place may hold a pointer in place of a number.
    pub fn box_flag(&self, access: Access) -> Option<GlobalId> {
        let Access::Column(layout, _) = access else { return None };
        let holds_words = matches!(self.module.access_type(access), Type::Compact(_));
        self.module.layouts[layout].box_flag.filter(|_| holds_words)
    }

    fn canonical(&self, load: Operation) -> Operation {
        match load {
            Operation::Load(layout, slot) => {
                Operation::Load(self.module.declaring_layout(layout, slot), slot)
            }
            _ => load,
        }
    }
}

/// The functions that have changed nothing when they return.
pub fn harmless_functions(module: &Module) -> EntitySet<FunctionId> {
    let mut harmless = EntitySet::new();
    harmless.extend(module.functions.keys());
    CallGraph::new(module).propagate_up(|id| {
        harmless.contains(id) && returns_changed(module, id, &harmless) && harmless.remove(id)
    });
    harmless
}

fn returns_changed(module: &Module, id: FunctionId, harmless: &EntitySet<FunctionId>) -> bool {
    let function = &module.functions[id];
    let (graph, mut seen) = (FlowGraph::new(function), EntitySet::new());
    let returns = |&id: &BlockId| matches!(function.blocks[id].terminator, Terminator::Return(_));
    let mut pending: Vec<_> = graph.order.iter().copied().filter(returns).collect();
    while let Some(id) = pending.pop() {
        let block = &function.blocks[id];
        if matches!(block.terminator, Terminator::Invoke { .. })
            || block.instructions.iter().any(|it| !is_harmless(module, it.operation, harmless))
        {
            return true;
        }
        pending.extend(graph.predecessors[id].iter().filter(|&&from| seen.insert(from)));
    }
    false
}

fn is_harmless(module: &Module, operation: Operation, harmless: &EntitySet<FunctionId>) -> bool {
    match operation {
        Operation::Call(callee) => harmless.contains(callee),
        _ => !module.has_effect(operation),
    }
}
