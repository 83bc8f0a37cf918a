//! Files that live only as long as a link does.

use std::env;
use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use rustix::fs::{MemfdFlags, memfd_create};
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::process::{Resource, getrlimit};
use tempfile::TempDir;

use crate::{Error, Result};

/// More than the compiler and lld ever have open besides a program's objects.
const OTHER_FILES: u64 = 64;

/// A file without a name, which goes with the last process that uses it, however that ends.
pub struct MemoryFile {
    file: File,
    path: PathBuf,
}

impl MemoryFile {
    /// Fails where `/proc` is not mounted.
    pub fn new(name: &str, bytes: &[u8]) -> io::Result<Self> {
        let mut file = File::from(memfd_create(name, MemfdFlags::CLOEXEC)?);
        let path = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
        path.metadata()?;
        file.write_all(bytes)?;
        Ok(Self { file, path })
    }

    /// It holds in this process and in its forks.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Makes the path hold in the programs that this process starts too.
    pub fn pass_on(&self) -> io::Result<()> {
        Ok(fcntl_setfd(&self.file, FdFlags::empty())?)
    }
}

/// The files of the built-in linker: in memory, or else in a folder.
pub(crate) struct Scratch {
    folder: Option<TempDir>,
    in_memory: Vec<(String, MemoryFile)>,
}

impl Scratch {
    pub fn new(objects: usize) -> Result<Self> {
        // Each file in memory stays open, and a large program has many objects.
        let open_files = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
        let fits =
            objects as u64 + OTHER_FILES <= open_files && MemoryFile::new("trial", &[]).is_ok();
        let folder = (!fits).then(temporary_folder).transpose()?;
        Ok(Self { folder, in_memory: Vec::new() })
    }

    pub fn add(&mut self, name: &str, bytes: &[u8]) -> Result<PathBuf> {
        if let Some(folder) = &self.folder {
            return write_into(folder, name, bytes);
        }
        let file = MemoryFile::new(name, bytes)
            .map_err(|error| Error::io("write", name.as_ref(), &error))?;
        let path = file.path().to_owned();
        self.in_memory.push((name.into(), file));
        Ok(path)
    }

    pub fn read(path: &Path) -> Result<Vec<u8>> {
        fs::read(path).map_err(|error| Error::io("read", path, &error))
    }

    /// The text with each file's name in place of its path.
    pub fn with_names(&self, text: &str) -> String {
        // The highest number first, since a lower one may be its start.
        let mut files: Vec<_> = self.in_memory.iter().collect();
        files.sort_by_key(|(_, file)| -file.file.as_raw_fd());
        files.iter().fold(text.into(), |text, (name, file)| {
            text.replace(&*file.path.to_string_lossy(), name)
        })
    }
}

pub(crate) fn write_into(folder: &TempDir, name: &str, bytes: &[u8]) -> Result<PathBuf> {
    let path = folder.path().join(name);
    fs::write(&path, bytes).map_err(|error| Error::io("write", &path, &error))?;
    Ok(path)
}

/// A new folder that only this user can enter. A bare root has no `/tmp`, and gets it in the
/// current folder.
pub fn temporary_folder() -> Result<TempDir> {
    let mut builder = tempfile::Builder::new();
    builder.prefix("collie-").permissions(Permissions::from_mode(0o700));
    builder.tempdir().or_else(|error| {
        builder.tempdir_in(".").map_err(|_| Error::io("make a folder in", &env::temp_dir(), &error))
    })
}
