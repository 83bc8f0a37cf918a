//! Writes files so that each is either as it was or complete, and keeps outputs off the sources.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, Result};

/// Decides the permissions of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Data,
    Executable,
}

/// An output that is ready to take its place. Dropping it leaves the earlier file as it was.
pub struct Staged<'a> {
    path: &'a Path,
    content: Content<'a>,
}

enum Content<'a> {
    Beside {
        temporary: NamedTempFile,
        destination: PathBuf,
    },
    /// For standard output, a device or a pipe, which cannot be replaced.
    Stream(&'a [u8]),
}

pub fn write_atomically(path: &Path, bytes: &[u8], kind: FileKind) -> Result<()> {
    Staged::new(path, bytes, kind)?.commit()
}

/// Whether the path is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Refuses an output that is one of the sources under any name, or is named like a source.
pub fn protect_sources(output: &Path, sources: &[PathBuf]) -> Result<()> {
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    let is_read = identity(output)
        .is_some_and(|output| sources.iter().any(|source| identity(source) == Some(output)));
    let resolved = fs::canonicalize(output);
    if is_read || resolved.as_deref().is_ok_and(collie_loader::has_source_extension) {
        return Err(Error::Failed(format!(
            "the output `{}` would overwrite a source file; name another with `-o`",
            output.display()
        )));
    }
    Ok(())
}

impl<'a> Staged<'a> {
    pub fn new(path: &'a Path, bytes: &'a [u8], kind: FileKind) -> Result<Self> {
        let content = match path.metadata() {
            _ if is_standard_stream(path) => Ok(Content::Stream(bytes)),
            Ok(file) if file.is_dir() => Err(io::Error::other("it is a folder")),
            Ok(file) if !file.is_file() => Ok(Content::Stream(bytes)),
            _ => write_beside(path, bytes, kind),
        };
        Ok(Self { path, content: content.map_err(|error| Error::io("write", path, &error))? })
    }

    pub fn commit(self) -> Result<()> {
        let outcome = match self.content {
            Content::Beside { temporary, destination } => {
                temporary.persist(destination).map(drop).map_err(|failure| failure.error)
            }
            Content::Stream(bytes) if is_standard_stream(self.path) => return print(bytes),
            Content::Stream(bytes) => fs::write(self.path, bytes),
        };
        outcome.map_err(|error| Error::io("write", self.path, &error))
    }
}

/// Writes to standard output. A reader that has stopped, as `head` does, is no failure.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut output = io::stdout().lock();
    match output.write_all(bytes.as_ref()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let reason = collie_loader::describe_io_error(&error);
            Err(Error::Failed(format!("cannot write to standard output: {reason}")))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error, where a failure has no one left to be reported to.
pub fn print_error(text: &str) {
    io::stderr().write_all(text.as_bytes()).ok();
}

fn write_beside<'a>(path: &Path, bytes: &[u8], kind: FileKind) -> io::Result<Content<'a>> {
    // A symbolic link stays, and what it points to is replaced.
    let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = destination.parent().unwrap_or(&destination);
    let mode = if kind == FileKind::Executable { 0o777 } else { 0o666 };
    let mut temporary = tempfile::Builder::new()
        .prefix(".collie-")
        .permissions(Permissions::from_mode(mode))
        .tempfile_in(folder)?;
    temporary.write_all(bytes)?;
    Ok(Content::Beside { temporary, destination })
}
