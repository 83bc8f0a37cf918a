//! Exact comparison across all kinds of number, and a hash that agrees with it.

use core::cmp::Ordering;

use super::convert::{to_decimal, to_double, whole_value};
use super::decimal::Decimal;
use super::integer::Exact;
use super::{Number, View};
use crate::Borrowed;
use crate::text::search::hash_bytes;

const UNORDERED: i32 = 2;

#[unsafe(no_mangle)]
pub extern "C" fn collie_compare(left: Borrowed<Number>, right: Borrowed<Number>) -> i32 {
    compare(&left, &right).map_or(UNORDERED, |ordering| ordering as i32)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_number_hash(number: Borrowed<Number>) -> u64 {
    match whole_value(&number) {
        Some(whole) => integer_hash(whole.exact()),
        None => fraction_hash(&number),
    }
}

fn integer_hash(integer: Exact) -> u64 {
    match integer {
        Exact::Small(small) => small as u64,
        Exact::Big(big) => {
            // SAFETY: any integers can be read as bytes.
            hash_bytes(unsafe { big.as_limbs().align_to().1 }) ^ u64::from(big.is_negative())
        }
    }
}

/// A decimal that equals a double has that double's shortest digits, so it rounds to it. Any other
/// goes by its own digits, or all that round to one double would collide.
fn fraction_hash(number: &Number) -> u64 {
    let double = to_double(number);
    if let Some(decimal) = Decimal::of(number)
        && !survives_as_double(decimal, double)
    {
        let trimmed = decimal.trimmed();
        let Decimal { digits, scale } = Decimal::of(&trimmed).expect("it is finite");
        let words = [integer_hash(digits), scale.into()].map(u64::to_ne_bytes);
        return hash_bytes(words.as_flattened());
    }
    if double.is_nan() { f64::NAN } else { double }.to_bits()
}

fn survives_as_double(decimal: Decimal, nearest: f64) -> bool {
    let is_short = decimal.digits.magnitude() < 10u64.pow(f64::DIGITS) && nearest.is_normal();
    is_short
        || Decimal::of(&to_decimal(&Number::double(nearest)))
            .is_some_and(|shortest| shortest.compare(decimal).is_eq())
}

#[inline]
fn compare(left: &Number, right: &Number) -> Option<Ordering> {
    match (left.view(), right.view()) {
        (View::Integer(left), View::Integer(right)) => Some(match (left, right) {
            (Exact::Small(left), Exact::Small(right)) => left.cmp(&right),
            (Exact::Big(left), Exact::Big(right)) => left.cmp(right),
            (Exact::Big(left), Exact::Small(_)) => left.cmp0(),
            (Exact::Small(_), Exact::Big(right)) => right.cmp0().reverse(),
        }),
        (View::Double(left), View::Double(right)) => left.partial_cmp(&right),
        (View::Integer(left), View::Double(right)) => compare_with_double(left, right),
        (View::Double(left), View::Integer(right)) => {
            compare_with_double(right, left).map(Ordering::reverse)
        }
        _ => match (Decimal::of(left), Decimal::of(right)) {
            (Some(left), Some(right)) => Some(left.compare(right)),
            _ => compare_as_decimals(&to_decimal(left), &to_decimal(right)),
        },
    }
}

fn compare_with_double(integer: Exact, double: f64) -> Option<Ordering> {
    match integer {
        Exact::Small(small) if integer.bit_length() <= u64::from(f64::MANTISSA_DIGITS) => {
            (small as f64).partial_cmp(&double)
        }
        _ => integer.with(|integer| integer.partial_cmp(&double)),
    }
}

fn compare_as_decimals(left: &Number, right: &Number) -> Option<Ordering> {
    // Beside an infinity or NaN, one finite number is as good as another.
    let extreme = |number: &Number| match number.view() {
        View::NonFinite(value) => value,
        _ => 0.0,
    };
    match (Decimal::of(left), Decimal::of(right)) {
        (Some(left), Some(right)) => Some(left.compare(right)),
        _ => extreme(left).partial_cmp(&extreme(right)),
    }
}
