//! The operators on `number`, `integer`, `decimal` and the floats.
//!
//! Sema has converted both operands to the type of the result. On a float, `a + b` is one machine
//! instruction. On the other types it is one `Number` instruction on tagged values, which the optimiser
//! turns into machine arithmetic where it can. No instruction throws, so whatever the language forbids,
//! such as dividing an integer by zero, is tested by a branch before it.

use collie_sema::tree::{BinaryOperator, UnaryOperator};
use collie_sema::types::{FloatSign, FloatType, IntFamily};

use super::prelude::*;
use crate::types::tribool;
use collie_mir::ir::{FloatOperation, FloatUnary, NumberOperation};

impl Emitter<'_, '_, '_> {
    pub fn unary(&mut self, operator: UnaryOperator, operand: Value) -> Flow {
        let (ty, id) = (operand.ty, operand.id());
        let result = match (operator, self.types.kind(ty).clone()) {
            (UnaryOperator::Not, Type::Tribool) => {
                let truth = self.code.int(tribool::TRUE, Repr::I8);
                self.code.int_operation(IntOperation::Subtract, truth, id)
            }
            (UnaryOperator::Not, _) => self.code.not(id),
            (UnaryOperator::Negate, Type::Int(int))
                if matches!(int.family, IntFamily::Signed | IntFamily::Unsigned) =>
            {
                self.code.negate_int(id)
            }
            (UnaryOperator::Complement, Type::Int(int)) if int.family != IntFamily::NonPositive => {
                self.code.int_operation_with(
                    IntOperation::Xor,
                    id,
                    if int.bits == 1 { 1 } else { -1 },
                )
            }
            (UnaryOperator::Negate, Type::Float(FloatType { sign: FloatSign::Any, .. })) => {
                self.code.builder.value(
                    Operation::FloatUnary(FloatUnary::Negate),
                    &[id],
                    self.code.builder.type_of(id),
                )
            }
            (UnaryOperator::Negate, Type::Number | Type::Integer | Type::Decimal) => {
                self.code.negate_number(id)
            }
            (UnaryOperator::Negate, _) => {
                let number = self.number(&operand)?;
                let negated = Value::new(TypeId::NUMBER, self.code.negate_number(number));
                return self.convert(negated, ty, Mode::Cast);
            }
            (UnaryOperator::Complement, _) => {
                let whole = self.convert(operand, TypeId::INTEGER, Mode::Checked)?;
                let complement = Value::new(whole.ty, self.code.complement(whole.id()));
                return self.convert(complement, ty, Mode::Cast);
            }
        };
        Ok(Value::new(ty, result))
    }

    /// The result has the type of the left side.
    pub fn binary(&mut self, operator: BinaryOperator, left: Value, right: Value) -> Flow {
        let ty = left.ty;
        let working = self.types.instantiator.operator_type(operator, ty);
        let result = match (self.types.kind(ty), working) {
            (&Type::Int(int), _) if super::machine::is_native(operator, int) => {
                return self.machine_binary(operator, left, right, int);
            }
            _ if operator.is_bitwise() => self.bitwise(operator, left, right)?,
            (Type::Float(_), Some(ty)) => {
                self.float_binary(operator, Value { ty, ..left }, right)?
            }
            (_, Some(ty)) => self.tagged_binary(operator, &left, &right, ty)?,
            (_, None) => return self.fault("an operator is used on a type that lacks it"),
        };
        // In generic code, a type may be narrower than what its operators give.
        self.convert(result, ty, Mode::Cast)
    }

    /// Throws `ArithmeticException` unless the condition holds.
    pub fn require_arithmetic(&mut self, condition: ValueId, message: &str) -> Flow<()> {
        self.require(&[condition], |this| {
            let message = this.text(message);
            this.fail(LibraryFunction::FailArithmetic, vec![message])
        })
    }

    /// The exponent of a power that has an integer type, as an `integer`.
    pub fn natural_exponent(&mut self, exponent: &Value) -> Flow {
        let number = Value::new(TypeId::NUMBER, self.number(exponent)?);
        match self.code.known_int(number.id()) {
            Some(0..) => Ok(Value { ty: TypeId::INTEGER, ..number }),
            _ => self.call_library(LibraryFunction::NaturalExponent, vec![number]),
        }
    }

    fn tagged_binary(
        &mut self,
        operator: BinaryOperator,
        left: &Value,
        right: &Value,
        ty: TypeId,
    ) -> Flow {
        let is_whole = ty == TypeId::INTEGER;
        let (base, mut other) = (self.number(left)?, self.number(right)?);
        let operation = match operator {
            BinaryOperator::Add => NumberOperation::Add,
            BinaryOperator::Subtract => NumberOperation::Subtract,
            BinaryOperator::Multiply => NumberOperation::Multiply,
            BinaryOperator::Divide => NumberOperation::Divide,
            BinaryOperator::FloorDivide => NumberOperation::FloorDivide,
            BinaryOperator::Remainder => NumberOperation::Remainder,
            _ => NumberOperation::Power,
        };
        match operation {
            NumberOperation::Power if is_whole => other = self.natural_exponent(right)?.id(),
            NumberOperation::FloorDivide | NumberOperation::Remainder if is_whole => {
                let zero = self.code.small_constant(0);
                let is_divisor = self.code.number_compare(Condition::NotEqual, other, zero);
                self.require_arithmetic(is_divisor, super::machine::DIVISION_BY_ZERO)?;
            }
            _ => {}
        }
        // The runtime approximates a decimal's root or reciprocal as a double.
        let ty = if operation == NumberOperation::Power && !is_whole { TypeId::NUMBER } else { ty };
        Ok(Value::new(ty, self.code.number_operation(operation, base, other, self.types.kinds(ty))))
    }

    /// The bit operators on unbounded two's complement.
    fn bitwise(&mut self, operator: BinaryOperator, left: Value, right: Value) -> Flow {
        let left = self.convert(left, TypeId::INTEGER, Mode::Checked)?.id();
        let mut right = self.convert(right, TypeId::INTEGER, Mode::Checked)?.id();
        let operation = match operator {
            BinaryOperator::And | BinaryOperator::AndNot => NumberOperation::And,
            BinaryOperator::Or => NumberOperation::Or,
            BinaryOperator::Xor => NumberOperation::Xor,
            BinaryOperator::ShiftLeft => NumberOperation::ShiftLeft,
            _ => NumberOperation::ShiftRight,
        };
        if operator == BinaryOperator::AndNot {
            right = self.code.complement(right);
        }
        let checks = [
            (operator.is_shift(), right, super::machine::NEGATIVE_SHIFT),
            (
                operator == BinaryOperator::ShiftRightUnsigned,
                left,
                "`>>>` needs a width to fill, which a negative integer lacks",
            ),
        ];
        for (_, operand, message) in checks.into_iter().filter(|(applies, ..)| *applies) {
            let zero = self.code.small_constant(0);
            let is_natural = self.code.number_compare(Condition::GreaterOrEqual, operand, zero);
            self.require_arithmetic(is_natural, message)?;
        }
        Ok(Value::new(
            TypeId::INTEGER,
            self.code.number_operation(operation, left, right, Kinds::INTEGER),
        ))
    }

    fn float_binary(&mut self, operator: BinaryOperator, left: Value, right: Value) -> Flow {
        let (ty, repr) = (left.ty, self.code.builder.type_of(left.id()));
        let operation = match operator {
            BinaryOperator::Add => FloatOperation::Add,
            BinaryOperator::Subtract => FloatOperation::Subtract,
            BinaryOperator::Multiply => FloatOperation::Multiply,
            BinaryOperator::Divide => FloatOperation::Divide,
            _ => {
                let symbol = match operator {
                    BinaryOperator::FloorDivide => "collie_double_floor_divide",
                    BinaryOperator::Remainder => "collie_double_remainder",
                    _ => "collie_double_power",
                };
                let arguments = [
                    self.widen(left, TypeId::DOUBLE)?.id(),
                    self.widen(right, TypeId::DOUBLE)?.id(),
                ];
                let result = self.runtime(symbol, &arguments, TypeId::DOUBLE)?;
                return Ok(Value::new(ty, self.code.resize_float(result.id(), repr)));
            }
        };
        let arguments = [left.id(), self.widen(right, ty)?.id()];
        Ok(Value::new(ty, self.code.builder.value(Operation::Float(operation), &arguments, repr)))
    }
}
