//! Numeric expressions without a type. Whole numbers are folded exactly; the rest keeps its shape,
//! since its value depends on the type that it gets.

use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::tree::{BinaryOperator, Expression, UnaryOperator};
use crate::types::{IntFamily, IntType};

/// Larger results are left to run time.
const MAX_FOLDED_BITS: u64 = 4096;

#[derive(Clone)]
pub enum Constant {
    Whole {
        value: BigInt,
        is_literal: bool,
    },
    /// Exactly `digits / 10^scale`, with the nearest double.
    Fraction {
        digits: BigInt,
        scale: i64,
        value: f64,
    },
    NonFinite(f64),
    Unary(UnaryOperator, Rc<Constant>),
    Binary(BinaryOperator, Rc<Constant>, Rc<Constant>),
    /// A shift or power whose right side has a type, and is computed at run time.
    Scaled(BinaryOperator, Rc<Constant>, Rc<Expression>),
}

impl Constant {
    pub fn unary(operator: UnaryOperator, operand: Self) -> Self {
        match (operator, operand) {
            (UnaryOperator::Negate, Self::Whole { value, is_literal }) => {
                Self::Whole { value: -value, is_literal }
            }
            (UnaryOperator::Negate, Self::Fraction { digits, scale, value }) => {
                Self::Fraction { digits: -digits, scale, value: -value }
            }
            (UnaryOperator::Negate, Self::NonFinite(value)) => Self::NonFinite(-value),
            (_, operand) => Self::Unary(operator, Rc::new(operand)),
        }
    }

    pub fn binary(operator: BinaryOperator, left: Self, right: Self) -> Self {
        if let (Some(left), Some(right)) = (left.whole(), right.whole())
            && let Some(value) = fold(operator, left, right)
        {
            return Self::Whole { value, is_literal: false };
        }
        Self::Binary(operator, Rc::new(left), Rc::new(right))
    }

    /// Its value, if that is the same whole number in every type.
    pub fn whole(&self) -> Option<&BigInt> {
        match self {
            Self::Whole { value, .. } => Some(value),
            _ => None,
        }
    }

    /// Its value as an `integer`, or as this type, whose width `~` and `>>>` keep to.
    pub fn evaluate(&self, int: Option<IntType>) -> Option<BigInt> {
        let ones = |int: IntType| (BigInt::from(1) << int.bits) - 1;
        match self {
            Self::Whole { value, .. } => Some(value.clone()),
            Self::Unary(UnaryOperator::Negate, operand) => Some(-operand.evaluate(int)?),
            Self::Unary(_, operand) => {
                let value = operand.evaluate(int)?;
                let unsigned = int
                    .filter(|int| matches!(int.family, IntFamily::Unsigned | IntFamily::Pattern));
                Some(unsigned.map_or(!&value, |int| ones(int) - &value))
            }
            Self::Binary(operator, left, right) => {
                let mut left = left.evaluate(int)?;
                let right = right.evaluate(int.filter(|_| !operator.is_scaling()))?;
                if let (BinaryOperator::ShiftRightUnsigned, Some(int)) = (operator, int)
                    && left.is_negative()
                    && right.is_positive()
                    && int.contains(&left)
                {
                    left &= ones(int);
                }
                fold(*operator, &left, &right)
            }
            _ => None,
        }
    }

    /// Whether no part of it is computed from variables.
    pub fn is_known(&self) -> bool {
        self.all_parts(&mut |part| !matches!(part, Self::Scaled(..)))
    }

    /// Whether it is known, and small enough to be copied to each use of a name.
    pub fn is_worth_inlining(&self) -> bool {
        let mut budget = 0..64;
        self.all_parts(&mut |part| budget.next().is_some() && !matches!(part, Self::Scaled(..)))
    }

    fn all_parts(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self)
            && match self {
                Self::Unary(_, operand) | Self::Scaled(_, operand, _) => operand.all_parts(test),
                Self::Binary(_, left, right) => right.all_parts(test) && left.all_parts(test),
                _ => true,
            }
    }
}

impl From<i64> for Constant {
    fn from(value: i64) -> Self {
        Self::Whole { value: value.into(), is_literal: true }
    }
}

/// The result, if it is a whole number within the limit.
fn fold(operator: BinaryOperator, left: &BigInt, right: &BigInt) -> Option<BigInt> {
    use BinaryOperator::*;
    let count = right.to_u32();
    let bits = match operator {
        Power => left.bits().saturating_mul(count?.into()),
        ShiftLeft => left.bits() + u64::from(count?),
        _ => left.bits() + right.bits(),
    };
    Some(match operator {
        _ if bits > MAX_FOLDED_BITS => return None,
        Divide | FloorDivide | Remainder if right.is_zero() => return None,
        Divide if !left.is_multiple_of(right) => return None,
        ShiftRightUnsigned if left.is_negative() => return None,
        Add => left + right,
        Subtract => left - right,
        Multiply => left * right,
        Divide | FloorDivide => left.div_floor(right),
        Remainder => left.mod_floor(right),
        Power => left.pow(count?),
        And => left & right,
        Or => left | right,
        Xor => left ^ right,
        AndNot => left & !right,
        ShiftLeft => left << count?,
        ShiftRight | ShiftRightUnsigned => left >> count?,
    })
}
