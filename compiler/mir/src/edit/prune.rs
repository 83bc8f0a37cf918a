//! Removes the functions that the program cannot reach.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::analysis::CallGraph;
use crate::ir::*;

pub fn prune(module: &mut Module) {
    let graph = CallGraph::new(module);
    let mut reached = graph.reached_from(module.roots());
    // Once exceptions are explicit, the report is called like any other function.
    if let Some(report) = module.uncaught
        && reached.iter().any(|id| module.functions[id].throws())
    {
        reached = graph.reached_from(module.roots().chain([report]));
    }
    let mut new_ids: SecondaryMap<FunctionId, Option<FunctionId>> = SecondaryMap::new();
    for (id, function) in std::mem::replace(&mut module.functions, PrimaryMap::new()) {
        if reached.contains(id) {
            new_ids[id] = Some(module.functions.push(function));
        }
    }
    redirect_calls(module, |callee| new_ids[callee].unwrap_or(callee));
    module.entry = module.entry.and_then(|id| new_ids[id]);
    module.uncaught = module.uncaught.and_then(|id| new_ids[id]);
}

/// Replaces the function that each call or address names.
pub fn redirect_calls(module: &mut Module, target: impl Fn(FunctionId) -> FunctionId) {
    for block in module.functions.values_mut().flat_map(|function| function.blocks.values_mut()) {
        block.calls_mut(|callee, _| *callee = target(*callee));
        for instruction in &mut block.instructions {
            if let Operation::FunctionAddress(function) = &mut instruction.operation {
                *function = target(*function);
            }
        }
    }
}
