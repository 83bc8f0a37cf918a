//! Guesses which code runs often: what is in a loop, recursive, called from outside the
//! module, or called from any of those.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::{CallGraph, Loops};
use crate::ir::*;

pub fn hot_functions(module: &Module, graph: &CallGraph) -> EntitySet<FunctionId> {
    let mut usual_callees: SecondaryMap<FunctionId, Vec<FunctionId>> = SecondaryMap::new();
    let mut pending = Vec::new();
    for (id, function) in &module.functions {
        let loops = Loops::of(function);
        for (block_id, block) in function.blocks.iter().filter(|(_, block)| !block.is_cold) {
            usual_callees[id].extend(block.callees());
            let repeats =
                |&callee: &FunctionId| loops.is_in_loop(block_id) || graph.in_one_cycle(id, callee);
            pending.extend(block.callees().filter(repeats).map(|callee| (id, callee)));
        }
    }
    // Loops in the code that reports an error heat nothing.
    let reach = |mut pending: Vec<FunctionId>| {
        let mut reached = EntitySet::new();
        while let Some(id) = pending.pop() {
            if reached.insert(id) {
                pending.extend(&usual_callees[id]);
            }
        }
        reached
    };
    let foreign =
        || module.functions.keys().filter(|&id| module.functions[id].linkage.is_foreign());
    let usual = reach(module.entry.into_iter().chain(foreign()).collect());
    let repeated = pending.into_iter().filter(|&(caller, _)| usual.contains(caller));
    reach(repeated.map(|(_, callee)| callee).chain(foreign()).collect())
}

/// Roughly the machine instructions of a function, with little weight on those that rarely run.
pub fn size(function: &Function) -> usize {
    let weigh = |block: &Block| {
        let is_free = |operation: Operation| {
            operation.renames() || matches!(operation, Operation::Constant(_))
        };
        let count = block.instructions.iter().filter(|it| !is_free(it.operation)).count();
        let count = count + block.terminator.successors().len().saturating_sub(1);
        if block.is_cold { count } else { count * 4 }
    };
    function.blocks.values().map(weigh).sum::<usize>() / 4
}
