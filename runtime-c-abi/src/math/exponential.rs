//! Exponentials, logarithms and powers, by Tang's method: a table takes the argument so near to 0, or to
//! 1, that a few terms of the Taylor series are enough.

use super::pair::{Pair, leading};
use super::{nearest, power_of_two};

const STEP_BITS: u32 = 7;
const STEPS: usize = 1 << STEP_BITS;

const LN_2: Pair = series_of_log(2.0);
const LN_10: Pair = series_of_log(1.25).plus(LN_2.times(Pair::of(3.0)));

pub fn exp(number: f64) -> f64 {
    exp_of_sum(number, 0.0)
}

pub fn log(number: f64) -> f64 {
    if has_finite_log(number) { quick_log(number).rounded() } else { infinite_log(number) }
}

pub fn log2(number: f64) -> f64 {
    scaled_log(number, const { Pair::of(1.0).over(LN_2).split(26) })
}

pub fn log10(number: f64) -> f64 {
    scaled_log(number, const { Pair::of(1.0).over(LN_10).split(26) })
}

/// The special cases are those of C's `pow`.
pub fn pow(base: f64, exponent: f64) -> f64 {
    if !has_finite_log(base) || !exponent.is_finite() {
        return special_pow(base, exponent);
    }
    let product = product(precise_log(base), Pair::of(exponent).split(26));
    exp_of_sum(product.high, product.low)
}

#[cold]
fn special_pow(base: f64, exponent: f64) -> f64 {
    if exponent == 0.0 || base == 1.0 {
        return 1.0;
    }
    if base.is_nan() || exponent.is_nan() {
        return f64::NAN;
    }
    if base.is_sign_positive() {
        return if (base > 1.0) == (exponent > 0.0) { f64::INFINITY } else { 0.0 };
    }
    let is_vast = exponent.abs() >= power_of_two(53);
    let is_whole = is_vast || exponent as i64 as f64 == exponent;
    if !is_whole && has_finite_log(-base) {
        return f64::NAN;
    }
    let is_odd = is_whole && !is_vast && exponent as i64 % 2 != 0;
    pow(-base, exponent) * if is_odd { -1.0 } else { 1.0 }
}

/// `2^(index / STEPS)`, as a double and its relative error.
static POWERS: [(f64, f64); STEPS] = {
    let mut table = [(0.0, 0.0); STEPS];
    let mut index = 0;
    while index < STEPS {
        let power = series_of_exp(LN_2.times(Pair::of(index as f64 / STEPS as f64)));
        table[index] = (power.high, power.low / power.high);
        index += 1;
    }
    table
};

/// `e^x = 2^(k / STEPS) × e^r`, where `r = x − k × STEP` is at most half a step.
#[inline(always)]
fn exp_of_sum(high: f64, low: f64) -> f64 {
    /// `k` has 18 bits, so its product with the high part is exact.
    const STEP: Pair = LN_2.times(Pair::of(1.0 / STEPS as f64)).split(35);
    let is_ordinary = high.abs() < 660.0;
    if !is_ordinary && !(-750.0..750.0).contains(&high) {
        return if high < 0.0 { 0.0 } else { high * f64::INFINITY };
    }
    let (steps, k) = nearest(high * const { 1.0 / STEP.rounded() });
    let r = (high - steps * STEP.high) + (low - steps * STEP.low);
    let (power, error) = POWERS[k as usize % STEPS];
    let square = r * r;
    let higher_terms = (1.0 / 24.0 + r * (1.0 / 120.0)) + square * (1.0 / 720.0);
    let excess = r + (error + square * ((0.5 + r * (1.0 / 6.0)) + square * higher_terms));
    let (fraction, twos) = (power + power * excess, k >> STEP_BITS);
    if is_ordinary {
        return fraction * power_of_two(twos);
    }
    // In two steps, of which the second may overflow or underflow.
    fraction * power_of_two(twos / 2) * power_of_two(twos - twos / 2)
}

/// The bits of the least fraction, which is near √½. Each step spans 2⁴⁵ doubles, and one starts at 1.
const LEAST_FRACTION: u64 = 0x3FE6_A000_0000_0000;
const STEP_SHIFT: u32 = 52 - STEP_BITS;
/// Multiples of 2⁻⁴², such as the high parts here, add up exactly in any logarithm.
const GRID: f64 = 1.5 * power_of_two(10);

/// For each step, a number of 8 bits near the inverse of its fractions, and minus the logarithm of that.
static INVERSES: [(f64, Pair); STEPS] = {
    let mut table = [(0.0, Pair::of(0.0)); STEPS];
    let mut index = 0;
    while index < STEPS {
        let start = f64::from_bits(LEAST_FRACTION + ((index as u64) << STEP_SHIFT));
        let end = f64::from_bits(start.to_bits() + (1 << STEP_SHIFT));
        let inverse = 2.0 / (start + end);
        // Beside 1 the result is tiny, and must not be a difference.
        let inverse = match start == 1.0 || end == 1.0 {
            true => 1.0,
            false => leading(inverse + if inverse < 1.0 { 1.0 / 512.0 } else { 1.0 / 256.0 }, 8),
        };
        table[index] = (inverse, on_grid(series_of_log(inverse).negated()));
        index += 1;
    }
    table
};

/// `log(2^k × f) = k × log(2) − log(inverse) + log(1 + r)`, where `r = f × inverse − 1`. That is below 2⁻⁷
/// and a multiple of 2⁻⁶⁰, and so exact. This gives `r`, and the sum with `r` in the place of the last term.
#[inline(always)]
fn reduce(number: f64) -> (f64, Pair) {
    const TWO: Pair = on_grid(LN_2);
    let bits = match number < f64::MIN_POSITIVE {
        true => (number * power_of_two(52)).to_bits().wrapping_sub(52 << 52),
        false => number.to_bits(),
    };
    let offset = bits.wrapping_sub(LEAST_FRACTION);
    let twos = (offset as i64 >> 52) as f64;
    let fraction = Pair::of(f64::from_bits(LEAST_FRACTION + offset % (1 << 52))).split(26);
    let (inverse, logarithm) = INVERSES[(offset >> STEP_SHIFT) as usize % STEPS];
    let r = (fraction.high * inverse - 1.0) + fraction.low * inverse;
    let sum = Pair::ordered_sum(twos * TWO.high + logarithm.high, r);
    (r, Pair { high: sum.high, low: (twos * TWO.low + logarithm.low) + sum.low })
}

/// With a relative error of about 2⁻⁵⁹.
#[inline(always)]
fn quick_log(number: f64) -> Pair {
    let (r, linear) = reduce(number);
    Pair { high: linear.high, low: linear.low + r * r * (r * from_third_term(r) - 0.5) }
}

/// With a relative error of about 2⁻⁶⁷, which a large power needs.
#[inline(always)]
fn precise_log(number: f64) -> Pair {
    let (r, linear) = reduce(number);
    let Pair { high: r_high, low: r_low } = Pair::of(r).split(26);
    let quadratic = Pair::ordered_sum(linear.high, -0.5 * r_high * r_high);
    let higher_terms = r * r * r * from_third_term(r) - 0.5 * r_low * (r + r_high);
    Pair::ordered_sum(quadratic.high, (linear.low + quadratic.low) + higher_terms)
}

/// The series of `log(1 + r)` from its third term to its tenth, over `r³`.
#[inline(always)]
fn from_third_term(r: f64) -> f64 {
    let square = r * r;
    let third_to_sixth = (1.0 / 3.0 - r * 0.25) + square * (0.2 - r * (1.0 / 6.0));
    let seventh_to_tenth = (1.0 / 7.0 - r * 0.125) + square * (1.0 / 9.0 - r * 0.1);
    third_to_sixth + square * square * seventh_to_tenth
}

/// The second has 26 bits in its high part. The low part of the result may be 2⁻²⁵ of the high one.
#[inline(always)]
fn product(left: Pair, right: Pair) -> Pair {
    let left = left.split(26);
    Pair { high: left.high * right.high, low: left.high * right.low + left.low * right.rounded() }
}

#[inline(always)]
fn scaled_log(number: f64, scale: Pair) -> f64 {
    if has_finite_log(number) {
        product(precise_log(number), scale).rounded()
    } else {
        infinite_log(number)
    }
}

#[inline(always)]
fn has_finite_log(number: f64) -> bool {
    (1..f64::INFINITY.to_bits()).contains(&number.to_bits())
}

fn infinite_log(number: f64) -> f64 {
    match number {
        0.0 => f64::NEG_INFINITY,
        f64::INFINITY => number,
        _ => f64::NAN,
    }
}

const fn on_grid(number: Pair) -> Pair {
    let high = (number.high + GRID) - GRID;
    Pair { high, low: (number.high - high) + number.low }
}

/// For a number from 0 to 1.
const fn series_of_exp(number: Pair) -> Pair {
    let (mut sum, mut order) = (Pair::of(1.0), 25.0);
    while order > 0.0 {
        sum = sum.times(number).over(Pair::of(order)).plus(Pair::of(1.0));
        order -= 1.0;
    }
    sum
}

/// `2 × atanh((x − 1) / (x + 1))`, for a number of a few bits from ½ to 2.
const fn series_of_log(number: f64) -> Pair {
    let ratio = Pair::of(number - 1.0).over(Pair::of(number + 1.0));
    let (square, mut power) = (ratio.times(ratio), ratio.plus(ratio));
    let (mut sum, mut order) = (Pair::of(0.0), 1.0);
    while power.high.abs() > power_of_two(-110) {
        sum = sum.plus(power.over(Pair::of(order)));
        (power, order) = (power.times(square), order + 2.0);
    }
    sum
}
