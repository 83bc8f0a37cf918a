//! The folder under `XDG_CACHE_HOME` that keeps unpacked runtimes and the programs of `collie run`.
//!
//! An entry is named after a hash of what it was made from, and appears by an atomic rename, so
//! parallel and interrupted builds need no lock.

use std::cmp::Reverse;
use std::fs::{self, DirBuilder, File};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};

use tempfile::TempDir;
use xxhash_rust::xxh3::xxh3_64;

use crate::output::{FileKind, write_atomically};
use crate::{Error, Result};

/// Beyond this, the entries that were used longest ago are removed.
const CAPACITY: u64 = 128 << 20;
/// An entry that was used this recently stays, as another build may be about to open it.
const GRACE: Duration = Duration::from_secs(30);

pub struct Cache {
    folder: PathBuf,
    /// Stands in for a cache that cannot be written, and goes when this does.
    temporary: Option<TempDir>,
}

impl Cache {
    pub fn open() -> Result<Self> {
        if let Some(folder) = user_folder().filter(|folder| prepare(folder).is_ok()) {
            return Ok(Self { folder, temporary: None });
        }
        let temporary = temporary_folder()?;
        Ok(Self { folder: temporary.path().to_owned(), temporary: Some(temporary) })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn is_temporary(&self) -> bool {
        self.temporary.is_some()
    }

    /// The path of an entry, which now counts as just used.
    pub fn find(&self, name: &str) -> Option<PathBuf> {
        let path = self.folder.join(name);
        let file = File::open(&path).ok()?;
        // An empty file is what a power cut leaves of a recent entry.
        let is_whole = file.metadata().ok()?.len() > 0;
        (is_whole && file.set_modified(SystemTime::now()).is_ok()).then_some(path)
    }

    pub fn insert(&self, name: &str, bytes: &[u8], kind: FileKind) -> Result<PathBuf> {
        let path = self.folder.join(name);
        write_atomically(&path, bytes, kind)?;
        self.trim(CAPACITY);
        Ok(path)
    }

    /// The path of a copy of a file that the compiler carries, named after its content.
    pub fn unpack_text(&self, name: &str, text: &str) -> Result<PathBuf> {
        let name = format!("{:016x}-{}", xxh3_64(text.as_bytes()), name.replace('/', "-"));
        self.unpack(&name, text.as_bytes())
    }

    /// The path of an entry with exactly these bytes.
    pub fn unpack(&self, name: &str, bytes: &[u8]) -> Result<PathBuf> {
        let is_whole =
            |path: &PathBuf| path.metadata().is_ok_and(|file| file.len() == bytes.len() as u64);
        match self.find(name).filter(is_whole) {
            Some(path) => Ok(path),
            None => self.insert(name, bytes, FileKind::Data),
        }
    }

    fn trim(&self, capacity: u64) {
        let entries = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let mut entries: Vec<_> = entries
            .filter_map(|entry| {
                let metadata = entry.metadata().ok()?;
                Some((Reverse(metadata.modified().ok()?), metadata.len(), entry.path()))
            })
            .collect();
        entries.sort();
        let mut total = 0;
        for (Reverse(used), size, path) in entries {
            total += size;
            if total > capacity && !used.elapsed().is_ok_and(|age| age < GRACE) {
                // Another process may have removed it first.
                fs::remove_file(path).ok();
            }
        }
    }
}

/// A new folder that only this user can enter.
pub fn temporary_folder() -> Result<TempDir> {
    let folder = tempfile::Builder::new()
        .prefix("collie-")
        .permissions(fs::Permissions::from_mode(0o700))
        .tempdir();
    folder.map_err(|error| Error::io("make a folder in", &env::temp_dir(), &error))
}

fn user_folder() -> Option<PathBuf> {
    let configured = env::var_os("XDG_CACHE_HOME").filter(|path| Path::new(path).is_absolute());
    let root = configured.map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")))?;
    Some(root.join("collie"))
}

fn prepare(folder: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    tempfile::tempfile_in(folder).map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn empty_cache() -> Cache {
        let temporary = temporary_folder().unwrap();
        Cache { folder: temporary.path().to_owned(), temporary: Some(temporary) }
    }

    #[test]
    fn trimming_removes_what_was_used_longest_ago() {
        let cache = empty_cache();
        for (name, hours) in [("reused", 3), ("old", 2), ("newer", 1)] {
            let path = cache.insert(name, &[0; 100], FileKind::Data).unwrap();
            let used = SystemTime::now() - Duration::from_secs(hours * 3600);
            File::open(path).unwrap().set_modified(used).unwrap();
        }
        assert!(cache.find("reused").is_some());
        cache.trim(200);
        let kept = ["reused", "old", "newer"].map(|name| cache.folder().join(name).exists());
        assert_eq!(kept, [true, false, true]);
    }

    #[test]
    fn a_cut_entry_is_unpacked_again() {
        let cache = empty_cache();
        fs::write(cache.unpack("entry", b"whole").unwrap(), b"wh").unwrap();
        assert_eq!(fs::read(cache.unpack("entry", b"whole").unwrap()).unwrap(), b"whole");
    }
}
