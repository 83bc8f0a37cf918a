//! Turns reads and writes of variables into SSA values, after Braun et al., "Simple and Efficient
//! Construction of Static Single Assignment Form". Needless parameters are left for `tidy`.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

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
        while let Some((block, variable, value)) = self.unresolved.pop() {
            let source = match (&self.writers[variable][..], &graph.predecessors[block][..]) {
                (_, []) => {
                    let operation = Operation::Constant(Constant::Vacant);
                    vacant.push(Instruction::new(operation, &[], &[value], Position::default()));
                    continue;
                }
                (&[only], _) if only != block && dominators.dominates(only, block) => only,
                (_, &[only]) => only,
                (_, predecessors) => {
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
                }
            };
            let earlier = self.get(function, source, variable);
            aliases.set(value, earlier);
        }
        function.blocks[Function::ENTRY].instructions.splice(0..0, vacant);
        aliases.apply(function);
    }
}
