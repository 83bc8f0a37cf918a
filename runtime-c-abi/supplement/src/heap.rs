//! A heap with boundary tags and segregated lists, after Masmano's TLSF: every operation takes
//! constant time.
//!
//! Memory comes from the kernel in regions. A region is a row of chunks, and an empty one that marks
//! its end. Each chunk knows its own size and that of the chunk before it, so a freed chunk merges
//! with free neighbours at once, and no two free chunks ever touch:
//!
//! ```text
//! | 0, 64 used | block | 64, 4096 free | links | 4096, 0 used |
//! ```
//!
//! A large block has a region to itself, which the kernel can move without copying. A region that
//! is wholly free goes back to the kernel, unless little memory is idle.

use core::ptr::{self, null_mut};

use crate::system::{self, MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, PROT_READ, PROT_WRITE};

/// The two sizes at the start of a chunk. It is also the alignment of a block.
const HEADER: usize = 16;
const SMALLEST_CHUNK: usize = size_of::<Chunk>();
const USED: usize = 1;

const SMALLEST_REGION: usize = 1 << 20;
/// A multiple of every page size.
const REGION_STEP: usize = 64 << 10;
/// So much may lie in wholly free regions, for a loop that needs its buffers again.
const MOST_IDLE: usize = 8 << 20;
/// More than any address space, and far from overflowing.
const TOO_LARGE: usize = 1 << 56;

/// Four lists for each power of two from 32 on. The last takes all from 1.75 MB on.
const LISTS: usize = 64;

#[repr(C)]
struct Chunk {
    /// 0 for the first of a region.
    size_before: usize,
    size_and_used: usize,
    /// The links of a free chunk. In a used one, the block starts here.
    next: *mut Chunk,
    previous: *mut Chunk,
}

pub struct Heap {
    lists: [*mut Chunk; LISTS],
    /// A bit for each list that is not empty.
    occupied: u64,
    /// The bytes in wholly free regions.
    idle: usize,
}

// SAFETY, for all below: a chunk's sizes lead to its neighbours in the same region, and a list
// holds only free chunks. Blocks are those that this heap has given out.
#[allow(unsafe_op_in_unsafe_fn)]
impl Heap {
    pub const EMPTY: Heap = Heap { lists: [null_mut(); LISTS], occupied: 0, idle: 0 };

    #[inline(never)]
    pub fn allocate(&mut self, size: usize) -> Option<*mut u8> {
        let size = chunk_size(size)?;
        // SAFETY: the chunk is in no list, and is large enough.
        unsafe {
            let chunk = self.take(size).or_else(|| self.grow(size))?;
            Some(self.keep_start(chunk, size))
        }
    }

    pub fn allocate_aligned(&mut self, alignment: usize, size: usize) -> Option<*mut u8> {
        let size = chunk_size(size)?;
        let block = self.allocate(size.checked_add(alignment)?.checked_add(SMALLEST_CHUNK)?)?;
        // What is skipped has to be a chunk itself.
        let earliest = block.addr() + SMALLEST_CHUNK;
        let skipped = SMALLEST_CHUNK + (earliest.wrapping_neg() & (alignment - 1));
        // SAFETY: both parts lie in the new block.
        unsafe {
            let (front, chunk) = (chunk_of(block), chunk_of(block.add(skipped)));
            set_size(chunk, size_of_chunk(front) - skipped, USED);
            set_size(front, skipped, USED);
            self.release(front);
            Some(self.keep_start(chunk, size))
        }
    }

    pub unsafe fn reallocate(&mut self, block: *mut u8, wanted: usize) -> Option<*mut u8> {
        let (mut chunk, size) = (chunk_of(block), chunk_size(wanted)?);
        let (old_size, after) = (size_of_chunk(chunk), following(chunk));
        let spare = if is_free(after) { size_of_chunk(after) } else { 0 };
        let end = after.byte_add(spare);
        let is_alone = (*chunk).size_before == 0 && size_of_chunk(end) == 0;
        let room = old_size + spare;
        if room < size && !is_alone {
            let moved = self.allocate(wanted)?;
            ptr::copy_nonoverlapping(block, moved, old_size - HEADER);
            self.release(chunk);
            return Some(moved);
        }
        if spare > 0 {
            self.unlink(after);
            set_size(chunk, room, USED);
        }
        if is_alone && (room < size || region_size(size) < room / 2) {
            let (old, new) = (room + HEADER, region_size(size));
            let moved = system::mremap(chunk.cast(), old, new, system::MREMAP_MAYMOVE);
            if moved.addr() != MAP_FAILED {
                chunk = lay_out(moved, new);
            } else if room < size {
                return None;
            }
        }
        Some(self.keep_start(chunk, size))
    }

    pub unsafe fn free(&mut self, block: *mut u8) {
        self.release(chunk_of(block));
    }

    #[inline(never)]
    pub unsafe fn drop_idle_regions(&mut self) {
        for index in list_of(SMALLEST_REGION - HEADER)..LISTS {
            let mut next = *self.list(index);
            while !next.is_null() && self.idle > 0 {
                let chunk = next;
                next = (*chunk).next;
                if fills_region(chunk) {
                    self.unlink(chunk);
                    unmap(chunk);
                }
            }
        }
    }

    /// Takes a free chunk of at least this size out of its list.
    unsafe fn take(&mut self, size: usize) -> Option<*mut Chunk> {
        // The first of its own list may do, and any of a later list does.
        let own = list_of(size);
        let mut chunk = *self.list(own);
        if chunk.is_null() || size_of_chunk(chunk) < size {
            let later = self.occupied >> own >> 1;
            if later == 0 {
                return None;
            }
            chunk = *self.list(own + 1 + later.trailing_zeros() as usize);
        }
        self.unlink(chunk);
        Some(chunk)
    }

    #[cold]
    unsafe fn grow(&mut self, size: usize) -> Option<*mut Chunk> {
        // Idle regions are all too small, and should not add to the peak.
        self.drop_idle_regions();
        let (size, flags) = (region_size(size), MAP_PRIVATE | MAP_ANONYMOUS);
        let region = system::mmap(null_mut(), size, PROT_READ | PROT_WRITE, flags, -1, 0);
        (region.addr() != MAP_FAILED).then(|| lay_out(region, size))
    }

    /// Uses so much of a chunk that is in no list, and frees the rest. Gives the block.
    #[inline(never)]
    unsafe fn keep_start(&mut self, chunk: *mut Chunk, size: usize) -> *mut u8 {
        let rest = size_of_chunk(chunk) - size;
        // A small block beside a large one would keep its region from moving and from going.
        if rest < SMALLEST_CHUNK || (size >= SMALLEST_REGION && rest < REGION_STEP) {
            (*chunk).size_and_used |= USED;
        } else {
            set_size(chunk, size, USED);
            set_size(following(chunk), rest, USED);
            self.release(following(chunk));
        }
        chunk.byte_add(HEADER).cast()
    }

    #[inline(never)]
    unsafe fn release(&mut self, mut chunk: *mut Chunk) {
        let (mut size, after) = (size_of_chunk(chunk), following(chunk));
        if is_free(after) {
            self.unlink(after);
            size += size_of_chunk(after);
        }
        // The first of a region finds itself, which is still in use.
        let before = chunk.byte_sub((*chunk).size_before);
        if is_free(before) {
            self.unlink(before);
            size += size_of_chunk(before);
            chunk = before;
        }
        set_size(chunk, size, 0);
        if fills_region(chunk) {
            if self.idle + size > MOST_IDLE {
                return unmap(chunk);
            }
            self.idle += size;
        }
        let index = list_of(size);
        let next = ptr::replace(self.list(index), chunk);
        ((*chunk).next, (*chunk).previous) = (next, null_mut());
        if !next.is_null() {
            (*next).previous = chunk;
        }
        self.occupied |= 1 << index;
    }

    #[inline(never)]
    unsafe fn unlink(&mut self, chunk: *mut Chunk) {
        let (next, previous, size) = ((*chunk).next, (*chunk).previous, size_of_chunk(chunk));
        if !next.is_null() {
            (*next).previous = previous;
        }
        if previous.is_null() {
            *self.list(list_of(size)) = next;
            self.occupied &= !(u64::from(next.is_null()) << list_of(size));
        } else {
            (*previous).next = next;
        }
        if fills_region(chunk) {
            self.idle -= size;
        }
    }

    fn list(&mut self, index: usize) -> &mut *mut Chunk {
        &mut self.lists[index % LISTS]
    }
}

pub unsafe fn usable_size(block: *mut u8) -> usize {
    // SAFETY: a block follows its header.
    unsafe { size_of_chunk(chunk_of(block)) - HEADER }
}

fn chunk_size(block_size: usize) -> Option<usize> {
    (block_size < TOO_LARGE)
        .then(|| ((block_size + 2 * HEADER - 1) & !(HEADER - 1)).max(SMALLEST_CHUNK))
}

fn region_size(chunk_size: usize) -> usize {
    ((chunk_size + HEADER + REGION_STEP - 1) & !(REGION_STEP - 1)).max(SMALLEST_REGION)
}

/// By the highest three bits of the size.
fn list_of(size: usize) -> usize {
    let power = (usize::BITS - 1 - (size | SMALLEST_CHUNK).leading_zeros()) as usize;
    ((power - SMALLEST_CHUNK.ilog2() as usize) * 4 + (size >> (power - 2)) % 4).min(LISTS - 1)
}

/// Makes one used chunk of a region.
unsafe fn lay_out(region: *mut u8, size: usize) -> *mut Chunk {
    let chunk = region.cast::<Chunk>();
    // SAFETY: the chunk and the header that marks the end fill the region.
    unsafe {
        (*chunk).size_before = 0;
        set_size(chunk, size - HEADER, USED);
        (*following(chunk)).size_and_used = USED;
    }
    chunk
}

unsafe fn unmap(chunk: *mut Chunk) {
    // SAFETY: the chunk fills its region, and is in no list. C's `free` leaves `errno` alone.
    system::keeping_errno(|| unsafe {
        system::munmap(chunk.cast(), size_of_chunk(chunk) + HEADER);
    });
}

unsafe fn set_size(chunk: *mut Chunk, size: usize, used: usize) {
    // SAFETY: a header follows at this distance.
    unsafe {
        (*chunk).size_and_used = size | used;
        (*chunk.byte_add(size)).size_before = size;
    }
}

fn chunk_of(block: *mut u8) -> *mut Chunk {
    block.wrapping_sub(HEADER).cast()
}

unsafe fn size_of_chunk(chunk: *mut Chunk) -> usize {
    // SAFETY: it has a header.
    unsafe { (*chunk).size_and_used & !USED }
}

unsafe fn is_free(chunk: *mut Chunk) -> bool {
    // SAFETY: it has a header.
    unsafe { (*chunk).size_and_used & USED == 0 }
}

unsafe fn following(chunk: *mut Chunk) -> *mut Chunk {
    // SAFETY: a header follows every chunk.
    unsafe { chunk.byte_add(size_of_chunk(chunk)) }
}

unsafe fn fills_region(chunk: *mut Chunk) -> bool {
    // SAFETY: a header follows every chunk.
    unsafe { (*chunk).size_before == 0 && size_of_chunk(following(chunk)) == 0 }
}

#[cfg(test)]
mod tests {
    use core::slice;

    use super::*;

    struct Block {
        start: *mut u8,
        size: usize,
        byte: u8,
    }

    impl Block {
        fn bytes(&mut self) -> &mut [u8] {
            // SAFETY: the heap gave this many bytes.
            unsafe { slice::from_raw_parts_mut(self.start, self.size) }
        }

        fn check(&mut self, count: usize) {
            let expected = vec![self.byte; count];
            assert!(self.bytes()[..count] == expected, "a block was overwritten");
        }
    }

    #[test]
    fn random_blocks_keep_their_bytes_and_all_memory_comes_back() {
        let mut state = 1u64;
        let mut below = |bound: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as usize % bound
        };
        let mut heap = Heap::EMPTY;
        let mut blocks: Vec<Block> = Vec::new();
        for round in 0..30_000 {
            let bits = if below(30) == 0 { below(24) } else { below(17) };
            let size = below(1 << bits);
            let mut old =
                (blocks.len() > below(400)).then(|| blocks.swap_remove(below(blocks.len())));
            old.iter_mut().for_each(|old| old.check(old.size));
            // SAFETY: each block is given back once.
            let start = unsafe {
                match (old, below(2)) {
                    (Some(old), 0) => {
                        heap.free(old.start);
                        continue;
                    }
                    (Some(old), _) => {
                        let start = heap.reallocate(old.start, size).unwrap();
                        Block { start, size, ..old }.check(old.size.min(size));
                        start
                    }
                    (None, 0) => heap.allocate(size).unwrap(),
                    (None, _) => {
                        let alignment = 1 << below(14);
                        let start = heap.allocate_aligned(alignment, size).unwrap();
                        assert_eq!(start.addr() % alignment, 0);
                        start
                    }
                }
            };
            // SAFETY: it is a block of this heap.
            assert!(start.addr() % HEADER == 0 && unsafe { usable_size(start) } >= size);
            let mut block = Block { start, size, byte: round as u8 };
            block.bytes().fill(round as u8);
            blocks.push(block);
        }
        let mut idle = 0;
        // SAFETY: each block is given back once, and the lists hold chunks.
        unsafe {
            blocks.iter().for_each(|block| heap.free(block.start));
            for mut chunk in heap.lists {
                while !chunk.is_null() {
                    assert!(fills_region(chunk));
                    idle += size_of_chunk(chunk);
                    chunk = (*chunk).next;
                }
            }
        }
        assert!(idle == heap.idle && idle <= MOST_IDLE);
    }

    #[test]
    fn a_size_that_cannot_be_had_leaves_the_block_as_it_was() {
        let mut heap = Heap::EMPTY;
        let mut block = Block { start: heap.allocate(100).unwrap(), size: 100, byte: 7 };
        block.bytes().fill(7);
        for size in [usize::MAX, TOO_LARGE - 1] {
            assert_eq!(heap.allocate(size), None);
            assert_eq!(heap.allocate_aligned(1 << 63, size), None);
            // SAFETY: it is a block of this heap.
            assert_eq!(unsafe { heap.reallocate(block.start, size) }, None);
        }
        block.check(100);
    }
}
