//! Buffered reading of bytes and of text, whatever its byte-order mark and line breaks.

use alloc::vec::Vec;
use core::mem;

use super::descriptor::Descriptor;
use super::encoding::Encoding;
use super::{Failure, flush_before_waiting};
use crate::memory::{list::List, surplus};
use crate::text::Text;

const CHUNK_SIZE: usize = 64 * 1024;

/// What a descriptor leads to.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A file or a disk, which never keeps a reader waiting for somebody else.
    Stored,
    /// Or a socket.
    Pipe,
    /// A terminal, a port, or any other character device.
    Device,
}

impl Kind {
    pub fn of(mode: libc::mode_t) -> Kind {
        match mode & libc::S_IFMT {
            libc::S_IFCHR => Kind::Device,
            libc::S_IFIFO | libc::S_IFSOCK => Kind::Pipe,
            _ => Kind::Stored,
        }
    }
}

pub struct Reader {
    kind: Kind,
    /// The bytes as they are in the file.
    buffer: Vec<u8>,
    /// How much of the buffer has been handed out.
    start: usize,
    /// The length of the next line, with its line break, or 0 if that has not been found.
    line_length: usize,
    /// None until something has been read.
    encoding: Option<Encoding>,
    lines_read: usize,
}

impl Reader {
    pub fn new(kind: Kind) -> Reader {
        Reader { kind, buffer: Vec::new(), start: 0, line_length: 0, encoding: None, lines_read: 0 }
    }

    /// Reads until a line is whole. If a port times out first, its start waits for the next call.
    pub fn has_line(&mut self, file: &Descriptor) -> Result<bool, Failure> {
        if self.line_length > 0 {
            return Ok(true);
        }
        let Some(encoding) = self.encoding(file)? else { return Ok(false) };
        let mut searched = 0;
        self.line_length = loop {
            if let Some(end) = encoding.end_of_line(&self.unread()[searched..]) {
                break searched + end;
            }
            searched = self.unread().len() - self.unread().len() % encoding.unit_size();
            if !self.fill(file, CHUNK_SIZE)? {
                let has_timed_out = self.kind == Kind::Device && file.can_time_out();
                break if has_timed_out { 0 } else { self.unread().len() };
            }
        };
        Ok(self.line_length > 0)
    }

    /// The line that `has_line` has found.
    pub fn read_line(&mut self) -> Result<Text, Failure> {
        let length = mem::take(&mut self.line_length);
        let decode = |line: &[u8]| {
            let line = line.strip_suffix(b"\n").unwrap_or(line);
            self.decode(line.strip_suffix(b"\r").unwrap_or(line))
        };
        let line = &self.unread()[..length];
        let text = match self.wide_encoding() {
            None => decode(line),
            Some(encoding) => decode(&encoding.to_utf8(line)),
        };
        self.start += length;
        self.lines_read += 1;
        text
    }

    pub fn read_text(&mut self, file: &Descriptor) -> Result<Text, Failure> {
        if self.encoding(file)?.is_some() {
            while self.fill(file, CHUNK_SIZE)? {}
        }
        self.line_length = 0;
        let mut bytes = mem::take(&mut self.buffer);
        bytes.drain(..mem::take(&mut self.start));
        if let Some(encoding) = self.wide_encoding() {
            bytes = encoding.to_utf8(&bytes);
        }
        normalise_line_breaks(&mut bytes);
        self.decode(&bytes)
    }

    /// A device is asked for no more than is wanted, since reading from it has effects.
    pub fn read_bytes(
        &mut self,
        file: &Descriptor,
        mut wanted: usize,
        bytes: &mut List<u8>,
    ) -> Result<(), Failure> {
        self.require_plain_bytes()?;
        (self.encoding, self.line_length) = (Some(Encoding::Utf8), 0);
        loop {
            let count = wanted.min(self.unread().len());
            bytes.extend_from_slice(&self.unread()[..count]);
            self.start += count;
            wanted -= count;
            let limit = if self.kind == Kind::Device { wanted.min(CHUNK_SIZE) } else { CHUNK_SIZE };
            if wanted == 0 || !self.fill(file, limit)? {
                return Ok(());
            }
        }
    }

    /// Makes a write land where the reading stopped.
    #[inline]
    pub fn prepare_to_write(&mut self, file: &Descriptor) -> Result<(), Failure> {
        self.require_plain_bytes()?;
        self.rewind(file);
        Ok(())
    }

    /// Lets another reader of the descriptor go on from here, where that is possible.
    pub fn give_back(&mut self, file: &Descriptor) {
        if self.kind == Kind::Stored {
            self.rewind(file);
        }
    }

    #[inline]
    fn rewind(&mut self, file: &Descriptor) {
        if !self.unread().is_empty() && file.rewind(self.unread().len()) {
            (self.start, self.line_length) = (self.buffer.len(), 0);
        }
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    fn wide_encoding(&self) -> Option<Encoding> {
        self.encoding.filter(|&encoding| encoding != Encoding::Utf8)
    }

    fn require_plain_bytes(&self) -> Result<(), Failure> {
        let refuse = |encoding| Err(Failure::Encoding(&["it is being read as ", ""], encoding));
        self.wide_encoding().map_or(Ok(()), refuse)
    }

    /// None if there are no bytes yet. It waits for more only while they may be a mark.
    #[inline]
    fn encoding(&mut self, file: &Descriptor) -> Result<Option<Encoding>, Failure> {
        if self.encoding.is_none() {
            while Encoding::may_become_mark(self.unread()) && self.fill(file, CHUNK_SIZE)? {}
            if !self.unread().is_empty() {
                let (encoding, mark) = Encoding::detect(self.unread(), self.kind == Kind::Device)?;
                self.encoding = Some(encoding);
                self.start += mark;
            }
        }
        Ok(self.encoding)
    }

    /// Reads once, and tells whether the file may have more.
    fn fill(&mut self, file: &Descriptor, limit: usize) -> Result<bool, Failure> {
        if self.kind != Kind::Stored || file.number() == libc::STDIN_FILENO {
            flush_before_waiting();
            // A port's own time-out would start only after this.
            while let Some(delay) = surplus::use_idle_time()
                && !file.can_time_out()
                && !file.is_readable_within(delay)
            {}
        }
        self.buffer.drain(..mem::take(&mut self.start));
        Ok(file.read(&mut self.buffer, limit)? > 0)
    }

    fn decode(&self, bytes: &[u8]) -> Result<Text, Failure> {
        Text::from_utf8(bytes).map_err(|valid_length| {
            let valid = &bytes[..valid_length];
            let line_start = memchr::memrchr(b'\n', valid).map_or(0, |index| index + 1);
            let starts_character = |byte: &&u8| **byte & 0xC0 != 0x80;
            Failure::InvalidText {
                encoding: self.encoding.unwrap_or(Encoding::Utf8),
                line: self.lines_read + memchr::memchr_iter(b'\n', valid).count() + 1,
                column: valid[line_start..].iter().filter(starts_character).count() + 1,
            }
        })
    }
}

/// Turns CRLF into LF, in place.
fn normalise_line_breaks(bytes: &mut Vec<u8>) {
    let Some(first) = memchr::memchr(b'\r', bytes) else { return };
    let mut kept = first;
    for index in first..bytes.len() {
        if !bytes[index..].starts_with(b"\r\n") {
            bytes[kept] = bytes[index];
            kept += 1;
        }
    }
    bytes.truncate(kept);
}
