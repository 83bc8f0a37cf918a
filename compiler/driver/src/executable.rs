//! Puts a linked program where Linux can start it.

use std::fs::File;
use std::io::Write;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use rustix::fs::{Access, MemfdFlags, access, memfd_create};
use tempfile::TempDir;

use crate::cache::temporary_folder;
use crate::output::{FileKind, write_atomically};
use crate::{Result, Target};

pub struct Executable {
    path: PathBuf,
    place: Place,
}

enum Place {
    Cache,
    /// A file without a name, which goes with the last process that uses it.
    Memory {
        _file: File,
    },
    /// The last resort, where there is no `/proc`.
    Temporary {
        _folder: TempDir,
    },
}

impl Executable {
    /// An entry of the cache, unless that is mounted `noexec`.
    pub fn cached(path: PathBuf) -> Option<Self> {
        can_run(&path).then_some(Self { path, place: Place::Cache })
    }

    pub fn uncached(bytes: &[u8], target: Target) -> Result<Self> {
        if let Some(executable) = Self::in_memory(bytes, target) {
            return Ok(executable);
        }
        let folder = temporary_folder()?;
        let path = folder.path().join("program");
        write_atomically(&path, bytes, FileKind::Executable)?;
        Ok(Self { path, place: Place::Temporary { _folder: folder } })
    }

    fn in_memory(bytes: &[u8], target: Target) -> Option<Self> {
        // qemu opens the file after it has been started itself.
        let flags = if target.is_foreign() { MemfdFlags::empty() } else { MemfdFlags::CLOEXEC };
        let mut file = File::from(memfd_create("program", flags).ok()?);
        file.write_all(bytes).ok()?;
        let path = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
        can_run(&path).then_some(Self { path, place: Place::Memory { _file: file } })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether this process has to outlive the program, to remove it.
    pub fn needs_removing(&self) -> bool {
        matches!(self.place, Place::Temporary { .. })
    }
}

fn can_run(path: &Path) -> bool {
    access(path, Access::EXEC_OK).is_ok()
}
