//! Compares, hashes and searches strings.

use core::hash::Hasher;

use foldhash::SharedSeed;
use foldhash::fast::FoldHasher;
use memchr::memmem;

use super::{Text, Units, short};
use crate::Borrowed;
use crate::state::SetOnce;

static SEED: SetOnce<u64> = SetOnce::new(0);

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_equal(left: Borrowed<Text>, right: Borrowed<Text>) -> bool {
    left.0 == right.0 || left.shift() == right.shift() && short::equal(left.bytes(), right.bytes())
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_compare(left: Borrowed<Text>, right: Borrowed<Text>) -> i32 {
    if left.shift() == 0 && right.shift() == 0 {
        return short::compare(left.bytes(), right.bytes()) as i32;
    }
    left.code_points().cmp(right.code_points()) as i32
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_hash(text: Borrowed<Text>) -> u64 {
    hash_bytes(text.bytes())
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_packed(text: Borrowed<Text>) -> i64 {
    match text.units() {
        Units::Narrow(bytes) if (1..8).contains(&bytes.len()) => {
            let packed = bytes.iter().rfold(0, |packed, &byte| packed << 8 | i64::from(byte));
            packed | (bytes.len() as i64 - 1) << 56
        }
        _ => -1,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_hash_seed() -> u64 {
    SEED.get()
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_find(text: Borrowed<Text>, part: Borrowed<Text>, start: i64) -> i64 {
    search(&text, &part, |bytes, needle, width| {
        let mut from = (start as usize).checked_mul(width)?;
        loop {
            let rest = bytes.get(from..)?;
            from += match needle {
                [byte] => memchr::memchr(*byte, rest)?,
                _ => memmem::find(rest, needle)?,
            };
            if from.is_multiple_of(width) {
                return Some(from);
            }
            from = from.next_multiple_of(width);
        }
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_find_last(text: Borrowed<Text>, part: Borrowed<Text>) -> i64 {
    search(&text, &part, |mut bytes, needle, width| {
        loop {
            let offset = memmem::rfind(bytes, needle)?;
            if offset.is_multiple_of(width) {
                return Some(offset);
            }
            bytes = &bytes[..offset + needle.len() - 1];
        }
    })
}

/// # Safety
/// The program has not started.
pub unsafe fn seed_hashes(seed: u64) {
    // SAFETY: by the caller's promise.
    unsafe { SEED.set(seed) };
}

#[inline]
pub fn hash_bytes(bytes: &[u8]) -> u64 {
    let mut hasher = FoldHasher::with_seed(SEED.get(), SharedSeed::global_fixed());
    hasher.write(bytes);
    hasher.finish()
}

/// Gives `find` the bytes of both strings at one width, and turns its offset into an index.
/// It must pass over a match that starts inside a code point.
fn search(text: &Text, part: &Text, find: impl Fn(&[u8], &[u8], usize) -> Option<usize>) -> i64 {
    let shift = text.shift();
    if part.shift() > shift {
        return -1;
    }
    let widened = (part.shift() < shift).then(|| {
        let mut widened = Text::with_capacity(part.length(), shift);
        widened.push_units(part.units());
        widened
    });
    let needle = widened.as_ref().unwrap_or(part).bytes();
    find(text.bytes(), needle, 1 << shift).map_or(-1, |offset| (offset >> shift) as i64)
}
