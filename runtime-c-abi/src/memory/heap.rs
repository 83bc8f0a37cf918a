//! Allocation by size. Small blocks have no header: they are cut from pages, and go back to a
//! free list per size. Objects, GMP and Rust's own collections all come here.

use core::cell::Cell;
use core::ffi::c_void;
use core::ptr::{self, NonNull};

use super::{chores, large, pages, surplus};
use crate::state::{PerThread, SetOnce};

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
    // SAFETY: by the caller's promise.
    unsafe {
        if is_small(words) {
            deallocate_small(block, words)
        } else {
            deallocate_large(block, words)
        }
    }
}

/// Whether blocks of this size are cut from pages.
#[inline(always)]
pub fn is_small(words: usize) -> bool {
    words <= SMALL_WORDS.get()
}

/// # Safety
/// As for `deallocate_words`, and the size is small.
#[inline(always)]
pub unsafe fn deallocate_small(block: NonNull<u8>, words: usize) {
    HEAP.freed_words.set(freed_words() + words as u64);
    // SAFETY: a block has room for the link, and `SMALL_WORDS` bounds the index.
    unsafe { block.cast().write(HEAP.free_lists.get_unchecked(words).replace(block.as_ptr())) };
}

/// # Safety
/// The block was allocated with `old_size`, and only the result is used from here on.
pub unsafe fn reallocate(block: NonNull<u8>, old_size: usize, size: usize) -> NonNull<u8> {
    let (old_words, new_words) = (words(old_size), words(size));
    // SAFETY: by the caller's promise; the copy fits both blocks.
    unsafe {
        if !is_small(old_words.min(new_words)) {
            count_large(old_words, new_words);
            return large::reallocate(block, old_words * WORD, new_words * WORD);
        }
        let moved = allocate_words(new_words);
        moved.copy_from_nonoverlapping(block, old_size.min(size));
        deallocate_words(block, old_words);
        moved
    }
}

/// Since the start. Such totals cost no more to keep than their difference, and serve as clocks.
#[inline(always)]
pub fn allocated_words() -> u64 {
    HEAP.allocated_words.get()
}

#[inline(always)]
pub fn freed_words() -> u64 {
    HEAP.freed_words.get()
}

pub fn live_bytes() -> usize {
    (allocated_words() - freed_words()) as usize * WORD
}

pub fn live_large_bytes() -> usize {
    HEAP.large_words.get() * WORD
}

pub fn live_small_bytes() -> usize {
    live_bytes() - live_large_bytes()
}

/// Takes a block off its free list, without counting it as allocated.
#[inline(always)]
pub(super) fn take_free_block(words: usize) -> Option<NonNull<u8>> {
    let free_list = HEAP.free_lists.get(words)?;
    let block = NonNull::new(free_list.get())?;
    // SAFETY: a free block starts with the link to the next.
    free_list.set(unsafe { block.cast().read() });
    Some(block)
}

/// Takes every block from `malloc`, where valgrind can watch it.
///
/// # Safety
/// The program has not started, and nothing is allocated.
pub unsafe fn use_only_c_library() {
    // SAFETY: by the caller's promise.
    unsafe { SMALL_WORDS.set(0) };
}

/// Makes GMP allocate here, so that it is fast, counted, and never aborts.
#[unsafe(no_mangle)]
pub extern "C" fn collie_serve_gmp() {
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
/// The largest block that has a free list.
const MAX_SMALL_SIZE: usize = 512;

/// The sizes in words that have a free list, counting 0.
pub(super) const SIZE_CLASSES: usize = MAX_SMALL_SIZE / WORD + 1;

struct Heap {
    allocated_words: Cell<u64>,
    freed_words: Cell<u64>,
    /// The part of the live words that is in large blocks.
    large_words: Cell<usize>,
    /// By size in words: the first free block, or null. Each block starts with the rest of its list.
    free_lists: [Cell<*mut u8>; SIZE_CLASSES],
}

static HEAP: PerThread<Heap> = PerThread::new(Heap {
    allocated_words: Cell::new(0),
    freed_words: Cell::new(0),
    large_words: Cell::new(0),
    free_lists: [const { Cell::new(ptr::null_mut()) }; SIZE_CLASSES],
});

/// The size of the largest block that is cut from a page.
static SMALL_WORDS: SetOnce<usize> = SetOnce::new(MAX_SMALL_SIZE / WORD);

#[inline]
fn words(size: usize) -> usize {
    size.div_ceil(WORD).max(1)
}

#[inline]
fn allocate_words(words: usize) -> NonNull<u8> {
    let Some(block) = take_free_block(words) else { return allocate_fresh(words) };
    HEAP.allocated_words.set(allocated_words() + words as u64);
    block
}

#[inline(never)]
extern "C" fn allocate_fresh(words: usize) -> NonNull<u8> {
    if !is_small(words) {
        count_large(0, words);
        return large::allocate(words * WORD);
    }
    let first = pages::refill(words);
    assert!(HEAP.free_lists[words].replace(first.as_ptr()).is_null());
    allocate_words(words)
}

#[inline(never)]
unsafe fn deallocate_large(block: NonNull<u8>, words: usize) {
    count_large(words, 0);
    // SAFETY: by the promise of the caller of `deallocate_words`.
    unsafe { large::deallocate(block, words * WORD) }
}

/// Counts a large block that changes its size, from or to 0 too.
fn count_large(old_words: usize, words: usize) {
    if words > old_words {
        surplus::make_way_for((words - old_words) * WORD);
    }
    if words > old_words + chores::BYTES_BETWEEN_CHORES / WORD {
        chores::request();
    }
    HEAP.allocated_words.set(allocated_words() + words.saturating_sub(old_words) as u64);
    HEAP.freed_words.set(freed_words() + old_words.saturating_sub(words) as u64);
    HEAP.large_words.set(HEAP.large_words.get() - old_words + words);
}

/// The test harness sends values between its threads, so it keeps Rust's own allocator.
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
