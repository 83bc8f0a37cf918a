//! The unwritten bytes of open files. They lie in one table, where every way out finds them.

use alloc::vec::Vec;
use core::cell::{RefCell, RefMut};
use core::ffi::c_int;
use core::mem;

use super::descriptor::{self, Descriptor};
use super::{Errno, Occasion, output};
use crate::process::exit;
use crate::state::Locked;

/// So many unwritten bytes are flushed.
const FLUSH_SIZE: usize = 64 * 1024;

/// An entry of the table, which goes when this is dropped.
pub struct Writer(usize);

struct Entry {
    number: c_int,
    path: Vec<u8>,
    unwritten: Vec<u8>,
}

static ENTRIES: Locked<RefCell<Vec<Option<Entry>>>> = Locked::new(RefCell::new(Vec::new()));

impl Writer {
    /// The descriptor must stay open for as long as the writer lasts.
    pub fn new(descriptor: &Descriptor, path: &[u8]) -> Writer {
        let entry = Entry { number: descriptor.number(), path: path.into(), unwritten: Vec::new() };
        let entries = ENTRIES.lock();
        let mut entries = entries.borrow_mut();
        let index = entries.iter().position(Option::is_none).unwrap_or_else(|| {
            entries.push(None);
            entries.len() - 1
        });
        entries[index] = Some(entry);
        Writer(index)
    }

    #[inline]
    pub fn write(&self, append: impl FnOnce(&mut Vec<u8>)) -> Result<(), Errno> {
        let is_full = self.with_entry(|entry| {
            append(&mut entry.unwritten);
            entry.unwritten.len() >= FLUSH_SIZE
        });
        if is_full { self.flush() } else { Ok(()) }
    }

    /// The bytes are dropped even on a failure, which is therefore reported once.
    pub fn flush(&self) -> Result<(), Errno> {
        if self.with_entry(|entry| entry.unwritten.is_empty()) {
            return Ok(());
        }
        // The file may be standard output under another name.
        output::collie_flush_output();
        self.with_entry(Entry::flush)
    }

    /// Ends the program for a failure that no code is left to catch.
    pub fn report(&self, errno: Errno) -> ! {
        report(&self.with_entry(|entry| mem::take(&mut entry.path)), errno)
    }

    #[inline]
    fn with_entry<T>(&self, work: impl FnOnce(&mut Entry) -> T) -> T {
        let entries = ENTRIES.lock();
        let mut entry = RefMut::map(entries.borrow_mut(), |entries| &mut entries[self.0]);
        work(entry.as_mut().expect("a writer has an entry"))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        let entries = ENTRIES.lock();
        let mut entries = entries.borrow_mut();
        entries[self.0] = None;
        if entries.iter().all(Option::is_none) {
            *entries = Vec::new();
        }
    }
}

pub(super) fn flush_all(occasion: Occasion) {
    let entries = ENTRIES.lock();
    // SAFETY: it is borrowed only if memory or the stack has run out in the middle of a write, which
    // then never goes on. A vector is in order wherever it makes a call.
    let entries = unsafe { &mut *entries.as_ptr() };
    for entry in entries.iter_mut().flatten() {
        match occasion {
            // What fails stays in the buffer, and fails again where the program can catch it.
            Occasion::Wait | Occasion::HandOver => _ = entry.write_out(),
            Occasion::Signal => _ = entry.flush(),
            Occasion::Exit => {
                let result = entry.flush();
                // The report comes back here for the other files, and must pass over this one.
                let number = mem::replace(&mut entry.number, -1);
                if let Err(errno) = result.and(Descriptor::close_a_copy(number)) {
                    report(&mem::take(&mut entry.path), errno);
                }
            }
        }
    }
}

impl Entry {
    fn flush(&mut self) -> Result<(), Errno> {
        let result = descriptor::write_all(self.number, &mut &self.unwritten[..]);
        self.unwritten.clear();
        result
    }

    /// Keeps the bytes that could not be written.
    fn write_out(&mut self) -> Result<(), Errno> {
        let mut rest = &self.unwritten[..];
        let result = descriptor::write_all(self.number, &mut rest);
        self.unwritten.drain(..self.unwritten.len() - rest.len());
        result
    }
}

fn report(path: &[u8], errno: Errno) -> ! {
    exit::fail(&[b"IOException: cannot write '", path, b"': ", errno.message()])
}
