//! Finds the references that cannot be null, whose counts change without a test.
//!
//! The MIR never looks into a null reference. So one that an instruction has made or looked into is
//! not null wherever that instruction dominates. LLVM's local passes do not see this.

use collie_mir::analysis::{Dominators, FlowGraph};
use collie_mir::ir::{self, BlockId, Constant, Instruction, Operation, Terminator, ValueId};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

/// A value with more proofs keeps only the latest, so that a question takes constant time.
const MOST_PROOFS: usize = 4;

/// It is told of the instructions in an order that has each after those that dominate it.
pub struct NonNull {
    dominators: Dominators,
    /// The blocks in which each value has been shown not to be null.
    proofs: SecondaryMap<ValueId, SmallVec<[BlockId; MOST_PROOFS]>>,
}

impl NonNull {
    pub fn new(function: &ir::Function) -> NonNull {
        let dominators = Dominators::new(&FlowGraph::new(function));
        NonNull { dominators, proofs: SecondaryMap::new() }
    }

    /// After the instructions of this block that have been noted so far.
    pub fn contains(&self, value: ValueId, block: BlockId) -> bool {
        self.proofs[value].iter().any(|&proof| self.dominators.dominates(proof, block))
    }

    pub fn note(&mut self, instruction: &Instruction, block: BlockId) {
        use Operation::*;
        match instruction.operation {
            New(_) | ListNew(_) | Constant(self::Constant::Text(_)) => {
                self.add(instruction.results[0], block);
            }
            Load(..) | Store(..) | TextLength | TextAt => self.add(instruction.arguments[0], block),
            ListLength(_) | ListLoad(..) | ListStore(..) | ListPush(_) => {
                self.add(instruction.arguments[0], block);
            }
            _ => {}
        }
    }

    pub fn note_terminator(&mut self, terminator: &Terminator, block: BlockId) {
        if let Terminator::Dispatch(object, ..) = *terminator {
            self.add(object, block);
        }
    }

    fn add(&mut self, value: ValueId, block: BlockId) {
        if !self.contains(value, block) {
            let proofs = &mut self.proofs[value];
            if proofs.len() == MOST_PROOFS {
                proofs.remove(0);
            }
            proofs.push(block);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_load_proves_nothing_before_itself_or_on_another_path() {
        let text = "
            record Node {next: reference}
            function test
            start(node: reference, flag: bool):
                branch flag, look, done
            look:
                retain node
                next = load Node.next node
                retain next
                jump below
            below:
                retain node
                jump done
            done:
                retain node
                return";
        let module = collie_mir::text::parse(text).unwrap();
        let function = module.functions.values().next().unwrap();
        let (mut non_null, mut answers) = (NonNull::new(function), Vec::new());
        for (id, block) in &function.blocks {
            for instruction in &block.instructions {
                if instruction.operation == Operation::Retain {
                    answers.push(non_null.contains(instruction.arguments[0], id));
                }
                non_null.note(instruction, id);
            }
        }
        assert_eq!(answers, [false, false, true, false]);
    }
}
