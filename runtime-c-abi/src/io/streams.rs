//! Open files and standard input, as handles.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::ffi::{CStr, c_int};
use core::mem::ManuallyDrop;

use super::descriptor::Descriptor;
use super::encoding::Encoding;
use super::reader::{Kind, Reader};
use super::writer::{self, Writer};
use super::{Errno, Failure, Occasion, attempt, c_string, files};
use crate::Borrowed;
use crate::memory::handle::Handle;
use crate::memory::list::List;
use crate::state::PerThread;
use crate::text::Text;

pub enum Stream {
    /// All its handles share one buffer.
    StandardInput,
    /// None once it is closed.
    File(RefCell<Option<OpenFile>>),
}

pub struct OpenFile {
    /// It stands first, so that it is dropped before its descriptor is closed.
    writer: Option<Writer>,
    reader: Option<Reader>,
    descriptor: Descriptor,
    is_device: bool,
    /// What text is written in, or why none can be added to what the file holds.
    encoding: Result<Encoding, Failure>,
}

/// None until it is first read.
static STANDARD_INPUT: PerThread<RefCell<Option<Reader>>> = PerThread::new(RefCell::new(None));

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_input() -> Handle<Stream> {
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
    super::settle_streams_with(settle);
    let file = attempt(|| OpenFile::open(&c_string(&path)?, flags).map(Some));
    Handle::new(Stream::File(RefCell::new(file)))
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_has_text(stream: Borrowed<Handle<Stream>>) -> bool {
    stream.reading(Reader::has_line)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_read_line(stream: Borrowed<Handle<Stream>>) -> Text {
    stream.reading(|reader, _| reader.read_line())
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_read_text(stream: Borrowed<Handle<Stream>>) -> Text {
    stream.reading(Reader::read_text)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_read_bytes(
    stream: Borrowed<Handle<Stream>>,
    count: i64,
    mut bytes: Borrowed<List<u8>>,
) {
    stream.reading(|reader, file| reader.read_bytes(file, count as usize, &mut bytes));
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_write_text(stream: Borrowed<Handle<Stream>>, text: Borrowed<Text>) {
    stream.with_file(|file| match file.encoding? {
        Encoding::Utf8 => {
            file.write(|bytes| text.encode_utf8(&mut |chunk| bytes.extend_from_slice(chunk)))
        }
        encoding => file.write(|bytes| {
            for character in text.code_points().map(char::from_u32) {
                encoding.encode(character.unwrap_or(char::REPLACEMENT_CHARACTER), bytes);
            }
        }),
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_write_bytes(
    stream: Borrowed<Handle<Stream>>,
    bytes: Borrowed<List<u8>>,
) {
    stream.with_file(|file| file.write(|unwritten| unwritten.extend_from_slice(bytes.rows())));
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_flush(stream: Borrowed<Handle<Stream>>) {
    stream.with_file(|file| Ok(file.flush()?));
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_descriptor(stream: Borrowed<Handle<Stream>>) -> i32 {
    stream.with_file(|file| {
        file.flush()?;
        if let Some(reader) = &mut file.reader {
            reader.give_back(&file.descriptor);
        }
        Ok(file.descriptor.number())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_stream_close(stream: Borrowed<Handle<Stream>>) {
    if let Stream::File(file) = &**stream
        && let Some(file) = file.take()
    {
        attempt(|| Ok(file.flush().and(file.descriptor.close())?));
    }
}

fn settle(occasion: Occasion) {
    writer::flush_all(occasion);
    // It is borrowed if memory or the stack has run out in the middle of a read.
    if matches!(occasion, Occasion::HandOver | Occasion::Exit)
        && let Ok(mut reader) = STANDARD_INPUT.try_borrow_mut()
    {
        if let Some(reader) = &mut *reader {
            reader.give_back(&ManuallyDrop::new(Descriptor::STANDARD_INPUT));
        }
        if occasion == Occasion::Exit {
            // Its buffer would count as a leak.
            *reader = None;
        }
    }
}

impl Stream {
    #[inline]
    fn with_file<T: Default>(&self, work: impl FnOnce(&mut OpenFile) -> Result<T, Failure>) -> T {
        attempt(|| match self {
            Stream::StandardInput => Err(Failure::Misuse("it is open only for reading")),
            Stream::File(file) => {
                work(file.borrow_mut().as_mut().ok_or(Failure::Misuse("it is closed"))?)
            }
        })
    }

    #[inline]
    fn reading<T: Default>(
        &self,
        read: impl FnOnce(&mut Reader, &Descriptor) -> Result<T, Failure>,
    ) -> T {
        if let Stream::StandardInput = self {
            let input = ManuallyDrop::new(Descriptor::STANDARD_INPUT);
            let start_reading = || {
                super::settle_streams_with(settle);
                Reader::new(input.status().map_or(Kind::Pipe, |status| Kind::of(status.st_mode)))
            };
            let mut reader = STANDARD_INPUT.borrow_mut();
            return attempt(|| read(reader.get_or_insert_with(start_reading), &input));
        }
        self.with_file(|file| {
            let reader =
                file.reader.as_mut().ok_or(Failure::Misuse("it is open only for writing"))?;
            file.writer.as_ref().map_or(Ok(()), Writer::flush)?;
            read(reader, &file.descriptor)
        })
    }
}

/// Closes a file that the program left open.
impl Drop for Stream {
    fn drop(&mut self) {
        if let Stream::File(file) = self
            && let Some(OpenFile { writer: Some(writer), descriptor, .. }) = file.take()
            && let Err(errno) = writer.flush().and(descriptor.close())
        {
            writer.report(errno);
        }
    }
}

impl OpenFile {
    fn open(path: &CStr, flags: c_int) -> Result<OpenFile, Failure> {
        // Opening a pipe waits for its other end, and a port may wait for a carrier.
        if files::file_type(path).is_some_and(|mode| Kind::of(mode) != Kind::Stored) {
            super::flush_before_waiting();
        }
        let descriptor = Descriptor::open(path, flags)?;
        let status = descriptor.status()?;
        if status.st_mode & libc::S_IFMT == libc::S_IFDIR {
            return Err(Errno(libc::EISDIR).into());
        }
        let (kind, access) = (Kind::of(status.st_mode), flags & libc::O_ACCMODE);
        let adds_to_text =
            flags & libc::O_APPEND != 0 && kind == Kind::Stored && status.st_size > 0;
        Ok(OpenFile {
            writer: (access != libc::O_RDONLY).then(|| Writer::new(&descriptor, path.to_bytes())),
            reader: (access != libc::O_WRONLY).then(|| Reader::new(kind)),
            descriptor,
            is_device: kind == Kind::Device,
            encoding: if adds_to_text {
                encoding_to_append_in(path, status.st_size as usize)
            } else {
                Ok(Encoding::Utf8)
            },
        })
    }

    #[inline]
    fn write(&mut self, append: impl FnOnce(&mut Vec<u8>)) -> Result<(), Failure> {
        let writer = self.writer.as_ref().ok_or(Failure::Misuse("it is open only for reading"))?;
        if let Some(reader) = &mut self.reader {
            reader.prepare_to_write(&self.descriptor)?;
        }
        writer.write(append)?;
        Ok(if self.is_device { writer.flush() } else { Ok(()) }?)
    }

    fn flush(&self) -> Result<(), Errno> {
        self.writer.as_ref().map_or(Ok(()), Writer::flush)
    }
}

/// The encoding that the file would be read in, or UTF-8 if we may not read it.
fn encoding_to_append_in(path: &CStr, size: usize) -> Result<Encoding, Failure> {
    let mut start = Vec::new();
    let _ = Descriptor::open(path, libc::O_RDONLY | libc::O_NONBLOCK)
        .and_then(|file| file.read(&mut start, Encoding::SAMPLE_SIZE));
    match Encoding::detect(&start, false)? {
        (encoding, _) if size.is_multiple_of(encoding.unit_size()) => Ok(encoding),
        (encoding, _) => {
            Err(Failure::Encoding(&["it ends in the middle of a unit of ", ""], encoding))
        }
    }
}
