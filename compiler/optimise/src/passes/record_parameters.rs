//! Lets a new record cross an edge as its slots, so that `position = position.plus(step)` in a
//! loop allocates nothing. The record is made again in the target block, for `escape` to remove.
//!
//! That is safe where the edge has the only reference to it.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::escape::{Extent, Role, uses};
use collie_mir::analysis::FlowGraph;
use collie_mir::edit::Sequence;
use collie_mir::ir::*;

const MOST_SLOTS: usize = 8;

/// Gives whether any parameter was replaced.
pub fn pass_slots(function: &mut Function, module: &Module) -> bool {
    let layouts = movable_parameters(function, module);
    for id in function.blocks.keys().filter(|_| !layouts.is_empty()) {
        let (mut terminator, position) =
            (function.blocks[id].terminator.clone(), function.blocks[id].position);
        let mut code = Sequence::new(&mut function.values, position);
        for edge in terminator.edges_mut() {
            let pairs = function.blocks[edge.target]
                .parameters
                .iter()
                .zip(std::mem::take(&mut edge.arguments));
            for (parameter, argument) in pairs {
                let Some(&layout) = layouts.get(parameter) else {
                    edge.arguments.push(argument);
                    continue;
                };
                let slots = module.layouts[layout].slots.iter().zip(0..);
                edge.arguments.extend(slots.map(|(slot, index)| {
                    code.value(Operation::Load(layout, index), &[argument], slot.ty)
                }));
            }
        }
        function.blocks[id].instructions.extend(code.instructions);
        function.blocks[id].terminator = terminator;
    }
    for block in function.blocks.values_mut().filter(|_| !layouts.is_empty()) {
        let mut code = Sequence::new(&mut function.values, block.position);
        for parameter in std::mem::take(&mut block.parameters) {
            let Some(&layout) = layouts.get(&parameter) else {
                block.parameters.push(parameter);
                continue;
            };
            code.define(&[parameter], Operation::New(layout), &[]);
            for (slot, index) in module.layouts[layout].slots.iter().zip(0..) {
                let content = code.values.push(slot.ty);
                code.define(&[], Operation::Store(layout, index), &[parameter, content]);
                block.parameters.push(content);
            }
        }
        block.instructions.splice(0..0, code.instructions);
    }
    !layouts.is_empty()
}

/// The parameters that only ever take over new records of one layout, directly or from each other.
fn movable_parameters(function: &Function, module: &Module) -> FxHashMap<ValueId, LayoutId> {
    let mut layouts = FxHashMap::default();
    for instruction in function.instructions() {
        match instruction.operation {
            Operation::New(layout) if module.layouts[layout].slots.len() <= MOST_SLOTS => {
                layouts.insert(instruction.results[0], layout);
            }
            _ => {}
        }
    }
    let made: FxHashSet<_> = layouts.keys().copied().collect();
    let (graph, mut homes) =
        (FlowGraph::new(function), SecondaryMap::with_default(Function::ENTRY));
    let mut moves = Vec::new();
    for &id in graph.order.iter().filter(|_| !made.is_empty()) {
        function.blocks[id].definitions().for_each(|value| homes[value] = id);
        for edge in function.blocks[id].terminator.edges() {
            for (&argument, &parameter) in
                edge.arguments.iter().zip(&function.blocks[edge.target].parameters)
            {
                if let Some(&layout) = layouts.get(&argument) {
                    layouts.entry(parameter).or_insert(layout);
                }
                moves.push((id, edge, argument, parameter));
            }
        }
    }
    moves.retain(|(.., argument, parameter)| {
        layouts.contains_key(argument) || layouts.contains_key(parameter)
    });
    let uses = uses(function, |value| !moves.is_empty() && layouts.contains_key(&value));
    let gives_only_reference = |&(from, edge, argument, _): &(BlockId, &Edge, ValueId, ValueId)| {
        let escapes_by = |role| role == Role::Escapes;
        let extent = uses
            .get(&argument)
            .and_then(|uses| Extent::new(function, &graph, homes[argument], uses, escapes_by));
        extent.is_some_and(|extent| {
            !extent.has_escaped(from, usize::MAX) && !extent.live_on_entry.contains(&edge.target)
        }) && edge.arguments.iter().filter(|&&other| other == argument).count() == 1
    };
    let shared: FxHashSet<_> = moves
        .iter()
        .filter(|it| !gives_only_reference(it))
        .map(|&(_, _, argument, _)| argument)
        .collect();
    let is_unfit = |(argument, parameter)| {
        shared.contains(argument) || layouts.get(argument) != layouts.get(parameter)
    };
    let mut rejected: Vec<_> = moves
        .iter()
        .filter(|(.., argument, parameter)| is_unfit((argument, parameter)))
        .map(|&(.., parameter)| parameter)
        .collect();
    while let Some(parameter) = rejected.pop() {
        if layouts.remove(&parameter).is_some() {
            rejected.extend(
                moves
                    .iter()
                    .filter(|(_, _, argument, _)| *argument == parameter)
                    .map(|(.., next)| *next),
            );
        }
    }
    layouts.retain(|value, _| !made.contains(value));
    layouts
}
