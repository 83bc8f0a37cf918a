//! Finds the layouts whose objects can be part of a cycle. Only those are traced by the collector.
//!
//! A cycle needs layouts that can point to each other, and a store into an object that was already
//! reachable: without one, every pointer leads to an older object. A tree whose nodes get their
//! children when they are made has no such store.

use indexmap::{IndexMap, IndexSet};
use petgraph::graph::DiGraph;

use crate::inference::{Proofs, ShapeSet};
use collie_mir::effects::initialising_stores;
use collie_mir::ir::*;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Shape(Shape),
    /// Sets stand between their members, which keeps the number of edges low.
    Holders(ShapeSet),
    Held(ShapeSet),
}

/// Without inference, anything that holds a reference may be in a cycle.
pub fn assume_cycles(module: &mut Module) {
    for layout in module.layouts.values_mut() {
        layout.is_cyclic = layout.slots.iter().any(|slot| slot.ty.may_point());
    }
}

pub fn find_cycles(module: &mut Module, proofs: Proofs) {
    let stores = stores(module, proofs);
    let (mut nodes, mut edges) = (IndexSet::new(), IndexSet::new());
    let mut connect =
        |from, to| edges.insert((nodes.insert_full(from).0 as u32, nodes.insert_full(to).0 as u32));
    for &(holders, held) in stores.keys() {
        connect(Node::Holders(holders), Node::Held(held));
        for &shape in proofs.shapes(holders) {
            connect(Node::Shape(shape), Node::Holders(holders));
        }
        for &shape in proofs.shapes(held) {
            connect(Node::Held(held), Node::Shape(shape));
        }
    }
    module.layouts.values_mut().for_each(|layout| layout.is_cyclic = false);
    for component in petgraph::algo::kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)) {
        let members: IndexSet<_> =
            component.into_iter().map(|index| nodes[index.index()]).collect();
        let closes = |(&(holders, held), &mutates): (_, &bool)| {
            mutates
                && members.contains(&Node::Holders(holders))
                && members.contains(&Node::Held(held))
        };
        if members.len() > 1 && stores.iter().any(closes) {
            for member in &members {
                if let Node::Shape(Shape::Layout(layout)) = *member {
                    module.layouts[layout].is_cyclic = true;
                }
            }
        }
    }
}

/// What is stored into what, and whether ever after the holder was made.
fn stores(module: &Module, proofs: Proofs) -> IndexMap<(ShapeSet, ShapeSet), bool> {
    let mut stores = IndexMap::new();
    for (id, function) in &module.functions {
        let shapes = |value| proofs.value(id, value).shapes;
        for block in function.blocks.values() {
            for (instruction, initialises) in
                block.instructions.iter().zip(initialising_stores(block))
            {
                let stored = instruction
                    .accesses()
                    .filter(|(access, _)| !matches!(access, Access::Global(_)));
                for (_, value) in stored.filter(|&(_, value)| {
                    instruction.results.is_empty() && shapes(value) != ShapeSet::EMPTY
                }) {
                    *stores
                        .entry((shapes(instruction.arguments[0]), shapes(value)))
                        .or_default() |= !initialises;
                }
            }
        }
    }
    stores
}
