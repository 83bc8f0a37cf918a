//! Input and output. A call that fails leaves its cause here, for the library to throw.

pub mod c_library;
pub mod descriptor;
mod encoding;
pub mod files;
pub mod output;
mod reader;
pub mod streams;
mod writer;

use alloc::ffi::CString;
use core::cell::Cell;
use core::ffi::{CStr, c_int};

use self::encoding::Encoding;
use crate::number::display::Digits;
use crate::state::{Locked, PerTask};
use crate::text::Text;

static FAILURE: PerTask<Cell<Option<Failure>>> = PerTask::new(Cell::new(None));

/// Why the open streams are told to put their buffers in order.
#[derive(Clone, Copy, PartialEq)]
enum Occasion {
    Wait,
    /// Another process is about to share the descriptors.
    HandOver,
    Exit,
    /// The caller may be a signal handler.
    Signal,
}

type Settle = fn(Occasion);

/// Set once a stream is opened, so that other programs link no code for streams.
static SETTLE_STREAMS: Locked<Cell<Option<Settle>>> = Locked::new(Cell::new(None));

/// LLVM would call the only function that is ever stored directly, and so link it into every program.
fn settle_streams_with(settle: Settle) {
    SETTLE_STREAMS.lock().set(Some(core::hint::black_box(settle)));
}

/// Whoever is to answer must first see the question, and a log should not lag behind an idle program.
pub fn flush_before_waiting() {
    settle(Occasion::Wait);
}

/// Also gives back what was read ahead of standard input, for another process to read.
pub fn hand_over_streams() {
    settle(Occasion::HandOver);
}

/// A failure ends the program with a report.
pub fn flush_at_exit() {
    settle(Occasion::Exit);
}

/// Files come first, since a pipe may keep us waiting. Failures are ignored.
pub fn flush_in_signal_handler() {
    settle_streams(Occasion::Signal);
    output::flush_quietly();
}

/// Standard output comes first, since a file may be that under another name.
fn settle(occasion: Occasion) {
    output::collie_flush_output();
    settle_streams(occasion);
}

fn settle_streams(occasion: Occasion) {
    let settle = SETTLE_STREAMS.lock().get();
    if let Some(settle) = settle {
        settle(occasion);
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_failed() -> bool {
    FAILURE.get().is_some()
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_failure() -> Text {
    match FAILURE.take() {
        None => Text::default(),
        Some(Failure::System(errno)) => Text::from_utf8_lossy(errno.message()),
        Some(Failure::Misuse(message)) => Text::from_latin1(message.as_bytes()),
        Some(Failure::Encoding([before, after], encoding)) => {
            Text::from_latin1(&[before, encoding.name(), after].map(str::as_bytes).concat())
        }
        Some(Failure::InvalidText { encoding, line, column }) => {
            let [line, column] = [line, column].map(|count| Digits::of_integer(count as i64));
            let parts: [&[u8]; 6] = [
                b"invalid ",
                encoding.name().as_bytes(),
                b" at line ",
                &line,
                b", column ",
                &column,
            ];
            Text::from_latin1(&parts.concat())
        }
    }
}

#[derive(Clone, Copy)]
pub enum Failure {
    System(Errno),
    Misuse(&'static str),
    /// The words before and after the encoding's name.
    Encoding(&'static [&'static str; 2], Encoding),
    InvalidText {
        encoding: Encoding,
        line: usize,
        column: usize,
    },
}

/// The result of the work, or an empty one after noting its failure.
pub fn attempt<T: Default>(work: impl FnOnce() -> Result<T, Failure>) -> T {
    work().unwrap_or_else(|failure| {
        FAILURE.set(Some(failure));
        T::default()
    })
}

pub fn c_string(text: &Text) -> Result<CString, Failure> {
    CString::new(text.to_utf8()).map_err(|_| Failure::Misuse("it contains a NUL character"))
}

/// An error of the system.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Errno(pub c_int);

impl Errno {
    pub fn last() -> Errno {
        // SAFETY: the location is always valid.
        Errno(unsafe { *libc::__errno_location() })
    }

    /// Makes it the last error again, as a signal handler must before it returns.
    pub fn restore(self) {
        // SAFETY: the location is always valid.
        unsafe { *libc::__errno_location() = self.0 };
    }

    /// Makes a system call, again if a signal interrupts it.
    pub fn retry(mut call: impl FnMut() -> isize) -> Result<usize, Errno> {
        loop {
            match usize::try_from(call()) {
                Ok(result) => return Ok(result),
                Err(_) if Errno::last() == Errno(libc::EINTR) => {}
                Err(_) => return Err(Errno::last()),
            }
        }
    }

    pub fn message(&self) -> &[u8] {
        // SAFETY: `strerror` gives a C string that lasts until its next call.
        unsafe { CStr::from_ptr(libc::strerror(self.0)) }.to_bytes()
    }
}

impl From<Errno> for Failure {
    fn from(errno: Errno) -> Failure {
        Failure::System(errno)
    }
}
