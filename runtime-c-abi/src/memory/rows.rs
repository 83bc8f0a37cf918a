//! The blocks that hold the rows of lists.
//!
//! Lists of one length get blocks that lie a power of two apart, so that a column of a matrix
//! would compete for a few sets of the cache. Each such block therefore starts at a varying offset,
//! as in Bonwick's slab colouring. The word before the rows holds the offset.

use core::ops::RangeInclusive;
use core::ptr::NonNull;

use super::heap;

const STAGGERED: RangeInclusive<usize> = 1024..=128 * 1024;
const CACHE_LINE: usize = 64;

#[inline]
pub fn allocate(size: usize) -> NonNull<u8> {
    if STAGGERED.contains(&size) { allocate_staggered(size) } else { heap::allocate(size) }
}

/// # Safety
/// The rows were allocated here with this size, and are not used again.
#[inline]
pub unsafe fn deallocate(rows: NonNull<u8>, size: usize) {
    // SAFETY: by the caller's promise, the size tells how the block was made.
    unsafe {
        if !STAGGERED.contains(&size) {
            return heap::deallocate(rows, size);
        }
        heap::deallocate(rows.sub(rows.cast::<usize>().sub(1).read()), size + spare(size));
    }
}

/// # Safety
/// The rows were allocated here with `old_size`, and only the result is used from here on.
pub unsafe fn reallocate(rows: NonNull<u8>, old_size: usize, size: usize) -> NonNull<u8> {
    // SAFETY: by the caller's promise; the copy fits both blocks.
    unsafe {
        if !STAGGERED.contains(&old_size) && !STAGGERED.contains(&size) {
            return heap::reallocate(rows, old_size, size);
        }
        let moved = allocate(size);
        moved.copy_from_nonoverlapping(rows, old_size.min(size));
        deallocate(rows, old_size);
        moved
    }
}

#[inline(never)]
fn allocate_staggered(size: usize) -> NonNull<u8> {
    const GOLDEN_RATIO: usize = 0x9E37_79B9_7F4A_7C15;
    let block = heap::allocate(size + spare(size));
    let hash = block.addr().get().wrapping_mul(GOLDEN_RATIO) >> 48;
    let offset = CACHE_LINE * (1 + hash % (spare(size) / CACHE_LINE));
    // SAFETY: the offset is at least a word, and at most the spare room.
    unsafe {
        block.add(offset).cast::<usize>().sub(1).write(offset);
        block.add(offset)
    }
}

fn spare(size: usize) -> usize {
    (size / 8).min(64 * CACHE_LINE)
}
