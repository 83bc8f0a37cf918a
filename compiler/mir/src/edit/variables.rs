//! Turns reads and writes of variables into SSA values. A block gets a parameter for a variable only
//! if different writes can reach it and some read needs it, which is pruned SSA form.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::definitions::{Definitions, Frontiers};
use super::tidy::Aliases;
use crate::analysis::{Dominators, FlowGraph};
use crate::ir::*;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(u32);
entity_impl!(Variable, "variable");

#[derive(Default)]
pub struct Variables {
    types: PrimaryMap<Variable, Type>,
    /// The blocks that assign each variable.
    writers: SecondaryMap<Variable, Vec<BlockId>>,
    at_end: FxHashMap<(BlockId, Variable), ValueId>,
    /// Values that stand for what a variable holds on entry to a block.
    unresolved: Vec<(BlockId, Variable, ValueId)>,
}

impl Variables {
    pub fn declare(&mut self, ty: Type) -> Variable {
        self.types.push(ty)
    }

    /// What the variable holds after the writes to it so far in this block.
    pub fn get(&mut self, function: &mut Function, block: BlockId, variable: Variable) -> ValueId {
        *self.at_end.entry((block, variable)).or_insert_with(|| {
            let value = function.values.push(self.types[variable]);
            self.unresolved.push((block, variable, value));
            value
        })
    }

    pub fn set(&mut self, block: BlockId, variable: Variable, value: ValueId) {
        self.at_end.insert((block, variable), value);
        if self.writers[variable].last() != Some(&block) {
            self.writers[variable].push(block);
        }
    }

    /// Makes a block read a variable in place of each value that has one.
    pub fn read_in(
        &mut self,
        function: &mut Function,
        id: BlockId,
        variable_of: impl Fn(ValueId) -> Option<Variable>,
    ) {
        let placeholder = Block::jump(id.into(), Position::default(), false);
        let mut block = std::mem::replace(&mut function.blocks[id], placeholder);
        block.map_uses(|value| variable_of(value).map_or(value, |it| self.get(function, id, it)));
        function.blocks[id] = block;
    }

    /// Connects each read to the writes that reach it, once all edges exist.
    pub fn resolve(mut self, function: &mut Function) {
        if self.unresolved.is_empty() {
            return;
        }
        let graph = FlowGraph::new(function);
        let dominators = Dominators::new(&graph);
        let mut aliases = Aliases::default();
        let mut vacant = Vec::new();
        let (mut frontiers, mut definitions) = (None, FxHashMap::default());
        while let Some((block, variable, value)) = self.unresolved.pop() {
            let predecessors = &graph.predecessors[block];
            if predecessors.is_empty() {
                let operation = Operation::Constant(Constant::Vacant);
                vacant.push(Instruction::new(operation, &[], &[value], Position::default()));
                continue;
            }
            let source = match self.writers[variable][..] {
                [only] if only != block && dominators.dominates(only, block) => Some(only),
                ref writers => {
                    let find = || {
                        let frontiers =
                            frontiers.get_or_insert_with(|| Frontiers::new(&graph, &dominators));
                        let reached = writers.iter().copied().filter(|&it| graph.is_reachable(it));
                        Definitions::new(reached.collect(), frontiers, &dominators)
                    };
                    definitions.entry(variable).or_insert_with(find).source(block, &dominators)
                }
            };
            let Some(source) = source else {
                function.blocks[block].parameters.push(value);
                let count = function.blocks[block].parameters.len();
                for &from in predecessors {
                    let argument = self.get(function, from, variable);
                    for edge in function.blocks[from].terminator.edges_mut() {
                        if edge.target == block && edge.arguments.len() < count {
                            edge.arguments.push(argument);
                        }
                    }
                }
                continue;
            };
            let earlier = self.get(function, source, variable);
            aliases.set(value, earlier);
        }
        function.blocks[Function::ENTRY].instructions.splice(0..0, vacant);
        aliases.apply(function);
    }
}
