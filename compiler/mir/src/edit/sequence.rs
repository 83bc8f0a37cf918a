//! Writes a run of instructions that takes the place of others in a block.

use cranelift_entity::PrimaryMap;

use crate::ir::*;
use crate::recipes::IntegerCode;

pub struct Sequence<'a> {
    pub values: &'a mut PrimaryMap<ValueId, Type>,
    pub instructions: Vec<Instruction>,
    pub position: Position,
}

/// Replaces each instruction of a function with what `replace` writes for it.
pub fn rewrite(function: &mut Function, mut replace: impl FnMut(&mut Sequence, Instruction)) {
    for block in function.blocks.values_mut() {
        rewrite_block(block, &mut function.values, &mut replace);
    }
}

pub fn rewrite_block(
    block: &mut Block,
    values: &mut PrimaryMap<ValueId, Type>,
    mut replace: impl FnMut(&mut Sequence, Instruction),
) {
    let mut sequence = Sequence::new(values, block.position);
    sequence.instructions.reserve(block.instructions.len());
    for instruction in std::mem::take(&mut block.instructions) {
        sequence.position = instruction.position;
        replace(&mut sequence, instruction);
    }
    block.instructions = sequence.instructions;
}

impl<'a> Sequence<'a> {
    pub fn new(values: &'a mut PrimaryMap<ValueId, Type>, position: Position) -> Sequence<'a> {
        Sequence { values, instructions: Vec::new(), position }
    }

    pub fn keep(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
    }

    /// Writes an instruction whose results exist already.
    pub fn define(&mut self, results: &[ValueId], operation: Operation, arguments: &[ValueId]) {
        self.keep(Instruction::new(operation, arguments, results, self.position));
    }

    pub fn value(&mut self, operation: Operation, arguments: &[ValueId], ty: Type) -> ValueId {
        let result = self.values.push(ty);
        self.define(&[result], operation, arguments);
        result
    }

    pub fn constant(&mut self, constant: Constant, ty: Type) -> ValueId {
        self.value(Operation::Constant(constant), &[], ty)
    }

    pub fn int(&mut self, operation: IntOperation, left: ValueId, right: ValueId) -> ValueId {
        self.value(Operation::Int(operation), &[left, right], self.values[left])
    }

    pub fn int_with(&mut self, operation: IntOperation, left: ValueId, right: i64) -> ValueId {
        let right = self.constant(Constant::Int(right), self.values[left]);
        self.int(operation, left, right)
    }

    pub fn unpack(&mut self, kind: Kind, tagged: ValueId) -> ValueId {
        self.value(Operation::Unpack(kind), &[tagged], kind.payload().unwrap_or(Type::I64))
    }

    /// An integer in another width, which holds it.
    pub fn resize(&mut self, value: ValueId, signedness: Signedness, to: Type) -> ValueId {
        match self.values[value].int_bits().cmp(&to.int_bits()) {
            std::cmp::Ordering::Less => {
                self.value(Operation::Cast(Cast::Extend(signedness)), &[value], to)
            }
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => {
                self.value(Operation::Cast(Cast::Truncate), &[value], to)
            }
        }
    }
}

impl IntegerCode for Sequence<'_> {
    type Word = ValueId;

    fn bits(&self, word: ValueId) -> u32 {
        self.values[word].int_bits().expect("a recipe works on integers")
    }

    fn constant_like(&mut self, like: ValueId, value: i64) -> ValueId {
        self.constant(Constant::Int(value), self.values[like])
    }

    fn operate(&mut self, operation: IntOperation, left: ValueId, right: ValueId) -> ValueId {
        self.int(operation, left, right)
    }

    fn test(
        &mut self,
        condition: Condition,
        signedness: Signedness,
        left: ValueId,
        right: ValueId,
    ) -> ValueId {
        self.value(Operation::IntCompare(condition, signedness), &[left, right], Type::Bool)
    }
}
