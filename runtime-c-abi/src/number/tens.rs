//! Powers of ten. Those that decimals of ordinary lengths need come from a table.

use core::ptr::NonNull;

use gmp_mpfr_sys::gmp::mpz_t;
use rug::Integer;
use rug::integer::BorrowInteger;

use super::integer::{self, Exact};

#[unsafe(no_mangle)]
pub extern "C" fn collie_power_of_ten(exponent: i64) -> i64 {
    POWERS[exponent as usize][0] as i64
}

/// The power, if it fits.
#[inline]
pub fn small_power(exponent: u32) -> Option<i64> {
    (exponent <= i64::MAX.ilog10()).then(|| collie_power_of_ten(exponent.into()))
}

/// Lends the power.
#[inline]
pub fn with_power<T>(exponent: u64, work: impl FnOnce(&Integer) -> T) -> T {
    let (listed, computed);
    work(match POWERS.get(exponent as usize) {
        Some(limbs) => {
            let size = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1) as _;
            let raw = mpz_t { alloc: 0, size, d: NonNull::from(limbs).cast() };
            // SAFETY: the top limb is not 0, and a borrowed integer is only read.
            listed = unsafe { BorrowInteger::from_raw(raw) };
            &listed
        }
        None => {
            computed = Exact::Small(10).with(|ten| integer::power(ten, exponent));
            &computed
        }
    })
}

pub fn times_power(digits: &Integer, exponent: u64) -> Integer {
    with_power(exponent, |factor| {
        integer::check_bits(integer::bit_length(digits) + integer::bit_length(factor));
        (digits * factor).into()
    })
}

/// The limbs of all that fit four.
static POWERS: [[u64; 4]; 78] = {
    let mut powers = [[1, 0, 0, 0]; 78];
    let mut exponent = 1;
    while exponent < powers.len() {
        let (mut index, mut carry) = (0, 0);
        while index < 4 {
            let product = powers[exponent - 1][index] as u128 * 10 + carry;
            (powers[exponent][index], carry) = (product as u64, product >> 64);
            index += 1;
        }
        exponent += 1;
    }
    powers
};
