//! Source files on disk.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use collie_diagnostics::MAX_FILE_SIZE;
use walkdir::{DirEntry, WalkDir};

/// The endings of source files, the usual one first.
pub const EXTENSIONS: [&str; 2] = ["collie", "col"];

pub fn has_source_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known))
}

/// The same path for every way to spell a file, which need not exist yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}

/// Reads a file, or standard input for `-`, but no more of it than shows that it is too large.
pub fn read_source(path: &Path) -> io::Result<Vec<u8>> {
    let reader: Box<dyn Read> = match path.as_os_str() == "-" {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path)?),
    };
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A file itself, or the sources in and below a folder in order of name, apart from hidden ones.
pub fn find_sources(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.metadata()?.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let is_visible = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut sources = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible) {
        let path = entry?.into_path();
        if has_source_extension(&path) && path.is_file() {
            sources.push(path.strip_prefix(".").unwrap_or(&path).to_owned());
        }
    }
    Ok(sources)
}

/// The system's words for an error, without its number or any path.
pub fn describe_io_error(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}
