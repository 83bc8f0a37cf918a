//! Checks that a function is in SSA form, and the shape of its flow graph.

use cranelift_entity::SecondaryMap;

use super::{Check, Verdict};
use crate::analysis::{Dominators, FlowGraph};
use crate::ir::*;

pub fn check(function: &Function, graph: &FlowGraph) -> Verdict {
    if let Some(&from) = graph.predecessors[Function::ENTRY].first() {
        return Err(Check::UnenteredEntry.fails(from, "an edge leads to the entry"));
    }
    let dominators = Dominators::new(graph);
    let mut homes: SecondaryMap<ValueId, Option<BlockId>> = SecondaryMap::new();
    for &id in &graph.order {
        let block = &function.blocks[id];
        let mut step = |uses: &[ValueId], definitions: &[ValueId]| {
            for &value in uses {
                if !homes[value].is_some_and(|home| dominators.dominates(home, id)) {
                    let fault = format!("{value} is used where it is not defined");
                    return Err(Check::Dominance.fails(id, fault));
                }
            }
            let again = definitions.iter().find(|&&value| homes[value].replace(id).is_some());
            again.map_or(Ok(()), |value| {
                Err(Check::SingleDefinition.fails(id, format!("{value} is defined twice")))
            })
        };
        step(&[], &block.parameters)?;
        for instruction in &block.instructions {
            step(&instruction.arguments, &instruction.results)?;
        }
        let mut uses = Values::new();
        block.terminator.each_use(|value| uses.push(value));
        step(&uses, &[])?;
        if let Terminator::Invoke { returned, threw, .. } = block.terminator
            && graph.predecessors[returned].len() + graph.predecessors[threw].len() != 2
        {
            let fault = "a block after the invoke has another predecessor";
            return Err(Check::InvokeSuccessors.fails(id, fault));
        }
    }
    Ok(())
}
