//! Marks the blocks that rarely run: those that throw or call a cold function, and those that
//! only cold blocks lead to.

use rustc_hash::FxHashSet;

use collie_mir::analysis::FlowGraph;
use collie_mir::ir::*;

pub fn mark_cold_blocks(module: &mut Module) {
    let cold = module.functions.iter().filter(|(_, function)| function.inlining == Inlining::Cold);
    let cold_functions: FxHashSet<_> = cold.map(|(id, _)| id).collect();
    for function in module.functions.values_mut() {
        let graph = FlowGraph::new(function);
        for &id in &graph.order[1..] {
            let block = &function.blocks[id];
            let earlier =
                graph.predecessors[id].iter().filter(|&&from| graph.rank(from) < graph.rank(id));
            // A block that every path passes is not rare, whatever it calls.
            let is_alternative = matches!(graph.predecessors[id][..], [from]
                if function.blocks[from].terminator.successors().len() > 1);
            let is_rare = matches!(block.terminator, Terminator::Throw(_))
                || (block.terminator.successors().len() < 2
                    && block.callees().any(|callee| cold_functions.contains(&callee)));
            if (is_alternative && is_rare) || { earlier }.all(|&from| function.blocks[from].is_cold)
            {
                function.blocks[id].is_cold = true;
            }
        }
    }
}
