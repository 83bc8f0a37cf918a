//! Rounds exact values to binary floating point: once, to the nearest, ties to even.

use rug::Integer;

use super::integer::bit_length;

/// A floating-point format.
#[derive(Clone, Copy)]
pub struct Format {
    precision: i64,
    /// Of the smallest positive value.
    least_exponent: i64,
}

pub const DOUBLE: Format = Format { precision: 53, least_exponent: -1074 };
pub const FLOAT: Format = Format { precision: 24, least_exponent: -149 };

/// More bits than either format has, by enough that the lowest can stand for all that is dropped.
const WORKING_BITS: i64 = 62;

/// The nearest value of the format. One too large for a float becomes infinite when it is cast.
pub fn integer(value: &Integer, format: Format) -> f64 {
    let dropped = (bit_length(value) as i64 - WORKING_BITS).max(0);
    let leading = Integer::from(&*value.as_abs() >> dropped as usize).to_u64_wrapping();
    let is_inexact = value.find_one(0).is_some_and(|lowest| i64::from(lowest) < dropped);
    let magnitude = round(leading | u64::from(is_inexact), dropped, format);
    if value.is_negative() { -magnitude } else { magnitude }
}

/// The same for `numerator / denominator`. The denominator is not 0.
pub fn ratio(numerator: &Integer, denominator: &Integer, format: Format) -> f64 {
    let exponent = bit_length(numerator) as i64 - bit_length(denominator) as i64 - WORKING_BITS;
    let top = Integer::from(&*numerator.as_abs() << (-exponent).max(0) as usize);
    let bottom = Integer::from(&*denominator.as_abs() << exponent.max(0) as usize);
    let (leading, remainder) = top.div_rem(bottom);
    let leading = leading.to_u64_wrapping() | u64::from(!remainder.is_zero());
    let magnitude = round(leading, exponent, format);
    if numerator.is_negative() != denominator.is_negative() { -magnitude } else { magnitude }
}

/// Rounds `bits * 2^exponent`, where the bits are below `2^63`.
fn round(bits: u64, exponent: i64, format: Format) -> f64 {
    let length = i64::from(u64::BITS - bits.leading_zeros());
    let excess = (length - format.precision).max(format.least_exponent - exponent).max(0);
    let kept = match excess {
        0 => bits,
        1..64 => (bits + (1 << (excess - 1)) - 1 + (bits >> excess & 1)) >> excess,
        _ => 0,
    };
    libm::scalbn(kept as f64, (exponent + excess).min(f64::MAX_EXP.into()) as i32)
}
