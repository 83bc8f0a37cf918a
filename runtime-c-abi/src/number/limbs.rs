//! The commonest operations on big integers, directly on their limbs.
//!
//! For a few limbs, the calls and reallocations in GMP's `mpz` layer cost more than the arithmetic.

use core::mem::{self, MaybeUninit};
use core::ptr::NonNull;

use collie_abi::layout::tag;
use gmp_mpfr_sys::gmp::{self, mpz_t};
use rug::Integer;

use super::Number;
use super::integer::Exact;
use crate::memory::heap::{self, WORD};

/// Adds to the magnitude of a big integer. The addend has no more limbs, and is not its own.
#[inline(always)]
pub fn add(big: Number, addend: &[u64]) -> Number {
    // SAFETY: each way writes `count` limbs, and reads a limb before it writes that place.
    unsafe {
        grow(
            big,
            #[inline(always)]
            |result, limbs, count| match count {
                2 => {
                    let (sum, carry) = read_pair(limbs).overflowing_add(widened(addend));
                    write_pair(result, sum);
                    carry.into()
                }
                _ if let (&[word], true) = (addend, result.cast_const() == limbs)
                    && let Some(sum) = limbs.read().checked_add(word) =>
                {
                    result.write(sum);
                    0
                }
                _ if count == addend.len() => {
                    gmp::mpn_add_n(result, limbs, addend.as_ptr(), count as _)
                }
                _ => gmp::mpn_add(result, limbs, count as _, addend.as_ptr(), addend.len() as _),
            },
        )
    }
}

/// Multiplies a big integer by a word that is not 0.
#[inline(always)]
pub fn multiply_by_word(big: Number, factor: u64) -> Number {
    // SAFETY: each way writes `count` limbs, and reads a limb before it writes that place.
    unsafe {
        grow(
            big,
            #[inline(always)]
            |result, limbs, count| match count {
                2 => {
                    let (low, high) = read_pair(limbs).carrying_mul(factor.into(), 0);
                    write_pair(result, low);
                    high as u64
                }
                _ => gmp::mpn_mul_1(result, limbs, count as _, factor),
            },
        )
    }
}

/// The product of two big integers.
#[inline(always)]
pub fn multiply(left: &Integer, right: &Integer) -> Integer {
    let (long, short) = match (left.as_limbs(), right.as_limbs()) {
        (left, right) if left.len() >= right.len() => (left, right),
        (left, right) => (right, left),
    };
    let count = long.len() + short.len();
    let mut product = with_room(count.max(4) + 1);
    // SAFETY: the product is apart from both factors, and has room for the limbs of both.
    unsafe {
        let result = limbs_of(&mut product);
        if long.len() <= 2 {
            let (low, high) = widened(long).carrying_mul(widened(short), 0);
            write_pair(result, low);
            write_pair(result.add(2), high);
        } else if long.as_ptr() == short.as_ptr() {
            gmp::mpn_sqr(result, long.as_ptr(), long.len() as _);
        } else {
            gmp::mpn_mul(result, long.as_ptr(), long.len() as _, short.as_ptr(), short.len() as _);
        }
        let count = count - usize::from(result.add(count - 1).read() == 0);
        set_size(&mut product, count, left.is_negative() != right.is_negative());
    }
    product
}

/// The remainder of a truncating division, unless the operands are too long or need none.
#[inline(always)]
pub fn short_remainder(dividend: &Integer, divisor: &Integer) -> Option<Integer> {
    const LONGEST: usize = 16;
    let (top, bottom) = (dividend.as_limbs(), divisor.as_limbs());
    if top.len() > LONGEST || top.len() < bottom.len() {
        return None;
    }
    let mut quotient = MaybeUninit::<[u64; LONGEST]>::uninit();
    let mut remainder = with_room(bottom.len() + 1);
    // SAFETY: a big divisor is not 0, and both results have room and lie apart from the operands.
    unsafe {
        let (whole, rest) = (quotient.as_mut_ptr().cast(), limbs_of(&mut remainder));
        let (top_count, count) = (top.len() as _, bottom.len());
        gmp::mpn_tdiv_qr(whole, rest, 0, top.as_ptr(), top_count, bottom.as_ptr(), count as _);
        let count = (0..count).rfind(|&at| rest.add(at).read() != 0).map_or(0, |top| top + 1);
        set_size(&mut remainder, count, dividend.is_negative());
    }
    Some(remainder)
}

/// The exponent, if the integer is a power of two.
#[inline(always)]
pub fn twos_of_power(integer: &Integer) -> Option<u64> {
    let (top, lower) = integer.as_limbs().split_last()?;
    (top.is_power_of_two() && integer.is_positive() && lower.iter().all(|&limb| limb == 0))
        .then(|| lower.len() as u64 * 64 + u64::from(top.trailing_zeros()))
}

/// The value of one or two limbs.
#[inline(always)]
pub fn widened(limbs: &[u64]) -> u128 {
    u128::from(limbs[0]) | u128::from(limbs.get(1).copied().unwrap_or(0)) << 64
}

/// A value outside `i64`.
#[inline(always)]
pub fn from_wide(value: i128) -> Integer {
    let mut integer = with_room(3);
    // SAFETY: it has room for two limbs, and the top one that counts is not 0.
    unsafe {
        write_pair(limbs_of(&mut integer), value.unsigned_abs());
        set_size(&mut integer, 1 + usize::from(value.unsigned_abs() >> 64 != 0), value < 0);
    }
    integer
}

/// Zero, with room for so many limbs, which is at least 1.
#[inline(always)]
fn with_room(count: usize) -> Integer {
    let limbs = heap::allocate(count * WORD).cast();
    // SAFETY: GMP's blocks come from this heap, and `check_bits` keeps counts within an `int`.
    unsafe { Integer::from_raw(mpz_t { alloc: count as _, size: 0, d: limbs }) }
}

/// Drops an integer without the detour through GMP.
#[inline(always)]
pub fn release(integer: Integer) {
    let mpz_t { alloc, d, .. } = integer.into_raw();
    if alloc > 0 {
        // SAFETY: the limbs were allocated with this size.
        unsafe { heap::deallocate_words(d.cast(), alloc as usize) }
    }
}

/// Gives a big integer of the same sign and no smaller magnitude, in place if it has one owner.
///
/// # Safety
/// `operation(result, limbs, count)` writes `count` limbs and gives the next. It allows the two to
/// be the same.
#[inline(always)]
unsafe fn grow(
    mut big: Number,
    operation: impl FnOnce(*mut u64, *const u64, usize) -> u64,
) -> Number {
    let Exact::Big(digits) = big.exact() else { unreachable!("it is big") };
    let (limbs, count) = (digits.as_limbs().as_ptr(), digits.as_limbs().len());
    let (is_negative, has_room) = (digits.is_negative(), digits.capacity() > count * 64);
    let is_sole = big.sole_digits(&Number::small(0)).is_some();
    // The old value stays alive until it has been read.
    let _old = (!is_sole || !has_room).then(|| {
        let room = count + 1 + if is_sole { 1 + count / 8 } else { 0 };
        mem::replace(&mut big, Number::big(tag::BIG, with_room(room), 0, 0.0))
    });
    // SAFETY: the target has one owner, and room for one more limb than the source.
    unsafe {
        let target = big.sole_digits(&Number::small(0)).unwrap_unchecked();
        let result = limbs_of(target);
        let carry = operation(result, limbs, count);
        result.add(count).write(carry);
        set_size(target, count + usize::from(carry != 0), is_negative);
    }
    big
}

unsafe fn read_pair(limbs: *const u64) -> u128 {
    // SAFETY: the caller has two limbs there.
    unsafe { limbs.cast::<u128>().read_unaligned() }
}

unsafe fn write_pair(limbs: *mut u64, value: u128) {
    // SAFETY: the caller has room for two limbs there.
    unsafe { limbs.cast::<u128>().write_unaligned(value) }
}

#[inline(always)]
fn limbs_of(integer: &mut Integer) -> *mut u64 {
    // SAFETY: the pointer is to the integer's own fields.
    NonNull::as_ptr(unsafe { (*integer.as_raw_mut()).d })
}

/// # Safety
/// So many limbs are written, and the top one is not 0.
#[inline(always)]
unsafe fn set_size(integer: &mut Integer, count: usize, is_negative: bool) {
    // SAFETY: by the caller's promise.
    unsafe {
        (*integer.as_raw_mut()).size = if is_negative { -(count as i32) } else { count as i32 }
    }
}
