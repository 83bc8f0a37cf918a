//! Buffered reading of bytes and of text, whatever its byte-order mark and line breaks.

use alloc::vec::Vec;

use super::Failure;
use super::descriptor::Descriptor;
use crate::memory::list::List;
use crate::text::Text;

const CHUNK_SIZE: usize = 64 * 1024;
/// Stands for invalid UTF-16, so that the fault is reported when its line is read.
const NEVER_IN_UTF8: u8 = 0xFF;

const BYTE_ORDER_MARKS: [(&[u8], Encoding); 3] = [
    (b"\xEF\xBB\xBF", Encoding::Utf8),
    (b"\xFF\xFE", Encoding::Utf16 { is_big_endian: false }),
    (b"\xFE\xFF", Encoding::Utf16 { is_big_endian: true }),
];

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    /// Nothing has been read yet.
    Unknown,
    Utf8,
    Utf16 {
        is_big_endian: bool,
    },
}

pub struct Reader {
    /// UTF-16 is turned into UTF-8 on its way in.
    buffer: Vec<u8>,
    /// How much of the buffer has been handed out.
    start: usize,
    /// UTF-16 that is not yet a whole character.
    undecoded: Vec<u8>,
    encoding: Encoding,
    lines_read: usize,
}

impl Reader {
    pub const fn new() -> Reader {
        Reader {
            buffer: Vec::new(),
            start: 0,
            undecoded: Vec::new(),
            encoding: Encoding::Unknown,
            lines_read: 0,
        }
    }

    pub fn has_text(&mut self, file: &Descriptor) -> Result<bool, Failure> {
        if self.encoding == Encoding::Unknown && !self.detect_encoding(file)? {
            return Ok(false);
        }
        while self.unread().is_empty() && self.fill(file, CHUNK_SIZE)? {}
        Ok(!self.unread().is_empty())
    }

    /// Call `has_text` first.
    pub fn read_line(&mut self, file: &Descriptor) -> Result<Text, Failure> {
        let mut searched = 0;
        let length = loop {
            if let Some(index) = memchr::memchr(b'\n', &self.unread()[searched..]) {
                break searched + index + 1;
            }
            searched = self.unread().len();
            if !self.fill(file, CHUNK_SIZE)? {
                break self.unread().len();
            }
        };
        let line = &self.unread()[..length];
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        let text = self.decode(line.strip_suffix(b"\r").unwrap_or(line));
        self.start += length;
        self.lines_read += 1;
        text
    }

    pub fn read_text(&mut self, file: &Descriptor) -> Result<Text, Failure> {
        if self.has_text(file)? {
            while self.fill(file, CHUNK_SIZE)? {}
        }
        let mut bytes = core::mem::take(&mut self.buffer);
        bytes.drain(..core::mem::take(&mut self.start));
        normalise_line_breaks(&mut bytes);
        self.decode(&bytes)
    }

    /// A device is asked for no more than is wanted, since reading from it has effects.
    pub fn read_bytes(
        &mut self,
        file: &Descriptor,
        is_device: bool,
        mut wanted: usize,
        bytes: &mut List<u8>,
    ) -> Result<(), Failure> {
        match self.encoding {
            Encoding::Utf16 { .. } => return Err(Failure::Misuse("it is being read as UTF-16")),
            _ => self.encoding = Encoding::Utf8,
        }
        loop {
            let count = wanted.min(self.unread().len());
            bytes.extend_from_slice(&self.unread()[..count]);
            self.start += count;
            wanted -= count;
            let limit = if is_device { wanted.min(CHUNK_SIZE) } else { CHUNK_SIZE };
            if wanted == 0 || !self.fill(file, limit)? {
                return Ok(());
            }
        }
    }

    /// Hands back what was read ahead, so that a write lands where the reading stopped.
    pub fn prepare_to_write(&mut self, file: &Descriptor) -> Result<(), Failure> {
        if let Encoding::Utf16 { .. } = self.encoding {
            return Err(Failure::Misuse("it is being read as UTF-16"));
        }
        if !self.unread().is_empty() && file.rewind(self.unread().len()) {
            self.start = self.buffer.len();
        }
        Ok(())
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Tells whether there were any bytes. It waits for more only while they may be a mark.
    fn detect_encoding(&mut self, file: &Descriptor) -> Result<bool, Failure> {
        let may_become_mark = |start: &[u8]| {
            BYTE_ORDER_MARKS.iter().any(|(mark, _)| mark.starts_with(start) && *mark != start)
        };
        while may_become_mark(&self.buffer) && self.fill(file, CHUNK_SIZE)? {}
        if self.buffer.is_empty() {
            return Ok(false);
        }
        let found = BYTE_ORDER_MARKS.into_iter().find(|(mark, _)| self.buffer.starts_with(mark));
        let (mark, encoding) = found.unwrap_or((b"", Encoding::Utf8));
        (self.start, self.encoding) = (mark.len(), encoding);
        if let Encoding::Utf16 { is_big_endian } = encoding {
            self.undecoded = self.buffer.split_off(self.start);
            self.transcode(is_big_endian);
        }
        Ok(true)
    }

    /// Reads once, and tells whether the file may have more.
    fn fill(&mut self, file: &Descriptor, limit: usize) -> Result<bool, Failure> {
        self.buffer.drain(..core::mem::take(&mut self.start));
        let Encoding::Utf16 { is_big_endian } = self.encoding else {
            return Ok(file.read(&mut self.buffer, limit)? > 0);
        };
        let has_more = file.read(&mut self.undecoded, limit)? > 0;
        self.transcode(is_big_endian);
        if !has_more && !core::mem::take(&mut self.undecoded).is_empty() {
            self.buffer.push(NEVER_IN_UTF8);
        }
        Ok(has_more)
    }

    fn transcode(&mut self, is_big_endian: bool) {
        let unit = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        let (mut pairs, _) = self.undecoded.as_chunks::<2>();
        if let [before @ .., last] = pairs
            && (0xD800..0xDC00).contains(&unit(*last))
        {
            pairs = before;
        }
        for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
            match decoded {
                Ok(character) => self.buffer.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                Err(_) => self.buffer.push(NEVER_IN_UTF8),
            }
        }
        self.undecoded.drain(..2 * pairs.len());
    }

    fn decode(&self, bytes: &[u8]) -> Result<Text, Failure> {
        Text::from_utf8(bytes).map_err(|valid_length| {
            let valid = &bytes[..valid_length];
            let line_start = memchr::memrchr(b'\n', valid).map_or(0, |index| index + 1);
            let starts_character = |byte: &&u8| **byte & 0xC0 != 0x80;
            Failure::InvalidText {
                encoding: if self.encoding == Encoding::Utf8 { "UTF-8" } else { "UTF-16" },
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
