//! Puts a linked program where Linux can start it.

use std::path::{Path, PathBuf};

use collie_link::{MemoryFile, temporary_folder};
use rustix::fs::{Access, access};
use tempfile::TempDir;

use crate::Result;
use crate::output::{FileKind, write_atomically};

pub struct Executable {
    path: PathBuf,
    place: Place,
}

enum Place {
    Cache,
    Memory {
        _file: MemoryFile,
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

    /// qemu and the loader of a sysroot open the file after they have been started themselves.
    pub fn uncached(bytes: &[u8], is_loaded_by_another: bool) -> Result<Self> {
        if let Some(executable) = Self::in_memory(bytes, is_loaded_by_another) {
            return Ok(executable);
        }
        let folder = temporary_folder()?;
        let path = folder.path().join("program");
        write_atomically(&path, bytes, FileKind::Executable)?;
        Ok(Self { path, place: Place::Temporary { _folder: folder } })
    }

    fn in_memory(bytes: &[u8], is_loaded_by_another: bool) -> Option<Self> {
        let file = MemoryFile::new("program", bytes).ok()?;
        if is_loaded_by_another {
            file.pass_on().ok()?;
        }
        let path = file.path().to_owned();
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
