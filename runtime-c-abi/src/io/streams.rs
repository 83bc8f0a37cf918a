//! Open files and standard input, as handles.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::ffi::c_int;
use core::mem;
use core::ptr::NonNull;

use super::descriptor::{self, Descriptor};
use super::reader::Reader;
use super::{Errno, Failure, attempt, c_string, output};
use crate::Borrowed;
use crate::global::Global;
use crate::memory::handle::Handle;
use crate::memory::list::List;
use crate::process::exit;
use crate::text::Text;

/// So many unwritten bytes are flushed.
const FLUSH_SIZE: usize = 64 * 1024;

pub enum Stream {
    /// All its handles share one buffer.
    StandardInput,
    /// None once it is closed.
    File(RefCell<Option<OpenFile>>),
}

pub struct OpenFile {
    descriptor: Descriptor,
    path: Vec<u8>,
    is_device: bool,
    can_read: bool,
    can_write: bool,
    reader: Reader,
    unwritten: Vec<u8>,
}

static STANDARD_INPUT: Global<RefCell<OpenFile>> = Global(RefCell::new(OpenFile {
    descriptor: Descriptor::STANDARD_INPUT,
    path: Vec::new(),
    is_device: false,
    can_read: true,
    can_write: false,
    reader: Reader::new(),
    unwritten: Vec::new(),
}));

/// The streams that were opened for writing and are still alive.
static WRITERS: Global<RefCell<Vec<NonNull<Stream>>>> = Global(RefCell::new(Vec::new()));

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_input() -> Handle<Stream> {
    exit::flush_files_with(finish_streams);
    Handle::new(Stream::StandardInput)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_open(path: Borrowed<Text>, mode: i32) -> Handle<Stream> {
    let flags = match mode {
        0 => libc::O_RDONLY,
        1 => libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC,
        2 => libc::O_WRONLY | libc::O_CREAT | libc::O_APPEND,
        _ => libc::O_RDWR,
    };
    let file = attempt(|| OpenFile::open(&path, flags).map(Some));
    let stream = Handle::new(Stream::File(RefCell::new(file)));
    if flags != libc::O_RDONLY {
        WRITERS.borrow_mut().push(NonNull::from(&*stream));
        exit::flush_files_with(finish_streams);
    }
    stream
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_has_text(stream: Borrowed<Handle<Stream>>) -> bool {
    stream.reading(|file| file.reader.has_text(&file.descriptor))
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_read_line(stream: Borrowed<Handle<Stream>>) -> Text {
    stream.reading(|file| file.reader.read_line(&file.descriptor))
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_read_text(stream: Borrowed<Handle<Stream>>) -> Text {
    stream.reading(|file| file.reader.read_text(&file.descriptor))
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_read_bytes(
    stream: Borrowed<Handle<Stream>>,
    count: i64,
    mut bytes: Borrowed<List<u8>>,
) {
    stream.reading(|file| {
        file.reader.read_bytes(&file.descriptor, file.is_device, count as usize, &mut bytes)
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_write_text(stream: Borrowed<Handle<Stream>>, text: Borrowed<Text>) {
    stream.writing(|unwritten| text.encode_utf8(&mut |bytes| unwritten.extend_from_slice(bytes)));
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_write_bytes(
    stream: Borrowed<Handle<Stream>>,
    bytes: Borrowed<List<u8>>,
) {
    stream.writing(|unwritten| unwritten.extend_from_slice(bytes.rows()));
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_flush(stream: Borrowed<Handle<Stream>>) {
    stream.with_file(|file| Ok(file.flush()?));
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_descriptor(stream: Borrowed<Handle<Stream>>) -> i32 {
    stream.with_file(|file| Ok(file.flush().map(|()| file.descriptor.number())?))
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_close(stream: Borrowed<Handle<Stream>>) {
    if let Stream::File(file) = &**stream
        && let Some(mut file) = file.take()
    {
        attempt(|| Ok(file.flush().and(file.descriptor.close())?));
    }
}

impl Stream {
    fn with_file<T: Default>(&self, work: impl FnOnce(&mut OpenFile) -> Result<T, Failure>) -> T {
        attempt(|| match self {
            Stream::StandardInput => work(&mut STANDARD_INPUT.borrow_mut()),
            Stream::File(file) => {
                work(file.borrow_mut().as_mut().ok_or(Failure::Misuse("it is closed"))?)
            }
        })
    }

    fn reading<T: Default>(&self, read: impl FnOnce(&mut OpenFile) -> Result<T, Failure>) -> T {
        self.with_file(|file| {
            if !file.can_read {
                return Err(Failure::Misuse("it is open only for writing"));
            }
            file.flush()?;
            read(file)
        })
    }

    fn writing(&self, write: impl FnOnce(&mut Vec<u8>)) {
        self.with_file(|file| {
            if !file.can_write {
                return Err(Failure::Misuse("it is open only for reading"));
            }
            file.reader.prepare_to_write(&file.descriptor)?;
            write(&mut file.unwritten);
            if file.is_device || file.unwritten.len() >= FLUSH_SIZE {
                file.flush()?;
            }
            Ok(())
        });
    }

    /// Closes a file that the program left open. No code is left to catch a failure.
    fn finish(&self) {
        let Stream::File(file) = self else { return };
        // It is borrowed if memory or the stack ran out in the middle of a call on it.
        let Some(mut file) = file.try_borrow_mut().ok().and_then(|mut file| file.take()) else {
            return;
        };
        if let Err(errno) = file.flush().and(file.descriptor.close()) {
            exit::flush_files_with(finish_streams);
            exit::fail(&[b"IOException: cannot write '", &file.path, b"': ", errno.message()]);
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        WRITERS.borrow_mut().retain(|&writer| writer != NonNull::from(&*self));
        self.finish();
    }
}

impl OpenFile {
    fn open(path: &Text, flags: c_int) -> Result<OpenFile, Failure> {
        let path = c_string(path)?;
        let descriptor = Descriptor::open(&path, flags)?;
        let file_type = descriptor.file_type()?;
        if file_type == libc::S_IFDIR {
            return Err(Errno(libc::EISDIR).into());
        }
        Ok(OpenFile {
            descriptor,
            path: path.into_bytes(),
            is_device: file_type == libc::S_IFCHR,
            can_read: flags & libc::O_ACCMODE != libc::O_WRONLY,
            can_write: flags & libc::O_ACCMODE != libc::O_RDONLY,
            reader: Reader::new(),
            unwritten: Vec::new(),
        })
    }

    /// The bytes are dropped even on a failure, which is therefore reported once.
    #[inline]
    fn flush(&mut self) -> Result<(), Errno> {
        if self.unwritten.is_empty() {
            return Ok(());
        }
        // The file may be standard output under another name.
        output::collie_flush_output();
        let result = descriptor::write_all(self.descriptor.number(), &self.unwritten);
        self.unwritten.clear();
        result
    }
}

/// Runs as the program ends.
fn finish_streams() {
    let next = || WRITERS.try_borrow_mut().ok()?.pop();
    while let Some(stream) = next() {
        // SAFETY: a stream leaves the list when it is dropped.
        unsafe { stream.as_ref() }.finish();
    }
    if let (Ok(mut writers), Ok(mut input)) =
        (WRITERS.try_borrow_mut(), STANDARD_INPUT.try_borrow_mut())
    {
        drop((mem::take(&mut *writers), mem::replace(&mut input.reader, Reader::new())));
    }
}
