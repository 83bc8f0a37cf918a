//! Standard output, which is buffered, and standard error. A failed write ends the program.

use core::cell::{Cell, UnsafeCell};
use core::ffi::c_int;
use core::slice;

use super::{Errno, c_library, descriptor};
use crate::Borrowed;
use crate::process::exit;
use crate::state::{Locked, SetOnce};
use crate::text::{Text, short};

const CAPACITY: usize = 64 * 1024;

/// The length changes only after the bytes are in or out, so a stack overflow can flush at any moment.
#[repr(C)]
struct Output {
    length: Cell<usize>,
    bytes: UnsafeCell<[u8; CAPACITY]>,
}

static OUTPUT: Locked<Output> =
    Locked::new(Output { length: Cell::new(0), bytes: UnsafeCell::new([0; CAPACITY]) });
static IS_TERMINAL: SetOnce<bool> = SetOnce::new(false);

#[unsafe(no_mangle)]
pub extern "C" fn collie_write_output(text: Borrowed<Text>) {
    print(&text, false);
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_write_line(text: Borrowed<Text>) {
    print(&text, true);
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_write_error(text: Borrowed<Text>) {
    collie_flush_output();
    text.encode_utf8(&mut |bytes| write(libc::STDERR_FILENO, bytes));
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_flush_output() {
    check(libc::STDOUT_FILENO, c_library::take_turn());
    OUTPUT.lock().flush();
}

/// For a signal handler, which cannot touch C's buffer and has nobody to tell of a failure.
pub fn flush_quietly() {
    let _ = OUTPUT.lock().try_flush();
}

/// # Safety
/// The program has not started.
pub unsafe fn detect_terminal() {
    // SAFETY: by the caller's promise.
    unsafe { IS_TERMINAL.set(libc::isatty(libc::STDOUT_FILENO) == 1) };
}

/// It holds the lock throughout, so that a signal never parts a line from its line break.
fn print(text: &Text, ends_line: bool) {
    check(libc::STDOUT_FILENO, c_library::take_turn());
    let output = OUTPUT.lock();
    text.encode_utf8(&mut |bytes| output.append(bytes));
    if ends_line {
        output.append(b"\n");
    }
    if IS_TERMINAL.get() && (ends_line || text.code_points().any(|unit| unit == u32::from(b'\n'))) {
        output.flush();
    }
}

impl Output {
    #[inline(always)]
    fn append(&self, bytes: &[u8]) {
        if bytes.len() > CAPACITY - self.length.get() {
            self.flush();
            if bytes.len() > CAPACITY {
                return write(libc::STDOUT_FILENO, bytes);
            }
        }
        let start = self.length.get();
        // SAFETY: the rest of the buffer has room, and the bytes are not in it.
        unsafe { short::copy(bytes, self.bytes.get().cast::<u8>().add(start)) };
        self.length.set(start + bytes.len());
    }

    #[inline(never)]
    fn flush(&self) {
        check(libc::STDOUT_FILENO, self.try_flush());
    }

    /// The bytes are dropped even on a failure, which the way out must not meet again.
    fn try_flush(&self) -> Result<(), Errno> {
        // SAFETY: the length is within the buffer, and nothing appends during the write.
        let mut bytes =
            unsafe { slice::from_raw_parts(self.bytes.get().cast(), self.length.get()) };
        let result = descriptor::write_all(libc::STDOUT_FILENO, &mut bytes);
        self.length.set(0);
        result
    }
}

#[inline(never)]
fn write(number: c_int, mut bytes: &[u8]) {
    check(number, descriptor::write_all(number, &mut bytes));
}

#[inline(always)]
fn check(number: c_int, result: Result<(), Errno>) {
    #[cold]
    fn fail(number: c_int, errno: Errno) -> ! {
        if errno == Errno(libc::EPIPE) {
            exit::on_closed_pipe();
        }
        let name: &[u8] = if number == libc::STDOUT_FILENO { b"output" } else { b"error" };
        exit::fail(&[b"IOException: cannot write to standard ", name, b": ", errno.message()])
    }
    if let Err(errno) = result {
        fail(number, errno);
    }
}
