//! The few declarations of the C library that are needed here. Both targets have the same.

use core::ffi::{c_int, c_void};

pub const PROT_READ: c_int = 1;
pub const PROT_WRITE: c_int = 2;
pub const MAP_PRIVATE: c_int = 2;
pub const MAP_ANONYMOUS: c_int = 0x20;
pub const MAP_FAILED: usize = usize::MAX;
pub const MREMAP_MAYMOVE: c_int = 1;
pub const ENOMEM: c_int = 12;
pub const EINVAL: c_int = 22;

unsafe extern "C" {
    pub fn mmap(
        at: *mut u8,
        size: usize,
        access: c_int,
        flags: c_int,
        file: c_int,
        offset: i64,
    ) -> *mut u8;
    pub fn mremap(at: *mut u8, old_size: usize, size: usize, flags: c_int, ...) -> *mut u8;
    pub fn munmap(at: *mut u8, size: usize) -> c_int;
    pub fn mprotect(at: usize, size: usize, access: c_int) -> c_int;
    pub fn write(file: c_int, bytes: *const c_void, count: usize) -> isize;
    pub safe fn getpagesize() -> c_int;
    pub safe fn sched_yield() -> c_int;
    pub safe fn abort() -> !;
    safe fn __errno_location() -> *mut c_int;
}

/// A number that no other thread has, and that is not 0.
pub fn this_thread() -> usize {
    __errno_location().addr()
}

pub fn set_errno(number: c_int) {
    // SAFETY: it is this thread's own.
    unsafe { __errno_location().write(number) }
}

/// Runs the work without letting it change `errno`.
pub fn keeping_errno(work: impl FnOnce()) {
    // SAFETY: it is this thread's own.
    let number = unsafe { __errno_location().read() };
    work();
    set_errno(number);
}
