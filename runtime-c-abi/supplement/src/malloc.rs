//! C's allocation functions, on one heap behind a lock. musl's own ask the kernel for every block
//! from 128 KB on, and give smaller ones back at once, which makes a loop over buffers slow.

use core::cell::UnsafeCell;
use core::ffi::c_int;
use core::ptr::null_mut;
use core::sync::atomic::{
    AtomicUsize,
    Ordering::{Acquire, Relaxed, Release},
};

use crate::heap::{self, Heap};
use crate::system::{self, EINVAL, ENOMEM};

struct Locked {
    /// The thread that holds the lock, or 0.
    owner: AtomicUsize,
    heap: UnsafeCell<Heap>,
}

// SAFETY: `with_heap` lets one thread at a time at the heap.
unsafe impl Sync for Locked {}

static HEAP: Locked = Locked { owner: AtomicUsize::new(0), heap: UnsafeCell::new(Heap::EMPTY) };

fn with_heap<T>(work: impl FnOnce(&mut Heap) -> T) -> T {
    lock();
    // SAFETY: this thread holds the lock.
    let result = work(unsafe { &mut *HEAP.heap.get() });
    HEAP.owner.store(0, Release);
    result
}

/// Only a C library can start a second thread, so waiting need not be clever. A thread never waits
/// for itself: it gets here twice only if its stack overflowed inside, and it is on its way out.
#[inline(never)]
fn lock() {
    let thread = system::this_thread();
    while HEAP.owner.compare_exchange(0, thread, Acquire, Relaxed).is_err_and(|it| it != thread) {
        system::sched_yield();
    }
}

fn or_fail(block: Option<*mut u8>, error: c_int) -> *mut u8 {
    block.unwrap_or_else(|| {
        system::set_errno(error);
        null_mut()
    })
}

#[cfg_attr(not(test), unsafe(no_mangle))]
pub extern "C" fn malloc(size: usize) -> *mut u8 {
    or_fail(with_heap(|heap| heap.allocate(size)), ENOMEM)
}

#[cfg_attr(not(test), unsafe(no_mangle))]
pub extern "C" fn calloc(count: usize, size: usize) -> *mut u8 {
    let size = count.saturating_mul(size);
    let block = malloc(size);
    if !block.is_null() {
        // SAFETY: the block is new, and of this size.
        unsafe { block.write_bytes(0, size) };
    }
    block
}

/// musl's `memalign` and `posix_memalign` call this.
#[cfg_attr(not(test), unsafe(no_mangle))]
pub extern "C" fn aligned_alloc(alignment: usize, size: usize) -> *mut u8 {
    match alignment.is_power_of_two() {
        true => or_fail(with_heap(|heap| heap.allocate_aligned(alignment, size)), ENOMEM),
        false => or_fail(None, EINVAL),
    }
}

#[cfg_attr(not(test), unsafe(no_mangle))]
pub unsafe extern "C" fn realloc(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        return malloc(size);
    }
    // SAFETY: the block came from this heap.
    or_fail(with_heap(|heap| unsafe { heap.reallocate(block, size) }), ENOMEM)
}

#[cfg_attr(not(test), unsafe(no_mangle))]
pub unsafe extern "C" fn free(block: *mut u8) {
    if !block.is_null() {
        // SAFETY: the block came from this heap.
        with_heap(|heap| unsafe { heap.free(block) });
    }
}

#[cfg_attr(not(test), unsafe(no_mangle))]
pub unsafe extern "C" fn malloc_usable_size(block: *mut u8) -> usize {
    // SAFETY: the block came from this heap.
    if block.is_null() { 0 } else { with_heap(|_| unsafe { heap::usable_size(block) }) }
}

/// Says whether memory may have gone back to the kernel.
#[cfg_attr(not(test), unsafe(no_mangle))]
pub extern "C" fn malloc_trim(_kept: usize) -> c_int {
    // SAFETY: it touches only free chunks.
    with_heap(|heap| unsafe { heap.drop_idle_regions() });
    1
}
