//! Checks that no borrowed value outlives the slot that lends it.
//!
//! ```text
//! child: reference borrowed = load Node.child node
//! call replace_child node     // may free the child
//! call show child             // rejected
//! ```
//!
//! A borrowed value has no reference of its own. It lives on those of the slots through which it
//! was loaded, up to the nearest owned value, parameter or global, so none of these may be
//! overwritten while it is live. That the owned value lasts is checked with the counts.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use super::{Check, Verdict};
use crate::analysis::{FlowGraph, Liveness};
use crate::effects::{EffectAnalysis, Location, Locations};
use crate::ir::*;
use crate::ownership::Holding;

type Holdings = SecondaryMap<ValueId, Holding>;

pub fn check(
    module: &Module,
    function: &Function,
    holdings: &Holdings,
    effects: &EffectAnalysis,
) -> Verdict {
    let graph = FlowGraph::new(function);
    let lenders = lenders(module, function, &graph, holdings, effects);
    let is_lent = |value: &ValueId| !lenders[*value].is_empty();
    let liveness = Liveness::new(function, &graph, |value| Some(value).filter(is_lent));
    for &id in &graph.order {
        let block = &function.blocks[id];
        let require_intact = |live: &BTreeSet<ValueId>, written: &Locations| {
            let mut exposed = live.iter().take_while(|_| !written.is_empty());
            exposed.find(|&&value| lenders[value].intersects(written)).map_or(Ok(()), |value| {
                let fault = format!("{value} is borrowed from a slot that is overwritten");
                Err(Check::IntactBorrows.fails(id, fault))
            })
        };
        let steps: Vec<_> = effects.of_block(module, block).collect();
        let mut live = BTreeSet::from_iter(liveness.on_exit(function, id));
        block.terminator.each_use(|value| live.extend(Some(value).filter(is_lent)));
        require_intact(&live, &steps[block.instructions.len()].writes)?;
        for (instruction, step) in block.instructions.iter().zip(&steps).rev() {
            instruction.results.iter().for_each(|result| _ = live.remove(result));
            // A store is done with its arguments when it overwrites; a callee may use them later.
            let is_store = instruction.operation.load_of_same_place().is_some();
            require_intact(&live, &step.writes)?;
            live.extend(instruction.arguments.iter().copied().filter(is_lent));
            if !is_store {
                require_intact(&live, &step.writes)?;
            }
        }
    }
    Ok(())
}

/// For each borrowed value, the slots that it lives on.
fn lenders(
    module: &Module,
    function: &Function,
    graph: &FlowGraph,
    holdings: &Holdings,
    effects: &EffectAnalysis,
) -> SecondaryMap<ValueId, Locations> {
    let is_borrowed = |value: ValueId| matches!(holdings[value], Holding::Borrowed(_));
    let mut lenders: SecondaryMap<ValueId, Locations> = SecondaryMap::new();
    // From each value to those that are loaded from it, or are other names for it.
    let mut heirs: SecondaryMap<ValueId, Values> = SecondaryMap::new();
    let mut pending = Vec::new();
    for block in graph.order.iter().map(|&id| &function.blocks[id]) {
        for instruction in &block.instructions {
            let Some(&result) = instruction.results.first().filter(|it| is_borrowed(**it)) else {
                continue;
            };
            instruction.arguments.iter().take(1).for_each(|&source| heirs[source].push(result));
            let places = instruction.accesses().map(|(it, _)| Location::of_access(module, it));
            lenders[result] = effects.locations(places);
            pending.push(result);
        }
        for edge in block.terminator.edges() {
            let passed = edge.arguments.iter().zip(&function.blocks[edge.target].parameters);
            for (&argument, &parameter) in passed.filter(|(_, it)| is_borrowed(**it)) {
                heirs[argument].push(parameter);
            }
        }
    }
    pending.reverse();
    while let Some(value) = pending.pop() {
        let inherited = lenders[value].clone();
        pending.extend(heirs[value].iter().filter(|&&heir| lenders[heir].include(&inherited)));
    }
    lenders
}
