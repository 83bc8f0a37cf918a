//! The operators on machine integers and bit patterns, each defined for every input.

use collie_mir::recipes::floored::{self, Part};
use collie_sema::tree::BinaryOperator;
use collie_sema::types::{IntFamily, IntType};

use super::numbers::signedness;
use super::prelude::*;

pub const DIVISION_BY_ZERO: &str = "division by zero";
pub const NEGATIVE_SHIFT: &str = "the count of a shift is negative";

/// Whether the operator works on the bits of this type, rather than on an `integer`.
pub fn is_native(operator: BinaryOperator, int: IntType) -> bool {
    match int.family {
        IntFamily::Signed | IntFamily::Unsigned => operator != BinaryOperator::Divide,
        IntFamily::Pattern => operator.is_bitwise(),
        IntFamily::NonPositive => false,
    }
}

impl Emitter<'_, '_, '_> {
    pub fn machine_binary(
        &mut self,
        operator: BinaryOperator,
        left: Value,
        right: Value,
        int: IntType,
    ) -> Flow {
        let ty = left.ty;
        if operator.is_shift() {
            return Ok(Value::new(ty, self.shift(operator, left.id(), right, int)?));
        }
        if operator == BinaryOperator::Power {
            let base = self.convert(left, self.types.u64, Mode::Wrap)?;
            let exponent = self.natural_exponent(&right)?;
            let power = self.call_library(LibraryFunction::WrappingPower, vec![base, exponent])?;
            return self.convert(power, ty, Mode::Wrap);
        }
        let (left, mut right) = (left.id(), self.widen(right, ty)?.id());
        let operation = match operator {
            BinaryOperator::Add => IntOperation::Add,
            BinaryOperator::Subtract => IntOperation::Subtract,
            BinaryOperator::Multiply => IntOperation::Multiply,
            BinaryOperator::And => IntOperation::And,
            BinaryOperator::Or => IntOperation::Or,
            BinaryOperator::Xor => IntOperation::Xor,
            BinaryOperator::AndNot => {
                right = self.code.int_operation_with(IntOperation::Xor, right, -1);
                IntOperation::And
            }
            _ => {
                let part = if operator == BinaryOperator::FloorDivide {
                    Part::Quotient
                } else {
                    Part::Remainder
                };
                return Ok(Value::new(ty, self.divide(part, left, right, int)?));
            }
        };
        Ok(Value::new(ty, self.code.int_operation(operation, left, right)))
    }

    /// The floored quotient or its remainder.
    fn divide(&mut self, part: Part, left: ValueId, right: ValueId, int: IntType) -> Flow<ValueId> {
        let positive = self.code.known_int(right).filter(|&divisor| divisor > 0);
        if positive.is_none() {
            let is_divisor = self.code.int_compare_with(Condition::NotEqual, Unsigned, right, 0);
            self.require_arithmetic(is_divisor, DIVISION_BY_ZERO)?;
        }
        let code = &mut self.code;
        Ok(match (positive.filter(|divisor| divisor.count_ones() == 1), signedness(int)) {
            (Some(power), sign) => floored::by_power_of_two(code, part, sign, left, power),
            (None, Unsigned) => floored::unsigned(code, part, left, right),
            (None, Signed) if positive.is_some() => floored::by_positive(code, part, left, right),
            (None, Signed) => {
                // The least value over -1 overflows, so -1 is dealt with by negating both sides.
                let is_minus_one = code.int_compare_with(Condition::Equal, Signed, right, -1);
                let [left, right] = [left, right].map(|side| {
                    let negated = code.negate_int(side);
                    code.select(is_minus_one, negated, side)
                });
                floored::signed(code, part, left, right)
            }
        })
    }

    fn shift(
        &mut self,
        operator: BinaryOperator,
        bits: ValueId,
        count: Value,
        int: IntType,
    ) -> Flow<ValueId> {
        let (repr, width) = (self.code.builder.type_of(bits), i64::from(int.bits));
        let operation = match operator {
            BinaryOperator::ShiftLeft => IntOperation::ShiftLeft,
            BinaryOperator::ShiftRight => IntOperation::ShiftRight(signedness(int)),
            _ => IntOperation::ShiftRight(Unsigned),
        };
        let count = match *self.types.kind(count.ty) {
            Type::Int(IntType { family: IntFamily::Unsigned, .. }) => self.bits_of(&count),
            _ => {
                let count = self.saturate(count, i64::MAX)?;
                if let Some(count) =
                    self.code.known_int(count).filter(|count| (0..width).contains(count))
                {
                    return Ok(self.code.int_operation_with(operation, bits, count));
                }
                let is_natural =
                    self.code.int_compare_with(Condition::GreaterOrEqual, Signed, count, 0);
                self.require_arithmetic(is_natural, NEGATIVE_SHIFT)?;
                count
            }
        };
        let is_within = self.code.int_compare_with(Condition::Less, Unsigned, count, width);
        let count = self.code.resize(count, Unsigned, repr);
        let count = self.code.int_operation_with(IntOperation::And, count, width - 1);
        let shifted = self.code.int_operation(operation, bits, count);
        let emptied = match operation {
            IntOperation::ShiftRight(Signed) => {
                self.code.int_operation_with(operation, bits, width - 1)
            }
            _ => self.code.int(0, repr),
        };
        Ok(self.code.select(is_within, shifted, emptied))
    }
}
