//! What each operation on numbers gives, from what is known of its operands.

use super::proof::Proof;
use super::range::Range;
use collie_mir::ir::Signedness::{Signed, Unsigned};
use collie_mir::ir::*;

/// The steps by which a counter may move.
const STEP: Range = Range::around(16);

/// `declared` are the kinds that the result is promised to have.
pub fn number(operation: NumberOperation, left: Proof, right: Proof, declared: Kinds) -> Proof {
    let (a, b) = (left.range, right.range);
    let range = match operation {
        _ if a.is_empty() || b.is_empty() => Range::EMPTY,
        NumberOperation::Add => a.add(b),
        NumberOperation::Subtract => a.subtract(b),
        NumberOperation::Multiply => a.multiply(b),
        NumberOperation::Divide | NumberOperation::FloorDivide => a.divide(b),
        NumberOperation::Remainder => a.remainder(b),
        NumberOperation::Power => a.power(b),
        NumberOperation::And => a.and(b),
        NumberOperation::Or => a.bitwise(b, |a, b| a | b),
        NumberOperation::Xor => a.bitwise(b, |a, b| a ^ b),
        NumberOperation::ShiftLeft => a.shift_left(b),
        NumberOperation::ShiftRight => a.shift_right(b),
    };
    let mut kinds = result_kinds(operation, left.kinds, right.kinds);
    let leaves_integers = match operation {
        NumberOperation::FloorDivide | NumberOperation::Remainder => b.contains(0),
        NumberOperation::Power => !b.is_natural(),
        _ => false,
    };
    if leaves_integers && !a.is_empty() {
        kinds = kinds | Kinds::DOUBLE;
    }
    if operation == NumberOperation::Divide
        && a.only_value().zip(b.only_value()).is_some_and(divides)
    {
        kinds = kinds.without(Kinds::DOUBLE) | (kinds & (left.kinds | right.kinds));
    }
    let is_counter = match operation {
        NumberOperation::Add => steps(left, right) || steps(right, left),
        NumberOperation::Subtract => steps(left, right),
        _ => false,
    };
    if is_counter {
        kinds = kinds.without(Kinds::BIG);
    }
    Proof { kinds: kinds & declared, range, is_counter, ..Proof::NOTHING }.normalised()
}

pub fn negate(operand: Proof) -> Proof {
    let operand = operand.only(Kinds::NUMBER);
    let kinds =
        if operand.range.is_empty() { operand.kinds } else { operand.kinds | Kinds::INTEGER };
    Proof { kinds, range: operand.range.negate(), ..operand }.normalised()
}

pub fn int(operation: IntOperation, left: Proof, right: Proof, ty: Type) -> Proof {
    let (a, b, all) = (left.range, right.range, Range::of_type(ty));
    let are_natural = a.is_natural() && b.is_natural();
    let range = match operation {
        IntOperation::ExactAdd | IntOperation::CountUp => {
            return checked(IntOperation::Add, left, right, ty);
        }
        IntOperation::ExactSubtract | IntOperation::CountDown => {
            return checked(IntOperation::Subtract, left, right, ty);
        }
        IntOperation::ExactMultiply => return checked(IntOperation::Multiply, left, right, ty),
        IntOperation::Add | IntOperation::Subtract | IntOperation::Multiply => {
            unwrapped(operation, a, b)
        }
        IntOperation::Divide(signedness) if are_natural || signedness == Signed => a.divide(b),
        IntOperation::Remainder(_) if are_natural => a.remainder(b),
        IntOperation::Remainder(Unsigned) if b.is_natural() => Range::ALL.remainder(b),
        IntOperation::Remainder(Signed) if b.is_natural() => Range::around(b.high),
        IntOperation::And => a.and(b),
        IntOperation::Or => a.bitwise(b, |a, b| a | b),
        IntOperation::Xor => a.bitwise(b, |a, b| a ^ b),
        IntOperation::ShiftLeft => a.shift_left(b),
        IntOperation::ShiftRight(signedness) if a.is_natural() || signedness == Signed => {
            a.shift_right(b)
        }
        IntOperation::ShiftRight(_) if b.low > 0 => Range::new(0, all.high >> (b.low - 1).min(63)),
        _ => all,
    };
    Proof::small(if range.is_within(all) { range } else { all })
}

/// The result of `Add`, `Subtract` or `Multiply` where it does not overflow.
pub fn checked(operation: IntOperation, left: Proof, right: Proof, ty: Type) -> Proof {
    let (range, all) = (unwrapped(operation, left.range, right.range), Range::of_type(ty));
    let is_counter = operation != IntOperation::Multiply
        && (steps(left, right) || (operation == IntOperation::Add && steps(right, left)));
    let range = if range.meet(all).is_empty() { all } else { range.meet(all) };
    Proof { is_counter, ..Proof::small(range) }.normalised()
}

/// The mathematical result of `Add`, `Subtract` or `Multiply`.
pub fn unwrapped(operation: IntOperation, left: Range, right: Range) -> Range {
    match operation {
        IntOperation::Add => left.add(right),
        IntOperation::Subtract => left.subtract(right),
        _ => left.multiply(right),
    }
}

pub fn cast(cast: Cast, operand: Proof, from: Type, to: Type) -> Proof {
    let keeps_value = match cast {
        Cast::Extend(signedness) => {
            signedness == Signed && from != Type::Bool || operand.range.is_natural()
        }
        Cast::Truncate => operand.range.is_within(Range::of_type(to)),
        _ => false,
    };
    match (cast, from.int_bits()) {
        _ if keeps_value && !(cast == Cast::Extend(Signed) && from == Type::Bool) => operand,
        (Cast::Extend(Unsigned), Some(bits)) => Proof::small(Range::unsigned(bits)),
        _ => Proof::any(to),
    }
}

/// The part of `left` for which a comparison with `right` can hold.
pub fn where_holds(
    condition: Condition,
    signedness: Signedness,
    left: Range,
    right: Range,
) -> Range {
    let is_equality = matches!(condition, Condition::Equal | Condition::NotEqual);
    let is_below = matches!(condition, Condition::Less | Condition::LessOrEqual);
    if signedness == Signed || is_equality || (left.is_natural() && right.is_natural()) {
        left.where_holds(condition, right)
    } else if is_below && right.is_natural() {
        left.meet(Range::NATURAL).where_holds(condition, right)
    } else {
        left
    }
}

/// The kinds of a result, but for a division by zero and a negative exponent.
pub fn result_kinds(operation: NumberOperation, left: Kinds, right: Kinds) -> Kinds {
    let either_is = |kind, other| {
        (left.intersects(kind) && right.intersects(other))
            || (right.intersects(kind) && left.intersects(other))
    };
    let has_decimal = either_is(Kinds::DECIMAL, Kinds::NUMBER);
    let has_integers = either_is(Kinds::INTEGER, Kinds::INTEGER);
    let has_double = either_is(Kinds::DOUBLE, Kinds::INTEGER | Kinds::DOUBLE)
        || (operation == NumberOperation::Divide && has_integers)
        || (operation == NumberOperation::Power && has_decimal);
    let parts = [
        (has_integers, Kinds::INTEGER),
        (has_double, Kinds::DOUBLE),
        (has_decimal, Kinds::DECIMAL),
    ];
    parts.into_iter().filter(|(has, _)| *has).fold(Kinds::NONE, |all, (_, kinds)| all | kinds)
}

fn steps(counter: Proof, step: Proof) -> bool {
    counter.kinds == Kinds::SMALL
        && step.kinds == Kinds::SMALL
        && counter.is_counter
        && step.range.is_within(STEP)
}

fn divides((dividend, divisor): (i64, i64)) -> bool {
    dividend.checked_rem(divisor) == Some(0)
}
