//! The system calls on file descriptors.

use alloc::vec::Vec;
use core::ffi::{CStr, c_int, c_short};
use core::mem;

use super::{Errno, output};

/// An open file, closed when it is dropped.
pub struct Descriptor(c_int);

impl Descriptor {
    /// It is never dropped.
    pub const STANDARD_INPUT: Descriptor = Descriptor(libc::STDIN_FILENO);

    pub fn open(path: &CStr, flags: c_int) -> Result<Descriptor, Errno> {
        let flags = flags | libc::O_CLOEXEC | libc::O_NOCTTY;
        // SAFETY: the path is a C string.
        let number = Errno::retry(|| unsafe { libc::open(path.as_ptr(), flags, 0o666) } as isize)?;
        Ok(Descriptor(number as c_int))
    }

    /// The end to read and the end to write.
    pub fn pipe() -> Result<(Descriptor, Descriptor), Errno> {
        let mut ends = [0; 2];
        // SAFETY: it writes the two ends.
        Errno::retry(|| unsafe { libc::pipe2(ends.as_mut_ptr(), libc::O_CLOEXEC) } as isize)?;
        Ok((Descriptor(ends[0]), Descriptor(ends[1])))
    }

    pub fn number(&self) -> c_int {
        self.0
    }

    /// One of the `S_IF…` constants.
    pub fn file_type(&self) -> Result<libc::mode_t, Errno> {
        // SAFETY: all zeros are a valid `stat`.
        let mut status: libc::stat = unsafe { mem::zeroed() };
        // SAFETY: it writes to `status` alone.
        Errno::retry(|| unsafe { libc::fstat(self.0, &mut status) } as isize)?;
        Ok(status.st_mode & libc::S_IFMT)
    }

    /// Appends up to `limit` bytes and gives their number, which is 0 at the end.
    pub fn read(&self, buffer: &mut Vec<u8>, limit: usize) -> Result<usize, Errno> {
        if self.0 == libc::STDIN_FILENO {
            // Whoever is to answer must first see the question.
            output::collie_flush_output();
        }
        buffer.reserve(limit);
        let room = buffer.spare_capacity_mut().as_mut_ptr().cast();
        // SAFETY: there is room for `limit` bytes.
        let count =
            when_ready(self.0, libc::POLLIN, || unsafe { libc::read(self.0, room, limit) })?;
        // SAFETY: the call wrote so many bytes.
        unsafe { buffer.set_len(buffer.len() + count) };
        Ok(count)
    }

    /// Moves back over bytes that were read, and tells whether the file can do that.
    pub fn rewind(&self, count: usize) -> bool {
        // SAFETY: it touches no memory.
        unsafe { libc::lseek(self.0, -(count as libc::off_t), libc::SEEK_CUR) >= 0 }
    }

    /// Some file systems tell of a failed write only here.
    pub fn close(self) -> Result<(), Errno> {
        let number = mem::ManuallyDrop::new(self).0;
        // SAFETY: the descriptor is ours. Linux closes it even when interrupted.
        let is_closed = unsafe { libc::close(number) } == 0 || Errno::last() == Errno(libc::EINTR);
        if is_closed { Ok(()) } else { Err(Errno::last()) }
    }
}

impl Drop for Descriptor {
    fn drop(&mut self) {
        // SAFETY: the descriptor is ours.
        unsafe { libc::close(self.0) };
    }
}

pub fn write_all(number: c_int, mut bytes: &[u8]) -> Result<(), Errno> {
    while !bytes.is_empty() {
        // SAFETY: it reads the slice alone.
        let write = || unsafe { libc::write(number, bytes.as_ptr().cast(), bytes.len()) };
        match when_ready(number, libc::POLLOUT, write)? {
            0 => return Err(Errno(libc::EIO)),
            count => bytes = &bytes[count..],
        }
    }
    Ok(())
}

/// Waits as usual, even if the process that gave us the descriptor made it non-blocking.
fn when_ready(number: c_int, events: c_short, call: impl Fn() -> isize) -> Result<usize, Errno> {
    loop {
        match Errno::retry(&call) {
            Err(Errno(libc::EAGAIN)) => {
                let mut request = libc::pollfd { fd: number, events, revents: 0 };
                // SAFETY: it writes to the one request alone.
                Errno::retry(|| unsafe { libc::poll(&mut request, 1, -1) } as isize)?;
            }
            result => return result,
        }
    }
}
