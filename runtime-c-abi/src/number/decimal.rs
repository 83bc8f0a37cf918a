//! Arithmetic on finite decimals. It allocates nothing while the digits fit a word.

use core::cmp::Ordering;

use gmp_mpfr_sys::gmp;
use rug::Integer;
use rug::ops::{DivRounding, RemRounding};

use super::integer::{self, Exact};
use super::{Number, View, limbs, tens};

/// Of a quotient that does not terminate.
const SIGNIFICANT_DIGITS: i64 = 34;

/// `digits / 10^scale`, borrowed from a number.
#[derive(Clone, Copy)]
pub struct Decimal<'a> {
    pub digits: Exact<'a>,
    pub scale: u32,
}

impl<'a> Decimal<'a> {
    /// The value of an integer or of a finite decimal.
    #[inline(always)]
    pub fn of(number: &'a Number) -> Option<Decimal<'a>> {
        match number.view() {
            View::Integer(digits) => Some(Decimal { digits, scale: 0 }),
            View::Decimal { digits, scale } => Some(Decimal { digits, scale }),
            View::Double(_) | View::NonFinite(_) => None,
        }
    }

    #[inline]
    pub fn add(self, other: Decimal) -> Number {
        self.combine(other, i64::checked_add, |left, right| (left + right).into())
    }

    #[inline]
    pub fn subtract(self, other: Decimal) -> Number {
        self.combine(other, i64::checked_sub, |left, right| (left - right).into())
    }

    /// With the sign of the divisor, which is not 0.
    pub fn remainder(self, other: Decimal) -> Number {
        let small = |left: i64, right| (right > 0).then(|| left.rem_euclid(right));
        self.combine(other, small, |left, right| left.rem_floor(right).into())
    }

    /// The divisor is not 0.
    pub fn floor_divide(self, other: Decimal) -> Number {
        match self.aligned_small(other) {
            Some((left, right @ 1..)) => Number::small_decimal(left.div_euclid(right), 0),
            _ => {
                Number::decimal(self.aligned(other, |left, right| left.div_floor(right).into()), 0)
            }
        }
    }

    #[inline]
    pub fn multiply(self, other: Decimal) -> Number {
        let scale = u64::from(self.scale) + u64::from(other.scale);
        if let (Exact::Small(left), Exact::Small(right)) = (self.digits, other.digits)
            && let Some(product) = left.checked_mul(right)
        {
            return Number::small_decimal(product, if product == 0 { 0 } else { scale });
        }
        integer::check_bits(self.digits.bit_length() + other.digits.bit_length());
        trimmed(self.digits.with_both(other.digits, |left, right| (left * right).into()), scale)
    }

    /// The same value with the least scale.
    pub fn trimmed(self) -> Number {
        self.digits.with(|digits| trimmed(digits.clone(), self.scale.into()))
    }

    pub fn power(self, exponent: u64) -> Number {
        let base = self.trimmed();
        let Decimal { digits, scale } = Decimal::of(&base).expect("it was made finite");
        let scale = super::checked_scale(u64::from(scale).saturating_mul(exponent));
        Number::decimal(digits.with(|digits| integer::power(digits, exponent)), scale.into())
    }

    /// Exact if the quotient terminates, and otherwise rounded. The divisor is not 0.
    pub fn divide(self, other: Decimal) -> Number {
        let scale = i64::from(self.scale) - i64::from(other.scale);
        if let (Some(left), Exact::Small(right)) = (self.digits.to_wide(), other.digits) {
            let (top, bottom) = (left.unsigned_abs(), right.unsigned_abs());
            if terminates(top, bottom) {
                if let Some((quotient, places)) = small_quotient(left, right) {
                    return scaled(Exact::Small(quotient), scale + places);
                }
            } else if let Some((quotient, places)) = rounded_quotient(top, bottom)
                && let Ok(scale) = u64::try_from(scale + places)
            {
                let digits = if (left < 0) == (right < 0) { quotient } else { -quotient };
                return Number::decimal(limbs::from_wide(digits), scale);
            }
        }
        self.digits.with_both(other.digits, |left, right| {
            let places = terminating_places(left, right)
                .unwrap_or(SIGNIFICANT_DIGITS - whole_digits(left, right))
                .max(-scale);
            // A quotient that does not terminate is never a tie, so this rounds half-even too.
            let quotient = shifted_ratio(left, right, places, |left, right| {
                left.div_rem_round_ref(right).into()
            });
            let (digits, _): (Integer, Integer) = quotient;
            trimmed(digits, (scale + places) as u64)
        })
    }

    #[inline]
    pub fn compare(self, other: Decimal) -> Ordering {
        match self.aligned_small(other) {
            Some((left, right)) => left.cmp(&right),
            None if self.digits.sign() != other.digits.sign() => {
                self.digits.sign().cmp(&other.digits.sign())
            }
            None => self.aligned(other, Integer::cmp),
        }
    }

    /// The integer toward zero, and whether nothing was dropped.
    pub fn truncate(self) -> (Number, bool) {
        if let (Exact::Small(digits), Some(unit)) = (self.digits, tens::small_power(self.scale)) {
            return (Number::small(digits / unit), digits % unit == 0);
        }
        let (whole, fraction): (Integer, Integer) = self.digits.with(|digits| {
            tens::with_power(self.scale.into(), |unit| digits.div_rem_ref(unit).into())
        });
        (Number::integer(whole), fraction.is_zero())
    }

    /// `4 * digits / 10^dropped`, made odd unless it is exact.
    pub fn quarters(self, dropped: u64) -> Number {
        if dropped > self.digits.bit_length() {
            return Number::small(self.digits.sign() as i64);
        }
        let mut halves = self.digits.with(|digits| Integer::from(digits << 1));
        let mut rest = Integer::new();
        tens::with_power(dropped, |unit| {
            let (halves, rest) = (halves.as_raw_mut(), rest.as_raw_mut());
            // SAFETY: all are valid integers, the divisor is not 0, and a result may be an operand.
            unsafe { gmp::mpz_fdiv_qr(halves, rest, halves, unit.as_raw()) }
        });
        Number::integer((halves << 1) + u32::from(!rest.is_zero()))
    }

    /// Applies an operation to the digits of both at the larger scale, which the result has too.
    #[inline(always)]
    fn combine(
        self,
        other: Decimal,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: fn(&Integer, &Integer) -> Integer,
    ) -> Number {
        let scale = self.scale.max(other.scale).into();
        match self.aligned_small(other).and_then(|(left, right)| small(left, right)) {
            Some(digits) => Number::small_decimal(digits, scale),
            None => Number::decimal(self.aligned(other, big), scale),
        }
    }

    #[inline(always)]
    fn aligned_small(self, other: Decimal) -> Option<(i64, i64)> {
        let (Exact::Small(left), Exact::Small(right)) = (self.digits, other.digits) else {
            return None;
        };
        let factor = tens::small_power(self.scale.abs_diff(other.scale))?;
        match self.scale < other.scale {
            true => Some((left.checked_mul(factor)?, right)),
            false => Some((left, right.checked_mul(factor)?)),
        }
    }

    #[inline(never)]
    fn aligned<T>(self, other: Decimal, work: fn(&Integer, &Integer) -> T) -> T {
        let places = i64::from(other.scale) - i64::from(self.scale);
        self.digits.with_both(other.digits, |left, right| shifted_ratio(left, right, places, work))
    }
}

/// The decimal `digits / 10^scale`, for a scale of either sign.
#[inline]
pub fn scaled(digits: Exact, scale: i64) -> Number {
    let places = scale.unsigned_abs();
    match digits {
        Exact::Small(0) => Number::small_decimal(0, 0),
        Exact::Small(digits) if scale >= 0 => Number::small_decimal(digits, places),
        _ if scale >= 0 => Number::decimal(digits.with(Integer::clone), places),
        _ => Number::decimal(digits.with(|digits| tens::times_power(digits, places)), 0),
    }
}

/// Lends two integers whose ratio is `left / right * 10^places`.
fn shifted_ratio<T>(
    left: &Integer,
    right: &Integer,
    places: i64,
    work: impl FnOnce(&Integer, &Integer) -> T,
) -> T {
    match places {
        0 => work(left, right),
        1.. => work(&tens::times_power(left, places as u64), right),
        _ => work(left, &tens::times_power(right, places.unsigned_abs())),
    }
}

/// Drops trailing zeros, which would otherwise pile up in products.
fn trimmed(mut digits: Integer, mut scale: u64) -> Number {
    if digits.is_zero() {
        scale = 0;
    } else if scale > 0 && digits.is_even() && digits.is_divisible_u(5) {
        let zeros = u64::from(Exact::Small(10).with(|ten| digits.remove_factor_mut(ten)));
        if zeros > scale {
            digits = tens::times_power(&digits, zeros - scale);
        }
        scale = scale.saturating_sub(zeros);
    }
    Number::decimal(digits, scale)
}

fn terminates(left: u128, right: u64) -> bool {
    let mut rest = right >> right.trailing_zeros();
    while rest.is_multiple_of(5) {
        rest /= 5;
    }
    left.is_multiple_of(rest.into())
}

/// The digits and places of a quotient that does not terminate, by long division, unless its
/// whole part is too long.
fn rounded_quotient(left: u128, right: u64) -> Option<(i128, i64)> {
    let right = u128::from(right);
    let (mut digits, mut rest, mut places) = (left / right, left % right, 0);
    loop {
        let length = digits.checked_ilog10().map_or(0, |exponent| exponent + 1);
        let step = (SIGNIFICANT_DIGITS as u32).checked_sub(length)?.min(i64::MAX.ilog10());
        if step == 0 {
            return Some(((digits + u128::from(2 * rest > right)) as i128, places));
        }
        let unit = tens::small_power(step)? as u128;
        (digits, rest) = (digits * unit + rest * unit / right, rest * unit % right);
        places += i64::from(step);
    }
}

/// The digits and places of `left / right`, if it ends within a word.
fn small_quotient(left: i128, right: i64) -> Option<(i64, i64)> {
    let (mut left, mut places) = (i64::try_from(left).ok()?, 0);
    while left.checked_rem(right)? != 0 {
        left = left.checked_mul(10)?;
        places += 1;
    }
    Some((left / right, places))
}

/// Enough places for `left / right`, if it terminates.
fn terminating_places(left: &Integer, right: &Integer) -> Option<i64> {
    let twos = right.find_one(0)?;
    let mut rest = Integer::from(right >> twos);
    let fives = Exact::Small(5).with(|five| rest.remove_factor_mut(five));
    left.is_divisible(&rest).then(|| twos.max(fives).into())
}

/// The `n` with `10^(n-1) <= |left / right| < 10^n`.
fn whole_digits(left: &Integer, right: &Integer) -> i64 {
    // The ratio is above `2^(bits - 1)`, so this guess is never too high.
    let bits = integer::bit_length(left) as i64 - integer::bit_length(right) as i64;
    let mut count = libm::floor((bits - 1) as f64 * core::f64::consts::LOG10_2) as i64;
    while shifted_ratio(left, right, -count, |left, right| left.cmp_abs(right).is_ge()) {
        count += 1;
    }
    count
}
