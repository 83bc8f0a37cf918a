//! Floored division, which is Collie's `~/` and `%`: the remainder has the sign of the divisor.
//!
//! A processor divides toward zero, so that -7 / 2 is -3 and leaves -1. That is right unless the
//! remainder is not zero and its sign is not the divisor's. Then the quotient is one less and the
//! remainder one divisor more: -4, leaving 1. With a mask that is -1 in that case and else 0, these are
//! `quotient + mask` and `remainder + (mask & divisor)`, and need no branch.

use super::IntegerCode;
use crate::ir::IntOperation::{Add, And, Divide, Or, Remainder, ShiftRight, Subtract, Xor};
use crate::ir::NumberOperation;
use crate::ir::Signedness::{self, Signed, Unsigned};

/// Which result of a division is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Quotient,
    Remainder,
}

impl Part {
    pub fn of(operation: NumberOperation) -> Self {
        match operation {
            NumberOperation::FloorDivide => Part::Quotient,
            NumberOperation::Remainder => Part::Remainder,
            _ => panic!("{operation:?} is no floored division"),
        }
    }
}

/// An arithmetic shift floors by itself, and the bits that it drops are the remainder.
pub fn by_power_of_two<C: IntegerCode>(
    code: &mut C,
    part: Part,
    signedness: Signedness,
    dividend: C::Word,
    divisor: i64,
) -> C::Word {
    assert!(divisor > 0 && divisor.count_ones() == 1, "{divisor} is no power of two");
    match part {
        Part::Quotient => {
            code.operate_with(ShiftRight(signedness), dividend, divisor.ilog2().into())
        }
        Part::Remainder => code.operate_with(And, dividend, divisor - 1),
    }
}

/// The divisor is not zero.
pub fn unsigned<C: IntegerCode>(
    code: &mut C,
    part: Part,
    dividend: C::Word,
    divisor: C::Word,
) -> C::Word {
    let operation = if part == Part::Quotient { Divide } else { Remainder };
    code.operate(operation(Unsigned), dividend, divisor)
}

pub fn by_positive<C: IntegerCode>(
    code: &mut C,
    part: Part,
    dividend: C::Word,
    divisor: C::Word,
) -> C::Word {
    corrected(code, part, dividend, divisor, |_, remainder| remainder)
}

/// The divisor is not zero, and not -1 if the dividend is the least value of its type.
pub fn signed<C: IntegerCode>(
    code: &mut C,
    part: Part,
    dividend: C::Word,
    divisor: C::Word,
) -> C::Word {
    corrected(code, part, dividend, divisor, |code, remainder| {
        let signs_differ = code.operate(Xor, remainder, divisor);
        let zero = code.constant_like(remainder, 0);
        let negated = code.operate(Subtract, zero, remainder);
        let is_inexact = code.operate(Or, remainder, negated);
        code.operate(And, signs_differ, is_inexact)
    })
}

/// Given the truncated remainder, `is_off` gives a word that is negative if that needs correcting.
fn corrected<C: IntegerCode>(
    code: &mut C,
    part: Part,
    dividend: C::Word,
    divisor: C::Word,
    is_off: impl FnOnce(&mut C, C::Word) -> C::Word,
) -> C::Word {
    let remainder = code.operate(Remainder(Signed), dividend, divisor);
    let is_off = is_off(code, remainder);
    let mask = code.operate_with(ShiftRight(Signed), is_off, i64::from(code.bits(is_off)) - 1);
    let (truncated, correction) = match part {
        Part::Quotient => (code.operate(Divide(Signed), dividend, divisor), mask),
        Part::Remainder => (remainder, code.operate(And, mask, divisor)),
    };
    code.operate(Add, truncated, correction)
}
