//! The bit operators of `integer`, on unbounded two's complement.

use gmp_mpfr_sys::gmp;

use super::Number;
use super::integer::{self, Exact};
use crate::Borrowed;

#[unsafe(no_mangle)]
pub extern "C" fn collie_and(left: Number, right: Borrowed<Number>) -> Number {
    match (left.exact(), right.exact()) {
        (Exact::Small(left), Exact::Small(right)) => Number::small(left & right),
        (Exact::Big(big), Exact::Small(mask @ 0..)) => Number::small(big.to_i64_wrapping() & mask),
        _ => integer::apply(left, &right, gmp::mpz_and),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_or(left: Number, right: Borrowed<Number>) -> Number {
    match (left.exact(), right.exact()) {
        (Exact::Small(left), Exact::Small(right)) => Number::small(left | right),
        _ => integer::apply(left, &right, gmp::mpz_ior),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_xor(left: Number, right: Borrowed<Number>) -> Number {
    match (left.exact(), right.exact()) {
        (Exact::Small(left), Exact::Small(right)) => Number::small(left ^ right),
        _ => integer::apply(left, &right, gmp::mpz_xor),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_shift_left(left: Number, count: Borrowed<Number>) -> Number {
    match (left.exact(), count.exact().magnitude()) {
        (Exact::Small(0), _) => left,
        (Exact::Small(small), count @ ..64) => integer::wide(i128::from(small) << count),
        (value, count) => {
            integer::check_bits(value.bit_length().saturating_add(count));
            integer::apply_word(left, count, gmp::mpz_mul_2exp)
        }
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_shift_right(left: Number, count: Borrowed<Number>) -> Number {
    match (left.exact(), count.exact().magnitude()) {
        (Exact::Small(small), count) => Number::small(small >> count.min(63)),
        (big, count) if let Some(wide) = big.to_wide() => integer::wide(wide >> count.min(127)),
        (_, count) => integer::apply_word(left, count, gmp::mpz_fdiv_q_2exp),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_low_bits(number: Borrowed<Number>) -> u64 {
    match number.exact() {
        Exact::Small(small) => small as u64,
        Exact::Big(big) => big.to_u64_wrapping(),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_bit_length(number: Borrowed<Number>) -> i64 {
    number.exact().bit_length() as i64
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_pop_count(number: Borrowed<Number>) -> i64 {
    number
        .exact()
        .with(|value| value.as_limbs().iter().map(|limb| i64::from(limb.count_ones())).sum())
}
