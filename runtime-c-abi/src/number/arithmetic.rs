//! The operators of `number`: picks integer, double or decimal arithmetic for each pair of kinds.

use gmp_mpfr_sys::gmp;

use super::convert::{to_decimal, to_double};
use super::decimal::Decimal;
use super::double::{collie_double_floor_divide, collie_double_remainder};
use super::integer::{self, Exact};
use super::power::real_power;
use super::{Number, View};
use crate::Borrowed;

#[unsafe(no_mangle)]
pub extern "C" fn collie_add(left: Number, right: Borrowed<Number>) -> Number {
    operate(left, &right, integer::add, |a, b| a.add(b), |a, b| a + b)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_subtract(left: Number, right: Borrowed<Number>) -> Number {
    operate(left, &right, integer::subtract, |a, b| a.subtract(b), |a, b| a - b)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_multiply(left: Number, right: Borrowed<Number>) -> Number {
    operate(left, &right, integer::multiply, |a, b| a.multiply(b), |a, b| a * b)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_divide(left: Number, right: Borrowed<Number>) -> Number {
    divide(left, &right, integer::divide, |a, b| a.divide(b), |a, b| a / b)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_floor_divide(left: Number, right: Borrowed<Number>) -> Number {
    let doubles = |a, b| collie_double_floor_divide(a, b);
    divide(left, &right, integer::floor_divide, |a, b| a.floor_divide(b), doubles)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_remainder(left: Number, right: Borrowed<Number>) -> Number {
    let doubles = |a, b| collie_double_remainder(a, b);
    // The one result with an infinite operand that depends on more than signs.
    if is_decimal(&left) || is_decimal(&right) {
        let divisor = sign(&right);
        if divisor.is_infinite() && sign(&left).is_finite() && sign(&left) * divisor.signum() >= 0.0
        {
            return to_decimal(&left);
        }
    }
    divide(left, &right, integer::remainder, |a, b| a.remainder(b), doubles)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_integer_power(left: Number, right: Borrowed<Number>) -> Number {
    match (left.view(), right.view()) {
        (View::Integer(base), View::Integer(exponent)) if exponent.sign().is_ge() => {
            whole_power(base, exponent)
        }
        _ => unreachable!("the compiler has proved the power whole"),
    }
}

fn whole_power(base: Exact, exponent: Exact) -> Number {
    if let (Exact::Small(base), Ok(exponent)) = (base, exponent.magnitude().try_into())
        && let Some(power) = base.checked_pow(exponent)
    {
        return Number::small(power);
    }
    Number::integer(base.with(|base| integer::power(base, as_exponent(exponent))))
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_power(left: Number, right: Borrowed<Number>) -> Number {
    let approximate = || Number::double(real_power(&left, to_double(&right)));
    match (left.view(), right.view()) {
        (View::Integer(base), View::Integer(exponent)) if exponent.sign().is_ge() => {
            whole_power(base, exponent)
        }
        _ if is_decimal(&left) || is_decimal(&right) => {
            let (base, exponent) = (to_decimal(&left), to_decimal(&right));
            match (Decimal::of(&base), Decimal::of(&exponent).map(Decimal::truncate)) {
                (base, Some((exponent, true))) if exponent.exact().sign().is_ge() => match base {
                    Some(base) => base.power(as_exponent(exponent.exact())),
                    None => to_decimal(&approximate()),
                },
                _ => approximate(),
            }
        }
        _ => approximate(),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_negate(number: Number) -> Number {
    match number.view() {
        View::Integer(Exact::Small(small)) => integer::wide(-i128::from(small)),
        View::Integer(Exact::Big(_)) => {
            // SAFETY: both are valid integers, and GMP lets a result be an operand.
            let negate = |result, operand| unsafe { gmp::mpz_neg(result, operand) };
            integer::update(number, &Number::small(0), negate)
        }
        View::Double(double) => Number::double(-double),
        View::Decimal { digits, scale } => {
            Decimal { digits: Exact::Small(0), scale }.subtract(Decimal { digits, scale })
        }
        View::NonFinite(value) => Number::non_finite_decimal(-value),
    }
}

type DecimalOperation = fn(Decimal, Decimal) -> Number;

#[inline(always)]
fn operate(
    left: Number,
    right: &Number,
    integers: impl FnOnce(Number, &Number) -> Number,
    decimals: DecimalOperation,
    doubles: fn(f64, f64) -> f64,
) -> Number {
    if let (View::Integer(_), View::Integer(_)) = (left.view(), right.view()) {
        return integers(left, right);
    }
    match (Decimal::of(&left), Decimal::of(right)) {
        (Some(left), Some(right)) => decimals(left, right),
        _ => operate_inexactly(&left, right, decimals, doubles),
    }
}

/// For operands of which at least one is a double or is not finite.
#[inline(never)]
fn operate_inexactly(
    left: &Number,
    right: &Number,
    decimals: DecimalOperation,
    doubles: fn(f64, f64) -> f64,
) -> Number {
    if !is_decimal(left) && !is_decimal(right) {
        return Number::double(doubles(to_double(left), to_double(right)));
    }
    let (left, right) = (to_decimal(left), to_decimal(right));
    match (Decimal::of(&left), Decimal::of(&right)) {
        (Some(left), Some(right)) => decimals(left, right),
        _ => by_signs(&left, &right, doubles),
    }
}

/// Like `operate`, for an operation whose right side may be zero.
#[inline(always)]
fn divide(
    left: Number,
    right: &Number,
    integers: impl FnOnce(Number, &Number) -> Number,
    decimals: DecimalOperation,
    doubles: fn(f64, f64) -> f64,
) -> Number {
    if sign(right) == 0.0 {
        return by_signs(&left, right, doubles);
    }
    operate(left, right, integers, decimals, doubles)
}

/// The result that IEEE 754 gives for a division by zero, or for an operand that is not finite.
#[cold]
fn by_signs(left: &Number, right: &Number, doubles: fn(f64, f64) -> f64) -> Number {
    let result = Number::double(doubles(sign(left), sign(right)));
    if is_decimal(left) || is_decimal(right) { to_decimal(&result) } else { result }
}

/// -1 or 1 for a finite number other than zero, and otherwise the number itself.
#[inline]
fn sign(number: &Number) -> f64 {
    match number.view() {
        View::Integer(digits) | View::Decimal { digits, .. } => f64::from(digits.sign() as i8),
        View::Double(double) if double.is_finite() && double != 0.0 => double.signum(),
        View::Double(value) | View::NonFinite(value) => value,
    }
}

#[inline]
fn is_decimal(number: &Number) -> bool {
    matches!(number.view(), View::Decimal { .. } | View::NonFinite(_))
}

/// Saturates, but keeps the parity, which decides the sign of a power of -1.
fn as_exponent(exponent: Exact) -> u64 {
    match exponent {
        Exact::Big(big) if big.is_even() => u64::MAX - 1,
        _ => exponent.magnitude(),
    }
}
