//! Number theory on integers.

use rug::Integer;
use rug::integer::IsPrime;

use super::Number;
use super::integer::{self, Exact};
use crate::Borrowed;

/// GMP runs Baillie-PSW, which is exact below 2^64, and then 24 fewer Miller-Rabin rounds than this.
const PRIMALITY_ROUNDS: u32 = 25;

#[unsafe(no_mangle)]
pub extern "C" fn collie_gcd(left: Borrowed<Number>, right: Borrowed<Number>) -> Number {
    match (left.exact(), right.exact()) {
        (Exact::Small(left), Exact::Small(right)) => {
            integer::wide(binary_gcd(left.unsigned_abs(), right.unsigned_abs()).into())
        }
        (left, right) => Number::integer(left.with_both(right, |a, b| a.gcd_ref(b).into())),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_product_remainder(left: i64, right: i64, divisor: i64) -> i64 {
    let size = u128::from(left.unsigned_abs()) * u128::from(right.unsigned_abs());
    let rest = size.checked_rem(divisor.unsigned_abs().into()).unwrap_or(0) as i64;
    if (left < 0) != (right < 0) && rest != 0 { divisor - rest } else { rest }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_mod_pow(
    base: Borrowed<Number>,
    exponent: Borrowed<Number>,
    modulus: Borrowed<Number>,
) -> Number {
    let power = base.exact().with_both(exponent.exact(), |base, exponent| {
        modulus.exact().with(|modulus| base.pow_mod_ref(exponent, modulus).map(Integer::from))
    });
    Number::integer(power.unwrap_or_default())
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_mod_inverse(
    number: Borrowed<Number>,
    modulus: Borrowed<Number>,
) -> Number {
    let invert =
        |number: &Integer, modulus: &Integer| number.invert_ref(modulus).map(Integer::from);
    Number::integer(number.exact().with_both(modulus.exact(), invert).unwrap_or_default())
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_isqrt(number: Borrowed<Number>) -> Number {
    match number.exact() {
        Exact::Small(small) => Number::small(small.isqrt()),
        Exact::Big(big) => Number::integer(big.sqrt_ref().into()),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_is_probable_prime(number: Borrowed<Number>) -> bool {
    let is_prime = |number: &Integer| number.is_probably_prime(PRIMALITY_ROUNDS) != IsPrime::No;
    number.exact().sign().is_gt() && number.exact().with(is_prime)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_factorial(number: Borrowed<Number>) -> Number {
    let count = number.exact().magnitude();
    // By Stirling's formula, the result has a little over `n * log2(n / e)` bits.
    let bits = (count as f64 + 1.0) * libm::log2(count as f64 / core::f64::consts::E);
    integer::check_bits(bits as u64);
    Number::integer(Integer::factorial(count as u32).into())
}

/// Stein's algorithm.
fn binary_gcd(mut left: u64, mut right: u64) -> u64 {
    if left == 0 || right == 0 {
        return left | right;
    }
    let twos = (left | right).trailing_zeros();
    left >>= left.trailing_zeros();
    while right != 0 {
        right >>= right.trailing_zeros();
        (left, right) = (left.min(right), left.abs_diff(right));
    }
    left << twos
}
