//! Allocation by size. Small blocks have no header: they are cut from chunks, and go back to a
//! free list per size. Objects, GMP and Rust's own collections all come here.

use core::cell::{Cell, UnsafeCell};
use core::ffi::c_void;
use core::ptr::{self, NonNull};

use collie_abi::layout::{Heap, MAX_SMALL_SIZE};

use super::large;
use crate::global::Global;

#[unsafe(no_mangle)]
pub extern "C" fn collie_allocate(size: u64) -> NonNull<u8> {
    allocate_words(size as usize / WORD)
}

/// An uninitialised block that is aligned to 8 bytes.
#[inline]
pub fn allocate(size: usize) -> NonNull<u8> {
    allocate_words(words(size))
}

/// # Safety
/// The block was allocated with this size, and is not used again.
#[inline]
pub unsafe fn deallocate(block: NonNull<u8>, size: usize) {
    // SAFETY: by the caller's promise.
    unsafe { deallocate_words(block, words(size)) }
}

/// # Safety
/// The block was allocated with `8 * words` bytes, and is not used again.
#[inline]
pub unsafe fn deallocate_words(block: NonNull<u8>, words: usize) {
    HEAP.live_words.set(HEAP.live_words.get() - words);
    // SAFETY: a small block has room for the link, and `small_words` bounds the index.
    unsafe {
        if words > CHUNK.small_words.get() {
            return large::deallocate(block);
        }
        block.cast().write(HEAP.free_lists.get_unchecked(words).replace(block.as_ptr()));
    }
}

/// # Safety
/// The block was allocated with `old_size`, and only the result is used from here on.
pub unsafe fn reallocate(block: NonNull<u8>, old_size: usize, size: usize) -> NonNull<u8> {
    let (old_words, new_words) = (words(old_size), words(size));
    // SAFETY: by the caller's promise; the copy fits both blocks.
    unsafe {
        if old_words.min(new_words) > CHUNK.small_words.get() {
            HEAP.live_words.set(HEAP.live_words.get() - old_words + new_words);
            return large::reallocate(block, new_words * WORD);
        }
        let moved = allocate_words(new_words);
        moved.copy_from_nonoverlapping(block, old_size.min(size));
        deallocate_words(block, old_words);
        moved
    }
}

#[inline]
pub fn live_bytes() -> usize {
    HEAP.live_words.get() * WORD
}

/// Takes every block from `malloc`, where valgrind can watch it. Call it before anything is allocated.
pub fn use_only_c_library() {
    CHUNK.small_words.set(0);
    large::use_c_library();
}

/// Makes GMP allocate here, so that it is fast, counted, and never aborts.
pub fn serve_gmp() {
    extern "C" fn gmp_allocate(size: usize) -> *mut c_void {
        allocate(size).as_ptr().cast()
    }
    unsafe extern "C" fn gmp_reallocate(block: *mut c_void, old: usize, new: usize) -> *mut c_void {
        // SAFETY: GMP passes a block of ours with its size.
        unsafe { reallocate(NonNull::new_unchecked(block.cast()), old, new).as_ptr().cast() }
    }
    unsafe extern "C" fn gmp_free(block: *mut c_void, size: usize) {
        // SAFETY: GMP passes a block of ours with its size.
        unsafe { deallocate(NonNull::new_unchecked(block.cast()), size) }
    }
    // SAFETY: GMP has allocated nothing yet.
    unsafe {
        gmp_mpfr_sys::gmp::set_memory_functions(
            Some(gmp_allocate),
            Some(gmp_reallocate),
            Some(gmp_free),
        );
    }
}

pub const WORD: usize = 8;
const CHUNK_WORDS: usize = 32 * 1024;

#[unsafe(export_name = "collie_heap")]
static HEAP: Global<Heap> = Global(Heap {
    live_words: Cell::new(0),
    free_lists: [const { Cell::new(ptr::null_mut()) }; MAX_SMALL_SIZE / WORD + 1],
});

/// What is left of the newest chunk.
struct Chunk {
    next: Cell<NonNull<u64>>,
    words_left: Cell<usize>,
    /// The size of the largest block that is cut from a chunk.
    small_words: Cell<usize>,
}

/// A short program needs no other, and so never wakes mimalloc.
static FIRST_CHUNK: Global<UnsafeCell<[u64; CHUNK_WORDS]>> =
    Global(UnsafeCell::new([0; CHUNK_WORDS]));

static CHUNK: Global<Chunk> = Global(Chunk {
    next: Cell::new(NonNull::new(FIRST_CHUNK.0.get()).unwrap().cast()),
    words_left: Cell::new(CHUNK_WORDS),
    small_words: Cell::new(MAX_SMALL_SIZE / WORD),
});

#[inline]
fn words(size: usize) -> usize {
    size.div_ceil(WORD).max(1)
}

#[inline]
fn allocate_words(words: usize) -> NonNull<u8> {
    if let Some(free_list) = HEAP.free_lists.get(words)
        && let Some(block) = NonNull::new(free_list.get())
    {
        // SAFETY: a free block starts with the link to the next.
        free_list.set(unsafe { block.cast().read() });
        HEAP.live_words.set(HEAP.live_words.get() + words);
        return block;
    }
    allocate_fresh(words)
}

#[inline(never)]
fn allocate_fresh(words: usize) -> NonNull<u8> {
    HEAP.live_words.set(HEAP.live_words.get() + words);
    if words > CHUNK.small_words.get() {
        return large::allocate(words * WORD);
    }
    if words > CHUNK.words_left.get() {
        CHUNK.next.set(large::allocate(CHUNK_WORDS * WORD).cast());
        CHUNK.words_left.set(CHUNK_WORDS);
    }
    let block = CHUNK.next.get();
    // SAFETY: the chunk has so many words left.
    CHUNK.next.set(unsafe { block.add(words) });
    CHUNK.words_left.set(CHUNK.words_left.get() - words);
    block.cast()
}

/// The test harness has threads, so it keeps Rust's own allocator.
#[cfg(not(test))]
mod for_rust {
    use core::alloc::{GlobalAlloc, Layout};
    use core::ptr::NonNull;

    use super::{WORD, allocate, deallocate, reallocate};

    struct Allocator;

    #[global_allocator]
    static ALLOCATOR: Allocator = Allocator;

    // SAFETY: blocks are aligned to a word, and stricter layouts go to the C library.
    unsafe impl GlobalAlloc for Allocator {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            if layout.align() <= WORD {
                return allocate(layout.size()).as_ptr();
            }
            // SAFETY: the alignment is a power of two.
            let block = unsafe { libc::memalign(layout.align(), layout.size()) };
            if block.is_null() { crate::process::exit::out_of_memory() } else { block.cast() }
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            // SAFETY: the layout is the one that `alloc` saw.
            unsafe {
                if layout.align() <= WORD {
                    deallocate(NonNull::new_unchecked(block), layout.size());
                } else {
                    libc::free(block.cast());
                }
            }
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            // SAFETY: the layout is the one that `alloc` saw, and the copy fits both blocks.
            unsafe {
                if layout.align() <= WORD {
                    return reallocate(NonNull::new_unchecked(block), layout.size(), size).as_ptr();
                }
                let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                moved.copy_from_nonoverlapping(block, layout.size().min(size));
                self.dealloc(block, layout);
                moved
            }
        }
    }
}
