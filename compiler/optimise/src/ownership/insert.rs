//! Places the `Retain` and `Release` instructions, walking each block backwards.

use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use collie_mir::analysis::{FlowGraph, Liveness};
use collie_mir::effects::initialising_stores;
use collie_mir::ir::*;
use collie_mir::ownership::{Conventions, Holding};

pub fn insert(
    module: &Module,
    id: FunctionId,
    conventions: &Conventions,
    holdings: &mut SecondaryMap<ValueId, Holding>,
    cycles: Cycles,
) -> Function {
    let source = &module.functions[id];
    let graph = FlowGraph::new(source);
    let liveness = Liveness::new(source, &graph, |value| holdings[value].owner(value));
    let function = source.clone();
    let position = source.position;
    let mut inserter =
        Inserter { module, conventions, holdings, cycles, liveness, function, position };
    // Successors go first, so that what an `Invoke` adds to them is not walked again.
    for &block in graph.order.iter().rev() {
        inserter.rewrite_block(source, block);
    }
    inserter.function
}

struct Inserter<'a> {
    module: &'a Module,
    conventions: &'a Conventions,
    holdings: &'a mut SecondaryMap<ValueId, Holding>,
    cycles: Cycles,
    liveness: Liveness,
    function: Function,
    position: Position,
}

/// What it takes to hand some values to an instruction or an edge.
#[derive(Default)]
struct Handover {
    retains: Vec<Instruction>,
    /// The owned values whose reference is handed on.
    moved: Values,
}

impl Inserter<'_> {
    fn rewrite_block(&mut self, source: &Function, id: BlockId) {
        let block = &source.blocks[id];
        let mut live: BTreeSet<_> = self.liveness.on_exit(source, id).into_iter().collect();
        self.position = block.position;
        let mut reversed = self.rewrite_terminator(id, &mut live);
        reversed.reverse();
        for (instruction, initialises) in
            block.instructions.iter().zip(initialising_stores(block)).rev()
        {
            self.position = instruction.position;
            let mut sequence = self.rewrite_instruction(instruction, initialises, &mut live);
            if is_fatal(block) {
                sequence
                    .retain(|instruction| !matches!(instruction.operation, Operation::Release(_)));
            }
            reversed.extend(sequence.into_iter().rev());
        }
        if !is_fatal(block) {
            reversed.extend(self.release_unneeded(block.parameters.iter().copied(), &live));
        }
        reversed.reverse();
        self.function.blocks[id].instructions = reversed;
    }

    fn rewrite_instruction(
        &mut self,
        instruction: &Instruction,
        initialises: bool,
        live: &mut BTreeSet<ValueId>,
    ) -> Vec<Instruction> {
        let Instruction { operation, arguments, results, .. } = instruction;
        let result = results.first().map(|&result| self.holdings[result]);
        let renames = operation.renames();
        let takes = |index| {
            (renames && result == Some(Holding::Owned))
                || self.conventions.takes_over(self.module, *operation, index)
        };
        let Handover { retains: mut sequence, moved } =
            self.hand_over(arguments, takes, |value| live.contains(&value));
        let old = self.load_old_content(instruction, initialises);
        sequence.extend(old.iter().map(|(load, _)| load.clone()));
        sequence.push(instruction.clone());
        sequence.extend(old.map(|(_, release)| release));
        if result == Some(Holding::Owned) && self.module.loaded_type(*operation).is_some() {
            sequence.push(self.count(Operation::Retain, results[0]));
        }
        let owners = self.owners(arguments);
        let ending = owners.iter().filter(|owner| !moved.contains(owner)).chain(results);
        sequence.extend(self.release_unneeded(ending.copied(), live));
        results.iter().for_each(|result| _ = live.remove(result));
        live.extend(owners);
        sequence
    }

    /// Puts on each way out what it needs, and gives what goes before the terminator.
    fn rewrite_terminator(
        &mut self,
        id: BlockId,
        live: &mut BTreeSet<ValueId>,
    ) -> Vec<Instruction> {
        let mut terminator = self.function.blocks[id].terminator.clone();
        let takes = |index| self.conventions.terminator_takes_over(&terminator, index);
        let Handover { retains: mut before, moved } =
            self.hand_over(terminator.operands(), takes, |value| live.contains(&value));
        terminator.each_use(|value| live.extend(self.holdings[value].owner(value)));
        let held: Vec<_> = live.iter().copied().filter(|value| !moved.contains(value)).collect();
        match &mut terminator {
            Terminator::Return(_) | Terminator::Throw(_) => {
                before.extend(self.release_unneeded(held.into_iter(), &BTreeSet::new()));
            }
            Terminator::Jump(edge) => before.extend(self.cross(edge, &held)),
            Terminator::Invoke { returned, threw, .. } => {
                for target in [*returned, *threw] {
                    let releases = self.cross(&target.into(), &held);
                    self.function.blocks[target].instructions.splice(0..0, releases);
                }
            }
            branching => {
                for edge in branching.edges_mut() {
                    let instructions = self.cross(edge, &held);
                    if !instructions.is_empty() {
                        let is_cold =
                            [id, edge.target].iter().any(|&end| self.function.blocks[end].is_cold);
                        let (terminator, position) =
                            (Terminator::Jump(edge.clone()), self.position);
                        let block = Block {
                            parameters: Vec::new(),
                            instructions,
                            terminator,
                            position,
                            is_cold,
                        };
                        *edge = self.function.blocks.push(block).into();
                    }
                }
            }
        }
        self.function.blocks[id].terminator = terminator;
        before
    }

    /// The instructions on an edge, at whose start the `held` values have a reference each.
    fn cross(&self, edge: &Edge, held: &[ValueId]) -> Vec<Instruction> {
        let target = &self.function.blocks[edge.target];
        let takes = |index: usize| self.holdings[target.parameters[index]] == Holding::Owned;
        let is_needed = |value| self.liveness.is_live(value, edge.target);
        let Handover { retains: mut sequence, moved } =
            self.hand_over(&edge.arguments, takes, is_needed);
        if !is_fatal(target) {
            let ending = held.iter().filter(|&&value| !moved.contains(&value) && !is_needed(value));
            sequence.extend(ending.map(|&value| self.release(value)));
        }
        sequence
    }

    fn hand_over(
        &self,
        arguments: &[ValueId],
        takes: impl Fn(usize) -> bool,
        is_needed_after: impl Fn(ValueId) -> bool,
    ) -> Handover {
        let mut handover = Handover::default();
        for (index, &value) in arguments.iter().enumerate() {
            if !takes(index) || self.holdings[value] == Holding::Uncounted {
                continue;
            }
            let is_lent = || {
                let mut lent = arguments.iter().enumerate().filter(|&(other, _)| !takes(other));
                lent.any(|(_, &other)| self.holdings[other].owner(other) == Some(value))
            };
            let is_last_use = !is_needed_after(value) && !handover.moved.contains(&value);
            if self.holdings[value] == Holding::Owned && is_last_use && !is_lent() {
                handover.moved.push(value);
            } else {
                handover.retains.push(self.count(Operation::Retain, value));
            }
        }
        handover
    }

    /// For a store that overwrites a counted value, the load and the release of that value.
    fn load_old_content(
        &mut self,
        store: &Instruction,
        initialises: bool,
    ) -> Option<(Instruction, Instruction)> {
        let load = store.operation.load_of_same_place().filter(|_| !initialises)?;
        let ty = self.module.loaded_type(load).filter(|ty| ty.is_counted())?;
        let old = self.function.values.push(ty);
        self.holdings[old] = Holding::Owned;
        let place = &store.arguments[..store.arguments.len() - 1];
        Some((Instruction::new(load, place, &[old], self.position), self.release(old)))
    }

    fn owners(&self, values: &[ValueId]) -> Values {
        let mut owners: Values =
            values.iter().filter_map(|&value| self.holdings[value].owner(value)).collect();
        owners.sort();
        owners.dedup();
        owners
    }

    fn release_unneeded(
        &self,
        values: impl Iterator<Item = ValueId>,
        live: &BTreeSet<ValueId>,
    ) -> Vec<Instruction> {
        let unneeded =
            values.filter(|value| self.holdings[*value] == Holding::Owned && !live.contains(value));
        unneeded.map(|value| self.release(value)).collect()
    }

    fn release(&self, value: ValueId) -> Instruction {
        let is_object = self.function.values[value].may_point();
        let cycles = if is_object { self.cycles } else { Cycles::Impossible };
        self.count(Operation::Release(cycles), value)
    }

    fn count(&self, operation: Operation, value: ValueId) -> Instruction {
        Instruction::new(operation, &[value], &[], self.position)
    }
}

/// Whether the program is about to end in a report, so that releasing anything would be a waste.
pub fn is_fatal(block: &Block) -> bool {
    block.is_cold && matches!(block.terminator, Terminator::Unreachable)
}
