//! Standard output, which is buffered, and standard error. A failed write ends the program.

use core::cell::{Cell, UnsafeCell};
use core::ffi::c_int;

use super::{Errno, descriptor};
use crate::Borrowed;
use crate::global::Global;
use crate::process::exit;
use crate::text::{Text, short};

const CAPACITY: usize = 64 * 1024;

/// The length changes only after the bytes are in or out, so a stack overflow can flush at any moment.
struct Output {
    bytes: UnsafeCell<[u8; CAPACITY]>,
    length: Cell<usize>,
    is_terminal: Cell<bool>,
    /// Whether the program calls C, which has a buffer of its own.
    is_shared_with_c: Cell<bool>,
}

static OUTPUT: Global<Output> = Global(Output {
    bytes: UnsafeCell::new([0; CAPACITY]),
    length: Cell::new(0),
    is_terminal: Cell::new(false),
    is_shared_with_c: Cell::new(false),
});

#[unsafe(no_mangle)]
pub extern "C" fn collie_write_output(text: Borrowed<Text>) {
    text.encode_utf8(&mut append);
    if OUTPUT.is_terminal.get() && text.code_points().any(|unit| unit == u32::from(b'\n')) {
        collie_flush_output();
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_write_error(text: Borrowed<Text>) {
    collie_flush_output();
    text.encode_utf8(&mut |bytes| write(libc::STDERR_FILENO, bytes));
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_before_c_call() {
    if OUTPUT.length.get() > 0 {
        collie_flush_output();
    }
    OUTPUT.is_shared_with_c.set(true);
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_flush_output() {
    // SAFETY: null stands for all of C's streams.
    if OUTPUT.is_shared_with_c.get() && unsafe { libc::fflush(core::ptr::null_mut()) } != 0 {
        OUTPUT.is_shared_with_c.set(false);
        fail(libc::STDOUT_FILENO, Errno::last());
    }
    // SAFETY: nothing appends during the write.
    let bytes = unsafe { &*OUTPUT.bytes.get() };
    write(libc::STDOUT_FILENO, &bytes[..OUTPUT.length.get()]);
    OUTPUT.length.set(0);
}

pub fn detect_terminal() {
    // SAFETY: it touches no memory of ours.
    OUTPUT.is_terminal.set(unsafe { libc::isatty(libc::STDOUT_FILENO) } == 1);
}

fn append(bytes: &[u8]) {
    if bytes.len() > CAPACITY - OUTPUT.length.get() {
        collie_flush_output();
        if bytes.len() > CAPACITY {
            return write(libc::STDOUT_FILENO, bytes);
        }
    }
    let start = OUTPUT.length.get();
    let buffer = OUTPUT.bytes.get().cast::<u8>();
    // SAFETY: the rest of the buffer has room, and the bytes are not in it.
    unsafe { short::copy(bytes, buffer.add(start)) };
    OUTPUT.length.set(start + bytes.len());
}

fn write(number: c_int, bytes: &[u8]) {
    if let Err(errno) = descriptor::write_all(number, bytes) {
        fail(number, errno);
    }
}

#[cold]
fn fail(number: c_int, errno: Errno) -> ! {
    // The way out flushes, and must not meet the same failure.
    OUTPUT.length.set(0);
    if errno == Errno(libc::EPIPE) {
        exit::on_closed_pipe();
    }
    let name: &[u8] = if number == libc::STDOUT_FILENO { b"output" } else { b"error" };
    exit::fail(&[b"IOException: cannot write to standard ", name, b": ", errno.message()])
}
