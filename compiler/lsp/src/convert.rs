//! Between the protocol's URIs and UTF-16 positions, and the compiler's paths and byte offsets.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use collie_diagnostics::{SourceFile, Span};
use lsp_types::{Position, Range, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// A document that is no file, such as `untitled:1`, gets its URI as its path.
pub fn path(uri: &Uri) -> PathBuf {
    match uri.as_str().starts_with("file:") {
        true => OsString::from_vec(percent_decode_str(uri.path().as_str()).collect()).into(),
        false => uri.as_str().into(),
    }
}

pub fn uri(path: &Path) -> Option<Uri> {
    let path = std::path::absolute(path).ok()?;
    format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED_IN_PATHS)).parse().ok()
}

/// A position beyond the end of its line, or of the file, counts as that end.
pub fn offset(file: &SourceFile, position: Position) -> u32 {
    let line = file.line_range(position.line.saturating_add(1));
    let mut units = 0;
    let found = file.text()[line.clone()].char_indices().find(|(_, character)| {
        units += character.len_utf16();
        units > position.character as usize
    });
    found.map_or(line.end, |(index, _)| line.start + index) as u32
}

pub fn position(file: &SourceFile, offset: u32) -> Position {
    let offset = file.text().floor_char_boundary(offset as usize);
    let line = file.line(offset as u32);
    let before = &file.text()[file.line_range(line).start..offset];
    Position::new(line - 1, before.encode_utf16().count() as u32)
}

pub fn range(file: &SourceFile, span: Span) -> Range {
    Range::new(position(file, span.start), position(file, span.end))
}

/// Whether a cursor at this offset is in the span or at either end of it.
pub fn touches(span: Span, offset: u32) -> bool {
    (span.start..=span.end).contains(&offset)
}
