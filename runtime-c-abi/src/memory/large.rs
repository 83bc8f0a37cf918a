//! Large blocks. Running out of memory ends the program.
//!
//! Those below a megabyte come from the C library, since waking mimalloc makes 4 MB resident. Larger
//! ones come from mimalloc, which puts them on huge pages, and from 4 MB they are mapped one by one.
//! mimalloc is referred to weakly: a program gets it by linking with `-u mi_malloc`. Otherwise it is
//! 140 KB smaller, and the C library takes mimalloc's part.

use core::arch::global_asm;
use core::ffi::c_void;
use core::ptr::{self, NonNull};

use libmimalloc_sys as _;

use super::{budget, mappings};
use crate::process::exit;
use crate::state::SetOnce;

/// Otherwise all blocks come from the C library, which is the most sparing with address space.
///
/// # Safety
/// The program has not started, and nothing is allocated.
pub unsafe fn prefer_huge_pages() {
    let Allocator { allocate, reallocate, free } = collie_mimalloc;
    let mimalloc = || Some(Allocator { allocate: allocate?, reallocate: reallocate?, free: free? });
    // SAFETY: by the caller's promise.
    unsafe { FOR_HUGE_SIZES.set(Some(mimalloc().unwrap_or(C_LIBRARY))) };
}

/// A block that is aligned to 8 bytes.
pub fn allocate(size: usize) -> NonNull<u8> {
    budget::take(size, size);
    checked(match source_for(size) {
        // SAFETY: it takes any size.
        Source::Heap(allocator) => unsafe { (allocator.allocate)(size) },
        Source::Mapping => mappings::allocate(size),
    })
}

/// # Safety
/// The block came from this module with the old size, and is not used again.
pub unsafe fn reallocate(block: NonNull<u8>, old_size: usize, size: usize) -> NonNull<u8> {
    let address = block.as_ptr().cast();
    let resize = || {
        budget::give_back(old_size);
        budget::take(size, 0);
    };
    // SAFETY: the block goes back to where it came from, and the copy fits both blocks.
    unsafe {
        match (source_for(old_size), source_for(size)) {
            (Source::Heap(old), Source::Heap(new)) if ptr::fn_addr_eq(old.free, new.free) => {
                resize();
                checked((new.reallocate)(address, size))
            }
            (Source::Mapping, Source::Mapping) => {
                resize();
                checked(mappings::reallocate(address, old_size, size))
            }
            _ => {
                let moved = allocate(size);
                moved.copy_from_nonoverlapping(block, old_size.min(size));
                deallocate(block, old_size);
                moved
            }
        }
    }
}

/// # Safety
/// The block came from this module with this size, and is not used again.
pub unsafe fn deallocate(block: NonNull<u8>, size: usize) {
    budget::give_back(size);
    // SAFETY: the block goes back to where it came from.
    unsafe {
        match source_for(size) {
            Source::Heap(allocator) => (allocator.free)(block.as_ptr().cast()),
            Source::Mapping => mappings::deallocate(block.as_ptr().cast(), size),
        }
    }
}

/// Has the allocators give their free memory back to the system.
pub fn trim() {
    mappings::drop_spare();
    // SAFETY: they take any value, and touch no live block.
    unsafe {
        if let Some(trim) = collie_trimmers.c_library {
            trim(0);
        }
        if let (Some(collect), Some(_)) = (collie_trimmers.mimalloc, FOR_HUGE_SIZES.get()) {
            collect(true);
        }
    }
}

const HUGE_SIZE: usize = 1 << 20;
const MAPPED_SIZE: usize = 4 << 20;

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

enum Source {
    Heap(Allocator),
    Mapping,
}

const C_LIBRARY: Allocator =
    Allocator { allocate: libc::malloc, reallocate: libc::realloc, free: libc::free };

static FOR_HUGE_SIZES: SetOnce<Option<Allocator>> = SetOnce::new(None);

// Stable Rust has no weak references.
global_asm!(
    ".weak mi_malloc, mi_realloc, mi_free",
    ".pushsection .data.rel.ro.collie_mimalloc, \"aw\"",
    ".balign 8",
    ".globl collie_mimalloc",
    "collie_mimalloc: .quad mi_malloc, mi_realloc, mi_free",
    ".popsection",
    ".weak malloc_trim, mi_collect",
    ".pushsection .data.rel.ro.collie_trimmers, \"aw\"",
    ".balign 8",
    ".globl collie_trimmers",
    "collie_trimmers: .quad malloc_trim, mi_collect",
    ".popsection",
);

/// Not every C library has `malloc_trim`.
#[repr(C)]
struct Trimmers {
    c_library: Option<unsafe extern "C" fn(usize) -> core::ffi::c_int>,
    mimalloc: Option<unsafe extern "C" fn(bool)>,
}

unsafe extern "C" {
    safe static collie_mimalloc: Allocator<Option<Allocate>, Option<Reallocate>, Option<Free>>;
    safe static collie_trimmers: Trimmers;
}

fn source_for(size: usize) -> Source {
    match (FOR_HUGE_SIZES.get(), size) {
        (None, _) | (_, ..HUGE_SIZE) => Source::Heap(C_LIBRARY),
        (Some(allocator), ..MAPPED_SIZE) => Source::Heap(allocator),
        _ => Source::Mapping,
    }
}

fn checked(block: *mut c_void) -> NonNull<u8> {
    NonNull::new(block.cast()).unwrap_or_else(|| exit::out_of_memory())
}
