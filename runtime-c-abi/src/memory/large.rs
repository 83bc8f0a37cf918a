//! Large blocks, from mimalloc or from the C library. Running out of memory ends the program.
//!
//! mimalloc is referred to weakly. A program gets it by linking with `-u mi_malloc`, and is
//! otherwise 130 KB smaller.

use core::arch::global_asm;
use core::cell::Cell;
use core::ffi::c_void;
use core::ptr::NonNull;

use libmimalloc_sys as _;

use crate::global::Global;
use crate::process::exit;

/// Takes blocks from mimalloc, if it is linked. Call it before anything is allocated.
pub fn prefer_mimalloc() {
    if let (Some(allocate), Some(reallocate), Some(free)) =
        (collie_mimalloc.allocate, collie_mimalloc.reallocate, collie_mimalloc.free)
    {
        ALLOCATOR.set(Allocator { allocate, reallocate, free });
    }
}

/// A block that is aligned to 8 bytes.
pub fn allocate(size: usize) -> NonNull<u8> {
    // SAFETY: it takes any size.
    checked(unsafe { (ALLOCATOR.get().allocate)(size) })
}

/// # Safety
/// The block came from this module, and is not used again.
pub unsafe fn reallocate(block: NonNull<u8>, size: usize) -> NonNull<u8> {
    // SAFETY: the block goes back to the allocator that gave it.
    checked(unsafe { (ALLOCATOR.get().reallocate)(block.as_ptr().cast(), size) })
}

/// # Safety
/// The block came from this module, and is not used again.
pub unsafe fn deallocate(block: NonNull<u8>) {
    // SAFETY: the block goes back to the allocator that gave it.
    unsafe { (ALLOCATOR.get().free)(block.as_ptr().cast()) }
}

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

static ALLOCATOR: Global<Cell<Allocator>> = Global(Cell::new(Allocator {
    allocate: libc::malloc,
    reallocate: libc::realloc,
    free: libc::free,
}));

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

fn checked(block: *mut c_void) -> NonNull<u8> {
    NonNull::new(block.cast()).unwrap_or_else(|| exit::out_of_memory())
}
