//! Which values are still needed on entry to each block.

use cranelift_entity::SecondaryMap;

use super::FlowGraph;
use crate::ir::{BlockId, Function, ValueId};

pub struct Liveness {
    /// Sorted, and without the block's own parameters.
    pub on_entry: SecondaryMap<BlockId, Vec<ValueId>>,
}

impl Liveness {
    /// `keeps_alive` gives the value, if any, that a use of its argument counts for.
    pub fn new(
        function: &Function,
        graph: &FlowGraph,
        keeps_alive: impl Fn(ValueId) -> Option<ValueId>,
    ) -> Liveness {
        let mut homes = SecondaryMap::with_default(Function::ENTRY);
        let mut uses = Vec::new();
        for &id in &graph.order {
            let block = &function.blocks[id];
            block.definitions().for_each(|value| homes[value] = id);
            block.each_use(|value| {
                uses.extend(
                    keeps_alive(value).filter(|&kept| homes[kept] != id).map(|kept| (kept, id)),
                );
            });
        }
        uses.sort_unstable();
        let mut on_entry: SecondaryMap<BlockId, Vec<ValueId>> = SecondaryMap::new();
        let mut pending = Vec::new();
        for (value, user) in uses {
            pending.push(user);
            while let Some(block) = pending.pop() {
                if block != homes[value] && on_entry[block].last() != Some(&value) {
                    on_entry[block].push(value);
                    pending.extend(&graph.predecessors[block]);
                }
            }
        }
        Liveness { on_entry }
    }

    pub fn is_live(&self, value: ValueId, on_entry_to: BlockId) -> bool {
        self.on_entry[on_entry_to].binary_search(&value).is_ok()
    }

    /// The values that some successor needs, sorted.
    pub fn on_exit(&self, function: &Function, block: BlockId) -> Vec<ValueId> {
        let successors = function.blocks[block].terminator.successors();
        let mut live: Vec<_> =
            successors.iter().flat_map(|&next| &self.on_entry[next]).copied().collect();
        live.sort();
        live.dedup();
        live
    }
}
