//! Converts between the kinds of number.

use rug::Integer;

use super::decimal::{self, Decimal};
use super::display::Shortest;
use super::integer::{self, Exact};
use super::rounding::{self, Format};
use super::{Number, View, tens};
use crate::Borrowed;

#[unsafe(no_mangle)]
pub extern "C" fn collie_to_double(number: Borrowed<Number>) -> f64 {
    to_double(&number)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_to_float(number: Borrowed<Number>) -> f32 {
    match number.view() {
        View::Integer(Exact::Small(small)) => small as f32,
        _ => nearest(&number, rounding::FLOAT) as f32,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_to_decimal(number: Borrowed<Number>) -> Number {
    to_decimal(&number)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_truncate(number: Borrowed<Number>) -> Number {
    match number.view() {
        View::Integer(_) => Number::clone(&number),
        View::Decimal { digits, scale } => Decimal { digits, scale }.truncate().0,
        View::Double(value) | View::NonFinite(value) => truncate_double(value),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_is_finite(number: Borrowed<Number>) -> bool {
    match number.view() {
        View::Double(value) | View::NonFinite(value) => value.is_finite(),
        View::Integer(_) | View::Decimal { .. } => true,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_is_whole(number: Borrowed<Number>) -> bool {
    whole_value(&number).is_some()
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_from_unsigned(number: u64) -> Number {
    integer::wide(number.into())
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_decimal_scaled(digits: Borrowed<Number>, scale: i64) -> Number {
    decimal::scaled(digits.exact(), scale)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_decimal_digits(number: Borrowed<Number>) -> Number {
    match Decimal::of(&number).map(|decimal| decimal.digits) {
        Some(Exact::Small(small)) => Number::small(small),
        Some(Exact::Big(big)) => Number::integer(big.clone()),
        None => Number::small(0),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_decimal_scale(number: Borrowed<Number>) -> i64 {
    Decimal::of(&number).map_or(0, |decimal| decimal.scale.into())
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_decimal_quarters(number: Borrowed<Number>, dropped: i64) -> Number {
    Decimal::of(&number).map_or(Number::small(0), |decimal| decimal.quarters(dropped as u64))
}

#[inline]
pub(super) fn to_double(number: &Number) -> f64 {
    match number.view() {
        View::Integer(Exact::Small(small)) => small as f64,
        View::Double(double) => double,
        // Both sides are exact as doubles, so the division rounds once.
        View::Decimal { digits: digits @ Exact::Small(small), scale }
            if digits.bit_length() <= u64::from(f64::MANTISSA_DIGITS)
                && let Some(unit) = tens::small_power(scale) =>
        {
            small as f64 / unit as f64
        }
        _ => nearest(number, rounding::DOUBLE),
    }
}

pub(super) fn to_decimal(number: &Number) -> Number {
    match number.view() {
        View::Integer(digits) => decimal::scaled(digits, 0),
        View::Double(double) => double_to_decimal(double),
        View::Decimal { .. } | View::NonFinite(_) => number.clone(),
    }
}

/// The integer that the number equals, if there is one.
pub(super) fn whole_value(number: &Number) -> Option<Number> {
    match number.view() {
        View::Integer(_) => Some(number.clone()),
        View::Double(value) | View::NonFinite(value) => {
            is_whole(value).then(|| truncate_double(value))
        }
        View::Decimal { digits, scale } => {
            let (whole, is_exact) = Decimal { digits, scale }.truncate();
            is_exact.then_some(whole)
        }
    }
}

#[inline(never)]
fn nearest(number: &Number, format: Format) -> f64 {
    match number.view() {
        View::Double(value) | View::NonFinite(value) => value,
        View::Integer(digits) => digits.with(|digits| rounding::integer(digits, format)),
        View::Decimal { digits, scale } => digits.with(|digits| {
            tens::with_power(scale.into(), |unit| rounding::ratio(digits, unit, format))
        }),
    }
}

/// A whole value enters exactly, and any other by its shortest digits.
fn double_to_decimal(value: f64) -> Number {
    if !value.is_finite() {
        return Number::non_finite_decimal(value);
    }
    if is_whole(value) {
        return decimal::scaled(truncate_double(value).exact(), 0);
    }
    let Shortest { digits, exponent } = Shortest::of(value);
    decimal::scaled(Exact::Small(if value < 0.0 { -digits } else { digits }), (-exponent).into())
}

fn is_whole(value: f64) -> bool {
    value.is_finite() && libm::trunc(value) == value
}

fn truncate_double(value: f64) -> Number {
    if value.abs() < i64::MAX as f64 {
        return Number::small(value as i64);
    }
    Number::integer(Integer::from_f64(value).unwrap_or_default())
}
