//! Input and output. A call that fails leaves its cause here, for the library to throw.

pub mod descriptor;
pub mod files;
pub mod output;
mod reader;
pub mod streams;

use alloc::ffi::CString;
use core::cell::Cell;
use core::ffi::{CStr, c_int};

use crate::global::Global;
use crate::number::display::Digits;
use crate::text::Text;

static FAILURE: Global<Cell<Option<Failure>>> = Global(Cell::new(None));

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
        Some(Failure::InvalidText { encoding, line, column }) => {
            let [line, column] = [line, column].map(|count| Digits::of_integer(count as i64));
            let parts: [&[u8]; 6] =
                [b"invalid ", encoding.as_bytes(), b" at line ", &line, b", column ", &column];
            Text::from_latin1(&parts.concat())
        }
    }
}

#[derive(Clone, Copy)]
pub enum Failure {
    System(Errno),
    Misuse(&'static str),
    InvalidText { encoding: &'static str, line: usize, column: usize },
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
