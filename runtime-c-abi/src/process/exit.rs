//! The ways out of a program, other than a signal. Each of them flushes what was written.

use super::signals;
use crate::io::{self, c_library, descriptor};
use crate::state;

#[unsafe(no_mangle)]
pub extern "C" fn collie_exit(status: i32) -> ! {
    io::flush_at_exit();
    // SAFETY: `exit` has no preconditions.
    unsafe { libc::exit(status) }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_throw() {
    // An empty function would share its address with every other, and so its breakpoint.
    core::hint::black_box(collie_throw as extern "C" fn());
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_counter_overflow() -> ! {
    fail(&[b"a counter has taken more than 2^58 steps"])
}

/// Reports an error that a program cannot catch. It allocates nothing.
#[cold]
pub fn fail(message: &[&[u8]]) -> ! {
    flush_before_abrupt_end();
    for &(mut part) in [&b"error: "[..]].iter().chain(message).chain(&[&b"\n"[..]]) {
        // The exit status is all that is left to tell of a failure here.
        let _ = descriptor::write_all(libc::STDERR_FILENO, &mut part);
    }
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(1) }
}

#[cold]
pub fn out_of_memory() -> ! {
    fail(&[b"out of memory"])
}

/// Refuses a value that is past one of the limits on size.
#[cold]
pub fn too_large(limit: &str) -> ! {
    fail(&[b"out of memory: ", limit.as_bytes()])
}

/// Ends as other tools do when their reader has gone: by `SIGPIPE`, without a word.
#[cold]
pub fn on_closed_pipe() -> ! {
    flush_before_abrupt_end();
    signals::die_by(libc::SIGPIPE)
}

/// A signal that has come meanwhile takes precedence, as it may be why a write failed.
fn flush_before_abrupt_end() {
    state::run_deferred();
    io::flush_at_exit();
    c_library::flush_all_streams();
}

/// Says nothing of the place, which would link Rust's formatting into every program.
#[cfg(not(test))]
#[panic_handler]
fn on_panic(_: &core::panic::PanicInfo) -> ! {
    fail(&[b"internal error in the Collie runtime"])
}

/// Rust's prebuilt libraries name this, though nothing unwinds.
#[cfg(not(test))]
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}
