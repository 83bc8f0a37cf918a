//! Large blocks. Running out of memory ends the program.
//!
//! Those of a megabyte or more come from mimalloc, which puts them on huge pages. The others come
//! from the C library, since waking mimalloc makes 4 MB resident. mimalloc is referred to weakly:
//! a program gets it by linking with `-u mi_malloc`, and is otherwise 140 KB smaller.

use core::arch::global_asm;
use core::cell::Cell;
use core::ffi::c_void;
use core::ptr::NonNull;

use libmimalloc_sys as _;

use crate::global::Global;
use crate::process::exit;

/// Takes huge blocks from mimalloc, if it is linked. Call it before anything is allocated.
pub fn prefer_mimalloc() {
    if let (Some(allocate), Some(reallocate), Some(free)) =
        (collie_mimalloc.allocate, collie_mimalloc.reallocate, collie_mimalloc.free)
    {
        FOR_HUGE_BLOCKS.set(Allocator { allocate, reallocate, free });
    }
}

/// A block that is aligned to 8 bytes.
pub fn allocate(size: usize) -> NonNull<u8> {
    // SAFETY: it takes any size.
    checked(unsafe { (allocator_for(size).allocate)(size) })
}

/// # Safety
/// The block came from this module with the old size, and is not used again.
pub unsafe fn reallocate(block: NonNull<u8>, old_size: usize, size: usize) -> NonNull<u8> {
    // SAFETY: the block goes back to the allocator that gave it, and the copy fits both blocks.
    unsafe {
        if (old_size < HUGE_SIZE) == (size < HUGE_SIZE) {
            return checked((allocator_for(size).reallocate)(block.as_ptr().cast(), size));
        }
        let moved = allocate(size);
        moved.copy_from_nonoverlapping(block, old_size.min(size));
        deallocate(block, old_size);
        moved
    }
}

/// # Safety
/// The block came from this module with this size, and is not used again.
pub unsafe fn deallocate(block: NonNull<u8>, size: usize) {
    // SAFETY: the block goes back to the allocator that gave it.
    unsafe { (allocator_for(size).free)(block.as_ptr().cast()) }
}

const HUGE_SIZE: usize = 1 << 20;

type Allocate = unsafe extern "C" fn(usize) -> *mut c_void;
type Reallocate = unsafe extern "C" fn(*mut c_void, usize) -> *mut c_void;
type Free = unsafe extern "C" fn(*mut c_void);

#[derive(Clone, Copy)]
#[repr(C)]
struct Allocator<A = Allocate, R = Reallocate, F = Free> {
    allocate: A,
    reallocate: R,
    free: F,
}

const C_LIBRARY: Allocator =
    Allocator { allocate: libc::malloc, reallocate: libc::realloc, free: libc::free };

static FOR_HUGE_BLOCKS: Global<Cell<Allocator>> = Global(Cell::new(C_LIBRARY));

// Stable Rust has no weak references.
global_asm!(
    ".weak mi_malloc, mi_realloc, mi_free",
    ".pushsection .data.rel.ro.collie_mimalloc, \"aw\"",
    ".balign 8",
    ".globl collie_mimalloc",
    "collie_mimalloc: .quad mi_malloc, mi_realloc, mi_free",
    ".popsection",
);

unsafe extern "C" {
    safe static collie_mimalloc: Allocator<Option<Allocate>, Option<Reallocate>, Option<Free>>;
}

fn allocator_for(size: usize) -> Allocator {
    if size < HUGE_SIZE { C_LIBRARY } else { FOR_HUGE_BLOCKS.get() }
}

fn checked(block: *mut c_void) -> NonNull<u8> {
    NonNull::new(block.cast()).unwrap_or_else(|| exit::out_of_memory())
}
