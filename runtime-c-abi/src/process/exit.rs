//! Every way out of a program. Each of them flushes what was written.

use core::cell::Cell;

use crate::global::Global;
use crate::io::{descriptor, output};

type Flush = fn();

/// Set once a file is opened, so that other programs link no code for files.
static FLUSH_FILES: Global<Cell<Option<Flush>>> = Global(Cell::new(None));

#[unsafe(no_mangle)]
pub extern "C" fn collie_exit(status: i32) -> ! {
    flush_everything();
    // SAFETY: `exit` has no preconditions.
    unsafe { libc::exit(status) }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_counter_overflow() -> ! {
    fail(&[b"a counter has taken more than 2^62 steps"])
}

pub fn flush_files_with(flush: Flush) {
    FLUSH_FILES.set(Some(flush));
}

pub fn flush_everything() {
    flush_files();
    output::collie_flush_output();
}

/// Reports an error that a program cannot catch. It allocates nothing.
#[cold]
pub fn fail(message: &[&[u8]]) -> ! {
    flush_everything();
    for part in [&b"error: "[..]].iter().chain(message).chain(&[&b"\n"[..]]) {
        // The exit status is all that is left to tell of a failure here.
        let _ = descriptor::write_all(libc::STDERR_FILENO, part);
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
    flush_files();
    // SAFETY: these calls have no preconditions.
    unsafe {
        libc::signal(libc::SIGPIPE, libc::SIG_DFL);
        libc::raise(libc::SIGPIPE);
        libc::_exit(128 + libc::SIGPIPE)
    }
}

fn flush_files() {
    if let Some(flush) = FLUSH_FILES.take() {
        flush();
    }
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
