//! The system calls on file descriptors.

use alloc::vec::Vec;
use core::ffi::{CStr, c_int, c_short};
use core::mem;

use super::Errno;
use crate::process::signals::Progress;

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

    pub fn status(&self) -> Result<libc::stat, Errno> {
        // SAFETY: all zeros are a valid `stat`.
        let mut status: libc::stat = unsafe { mem::zeroed() };
        // SAFETY: it writes to `status` alone.
        Errno::retry(|| unsafe { libc::fstat(self.0, &mut status) } as isize)?;
        Ok(status)
    }

    /// Whether it is a terminal or port on which a read gives nothing when no byte comes in time.
    pub fn can_time_out(&self) -> bool {
        // SAFETY: all zeros are a valid `termios`, and the call writes to it alone.
        unsafe {
            let mut modes: libc::termios = mem::zeroed();
            libc::tcgetattr(self.0, &mut modes) == 0
                && modes.c_lflag & libc::ICANON == 0
                && modes.c_cc[libc::VMIN] == 0
        }
    }

    /// Also true if a signal or a failure ends the wait.
    pub fn is_readable_within(&self, nanoseconds: i64) -> bool {
        let milliseconds = (nanoseconds as u64).div_ceil(1_000_000) as c_int;
        poll(self.0, libc::POLLIN, milliseconds)
    }

    /// Appends up to `limit` bytes and gives their number, which is 0 at the end.
    pub fn read(&self, buffer: &mut Vec<u8>, limit: usize) -> Result<usize, Errno> {
        buffer.reserve(limit);
        let room = buffer.spare_capacity_mut().as_mut_ptr().cast();
        let count = loop {
            // SAFETY: there is room for `limit` bytes.
            match Errno::retry(|| unsafe { libc::read(self.0, room, limit) }) {
                Err(Errno(libc::EAGAIN)) => wait_until_ready(self.0, libc::POLLIN),
                result => break result?,
            }
        };
        // SAFETY: the call wrote so many bytes.
        unsafe { buffer.set_len(buffer.len() + count) };
        Ok(count)
    }

    /// Moves back over bytes that were read, and tells whether the file can do that.
    pub fn rewind(&self, count: usize) -> bool {
        // SAFETY: it touches no memory.
        unsafe { libc::lseek(self.0, -(count as libc::off_t), libc::SEEK_CUR) >= 0 }
    }

    /// Learns of a failed write as `close` does, and leaves the file open.
    pub fn close_a_copy(number: c_int) -> Result<(), Errno> {
        // SAFETY: it touches no memory.
        match unsafe { libc::dup(number) } {
            ..0 => Ok(()),
            copy => Descriptor(copy).close(),
        }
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

/// Opens `/dev/null` in the place of each standard descriptor that is closed. Otherwise the first
/// file that the program opens would get that number, and with it all that is printed.
pub fn fill_standard_descriptors() {
    for number in 0..=libc::STDERR_FILENO {
        // SAFETY: the paths are C strings. Each `open` takes the lowest number that is free.
        unsafe {
            if libc::fcntl(number, libc::F_GETFD) < 0
                && libc::open(c"/dev/null".as_ptr(), libc::O_RDWR) < 0
            {
                // Early in a boot there is no `/dev`. Reads and writes fail on this, as on none.
                libc::open(c"/".as_ptr(), libc::O_PATH);
            }
        }
    }
}

/// Leaves in `bytes` what a failure has kept from being written. A signal handler may call it.
pub fn write_all(number: c_int, bytes: &mut &[u8]) -> Result<(), Errno> {
    let mut progress = Progress::now();
    while !bytes.is_empty() {
        // SAFETY: it reads the slice alone.
        match unsafe { libc::write(number, bytes.as_ptr().cast(), bytes.len()) } {
            0 => return Err(Errno(libc::EIO)),
            count @ 1.. => (*bytes, progress) = (&bytes[count as usize..], Progress::now()),
            _ => match Errno::last() {
                Errno(libc::EINTR) => {}
                Errno(libc::EAGAIN) => wait_until_ready(number, libc::POLLOUT),
                errno => return Err(errno),
            },
        }
        if !bytes.is_empty() && progress.is_too_slow() {
            return Err(Errno(libc::EINTR));
        }
    }
    Ok(())
}

/// The process that gave us the descriptor may have made it non-blocking. A signal ends the wait.
fn wait_until_ready(number: c_int, events: c_short) {
    poll(number, events, -1);
}

/// False if the time runs out.
fn poll(number: c_int, events: c_short, milliseconds: c_int) -> bool {
    let mut request = libc::pollfd { fd: number, events, revents: 0 };
    // SAFETY: it writes to the one request alone.
    unsafe { libc::poll(&mut request, 1, milliseconds) != 0 }
}
