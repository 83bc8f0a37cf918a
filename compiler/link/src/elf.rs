//! Reads a linked executable. Both targets are 64-bit and little-endian.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use object::LittleEndian as LE;
use object::elf::{FileHeader64, SHT_SYMTAB};
use object::read::elf::{FileHeader, ProgramHeader, Sym};

pub type Header = FileHeader64<LE>;

/// The dynamic loader that the file asks for.
pub fn interpreter(bytes: &[u8]) -> Option<PathBuf> {
    let segments = Header::parse(bytes).ok()?.program_headers(LE, bytes).ok()?;
    let path = segments.iter().find_map(|segment| segment.interpreter(LE, bytes).ok()?)?;
    Some(OsStr::from_bytes(path).into())
}

/// Whether the file has any of GMP's code or data, unless it has no symbols to tell by.
pub fn has_gmp(bytes: &[u8]) -> Option<bool> {
    let sections = Header::parse(bytes).ok()?.sections(LE, bytes).ok()?;
    let symbols = sections.symbols(LE, bytes, SHT_SYMTAB).ok().filter(|it| !it.is_empty())?;
    let defined = symbols.iter().filter(|symbol| !symbol.is_undefined(LE));
    let mut names = defined.filter_map(|symbol| symbols.symbol_name(LE, symbol).ok());
    Some(names.any(|name| name.starts_with(b"__gmp")))
}
