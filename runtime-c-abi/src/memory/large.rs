//! Large blocks, from mimalloc or from the C library. Running out of memory ends the program.

use core::cell::Cell;
use core::ffi::c_void;
use core::ptr::NonNull;

use libmimalloc_sys as mimalloc;

use crate::global::Global;
use crate::process::exit;

static USES_C_LIBRARY: Global<Cell<bool>> = Global(Cell::new(false));

/// Takes blocks from `malloc`. Call it before anything is allocated.
pub fn use_c_library() {
    USES_C_LIBRARY.set(true);
}

/// A block that is aligned to 16 bytes.
pub fn allocate(size: usize) -> NonNull<u8> {
    // SAFETY: both take any size.
    checked(unsafe {
        if USES_C_LIBRARY.get() { libc::malloc(size) } else { mimalloc::mi_malloc(size) }
    })
}

/// # Safety
/// The block came from this module, and is not used again.
pub unsafe fn reallocate(block: NonNull<u8>, size: usize) -> NonNull<u8> {
    let block = block.as_ptr().cast();
    // SAFETY: the block goes back to the allocator that gave it.
    checked(unsafe {
        if USES_C_LIBRARY.get() {
            libc::realloc(block, size)
        } else {
            mimalloc::mi_realloc(block, size)
        }
    })
}

/// # Safety
/// The block came from this module, and is not used again.
pub unsafe fn deallocate(block: NonNull<u8>) {
    let block = block.as_ptr().cast();
    // SAFETY: the block goes back to the allocator that gave it.
    unsafe { if USES_C_LIBRARY.get() { libc::free(block) } else { mimalloc::mi_free(block) } }
}

fn checked(block: *mut c_void) -> NonNull<u8> {
    NonNull::new(block.cast()).unwrap_or_else(|| exit::out_of_memory())
}
