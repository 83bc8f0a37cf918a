//! Picks the cheapest instructions that are exact for all operands that can arrive.

use crate::inference::{Proof, Range, unwrapped};
use collie_mir::edit::Sequence;
use collie_mir::ir::Signedness::{Signed, Unsigned};
use collie_mir::ir::*;
use collie_mir::recipes::floored::{self, Part};

pub fn specialise(code: &mut Sequence, mut instruction: Instruction, proofs: [Proof; 2]) {
    let Instruction { operation, ref arguments, ref results, .. } = instruction;
    let [left, right] = proofs.map(|proof| proof.range);
    match operation {
        Operation::Int(operation) => {
            let all = Range::of_type(code.values[results[0]]);
            instruction.operation = Operation::Int(cheapest(operation, left, right, all));
        }
        Operation::Overflowing(operation)
            if unwrapped(operation, left, right).is_within(Range::I64) =>
        {
            code.define(&results[1..], Operation::Constant(Constant::Int(0)), &[]);
            return code.define(&results[..1], Operation::Int(operation.exact()), arguments);
        }
        Operation::Overflowing(_) => {}
        _ => {
            let operands = arguments
                .iter()
                .zip(proofs)
                .map(|(&value, proof)| Operand::new(code, value, proof));
            let operands: Vec<_> = operands.collect();
            if on_numbers(code, operation, &operands, results[0]).is_some() {
                return;
            }
            instruction.arguments = operands.iter().map(|operand| operand.value).collect();
        }
    }
    code.keep(instruction);
}

#[derive(Clone, Copy)]
struct Operand {
    value: ValueId,
    kinds: Kinds,
    range: Range,
}

impl Operand {
    fn new(code: &mut Sequence, mut value: ValueId, proof: Proof) -> Operand {
        let Proof { kinds, range, .. } = proof.only(Kinds::NUMBER);
        if code.values[value].kinds() != kinds && !kinds.is_empty() {
            value = code.value(Operation::Refine, &[value], Type::Tagged(kinds));
        }
        Operand { value, kinds, range }
    }

    fn is_small(self) -> bool {
        self.kinds == Kinds::SMALL
    }

    fn small(self, code: &mut Sequence) -> ValueId {
        code.unpack(Kind::Small, self.value)
    }

    fn double(self, code: &mut Sequence) -> ValueId {
        let result = code.values.push(Type::F64);
        self.define_double(code, result);
        result
    }

    fn define_double(self, code: &mut Sequence, result: ValueId) {
        let (operation, argument) = match self.kinds {
            Kinds::SMALL => (Operation::Cast(Cast::IntToFloat(Signed)), self.small(code)),
            Kinds::DOUBLE => (Operation::Unpack(Kind::Double), self.value),
            _ => (Operation::ToDouble, self.value),
        };
        code.define(&[result], operation, &[argument]);
    }
}

/// Gives `None` if the operation has to stay as it is.
fn on_numbers(
    code: &mut Sequence,
    operation: Operation,
    operands: &[Operand],
    result: ValueId,
) -> Option<()> {
    let is_small = code.values[result] == Type::Tagged(Kinds::SMALL)
        && operands.iter().all(|it| it.is_small());
    let is_double = operands.iter().any(|operand| operand.kinds == Kinds::DOUBLE)
        && operands.iter().all(|operand| !operand.kinds.contains(Kinds::DECIMAL));
    let (kind, payload) = match (operation, operands) {
        (Operation::ToDouble, &[operand]) => {
            operand.define_double(code, result);
            return Some(());
        }
        (Operation::NumberCompare(condition), &[left, right]) => {
            let (operation, arguments) = if left.is_small() && right.is_small() {
                (Operation::IntCompare(condition, Signed), [left.small(code), right.small(code)])
            } else if is_double && left.range.join(right.range).is_within(Range::DOUBLE) {
                (Operation::FloatCompare(condition), [left.double(code), right.double(code)])
            } else {
                return None;
            };
            code.define(&[result], operation, &arguments);
            return Some(());
        }
        (Operation::Negate, &[operand]) if is_small => {
            let (zero, operand) = (code.constant(Constant::Int(0), Type::I64), operand.small(code));
            (Kind::Small, code.int(IntOperation::ExactSubtract, zero, operand))
        }
        (Operation::Negate, &[operand]) if is_double => {
            let operand = operand.double(code);
            (
                Kind::Double,
                code.value(Operation::FloatUnary(FloatUnary::Negate), &[operand], Type::F64),
            )
        }
        (Operation::Number(operation), &[left, right]) if is_small => {
            (Kind::Small, on_small(code, operation, left, right)?)
        }
        (Operation::Number(operation), &[left, right]) if is_double => {
            let (operation, arguments) =
                (operation.on_floats()?, [left.double(code), right.double(code)]);
            (Kind::Double, code.value(Operation::Float(operation), &arguments, Type::F64))
        }
        _ => return None,
    };
    code.define(&[result], Operation::Pack(kind), &[payload]);
    Some(())
}

/// For an operation whose result is known to be small too.
fn on_small(
    code: &mut Sequence,
    operation: NumberOperation,
    left: Operand,
    right: Operand,
) -> Option<ValueId> {
    let is_count = right.range.is_within(Range::unsigned(6));
    let operation = match operation {
        NumberOperation::Add => IntOperation::CountUp,
        NumberOperation::Subtract => IntOperation::CountDown,
        NumberOperation::Multiply => IntOperation::ExactMultiply,
        NumberOperation::And => IntOperation::And,
        NumberOperation::Or => IntOperation::Or,
        NumberOperation::Xor => IntOperation::Xor,
        NumberOperation::ShiftLeft if is_count => IntOperation::ShiftLeft,
        NumberOperation::ShiftRight if is_count => IntOperation::ShiftRight(Signed),
        NumberOperation::FloorDivide | NumberOperation::Remainder
            if right.range.is_within(Range::POSITIVE) =>
        {
            return Some(divide(code, Part::of(operation), left, right));
        }
        _ => return None,
    };
    let (a, b) = (left.small(code), right.small(code));
    Some(code.int(cheapest(operation, left.range, right.range, Range::I64), a, b))
}

/// The quotient or remainder of a floored division by a positive divisor.
fn divide(code: &mut Sequence, part: Part, left: Operand, right: Operand) -> ValueId {
    let (a, b) = (left.small(code), right.small(code));
    if let Some(power) = right.range.only_value().filter(|divisor| divisor.count_ones() == 1) {
        return floored::by_power_of_two(code, part, Signed, a, power);
    }
    if !left.range.is_natural() {
        return floored::by_positive(code, part, a, b);
    }
    let is_short = left.range.join(right.range).is_within(Range::unsigned(32));
    let ty = if is_short { Type::I32 } else { Type::I64 };
    let (a, b) = (code.resize(a, Unsigned, ty), code.resize(b, Unsigned, ty));
    let result = floored::unsigned(code, part, a, b);
    code.resize(result, Unsigned, Type::I64)
}

/// `all` is the range of the operands' type.
fn cheapest(operation: IntOperation, left: Range, right: Range, all: Range) -> IntOperation {
    let are_natural = left.is_natural() && right.is_natural();
    let wrapping = match operation {
        IntOperation::Divide(Signed) if are_natural => return IntOperation::Divide(Unsigned),
        IntOperation::Remainder(Signed) if are_natural => return IntOperation::Remainder(Unsigned),
        IntOperation::Add | IntOperation::CountUp => IntOperation::Add,
        IntOperation::Subtract | IntOperation::CountDown => IntOperation::Subtract,
        IntOperation::Multiply => operation,
        _ => return operation,
    };
    if unwrapped(wrapping, left, right).is_within(all) { wrapping.exact() } else { operation }
}
