//! Sharing the process with C code, which has buffers of its own and may call `exit` or `fork`.
//!
//! The two buffers of standard output take turns: at most one of them holds any bytes. Only a program
//! that calls C links the C library's streams.

use core::cell::Cell;
use core::ffi::c_int;
use core::ptr;

use super::{Errno, output};
use crate::state::Locked;

type Flush = unsafe extern "C" fn(*mut libc::FILE) -> c_int;

struct Sharing {
    /// Whether C may have buffered output. Ours is then empty.
    is_turn_of_c: Cell<bool>,
    /// `fflush` and the address of `stdout`, from the first call of C on.
    streams: Cell<Option<(Flush, *const *mut libc::FILE)>>,
}

static SHARING: Locked<Sharing> =
    Locked::new(Sharing { is_turn_of_c: Cell::new(false), streams: Cell::new(None) });

#[unsafe(no_mangle)]
pub extern "C" fn collie_before_c_call() {
    if !SHARING.lock().is_turn_of_c.get() {
        give_turn();
    }
}

/// Comes before each use of our buffer of standard output.
#[inline(always)]
pub fn take_turn() -> Result<(), Errno> {
    if SHARING.lock().is_turn_of_c.get() { flush_standard_output() } else { Ok(()) }
}

/// For an end that does not go through `exit`. Until then C's other streams, and their failures,
/// are C's own affair.
pub fn flush_all_streams() {
    let streams = SHARING.lock().streams.get();
    if let Some((flush, _)) = streams {
        // SAFETY: null stands for all streams.
        unsafe { flush(ptr::null_mut()) };
    }
}

#[cold]
fn give_turn() {
    unsafe extern "C" {
        static stdout: *mut libc::FILE;
    }
    extern "C" fn before_exit() {
        super::flush_at_exit();
    }
    /// Otherwise both processes would write what is buffered.
    extern "C" fn before_fork() {
        super::hand_over_streams();
        SHARING.lock().is_turn_of_c.set(true);
    }
    // The program may be calling C to read `errno`.
    let errno = Errno::last();
    output::collie_flush_output();
    let sharing = SHARING.lock();
    sharing.is_turn_of_c.set(true);
    let streams = core::hint::black_box((libc::fflush as Flush, &raw const stdout));
    if sharing.streams.replace(Some(streams)).is_none() {
        // SAFETY: both functions last as long as the process.
        unsafe {
            libc::atexit(before_exit);
            libc::pthread_atfork(Some(before_fork), None, None);
        }
    }
    errno.restore();
}

#[cold]
fn flush_standard_output() -> Result<(), Errno> {
    SHARING.lock().is_turn_of_c.set(false);
    let Some((flush, stream)) = SHARING.lock().streams.get() else { return Ok(()) };
    // SAFETY: it is the address of `stdout`, which the C library never frees.
    if unsafe { flush(*stream) } == 0 { Ok(()) } else { Err(Errno::last()) }
}
