//! Long runs of bytes on x86-64, with AVX2 and fast string instructions where the CPU has them.

use core::arch::asm;
use core::arch::x86_64::*;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::{Pair, Unit, Vector};

/// From this length on, it pays to ask what the CPU can do. A virtual machine takes as long to
/// answer as a short program runs, so that is not done at the start.
pub const LONG: usize = 512;
/// From this length on, `rep movsb` and `rep stosb` are the fastest.
const VERY_LONG: usize = 4096;

const KNOWN: u8 = 1;
const AVX2: u8 = 2;
const FAST_STRINGS: u8 = 4;

static FEATURES: AtomicU8 = AtomicU8::new(0);

impl Unit for __m256i {}

#[inline(never)]
pub unsafe fn copy(to: *mut u8, from: *const u8, count: usize) -> *mut u8 {
    #[target_feature(enable = "avx2")]
    unsafe fn with_avx2(to: *mut u8, from: *const u8, count: usize) {
        // SAFETY: a long count is more than four units.
        unsafe { super::copy_long::<__m256i>(to, from, count) }
    }
    // SAFETY: the CPU has what is used, and the string instruction gets ranges that lie apart.
    unsafe {
        if count >= VERY_LONG && to.addr().abs_diff(from.addr()) >= count && has(FAST_STRINGS) {
            // It is slower to an address that is not aligned to a line of the cache.
            let skipped = to.addr().wrapping_neg() % 64;
            Pair::<Pair<Vector>>::load(from).store(to);
            asm!(
                "rep movsb",
                inout("rdi") to.add(skipped) => _,
                inout("rsi") from.add(skipped) => _,
                inout("rcx") count - skipped => _,
                options(nostack, preserves_flags),
            );
        } else if has(AVX2) {
            with_avx2(to, from, count);
        } else {
            super::copy_long::<Vector>(to, from, count);
        }
    }
    to
}

#[inline(never)]
pub unsafe fn fill(to: *mut u8, byte: u8, count: usize) -> *mut u8 {
    #[target_feature(enable = "avx2")]
    unsafe fn with_avx2(to: *mut u8, byte: u8, count: usize) {
        // SAFETY: a long count is more than a unit.
        unsafe { super::fill(to, _mm256_set1_epi8(byte as i8), count) }
    }
    // SAFETY: the CPU has what is used.
    unsafe {
        if count >= VERY_LONG && has(FAST_STRINGS) {
            asm!(
                "rep stosb",
                inout("rdi") to => _,
                inout("rcx") count => _,
                in("al") byte,
                options(nostack, preserves_flags),
            );
        } else if has(AVX2) {
            with_avx2(to, byte, count);
        } else {
            super::fill(to, _mm_set1_epi8(byte as i8), count);
        }
    }
    to
}

/// A number of bytes, less than the count, in which the two are equal.
#[inline]
pub unsafe fn equal_prefix(left: *const u8, right: *const u8, count: usize) -> usize {
    #[target_feature(enable = "avx2")]
    unsafe fn with_avx2(left: *const u8, right: *const u8, count: usize) -> usize {
        let mut at = 0;
        while count - at > 128 {
            let mut differences = _mm256_setzero_si256();
            for offset in [at, at + 32, at + 64, at + 96] {
                // SAFETY: both have 128 more bytes.
                let (one, other) =
                    unsafe { (Unit::load(left.add(offset)), Unit::load(right.add(offset))) };
                differences = _mm256_or_si256(differences, _mm256_xor_si256(one, other));
            }
            if _mm256_testz_si256(differences, differences) == 0 {
                break;
            }
            at += 128;
        }
        at
    }
    // SAFETY: the CPU has what is used.
    if has(AVX2) { unsafe { with_avx2(left, right, count) } } else { 0 }
}

#[inline(always)]
fn has(feature: u8) -> bool {
    let features = FEATURES.load(Relaxed);
    (if features == 0 { detect() } else { features }) & feature != 0
}

/// The bits are those of Intel's manual, volume 2A, under `CPUID`.
#[cold]
#[inline(never)]
fn detect() -> u8 {
    #[target_feature(enable = "xsave")]
    unsafe fn kernel_saves_wide_registers() -> bool {
        // SAFETY: the caller has seen `OSXSAVE`.
        unsafe { _xgetbv(0) & 0b110 == 0b110 }
    }
    let extended = if __cpuid(0).eax >= 7 { __cpuid_count(7, 0).ebx } else { 0 };
    let has_osxsave = __cpuid(1).ecx & 1 << 27 != 0;
    // SAFETY: `OSXSAVE` is tested first.
    let has_avx2 =
        extended & 1 << 5 != 0 && has_osxsave && unsafe { kernel_saves_wide_registers() };
    let has_fast_strings = extended & 1 << 9 != 0;
    let features =
        KNOWN | (u8::from(has_avx2) * AVX2) | (u8::from(has_fast_strings) * FAST_STRINGS);
    FEATURES.store(features, Relaxed);
    features
}
