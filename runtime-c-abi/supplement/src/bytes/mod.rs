//! `memcpy`, `memmove`, `memset` and `memcmp`. musl compares byte by byte, and on x86-64 it copies
//! with string instructions, which take longer to start than most copies take. Its `memcpy` and
//! `memset` for AArch64 are Arm's own, and stay.
//!
//! A length that is no multiple of the unit is covered by units from both ends, which overlap.

use core::ffi::c_int;

#[cfg(target_arch = "x86_64")]
type Vector = core::arch::x86_64::__m128i;
#[cfg(target_arch = "aarch64")]
type Vector = core::arch::aarch64::uint8x16_t;

#[cfg_attr(not(test), unsafe(no_mangle))]
pub unsafe extern "C" fn memmove(to: *mut u8, from: *const u8, count: usize) -> *mut u8 {
    // SAFETY: each arm's count lies between one and two of its units.
    unsafe {
        if count < 16 {
            if count >= 8 {
                copy_ends::<u64>(to, from, count);
            } else if count >= 4 {
                copy_ends::<u32>(to, from, count);
            } else if count >= 2 {
                copy_ends::<u16>(to, from, count);
            } else if count == 1 {
                to.write(from.read());
            }
        } else if count <= 32 {
            copy_ends::<Vector>(to, from, count);
        } else if count <= 64 {
            copy_ends::<Pair<Vector>>(to, from, count);
        } else if count <= 128 {
            copy_ends::<Pair<Pair<Vector>>>(to, from, count);
        } else {
            #[cfg(target_arch = "x86_64")]
            if count >= x86::LONG {
                return x86::copy(to, from, count);
            }
            copy_long::<Vector>(to, from, count);
        }
    }
    to
}

#[cfg(target_arch = "x86_64")]
#[cfg_attr(not(test), unsafe(no_mangle))]
pub unsafe extern "C" fn memcpy(to: *mut u8, from: *const u8, count: usize) -> *mut u8 {
    // SAFETY: it asks for less.
    unsafe { memmove(to, from, count) }
}

#[cfg(target_arch = "x86_64")]
#[cfg_attr(not(test), unsafe(no_mangle))]
pub unsafe extern "C" fn memset(to: *mut u8, byte: c_int, count: usize) -> *mut u8 {
    let word = u64::from(byte as u8) * 0x0101_0101_0101_0101;
    // SAFETY: each arm's count is at least one of its units.
    unsafe {
        if count >= 16 {
            if count >= x86::LONG {
                return x86::fill(to, byte as u8, count);
            }
            fill(to, core::mem::transmute::<[u64; 2], Vector>([word; 2]), count);
        } else if count >= 8 {
            fill_ends(to, word, count);
        } else if count >= 4 {
            fill_ends(to, word as u32, count);
        } else if count >= 2 {
            fill_ends(to, word as u16, count);
        } else if count == 1 {
            to.write(byte as u8);
        }
    }
    to
}

#[cfg_attr(not(test), unsafe(no_mangle))]
pub unsafe extern "C" fn memcmp(left: *const u8, right: *const u8, count: usize) -> c_int {
    // SAFETY: every load ends at `count` or before.
    unsafe {
        // As big-endian numbers, bytes compare in their own order.
        let key = |bytes: *const u8| match count {
            8.. => u64::from_be(u64::load(bytes.add(count - 8))),
            4.. => {
                let half = |at| u64::from(u32::from_be(u32::load(bytes.add(at))));
                half(0) << 32 | half(count - 4)
            }
            1.. => {
                let byte = |at| u64::from(bytes.add(at).read());
                byte(0) << 16 | byte(count / 2) << 8 | byte(count - 1)
            }
            0 => 0,
        };
        let mut at = 0;
        #[cfg(target_arch = "x86_64")]
        if count >= x86::LONG {
            at = x86::equal_prefix(left, right, count);
        }
        while count - at > 32 && !differ(left.add(at), right.add(at)) {
            at += 32;
        }
        while count - at > 8 {
            let (one, other) = (u64::load(left.add(at)), u64::load(right.add(at)));
            if one != other {
                return u64::from_be(one).cmp(&u64::from_be(other)) as c_int;
            }
            at += 8;
        }
        key(left).cmp(&key(right)) as c_int
    }
}

#[cfg_attr(not(test), unsafe(no_mangle))]
pub unsafe extern "C" fn bcmp(left: *const u8, right: *const u8, count: usize) -> c_int {
    // SAFETY: it has the same contract.
    unsafe { memcmp(left, right, count) }
}

/// Bytes that are held in registers. It may lie at any address.
trait Unit: Copy {
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller has this many bytes.
        unsafe { from.cast::<Self>().read_unaligned() }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller has this many bytes.
        unsafe { to.cast::<Self>().write_unaligned(self) }
    }
}

impl Unit for u16 {}
impl Unit for u32 {}
impl Unit for u64 {}
impl Unit for Vector {}

/// Moved half by half, since LLVM would take a whole array through the stack.
#[derive(Clone, Copy)]
struct Pair<T>(T, T);

impl<T: Unit> Unit for Pair<T> {
    #[inline(always)]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller has the bytes of both.
        unsafe { Pair(T::load(from), T::load(from.add(size_of::<T>()))) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller has the bytes of both.
        unsafe {
            self.0.store(to);
            self.1.store(to.add(size_of::<T>()));
        }
    }
}

#[inline(always)]
unsafe fn copy_ends<T: Unit>(to: *mut u8, from: *const u8, count: usize) {
    let last = count - size_of::<T>();
    // SAFETY: the count is at least a unit. Both are read before either is written.
    unsafe {
        let (head, tail) = (T::load(from), T::load(from.add(last)));
        head.store(to);
        tail.store(to.add(last));
    }
}

/// Copies at least four units, with aligned stores. It starts at the end that the copy does not
/// overwrite, and reads the two ends first, so the ranges may overlap.
#[inline(always)]
unsafe fn copy_long<T: Unit>(to: *mut u8, from: *const u8, count: usize) {
    let (unit, step) = (size_of::<T>(), 4 * size_of::<T>());
    // SAFETY: every offset lies between 0 and the count less what is moved there.
    unsafe {
        let block = |at| Pair::<Pair<T>>::load(from.add(at));
        if to.addr().wrapping_sub(from.addr()) >= count {
            let (head, tail) = (T::load(from), block(count - step));
            let mut at = unit - to.addr() % unit;
            while at < count - step {
                block(at).store(to.add(at));
                at += step;
            }
            tail.store(to.add(count - step));
            head.store(to);
        } else {
            let (head, tail) = (block(0), T::load(from.add(count - unit)));
            let mut end = count - (to.addr() + count) % unit;
            while end > step {
                end -= step;
                block(end).store(to.add(end));
            }
            head.store(to);
            tail.store(to.add(count - unit));
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn fill_ends<T: Unit>(to: *mut u8, unit: T, count: usize) {
    // SAFETY: the count is at least a unit.
    unsafe {
        unit.store(to);
        unit.store(to.add(count - size_of::<T>()));
    }
}

/// Fills at least one unit.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn fill<T: Unit>(to: *mut u8, unit: T, count: usize) {
    let (size, block) = (size_of::<T>(), Pair(Pair(unit, unit), Pair(unit, unit)));
    // SAFETY: every offset lies between 0 and the count less what is stored there.
    unsafe {
        if count <= 2 * size {
            return fill_ends(to, unit, count);
        } else if count <= 4 * size {
            return fill_ends(to, block.0, count);
        }
        unit.store(to);
        let mut at = size - to.addr() % size;
        while at < count - 4 * size {
            block.store(to.add(at));
            at += 4 * size;
        }
        block.store(to.add(count - 4 * size));
    }
}

/// Whether the next 32 bytes differ.
#[inline(always)]
unsafe fn differ(left: *const u8, right: *const u8) -> bool {
    // SAFETY: the caller has the bytes, and every CPU of the target has these instructions.
    unsafe {
        let (Pair(a, b), Pair(c, d)) = (Pair::<Vector>::load(left), Pair::<Vector>::load(right));
        #[cfg(target_arch = "x86_64")]
        {
            use core::arch::x86_64::{_mm_and_si128, _mm_cmpeq_epi8, _mm_movemask_epi8};
            _mm_movemask_epi8(_mm_and_si128(_mm_cmpeq_epi8(a, c), _mm_cmpeq_epi8(b, d))) != 0xffff
        }
        #[cfg(target_arch = "aarch64")]
        {
            use core::arch::aarch64::{veorq_u8, vmaxvq_u32, vorrq_u8, vreinterpretq_u32_u8};
            vmaxvq_u32(vreinterpretq_u32_u8(vorrq_u8(veorq_u8(a, c), veorq_u8(b, d)))) != 0
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86;

#[cfg(test)]
mod tests {
    use super::*;

    /// Every short length, and those about each border between two methods.
    fn counts() -> impl Iterator<Item = usize> {
        (0..300).chain([511, 512, 513, 1000, 2047, 2048, 2049, 4095, 4096, 4097, 9001])
    }

    fn pattern(length: usize) -> Vec<u8> {
        (0..length).map(|index| (index * 7 + index / 251) as u8).collect()
    }

    #[test]
    fn a_move_is_right_at_every_length_alignment_and_overlap() {
        for count in counts() {
            let original = pattern(2 * count + 300);
            for from in [0, 1, 31, 64, 133, count + 200] {
                for to in [0, 1, 2, 15, 32, 65, 130, count, count + 201] {
                    let (mut actual, mut expected) = (original.clone(), original.clone());
                    expected.copy_within(from..from + count, to);
                    let start = actual.as_mut_ptr();
                    // SAFETY: both ranges lie in the vector.
                    unsafe {
                        assert_eq!(memmove(start.add(to), start.add(from), count), start.add(to))
                    };
                    assert!(actual == expected, "{count} bytes from {from} to {to}");
                }
            }
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[test]
    fn a_fill_is_right_at_every_length_and_alignment() {
        for count in counts() {
            for to in 0..34 {
                let (mut actual, mut expected) = (pattern(count + 70), pattern(count + 70));
                expected[to..to + count].fill(0xc3);
                // SAFETY: the range lies in the vector.
                unsafe { memset(actual.as_mut_ptr().add(to), 0x7c3, count) };
                assert!(actual == expected, "{count} bytes at {to}");
            }
        }
    }

    #[test]
    fn the_first_difference_decides_a_comparison() {
        for count in counts() {
            let left = pattern(count + 1);
            // The last round changes only what lies beyond the count.
            for first in 0..=count {
                let mut right = left.clone();
                right[first] ^= 0x80;
                right[first + 1..].iter_mut().take(40).for_each(|byte| *byte = !*byte);
                // SAFETY: both are longer than the count.
                let actual = unsafe { memcmp(left.as_ptr(), right.as_ptr(), count) };
                assert_eq!(actual.cmp(&0), left[..count].cmp(&right[..count]), "{count}, {first}");
            }
        }
    }
}
