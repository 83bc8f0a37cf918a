//! Blocks that are mappings of their own, on huge pages. The kernel moves one without copying, so a
//! growing list never needs its memory twice.

use core::cell::Cell;
use core::ffi::c_void;
use core::ptr::{self, NonNull};

use crate::state::PerThread;

/// Gives null if there is no memory.
pub fn allocate(size: usize) -> *mut c_void {
    // SAFETY: nothing uses the spare mapping, and a new one touches nothing else.
    unsafe {
        if let Some((spare, spare_size)) = SPARE.take() {
            return reallocate(spare, spare_size, size);
        }
        let block = map(rounded(size));
        if !block.is_null() {
            libc::madvise(block, rounded(size), libc::MADV_HUGEPAGE);
        }
        block
    }
}

/// A mapping of the size and alignment of a huge page.
pub fn map_aligned() -> Option<NonNull<u8>> {
    // SAFETY: only parts of the new mappings are unmapped.
    unsafe {
        // Recent kernels align it unasked, and older ones put it right beside the last.
        let first_try = map(HUGE_PAGE_SIZE);
        if first_try.addr().is_multiple_of(HUGE_PAGE_SIZE) {
            return NonNull::new(first_try.cast());
        }
        libc::munmap(first_try, HUGE_PAGE_SIZE);
        let wide = NonNull::new(map(2 * HUGE_PAGE_SIZE))?;
        let before = HUGE_PAGE_SIZE - wide.addr().get() % HUGE_PAGE_SIZE;
        libc::munmap(wide.as_ptr(), before);
        if before < HUGE_PAGE_SIZE {
            libc::munmap(wide.as_ptr().add(before + HUGE_PAGE_SIZE), HUGE_PAGE_SIZE - before);
        }
        Some(wide.add(before).cast())
    }
}

/// # Safety
/// The block came from this module with the old size, and is not used again.
pub unsafe fn reallocate(block: *mut c_void, old_size: usize, size: usize) -> *mut c_void {
    if rounded(old_size) == rounded(size) {
        return block;
    }
    drop_spare();
    // SAFETY: by the caller's promise.
    or_null(unsafe { libc::mremap(block, rounded(old_size), rounded(size), libc::MREMAP_MAYMOVE) })
}

/// # Safety
/// The block came from this module with this size, and is not used again.
pub unsafe fn deallocate(block: *mut c_void, size: usize) {
    drop_spare();
    SPARE.set(Some((block, size)));
    if size > LARGEST_SPARE_SIZE {
        drop_spare();
    }
}

/// A multiple of every ordinary page size too.
pub const HUGE_PAGE_SIZE: usize = 2 << 20;
const LARGEST_SPARE_SIZE: usize = 32 << 20;

/// The block that was freed last. A loop that makes a list per round then needs no new pages.
static SPARE: PerThread<Cell<Option<(*mut c_void, usize)>>> = PerThread::new(Cell::new(None));

pub fn drop_spare() {
    if let Some((spare, size)) = SPARE.take() {
        // SAFETY: nothing uses it.
        unsafe { libc::munmap(spare, rounded(size)) };
    }
}

fn map(size: usize) -> *mut c_void {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: a new anonymous mapping touches nothing else.
    or_null(unsafe { libc::mmap(ptr::null_mut(), size, access, flags, -1, 0) })
}

fn rounded(size: usize) -> usize {
    size.next_multiple_of(HUGE_PAGE_SIZE)
}

fn or_null(mapping: *mut c_void) -> *mut c_void {
    if mapping == libc::MAP_FAILED { ptr::null_mut() } else { mapping }
}
