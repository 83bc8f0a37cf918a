//! Converts strings to and from UTF-8.

use alloc::string::String;
use alloc::vec::Vec;
use core::ffi::{CStr, c_char};

use super::{Text, shift_for, short};
use crate::Borrowed;
use crate::memory::list::List;

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_to_utf8(text: Borrowed<Text>, mut bytes: Borrowed<List<u8>>) {
    text.encode_utf8(&mut |chunk| bytes.extend_from_slice(chunk));
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_from_utf8(bytes: Borrowed<List<u8>>) -> Text {
    Text::from_utf8_lossy(bytes.rows())
}

/// # Safety
/// It is null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn collie_text_from_c(characters: *const c_char) -> Text {
    if characters.is_null() {
        return Text::default();
    }
    // SAFETY: by the caller's promise.
    Text::from_utf8_lossy(unsafe { CStr::from_ptr(characters) }.to_bytes())
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_utf8_valid_length(bytes: Borrowed<List<u8>>) -> i64 {
    str::from_utf8(bytes.rows()).map_or_else(|error| error.valid_up_to(), str::len) as i64
}

impl Text {
    /// The error is the length of the valid start.
    #[inline]
    pub fn from_utf8(bytes: &[u8]) -> Result<Text, usize> {
        if short::is_ascii(bytes) {
            return Ok(Text::from_latin1(bytes));
        }
        str::from_utf8(bytes).map(Text::from).map_err(|error| error.valid_up_to())
    }

    pub fn from_utf8_lossy(bytes: &[u8]) -> Text {
        Text::from_utf8(bytes).unwrap_or_else(|_| Text::from(&*String::from_utf8_lossy(bytes)))
    }

    /// Hands over the UTF-8 in chunks. A lone surrogate becomes U+FFFD.
    #[inline]
    pub fn encode_utf8(&self, receive: &mut impl FnMut(&[u8])) {
        match self.as_ascii() {
            Some(bytes) => receive(bytes),
            None => self.encode_by_character(receive),
        }
    }

    pub fn to_utf8(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.length());
        self.encode_utf8(&mut |chunk| bytes.extend_from_slice(chunk));
        bytes
    }

    fn encode_by_character(&self, receive: &mut dyn FnMut(&[u8])) {
        let mut chunk = [0; 512];
        let mut length = 0;
        for code_point in self.code_points() {
            let character = char::from_u32(code_point).unwrap_or(char::REPLACEMENT_CHARACTER);
            if length + character.len_utf8() > chunk.len() {
                receive(&chunk[..core::mem::take(&mut length)]);
            }
            length += character.encode_utf8(&mut chunk[length..]).len();
        }
        receive(&chunk[..length]);
    }
}

impl From<&str> for Text {
    fn from(string: &str) -> Text {
        // The highest leading byte tells the widest character.
        let widest = match string.bytes().fold(0, u8::max) {
            ..0xC4 => 0xFF,
            0xC4..0xF0 => 0xFFFF,
            0xF0.. => char::MAX.into(),
        };
        let mut text = Text::with_capacity(string.chars().count(), shift_for(widest));
        text.push_all(string.chars().map(u32::from));
        text
    }
}
