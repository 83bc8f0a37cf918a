//! Stands in for the parts of GMP that print, which would bring in 15 KB of `printf`, and for the
//! hooks of its allocator, which every program sets. So a program that computes nothing with GMP
//! contains nothing of it. The linker gives GMP's names for these to the ones here.

use core::ffi::c_void;
use core::ptr::null_mut;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use crate::system;

#[unsafe(no_mangle)]
pub static collie_limbs_allocate: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
#[unsafe(no_mangle)]
pub static collie_limbs_reallocate: AtomicPtr<c_void> = AtomicPtr::new(null_mut());
#[unsafe(no_mangle)]
pub static collie_limbs_free: AtomicPtr<c_void> = AtomicPtr::new(null_mut());

#[unsafe(no_mangle)]
pub extern "C" fn collie_limbs_use(
    allocate: *mut c_void,
    reallocate: *mut c_void,
    free: *mut c_void,
) {
    collie_limbs_allocate.store(allocate, Relaxed);
    collie_limbs_reallocate.store(reallocate, Relaxed);
    collie_limbs_free.store(free, Relaxed);
}

/// For a failed assertion.
#[unsafe(no_mangle)]
pub extern "C" fn collie_limbs_fail() -> ! {
    let message = b"error: internal error in the arithmetic of big numbers\n";
    // SAFETY: it reads the message alone.
    unsafe { system::write(2, message.as_ptr().cast(), message.len()) };
    system::abort()
}
