//! Cleans up after any edit: drops unreachable blocks and needless parameters, joins blocks, and
//! numbers what is left afresh.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::analysis::FlowGraph;
use crate::ir::*;

/// Values that have turned out to be other values.
#[derive(Default)]
pub struct Aliases {
    targets: SecondaryMap<ValueId, PackedOption<ValueId>>,
}

pub fn tidy(function: &mut Function) {
    let mut graph = FlowGraph::new(function);
    for (id, block) in function.blocks.iter_mut() {
        if !graph.is_reachable(id) {
            block.instructions.clear();
            block.terminator = Terminator::Unreachable;
        }
    }
    let mut aliases = Aliases::default();
    remove_trivial_parameters(function, &graph, &mut aliases);
    join_blocks(function, &graph);
    aliases.apply(function);
    skip_empty_blocks(function);
    graph = FlowGraph::new(function);
    renumber(function, &graph);
}

/// Offers each block to `edit`, and tidies the functions in which it reports a change.
pub fn edit_blocks(module: &mut Module, edit: impl Fn(&mut Function, BlockId) -> bool) {
    for function in module.functions.values_mut() {
        let mut has_changed = false;
        for id in function.blocks.keys() {
            has_changed |= edit(function, id);
        }
        if has_changed {
            tidy(function);
        }
    }
}

/// Keeps the parameters of each block for which `keep` holds, and the arguments for them.
pub fn retain_parameters(function: &mut Function, keep: impl Fn(ValueId) -> bool) {
    let mut is_fixed = SecondaryMap::new();
    is_fixed[Function::ENTRY] = true;
    for id in function.blocks.keys() {
        let mut terminator =
            std::mem::replace(&mut function.blocks[id].terminator, Terminator::Unreachable);
        if let Terminator::Invoke { returned, threw, .. } = terminator {
            (is_fixed[returned], is_fixed[threw]) = (true, true);
        }
        for edge in terminator.edges_mut() {
            let mut parameters = function.blocks[edge.target].parameters.iter();
            edge.arguments.retain(|_| parameters.next().is_some_and(|&value| keep(value)));
        }
        function.blocks[id].terminator = terminator;
    }
    for (_, block) in function.blocks.iter_mut().filter(|(id, _)| !is_fixed[*id]) {
        block.parameters.retain(|&value| keep(value));
    }
}

impl Aliases {
    pub fn set(&mut self, value: ValueId, target: ValueId) {
        let target = self.resolve(target);
        if target != value {
            self.targets[value] = target.into();
        }
    }

    pub fn contains(&self, value: ValueId) -> bool {
        self.targets[value].is_some()
    }

    pub fn resolve(&mut self, mut value: ValueId) -> ValueId {
        while let Some(target) = self.targets[value].expand() {
            if let Some(further) = self.targets[target].expand() {
                self.targets[value] = further.into();
            }
            value = target;
        }
        value
    }

    pub fn apply(&mut self, function: &mut Function) {
        if !self.targets.is_empty() {
            function.map_uses(|value| self.resolve(value));
        }
    }
}

/// A parameter that only ever receives one other value is that value.
fn remove_trivial_parameters(function: &mut Function, graph: &FlowGraph, aliases: &mut Aliases) {
    let mut incoming: SecondaryMap<BlockId, Vec<&Edge>> = SecondaryMap::new();
    for &block in &graph.order {
        for edge in function.blocks[block].terminator.edges() {
            if !edge.arguments.is_empty() {
                incoming[edge.target].push(edge);
            }
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in &graph.order {
            for (index, &parameter) in function.blocks[block].parameters.iter().enumerate() {
                if aliases.contains(parameter) {
                    continue;
                }
                let arguments = incoming[block].iter().map(|edge| edge.arguments[index]);
                let mut others = arguments
                    .map(|value| aliases.resolve(value))
                    .filter(|&value| value != parameter);
                if let Some(only) = others.next()
                    && others.all(|value| value == only)
                {
                    aliases.set(parameter, only);
                    changed = true;
                }
            }
        }
    }
    retain_parameters(function, |value| !aliases.contains(value));
}

fn join_blocks(function: &mut Function, graph: &FlowGraph) {
    for &id in &graph.order {
        while let Terminator::Jump(Edge { target, .. }) = function.blocks[id].terminator
            && graph.predecessors[target].len() == 1
        {
            let next = &mut function.blocks[target];
            let instructions = std::mem::take(&mut next.instructions);
            let terminator = std::mem::replace(&mut next.terminator, Terminator::Unreachable);
            let (position, is_cold) = (next.position, next.is_cold);
            let block = &mut function.blocks[id];
            block.instructions.extend(instructions);
            (block.terminator, block.position) = (terminator, position);
            block.is_cold |= is_cold && id != Function::ENTRY;
        }
    }
}

fn skip_empty_blocks(function: &mut Function) {
    let mut onward: SecondaryMap<BlockId, Option<Edge>> = SecondaryMap::new();
    for (id, block) in function.blocks.iter() {
        if let Terminator::Jump(edge) = &block.terminator
            && block.parameters.is_empty()
            && block.instructions.is_empty()
            && (!block.is_cold || function.blocks[edge.target].is_cold)
        {
            onward[id] = Some(edge.clone());
        }
    }
    for block in function.blocks.values_mut() {
        for edge in block.terminator.edges_mut() {
            // The limit ends the walk through an empty endless loop.
            for _ in 0..8 {
                let Some(next) = &onward[edge.target] else { break };
                *edge = next.clone();
            }
        }
    }
}

fn renumber(function: &mut Function, graph: &FlowGraph) {
    let mut old_blocks: Vec<_> =
        std::mem::take(&mut function.blocks).into_iter().map(|(_, block)| Some(block)).collect();
    let old_values = std::mem::replace(&mut function.values, PrimaryMap::new());
    let mut numbers: SecondaryMap<ValueId, PackedOption<ValueId>> = SecondaryMap::new();
    let mut number = |old: ValueId| {
        numbers[old].expand().unwrap_or_else(|| {
            let new = function.values.push(old_values[old]);
            numbers[old] = new.into();
            new
        })
    };
    for mut block in graph.order.iter().filter_map(|id| old_blocks[id.as_u32() as usize].take()) {
        block.map_definitions(&mut number);
        block.map_uses(&mut number);
        block.terminator.map_successors(|target| BlockId::from_u32(graph.rank(target) as u32));
        function.blocks.push(block);
    }
}
