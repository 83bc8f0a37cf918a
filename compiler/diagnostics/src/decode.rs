//! Turns the bytes of a source file into text.

use encoding_rs::{DecoderResult, UTF_8};

use crate::{Diagnostic, FileId, SourceFile, Span, codes};

/// The size in bytes of the largest source file.
pub const MAX_FILE_SIZE: usize = 16 << 20;

/// An encoding for files that are neither UTF-8 nor marked UTF-16.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

#[derive(Debug)]
pub struct Decoded {
    /// Has no byte-order mark, and `\n` at every line end.
    pub text: String,
    /// If there is one, the text serves only to show it and should not be parsed.
    pub error: Option<Diagnostic>,
}

impl Encoding {
    /// Accepts the labels of the WHATWG Encoding Standard, such as `gbk` and `windows-1252`.
    pub fn from_name(name: &str) -> Option<Self> {
        encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()).map(Self)
    }
}

/// Decodes the file that will have this id. A byte-order mark decides, then valid UTF-8, then the
/// fallback.
pub fn decode(file: FileId, bytes: &[u8], fallback: Option<Encoding>) -> Decoded {
    if bytes.len() > MAX_FILE_SIZE {
        let message = format!("this file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20);
        let error =
            Diagnostic::new(codes::FILE_TOO_LARGE, Span { file, start: 0, end: 0 }, message)
                .with_hint("split it into modules, or read large data from a file at run time");
        return Decoded { text: String::new(), error: Some(error) };
    }
    if let Some(message) = wide_encoding(bytes).filter(|_| fallback.is_none()) {
        let error =
            Diagnostic::new(codes::INVALID_ENCODING, Span { file, start: 0, end: 0 }, message);
        return Decoded { text: String::new(), error: Some(error) };
    }
    let is_utf8 = !bytes.contains(&0) && std::str::from_utf8(bytes).is_ok();
    let unmarked = fallback.filter(|_| !is_utf8).map_or(UTF_8, |encoding| encoding.0);
    let (encoding, mark_length) = encoding_rs::Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let bytes = &bytes[mark_length..];

    let text = normalize_line_ends(&encoding.decode_without_bom_handling(bytes).0);
    let error = first_malformed(encoding, bytes).map(|(before, byte)| {
        let start = normalize_line_ends(&before).len() as u32;
        let span = Span { file, start, end: start + char::REPLACEMENT_CHARACTER.len_utf8() as u32 };
        let line = SourceFile::new("", before).line(u32::MAX);
        let message = format!(
            "this file is not valid {}: the first bad byte, 0x{byte:02X}, is on line {line}; name its encoding with `--encoding`",
            encoding.name()
        );
        Diagnostic::new(codes::INVALID_ENCODING, span, message)
            .with_hint("save the file as UTF-8, or pass for example `--encoding gbk` or `--encoding windows-1252`")
    });
    Decoded { text, error }
}

/// Recognises, by their zero bytes, encodings that would otherwise give a report on null characters.
fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            "this file is in UTF-32; save it as UTF-8"
        }
        [1..0x80, 0, 1..0x80, 0, ..] => {
            "this file looks like UTF-16 without a byte-order mark; save it as UTF-8, or pass `--encoding utf-16le`"
        }
        [0, 1..0x80, 0, 1..0x80, ..] => {
            "this file looks like UTF-16 without a byte-order mark; save it as UTF-8, or pass `--encoding utf-16be`"
        }
        _ => return None,
    })
}

/// The text before the first malformed sequence, and that sequence's first byte.
fn first_malformed(encoding: &'static encoding_rs::Encoding, bytes: &[u8]) -> Option<(String, u8)> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut before =
        String::with_capacity(decoder.max_utf8_buffer_length_without_replacement(bytes.len())?);
    match decoder.decode_to_string_without_replacement(bytes, &mut before, true) {
        (DecoderResult::Malformed(length, after), read) => {
            Some((before, bytes[read.saturating_sub(usize::from(length + after))]))
        }
        _ => None,
    }
}

fn normalize_line_ends(text: &str) -> String {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}
