//! Copies and compares bytes. Most strings are so short that a call into the C library would cost
//! more than the work, so up to 16 bytes go as two pieces that may overlap.

use core::cmp::Ordering;

/// # Safety
/// The target has room for the bytes, and lies apart from them.
#[inline(always)]
pub unsafe fn copy(bytes: &[u8], target: *mut u8) {
    #[inline(always)]
    unsafe fn copy_ends<const N: usize>(bytes: &[u8], target: *mut u8) {
        for start in [0, bytes.len() - N] {
            // SAFETY: there are at least `N` bytes.
            unsafe { target.add(start).copy_from_nonoverlapping(bytes.as_ptr().add(start), N) }
        }
    }
    // SAFETY: by the caller's promise.
    unsafe {
        match bytes.len() {
            17.. => target.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()),
            8.. => copy_ends::<8>(bytes, target),
            4.. => copy_ends::<4>(bytes, target),
            2.. => copy_ends::<2>(bytes, target),
            1 => copy_ends::<1>(bytes, target),
            0 => {}
        }
    }
}

#[inline(always)]
pub fn equal(left: &[u8], right: &[u8]) -> bool {
    fn ends_equal<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        left.first_chunk::<N>() == right.first_chunk()
            && left.last_chunk::<N>() == right.last_chunk()
    }
    left.len() == right.len()
        && match left.len() {
            17.. => left == right,
            8.. => ends_equal::<8>(left, right),
            4.. => ends_equal::<4>(left, right),
            2.. => ends_equal::<2>(left, right),
            _ => left.first() == right.first(),
        }
}

#[inline(always)]
pub fn compare(left: &[u8], right: &[u8]) -> Ordering {
    match (left.first_chunk(), right.first_chunk()) {
        (Some(&a), Some(&b)) if a != b => u64::from_be_bytes(a).cmp(&u64::from_be_bytes(b)),
        (Some(_), Some(_)) => left.cmp(right),
        _ => left.iter().cmp(right),
    }
}

#[inline]
pub fn is_ascii(bytes: &[u8]) -> bool {
    let Some(&last) = bytes.last_chunk() else {
        return bytes.iter().fold(0, |bits, byte| bits | byte).is_ascii();
    };
    let words = bytes.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word));
    words.fold(u64::from_ne_bytes(last), |bits, word| bits | word) & 0x8080_8080_8080_8080 == 0
}
