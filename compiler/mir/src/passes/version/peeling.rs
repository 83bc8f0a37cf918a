//! Picks the loops whose first round gets a version of its own.
//!
//! A load that follows a check cannot move out of a loop, as the check might have guarded it. Once
//! a first round has made it, LLVM reuses its result: `grid[y]` is looked up once per row.

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::analysis::{FlowGraph, Loops};
use crate::ir::*;

const MOST_INSTRUCTIONS: usize = 400;

/// The innermost loops that make no call, and read several places that do not vary.
pub fn loops_to_peel(function: &Function, graph: &FlowGraph, loops: &Loops) -> FxHashSet<BlockId> {
    let mut bodies: IndexMap<BlockId, Vec<&Block>> = IndexMap::new();
    let mut has_inner_loop = SecondaryMap::new();
    for &id in graph.order.iter().filter(|&&id| !function.blocks[id].is_cold) {
        loops
            .around(id)
            .take(1)
            .for_each(|header| bodies.entry(header).or_default().push(&function.blocks[id]));
        loops.around(id).skip(1).for_each(|header| has_inner_loop[header] = true);
    }
    bodies
        .into_iter()
        .filter(|(header, body)| !has_inner_loop[*header] && gains(body))
        .map(|(header, _)| header)
        .collect()
}

fn gains(body: &[&Block]) -> bool {
    let instructions = || body.iter().flat_map(|block| &block.instructions);
    if instructions().count() > MOST_INSTRUCTIONS
        || body.iter().any(|block| block.callees().next().is_some())
    {
        return false;
    }
    let overwritten: FxHashSet<_> =
        instructions().filter_map(|it| it.operation.load_of_same_place()).collect();
    let mut varying: FxHashSet<_> =
        body.iter().flat_map(|block| block.parameters.iter().copied()).collect();
    let mut reads = FxHashSet::default();
    for block in body {
        for Instruction { operation, arguments, results, .. } in &block.instructions {
            let is_read = matches!(
                operation,
                Operation::ListLength(_)
                    | Operation::TextLength
                    | Operation::Load(..)
                    | Operation::ListLoad(..)
            );
            let is_steady =
                (is_read || operation.is_pure() || matches!(operation, Operation::LoadGlobal(_)))
                    && !overwritten.contains(operation);
            if !is_steady || arguments.iter().any(|value| varying.contains(value)) {
                varying.extend(results);
            } else if is_read {
                reads.insert((operation, arguments));
            }
        }
    }
    reads.len() > 1
}
