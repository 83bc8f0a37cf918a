//! Instructions on machine integers and floats.

use collie_mir::builder::Variable;
use collie_mir::ir::Signedness;
use collie_mir::recipes::IntegerCode;

use super::{Code, Flow};
use crate::prelude::*;

impl Code {
    pub fn int_operation(&mut self, op: IntOperation, left: ValueId, right: ValueId) -> ValueId {
        let repr = self.builder.type_of(left);
        self.builder.value(Operation::Int(op), &[left, right], repr)
    }

    pub fn int_operation_with(&mut self, op: IntOperation, left: ValueId, right: i64) -> ValueId {
        let right = self.int(right, self.builder.type_of(left));
        self.int_operation(op, left, right)
    }

    pub fn int_compare(
        &mut self,
        condition: Condition,
        signedness: Signedness,
        left: ValueId,
        right: ValueId,
    ) -> ValueId {
        self.builder.value(Operation::IntCompare(condition, signedness), &[left, right], Repr::Bool)
    }

    pub fn int_compare_with(
        &mut self,
        condition: Condition,
        signedness: Signedness,
        left: ValueId,
        right: i64,
    ) -> ValueId {
        let right = self.int(right, self.builder.type_of(left));
        self.int_compare(condition, signedness, left, right)
    }

    pub fn not(&mut self, condition: ValueId) -> ValueId {
        match self.known_int(condition) {
            Some(value) => self.truth(value == 0),
            None => self.int_operation_with(IntOperation::Xor, condition, 1),
        }
    }

    pub fn cast(&mut self, cast: Cast, value: ValueId, to: Repr) -> ValueId {
        self.builder.value(Operation::Cast(cast), &[value], to)
    }

    /// Extends or truncates an integer or a `Bool`.
    pub fn resize(&mut self, value: ValueId, signedness: Signedness, to: Repr) -> ValueId {
        match self.builder.type_of(value).int_bits().cmp(&to.int_bits()) {
            std::cmp::Ordering::Less => self.cast(Cast::Extend(signedness), value, to),
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.cast(Cast::Truncate, value, to),
        }
    }

    pub fn select(&mut self, condition: ValueId, if_true: ValueId, if_false: ValueId) -> ValueId {
        let repr = self.builder.type_of(if_true);
        self.builder.value(Operation::Select, &[condition, if_true, if_false], repr)
    }

    pub fn negate_int(&mut self, value: ValueId) -> ValueId {
        let zero = self.int(0, self.builder.type_of(value));
        self.int_operation(IntOperation::Subtract, zero, value)
    }

    pub fn float_compare_with(
        &mut self,
        condition: Condition,
        left: ValueId,
        right: f64,
    ) -> ValueId {
        let right = self.float_constant(right, self.builder.type_of(left));
        self.builder.value(Operation::FloatCompare(condition), &[left, right], Repr::Bool)
    }

    pub fn resize_float(&mut self, id: ValueId, to: Repr) -> ValueId {
        if self.builder.type_of(id) == to { id } else { self.cast(Cast::Float, id, to) }
    }

    /// A variable that holds this value first.
    pub fn counter(&mut self, start: ValueId, repr: Repr) -> Variable {
        let counter = self.builder.variable(repr);
        self.builder.set(counter, start);
        counter
    }

    pub fn increment(&mut self, counter: Variable) -> Flow<()> {
        let current = self.builder.get(counter);
        let next = self.int_operation_with(IntOperation::ExactAdd, current, 1);
        self.builder.set(counter, next);
        Ok(())
    }
}

impl IntegerCode for Code {
    type Word = ValueId;

    fn bits(&self, word: ValueId) -> u32 {
        self.builder.type_of(word).int_bits().expect("a recipe works on integers")
    }

    fn constant_like(&mut self, like: ValueId, value: i64) -> ValueId {
        self.int(value, self.builder.type_of(like))
    }

    fn operate(&mut self, operation: IntOperation, left: ValueId, right: ValueId) -> ValueId {
        self.int_operation(operation, left, right)
    }

    fn test(
        &mut self,
        condition: Condition,
        signedness: Signedness,
        left: ValueId,
        right: ValueId,
    ) -> ValueId {
        self.int_compare(condition, signedness, left, right)
    }
}
