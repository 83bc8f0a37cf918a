//! Arithmetic on integers of any size. Sizes are checked first, since GMP aborts on a wrong one.

use core::cmp::Ordering;

use collie_abi::layout::tag;
use gmp_mpfr_sys::gmp::{self, mpz_ptr, mpz_srcptr};
use rug::Integer;
use rug::integer::MiniInteger;
use rug::ops::Pow;

use super::{Number, limbs, rounding};
use crate::process::exit;

const MAX_BITS: u64 = u32::MAX as u64;

/// An integer, borrowed from a number. It is `Big` only outside `i64`.
#[derive(Clone, Copy)]
pub enum Exact<'a> {
    Small(i64),
    Big(&'a Integer),
}

impl Exact<'_> {
    /// Lends it to GMP, without allocating.
    #[inline(always)]
    pub fn with<T>(self, work: impl FnOnce(&Integer) -> T) -> T {
        let mut mini;
        work(match self {
            Exact::Big(big) => big,
            Exact::Small(small) => {
                mini = MiniInteger::from(small);
                mini.borrow_excl()
            }
        })
    }

    #[inline(always)]
    pub fn with_both<T>(self, other: Exact, work: impl FnOnce(&Integer, &Integer) -> T) -> T {
        self.with(|left| other.with(|right| work(left, right)))
    }

    #[inline]
    pub fn sign(self) -> Ordering {
        match self {
            Exact::Small(small) => small.cmp(&0),
            Exact::Big(big) => big.cmp0(),
        }
    }

    /// Of the magnitude.
    #[inline]
    pub fn bit_length(self) -> u64 {
        match self {
            Exact::Small(small) => (u64::BITS - small.unsigned_abs().leading_zeros()).into(),
            Exact::Big(big) => bit_length(big),
        }
    }

    /// The value, if its magnitude fits.
    #[inline]
    pub fn to_wide(self) -> Option<i128> {
        match self {
            Exact::Small(small) => Some(small.into()),
            Exact::Big(big) if big.as_limbs().len() <= 2 => {
                let magnitude = i128::try_from(limbs::widened(big.as_limbs())).ok()?;
                Some(if big.is_negative() { -magnitude } else { magnitude })
            }
            Exact::Big(_) => None,
        }
    }

    /// As a count, which saturates.
    pub fn magnitude(self) -> u64 {
        match self {
            Exact::Small(small) => small.unsigned_abs(),
            Exact::Big(_) => u64::MAX,
        }
    }
}

#[inline]
pub fn to_small(value: &Integer) -> Option<i64> {
    match *value.as_limbs() {
        [] => Some(0),
        [limb] if value.is_negative() => 0i64.checked_sub_unsigned(limb),
        [limb] => limb.try_into().ok(),
        _ => None,
    }
}

#[inline]
pub fn bit_length(value: &Integer) -> u64 {
    let limbs = value.as_limbs();
    limbs.last().map_or(0, |top| limbs.len() as u64 * 64 - u64::from(top.leading_zeros()))
}

/// Ends the program unless an integer may have so many bits.
#[inline]
pub fn check_bits(bits: u64) {
    if bits > MAX_BITS {
        exit::too_large("an integer has at most 4294967295 bits");
    }
}

pub fn power(base: &Integer, exponent: u64) -> Integer {
    if bit_length(base) <= 1 {
        // Of the exponent of 0, 1 or -1, only the parity matters, and whether it is 0.
        return base.pow(exponent.min(2 + exponent % 2) as u32).into();
    }
    if bit_length(base).saturating_mul(exponent) > MAX_BITS {
        let (fraction, twos) = base.to_f64_exp();
        check_bits((exponent as f64 * (libm::log2(fraction.abs()) + f64::from(twos)) + 1.0) as u64);
    }
    base.pow(exponent as u32).into()
}

/// Computes `operation(result, left)` with GMP, in place if `left` is a big integer with one owner.
#[inline(always)]
pub fn update(mut left: Number, right: &Number, operation: impl Fn(mpz_ptr, mpz_srcptr)) -> Number {
    if let Some(digits) = left.sole_digits(right) {
        let raw = digits.as_raw_mut();
        operation(raw, raw);
        return to_small(digits).map_or(left, Number::small);
    }
    let mut result = Integer::new();
    left.exact().with(|left| operation(result.as_raw_mut(), left.as_raw()));
    Number::integer(result)
}

/// Like `update`, with a function of GMP on two integers.
#[inline(always)]
pub fn apply(
    left: Number,
    right: &Number,
    function: unsafe extern "C" fn(mpz_ptr, mpz_srcptr, mpz_srcptr),
) -> Number {
    right.exact().with(|operand| {
        // SAFETY: all three are valid integers, and GMP lets a result be an operand.
        update(left, right, |result, left| unsafe { function(result, left, operand.as_raw()) })
    })
}

/// Like `update`, with a function of GMP on an integer and a word.
#[inline(always)]
pub fn apply_word<Word: Copy, Ignored>(
    left: Number,
    word: Word,
    function: unsafe extern "C" fn(mpz_ptr, mpz_srcptr, Word) -> Ignored,
) -> Number {
    // SAFETY: both are valid integers, and GMP lets a result be an operand.
    update(left, &Number::small(0), |result, left| drop(unsafe { function(result, left, word) }))
}

#[inline(always)]
pub fn add(left: Number, right: &Number) -> Number {
    match (left.exact(), right.exact()) {
        (Exact::Small(left), Exact::Small(right)) => wide(i128::from(left) + i128::from(right)),
        (Exact::Big(big), Exact::Small(small)) if big.is_negative() == (small < 0) => {
            limbs::add(left, &[small.unsigned_abs()])
        }
        (Exact::Big(big), Exact::Big(other))
            if big.is_negative() == other.is_negative()
                && big.as_limbs().len() >= other.as_limbs().len()
                && left.0 != right.0 =>
        {
            limbs::add(left, other.as_limbs())
        }
        _ => apply(left, right, gmp::mpz_add),
    }
}

#[inline]
pub fn subtract(left: Number, right: &Number) -> Number {
    match (left.exact(), right.exact()) {
        (Exact::Small(left), Exact::Small(right)) => wide(i128::from(left) - i128::from(right)),
        (_, Exact::Small(small @ 0..)) => apply_word(left, small as u64, gmp::mpz_sub_ui),
        _ => apply(left, right, gmp::mpz_sub),
    }
}

#[inline]
pub fn multiply(left: Number, right: &Number) -> Number {
    match (left.exact(), right.exact()) {
        (Exact::Small(left), Exact::Small(right)) => wide(i128::from(left) * i128::from(right)),
        (Exact::Big(_), Exact::Small(small)) => multiply_by_small(left, small),
        (Exact::Small(small), Exact::Big(_)) => multiply_by_small(right.clone(), small),
        (Exact::Big(left), Exact::Big(right)) => {
            check_bits(bit_length(left) + bit_length(right));
            Number::big(tag::BIG, limbs::multiply(left, right), 0, 0.0)
        }
    }
}

/// An integer if the division is exact, and otherwise the nearest double. The divisor is not 0.
pub fn divide(left: Number, right: &Number) -> Number {
    const EXACT_IN_DOUBLE: u64 = 1 << f64::MANTISSA_DIGITS;
    if let (Exact::Small(left), Exact::Small(right)) = (left.exact(), right.exact()) {
        if left.checked_rem(right) == Some(0) {
            return Number::small(left / right);
        }
        if left.unsigned_abs().max(right.unsigned_abs()) <= EXACT_IN_DOUBLE {
            return Number::double(left as f64 / right as f64);
        }
    }
    left.exact().with_both(right.exact(), |left, right| {
        let (quotient, remainder): (Integer, Integer) = left.div_rem_ref(right).into();
        match remainder.is_zero() {
            true => Number::integer(quotient),
            false => Number::double(rounding::ratio(left, right, rounding::DOUBLE)),
        }
    })
}

/// The divisor is not 0.
#[inline]
pub fn floor_divide(left: Number, right: &Number) -> Number {
    match (left.exact(), right.exact()) {
        (Exact::Small(left), Exact::Small(right)) if right != -1 => {
            Number::small(left / right - i64::from(left % right != 0 && (left < 0) != (right < 0)))
        }
        (_, Exact::Small(small @ 1..)) if (small as u64).is_power_of_two() => {
            apply_word(left, small.trailing_zeros().into(), gmp::mpz_fdiv_q_2exp)
        }
        (_, Exact::Small(small @ 1..)) => apply_word(left, small as u64, gmp::mpz_fdiv_q_ui),
        // Truncation needs no remainder, which makes a short quotient far cheaper.
        (dividend, divisor) if dividend.sign() == divisor.sign() => {
            apply(left, right, gmp::mpz_tdiv_q)
        }
        _ => apply(left, right, gmp::mpz_fdiv_q),
    }
}

/// With the sign of the divisor, which is not 0.
#[inline]
pub fn remainder(left: Number, right: &Number) -> Number {
    match (left.exact(), right.exact()) {
        (Exact::Small(left), Exact::Small(right @ 1..)) => Number::small(left.rem_euclid(right)),
        (Exact::Big(big), Exact::Small(small @ 1..)) if (small as u64).is_power_of_two() => {
            Number::small(big.to_i64_wrapping() & (small - 1))
        }
        (Exact::Big(big), Exact::Small(small @ 1..))
            if big.as_limbs().len() <= 2 && big.is_positive() =>
        {
            Number::small((limbs::widened(big.as_limbs()) % small as u128) as i64)
        }
        (Exact::Big(big), Exact::Small(small @ 1..)) => {
            // SAFETY: the integer is valid, and the divisor is not 0.
            Number::small(unsafe { gmp::mpz_fdiv_ui(big.as_raw(), small as u64) } as i64)
        }
        (_, Exact::Big(divisor)) if let Some(twos) = limbs::twos_of_power(divisor) => {
            match left.exact().to_wide() {
                Some(dividend) if twos < 127 => wide(dividend & ((1 << twos) - 1)),
                _ => apply_word(left, twos, gmp::mpz_fdiv_r_2exp),
            }
        }
        (Exact::Big(dividend), Exact::Big(divisor))
            if dividend.is_negative() == divisor.is_negative()
                && let Some(remainder) = limbs::short_remainder(dividend, divisor) =>
        {
            Number::integer(remainder)
        }
        _ => apply(left, right, gmp::mpz_fdiv_r),
    }
}

#[inline]
pub fn wide(value: i128) -> Number {
    match i64::try_from(value) {
        Ok(small) => Number::small(small),
        Err(_) => Number::big(tag::BIG, limbs::from_wide(value), 0, 0.0),
    }
}

#[inline(never)]
fn multiply_by_small(big: Number, small: i64) -> Number {
    check_bits(big.exact().bit_length() + Exact::Small(small).bit_length());
    match small {
        1.. => limbs::multiply_by_word(big, small as u64),
        _ => apply_word(big, small, gmp::mpz_mul_si),
    }
}
