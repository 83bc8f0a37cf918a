//! Sine and cosine from a table, and the functions that follow from them. Each inverse takes the `libm`
//! crate's result, which is at most an ulp or two off, through one step of Newton's method.

use super::pair::Pair;
use super::{nearest, power_of_two};

/// Of a whole turn.
const STEPS: usize = 128;
const QUARTER: usize = STEPS / 4;

/// π/64, from the hexadecimal digits of π. The first three have 28 bits at most, so that their products
/// with a count of steps are exact.
const STEP: [f64; 4] = [
    0x324_3F6A as f64 * power_of_two(-30),
    0x888_5A30 as f64 * power_of_two(-58),
    0x8D3_1319 as f64 * power_of_two(-86),
    0x8_A2E0_3707_344A_u64 as f64 * power_of_two(-138),
];

/// Below these the result is the first term of its series, and above them the steps are too many.
const ORDINARY_ANGLES: core::ops::Range<f64> = power_of_two(-27)..power_of_two(20);

pub fn sin(angle: f64) -> f64 {
    Angle::reduce(angle).map_or_else(|| libm::sin(angle), |angle| angle.sin().high)
}

pub fn cos(angle: f64) -> f64 {
    Angle::reduce(angle).map_or_else(|| libm::cos(angle), |angle| angle.cos().high)
}

pub fn tan(angle: f64) -> f64 {
    Angle::reduce(angle)
        .map_or_else(|| libm::tan(angle), |angle| angle.sin().over(angle.cos()).high)
}

/// Nearer to ±1, the slope of the sine is too flat for Newton's method.
const STEEP_BELOW: f64 = 0.99;

pub fn asin(sine: f64) -> f64 {
    let guess = libm::asin(sine);
    let Some(angle) = Angle::reduce(guess).filter(|_| sine.abs() < STEEP_BELOW) else {
        return guess;
    };
    let found = angle.sin();
    guess + ((sine - found.high) - found.low) / libm::sqrt(1.0 - sine * sine)
}

pub fn acos(cosine: f64) -> f64 {
    let guess = libm::acos(cosine);
    let Some(angle) = Angle::reduce(guess).filter(|_| cosine.abs() < STEEP_BELOW) else {
        return guess;
    };
    let found = angle.cos();
    guess + ((found.high - cosine) + found.low) / libm::sqrt(1.0 - cosine * cosine)
}

pub fn atan(tangent: f64) -> f64 {
    atan2(tangent, 1.0)
}

/// Turned back by the guess, the point lies at the angle by which that is wrong.
pub fn atan2(y: f64, x: f64) -> f64 {
    let guess = libm::atan2(y, x);
    let Some(angle) = Angle::reduce(guess).filter(|_| is_moderate(x) && is_moderate(y)) else {
        return guess;
    };
    let (sine, cosine) = (angle.sin(), angle.cos());
    let across = cosine.times(Pair::of(y)).plus(sine.times(Pair::of(-x)));
    guess + across.high / (x * cosine.high + y * sine.high)
}

pub fn hypot(x: f64, y: f64) -> f64 {
    if !is_moderate(x) || !is_moderate(y) {
        return libm::hypot(x, y);
    }
    let square = |number| Pair::of(number).times(Pair::of(number));
    let sum = square(x).plus(square(y));
    let guess = libm::sqrt(sum.high);
    guess + sum.plus(square(guess).negated()).high / (2.0 * guess)
}

/// Whether its products neither overflow nor lose bits.
fn is_moderate(number: f64) -> bool {
    (power_of_two(-400)..power_of_two(400)).contains(&number.abs())
}

/// The sine of each step, with 26 bits in the high part.
static SINES: [Pair; STEPS] = {
    let step = Pair::sum(STEP[0], STEP[1]).plus(Pair::sum(STEP[2], STEP[3]));
    let mut table = [Pair::of(0.0); STEPS];
    let mut index = 1;
    while index <= QUARTER {
        let sine = match index {
            QUARTER => Pair::of(1.0),
            _ => series_of_sin(step.times(Pair::of(index as f64))).split(26),
        };
        (table[index], table[2 * QUARTER - index]) = (sine, sine);
        (table[2 * QUARTER + index], table[STEPS - index]) = (sine.negated(), sine.negated());
        index += 1;
    }
    table
};

/// So many steps, and a rest of at most half a step.
struct Angle {
    steps: usize,
    rest: Pair,
}

impl Angle {
    /// Cody and Waite's reduction. The rest keeps its precision even beside a multiple of π/2.
    #[inline(always)]
    fn reduce(angle: f64) -> Option<Angle> {
        if !ORDINARY_ANGLES.contains(&angle.abs()) {
            return None;
        }
        let (count, steps) = nearest(angle * const { 1.0 / (STEP[0] + STEP[1]) });
        let second = Pair::sum(angle - count * STEP[0], count * -STEP[1]);
        let third = Pair::sum(second.high, count * -STEP[2]);
        let low = (second.low + third.low) - count * STEP[3];
        Some(Angle { steps: steps as usize, rest: Pair { high: third.high, low } })
    }

    #[inline(always)]
    fn cos(&self) -> Pair {
        Angle { steps: self.steps.wrapping_add(QUARTER), rest: self.rest }.sin()
    }

    /// `sin(a + r) = sin(a) + cos(a) × r + sin(a) × (cos(r) − 1) + cos(a) × (sin(r) − r)`. The sum of the
    /// leading parts of the first two terms is exact, and all else is a thousand times smaller.
    #[inline(always)]
    fn sin(&self) -> Pair {
        let (sine, cosine) =
            (SINES[self.steps % STEPS], SINES[(self.steps % STEPS + QUARTER) % STEPS]);
        let (r, rest) = (self.rest.high, self.rest.split(26));
        let (square, fourth) = (r * r, r * r * (r * r));
        let of_cosine =
            (square * (1.0 / 24.0) - 0.5) + fourth * (square * (1.0 / 40320.0) - 1.0 / 720.0);
        let of_sine = (square * (1.0 / 120.0) - 1.0 / 6.0)
            + fourth * (square * (1.0 / 362880.0) - 1.0 / 5040.0);
        let curvature = square * (sine.rounded() * of_cosine + cosine.rounded() * r * of_sine);
        let leading = Pair::ordered_sum(sine.high, cosine.high * rest.high);
        let small = (sine.low + cosine.low * r) + (cosine.high * rest.low + leading.low);
        Pair::ordered_sum(leading.high, small + curvature)
    }
}

/// For an angle up to π/2.
const fn series_of_sin(angle: Pair) -> Pair {
    let minus_square = angle.times(angle).negated();
    let (mut sum, mut order) = (Pair::of(1.0), 35.0);
    while order > 1.0 {
        sum = sum.times(minus_square).over(Pair::of(order * (order - 1.0))).plus(Pair::of(1.0));
        order -= 2.0;
    }
    sum.times(angle)
}
