//! What a loop may change in memory.

use collie_mir::effects::{EffectAnalysis, Locations};
use collie_mir::ir::*;

pub struct LoopMemory<'a> {
    module: &'a Module,
    effects: &'a EffectAnalysis,
    /// By an iteration that goes on to the next one.
    written: Locations,
}

impl<'a> LoopMemory<'a> {
    /// Gives `None` if the blocks catch an exception, or do more than compute, load and store.
    /// Beside input, output or a call that writes, the checks cost too little to copy a loop for.
    pub fn of(
        module: &'a Module,
        effects: &'a EffectAnalysis,
        function: &Function,
        blocks: &[BlockId],
    ) -> Option<LoopMemory<'a>> {
        let mut written = Locations::default();
        for block in blocks.iter().map(|&id| &function.blocks[id]) {
            for operation in block.instructions.iter().map(|it| it.operation) {
                let step = effects.of_completed(module, operation);
                let is_costly = match operation {
                    Operation::Call(_) => !step.writes.is_empty(),
                    Operation::Describe(_) => true,
                    _ => false,
                };
                if is_costly || step.conduct.is_observable {
                    return None;
                }
                written.include(&step.writes);
            }
            if block.terminator.invoked().is_some() {
                return None;
            }
        }
        Some(LoopMemory { module, effects, written })
    }

    /// Whether it gives the same result in every iteration, for the same arguments.
    pub fn is_invariant(&self, operation: Operation) -> bool {
        !self.module.has_effect(operation)
            && !matches!(
                operation,
                Operation::New(_) | Operation::ListNew(_) | Operation::ListRows(_)
            )
            && !self.effects.of_operation(self.module, operation).reads.intersects(&self.written)
    }

    /// The flag that says whether this place may hold a pointer in place of a number.
    pub fn box_flag(&self, access: Access) -> Option<GlobalId> {
        let Access::Column(layout, _) = access else { return None };
        let holds_words = matches!(self.module.access_type(access), Type::Compact(_));
        self.module.layouts[layout].box_flag.filter(|_| holds_words)
    }
}
