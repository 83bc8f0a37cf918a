//! The encodings of text files, and how the first bytes of a file tell which it has.

use alloc::vec::Vec;

use super::Failure;

/// Stands for an invalid unit, so that the fault is reported where it lies in the text.
const NEVER_IN_UTF8: u8 = 0xFF;

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Utf8,
    Utf16 { is_big_endian: bool },
    Utf32 { is_big_endian: bool },
}

/// A mark stands before any shorter one that it starts with.
const BYTE_ORDER_MARKS: [(&[u8], Encoding); 5] = [
    (b"\xEF\xBB\xBF", Encoding::Utf8),
    (b"\xFF\xFE\0\0", Encoding::Utf32 { is_big_endian: false }),
    (b"\0\0\xFE\xFF", Encoding::Utf32 { is_big_endian: true }),
    (b"\xFF\xFE", Encoding::Utf16 { is_big_endian: false }),
    (b"\xFE\xFF", Encoding::Utf16 { is_big_endian: true }),
];

impl Encoding {
    /// `detect` looks at no more bytes than these.
    pub const SAMPLE_SIZE: usize = 256;

    /// Whether more bytes could make a mark of these, or a longer one.
    pub fn may_become_mark(start: &[u8]) -> bool {
        BYTE_ORDER_MARKS.iter().any(|(mark, _)| mark.starts_with(start) && *mark != start)
    }

    /// The encoding of a file that starts so, and the length of its mark. What a device sends may be
    /// noise, and so never chooses an encoding.
    pub fn detect(start: &[u8], is_device: bool) -> Result<(Encoding, usize), Failure> {
        let (utf8, wide) = BYTE_ORDER_MARKS.split_at(1);
        let wide = if is_device { &[] } else { wide };
        if let Some((mark, found)) = utf8.iter().chain(wide).find(|it| start.starts_with(it.0)) {
            return Ok((*found, mark.len()));
        }
        let sample = &start[..start.len().min(Self::SAMPLE_SIZE)];
        let has_controls = sample.iter().any(|&byte| byte < b'\t');
        match wide.iter().find(|(_, encoding)| has_controls && encoding.resembles(sample)) {
            Some(&(_, found)) => {
                Err(Failure::Encoding(&["it looks like ", " without a byte-order mark"], found))
            }
            None => Ok((Encoding::Utf8, 0)),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "UTF-8",
            Encoding::Utf16 { .. } => "UTF-16",
            Encoding::Utf32 { .. } => "UTF-32",
        }
    }

    /// In bytes.
    pub fn unit_size(self) -> usize {
        match self {
            Encoding::Utf8 => 1,
            Encoding::Utf16 { .. } => 2,
            Encoding::Utf32 { .. } => 4,
        }
    }

    /// The number of bytes up to the end of the first line break.
    #[inline]
    pub fn end_of_line(self, bytes: &[u8]) -> Option<usize> {
        if self == Encoding::Utf8 {
            return memchr::memchr(b'\n', bytes).map(|index| index + 1);
        }
        let index = self.units(bytes).position(|unit| unit == u32::from(b'\n'))?;
        Some((index + 1) * self.unit_size())
    }

    /// What is invalid, or cut short, gives invalid UTF-8 in its place.
    pub fn to_utf8(self, bytes: &[u8]) -> Vec<u8> {
        let mut utf8 = Vec::with_capacity(bytes.len() / self.unit_size());
        let mut push = |character: Option<char>| match character {
            Some(character) => utf8.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            None => utf8.push(NEVER_IN_UTF8),
        };
        match self {
            Encoding::Utf8 => return bytes.into(),
            Encoding::Utf16 { .. } => char::decode_utf16(self.units(bytes).map(|unit| unit as u16))
                .for_each(|decoded| push(decoded.ok())),
            Encoding::Utf32 { .. } => self.units(bytes).for_each(|unit| push(char::from_u32(unit))),
        }
        if !bytes.len().is_multiple_of(self.unit_size()) {
            push(None);
        }
        utf8
    }

    pub fn encode(self, character: char, bytes: &mut Vec<u8>) {
        match self {
            Encoding::Utf8 => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            Encoding::Utf16 { is_big_endian } => {
                for unit in character.encode_utf16(&mut [0; 2]) {
                    bytes.extend(if is_big_endian {
                        unit.to_be_bytes()
                    } else {
                        unit.to_le_bytes()
                    });
                }
            }
            Encoding::Utf32 { is_big_endian } => {
                let unit = u32::from(character);
                bytes.extend(if is_big_endian { unit.to_be_bytes() } else { unit.to_le_bytes() });
            }
        }
    }

    /// The whole units.
    fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> + Clone {
        let add = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        bytes.chunks_exact(self.unit_size()).map(move |unit| match self {
            Encoding::Utf16 { is_big_endian: true } | Encoding::Utf32 { is_big_endian: true } => {
                unit.iter().fold(0, add)
            }
            _ => unit.iter().rfold(0, add),
        })
    }

    /// Whether three quarters of the units are below U+0900, as in the alphabets from Latin to Arabic.
    /// As UTF-8 such bytes may be valid, but every other one is a NUL or a control character. A few
    /// letters between NULs, as in `/proc/self/cmdline`, are not enough: it takes five, or a line break.
    fn resembles(self, sample: &[u8]) -> bool {
        let mut units = self.units(sample);
        let count = sample.len() / self.unit_size();
        let alphabetic =
            units.clone().filter(|unit| matches!(unit, 9 | 10 | 13 | 32..0x900)).count();
        sample.len().is_multiple_of(self.unit_size())
            && 4 * alphabetic >= 3 * count
            && (count >= 5 || count >= 2 && units.any(|unit| unit == u32::from(b'\n')))
    }
}
