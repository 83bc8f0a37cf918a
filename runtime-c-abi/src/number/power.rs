//! Powers whose result is a double, though their base may be too large or too small to be one.

use rug::Integer;

use super::convert::to_double;
use super::decimal::Decimal;
use super::double::collie_double_power;
use super::integer::bit_length;
use super::{Number, rounding, tens};
use crate::Borrowed;

#[unsafe(no_mangle)]
pub extern "C" fn collie_real_power(base: Borrowed<Number>, exponent: f64) -> f64 {
    real_power(&base, exponent)
}

pub(super) fn real_power(base: &Number, exponent: f64) -> f64 {
    let nearest = to_double(base);
    let extreme = Decimal::of(base).filter(|it| !nearest.is_normal() && it.digits.sign().is_ne());
    match extreme {
        Some(base) if base.digits.sign().is_lt() && libm::trunc(exponent) != exponent => f64::NAN,
        // From the square on, the power is infinite or zero, like that of the nearest double.
        Some(base) if exponent.abs() < 2.0 => extreme_power(base, exponent),
        _ => collie_double_power(nearest, exponent),
    }
}

/// An exponent below 2 is a sum of some of 1, 1/2, 1/4 and so on. So the power is the product of
/// those of the base's repeated square roots: `x ** 0.625` is `√x · √√√x`.
#[cold]
fn extreme_power(base: Decimal, exponent: f64) -> f64 {
    let mut root = base.digits.with(|digits| {
        tens::with_power(base.scale.into(), |unit| Wide::ratio(&digits.as_abs(), unit))
    });
    let (mut product, mut rest) = (Wide::new(Integer::from(1), 0), exponent.abs());
    while rest > 0.0 {
        if rest >= 1.0 {
            product = product.times(&root);
            rest -= 1.0;
        }
        (root, rest) = (root.square_root(), rest * 2.0);
    }
    let magnitude = if exponent < 0.0 { product.reciprocal() } else { product }.to_double();
    if base.digits.sign().is_lt() && exponent != 0.0 { -magnitude } else { magnitude }
}

/// The positive number `mantissa * 2^exponent`, with far more bits than a double.
struct Wide {
    mantissa: Integer,
    exponent: i64,
}

impl Wide {
    const PRECISION: i64 = 192;

    fn new(mantissa: Integer, exponent: i64) -> Wide {
        let excess = bit_length(&mantissa) as i64 - Wide::PRECISION;
        Wide { mantissa: mantissa >> excess as isize, exponent: exponent + excess }
    }

    fn ratio(numerator: &Integer, denominator: &Integer) -> Wide {
        let denominator = Wide::new(denominator.clone(), 0);
        Wide::new(numerator.clone(), 0).times(&denominator.reciprocal())
    }

    fn times(&self, other: &Wide) -> Wide {
        Wide::new(Integer::from(&self.mantissa * &other.mantissa), self.exponent + other.exponent)
    }

    fn reciprocal(self) -> Wide {
        let shift = 2 * Wide::PRECISION;
        Wide::new((Integer::from(1) << shift as usize) / self.mantissa, -shift - self.exponent)
    }

    fn square_root(self) -> Wide {
        let shift = Wide::PRECISION + (self.exponent - Wide::PRECISION).rem_euclid(2);
        Wide::new((self.mantissa << shift as usize).sqrt(), (self.exponent - shift) / 2)
    }

    fn to_double(&self) -> f64 {
        // Beyond this the result is zero or infinite, and the shifts below would only be long.
        let exponent = self.exponent.clamp(-2000, 2000);
        let numerator = Integer::from(&self.mantissa << exponent.max(0) as usize);
        let denominator = Integer::from(1) << (-exponent).max(0) as usize;
        rounding::ratio(&numerator, &denominator, rounding::DOUBLE)
    }
}
