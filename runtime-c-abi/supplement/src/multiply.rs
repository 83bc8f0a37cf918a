//! Stands in for GMP's thirteen variants of Toom multiplication under `-Os`, which saves 48 KB.
//!
//! GMP keeps its own methods for short numbers and its FFT for long ones. In between, this does one
//! step of Karatsuba's method, and hands the three shorter products back to GMP:
//!
//! ```text
//! (a1·B + a0)(b1·B + b0) = a1·b1·B² + ((a0 + a1)(b0 + b1) − a0·b0 − a1·b1)·B + a0·b0
//! ```

use core::mem::transmute;
use core::sync::atomic::Ordering::Relaxed;

use crate::gmp::{collie_limbs_allocate, collie_limbs_free};

type Limb = u64;

// Each wants the longer operand first, and at least one limb in the other.
unsafe extern "C" {
    fn __gmpn_mul(to: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> Limb;
    fn __gmpn_sqr(to: *mut Limb, a: *const Limb, an: usize);
    fn __gmpn_add(to: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> Limb;
    fn __gmpn_sub(to: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) -> Limb;
}

/// Writes the `an + bn` limbs of the product. `an` is at least `bn`, and at least 4.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn collie_limbs_multiply(
    to: *mut Limb,
    a: *const Limb,
    an: usize,
    b: *const Limb,
    bn: usize,
) {
    let half = an - an / 2;
    let size = 4 * (half + 1) * size_of::<Limb>();
    // SAFETY: the runtime has set the two hooks. The scratch has room for two sums of `half + 1`
    // limbs and their product, and every range of `to` ends at `an + bn` or before.
    unsafe {
        let allocate: extern "C" fn(usize) -> *mut Limb =
            transmute(collie_limbs_allocate.load(Relaxed));
        let free: extern "C" fn(*mut Limb, usize) = transmute(collie_limbs_free.load(Relaxed));
        let (middle, upper) = (allocate(size), an + bn - half);
        if bn <= half {
            // `b` has no upper half: a1·b·B + a0·b.
            product(to, a, half, b, bn);
            product(middle, a.add(half), an - half, b, bn);
            __gmpn_add(to.add(half), middle, upper, to.add(half), bn);
        } else {
            let sum_of_halves = |sum: *mut Limb, limbs: *const Limb, count: usize| {
                sum.add(half).write(__gmpn_add(sum, limbs, half, limbs.add(half), count - half));
                sum
            };
            let length = 2 * (half + 1);
            let left = sum_of_halves(middle.add(length), a, an);
            let right =
                if (a, an) == (b, bn) { left } else { sum_of_halves(left.add(half + 1), b, bn) };
            product(middle, left, half + 1, right, half + 1);
            product(to, a, half, b, half);
            product(to.add(2 * half), a.add(half), an - half, b.add(half), bn - half);
            __gmpn_sub(middle, middle, length, to, 2 * half);
            __gmpn_sub(middle, middle, length, to.add(2 * half), upper - half);
            // The whole product fits, so any limbs of the middle term beyond it are 0.
            __gmpn_add(to.add(half), to.add(half), upper, middle, length.min(upper));
        }
        free(middle, size);
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn collie_limbs_square(to: *mut Limb, a: *const Limb, an: usize) {
    // SAFETY: it has the same contract.
    unsafe { collie_limbs_multiply(to, a, an, a, an) }
}

#[inline(never)]
unsafe fn product(to: *mut Limb, a: *const Limb, an: usize, b: *const Limb, bn: usize) {
    // SAFETY: the caller has room for the product, apart from the operands.
    unsafe {
        if (a, an) == (b, bn) {
            __gmpn_sqr(to, a, an);
        } else if an >= bn {
            __gmpn_mul(to, a, an, b, bn);
        } else {
            __gmpn_mul(to, b, bn, a, an);
        }
    }
}
