//! The folder under `XDG_CACHE_HOME` that keeps what is slow to make again, such as the programs
//! of `collie run`.
//!
//! An entry is named after a hash of what it was made from, and appears by an atomic rename, so
//! parallel and interrupted builds need no lock. Its content is followed by a checksum of its name
//! and content, so one that a power cut or a full disk has damaged counts as absent. The cache
//! only saves time: nothing fails for want of it.

mod folder;
mod key;

use std::cmp::Reverse;
use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Once, OnceLock};
use std::time::{Duration, SystemTime};

use collie_link::temporary_folder;
use tempfile::TempDir;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

pub use key::Key;

/// Beyond this, the entries that were used longest ago are removed.
const CAPACITY: u64 = 512 << 20;
/// An entry that was used this recently stays, as another build may be about to open it.
const GRACE: Duration = Duration::from_secs(30);

/// Threads may share it.
pub struct Cache {
    /// Or the reason why there is none.
    folder: Result<PathBuf, String>,
    /// Holds unpacked texts where there is no cache, and goes when this does.
    temporary: OnceLock<Option<TempDir>>,
    trimming: Once,
}

impl Cache {
    pub fn open() -> Self {
        Self::in_folder(folder::open())
    }

    fn in_folder(folder: Result<PathBuf, String>) -> Self {
        Self { folder, temporary: OnceLock::new(), trimming: Once::new() }
    }

    /// Where it is, or why it is not used.
    pub fn folder(&self) -> Result<&Path, &str> {
        self.folder.as_deref().map_err(String::as_str)
    }

    /// The content that was stored under the key, if it is whole.
    pub fn get(&self, key: &Key) -> Option<Vec<u8>> {
        let mut content = read_entry(&self.folder().ok()?.join(key.name()))?;
        let stored = content.split_off(content.len().checked_sub(size_of::<u128>())?);
        (stored == checksum(key, &content)).then_some(content)
    }

    /// The path of a whole entry. An ELF file is none the worse for the checksum at its end.
    pub fn path_of(&self, key: &Key) -> Option<PathBuf> {
        self.get(key)?;
        Some(self.folder().ok()?.join(key.name()))
    }

    /// Stores content, and gives the entry's path if that worked.
    pub fn put(&self, key: &Key, content: &[u8]) -> Option<PathBuf> {
        let folder = self.folder().ok()?;
        // Once is enough: the cache then exceeds its capacity by one build at most.
        self.trimming.call_once(|| trim(folder, CAPACITY));
        write_entry(folder, key.name(), &[content, &checksum(key, content)])
    }

    /// The path of an exact copy of a file that the compiler carries, for an editor to show.
    pub fn unpack_text(&self, name: &str, text: &str) -> Option<PathBuf> {
        let name = format!("{:016x}-{}", xxh3_64(text.as_bytes()), name.replace('/', "-"));
        let unpack = |folder: &Path| match read_entry(&folder.join(&name)) {
            Some(content) if content == text.as_bytes() => Some(folder.join(&name)),
            _ => write_entry(folder, &name, &[text.as_bytes()]),
        };
        self.folder().ok().and_then(unpack).or_else(|| {
            unpack(self.temporary.get_or_init(|| temporary_folder().ok()).as_ref()?.path())
        })
    }
}

fn checksum(key: &Key, content: &[u8]) -> [u8; size_of::<u128>()] {
    xxh3_128_with_seed(content, xxh3_64(key.name().as_bytes())).to_le_bytes()
}

/// Reads a file that only this user can have written, which now counts as just used.
fn read_entry(path: &Path) -> Option<Vec<u8>> {
    let metadata = path.symlink_metadata().ok()?;
    if !metadata.is_file() || !folder::is_private(&metadata) {
        return None;
    }
    let mut file = File::open(path).ok()?;
    let mut content = Vec::new();
    file.read_to_end(&mut content).ok()?;
    file.set_modified(SystemTime::now()).ok()?;
    Some(content)
}

fn write_entry(folder: &Path, name: &str, parts: &[&[u8]]) -> Option<PathBuf> {
    let is_elf = parts.first().is_some_and(|content| content.starts_with(b"\x7fELF"));
    let mut file = tempfile::Builder::new()
        .prefix(".collie-")
        .permissions(Permissions::from_mode(if is_elf { 0o700 } else { 0o600 }))
        .tempfile_in(folder)
        .ok()?;
    parts.iter().try_for_each(|part| file.write_all(part)).ok()?;
    // Closed before it has its name, since Linux does not run a file that is open for writing.
    let path = folder.join(name);
    file.into_temp_path().persist(&path).ok()?;
    Some(path)
}

fn trim(folder: &Path, capacity: u64) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut entries: Vec<_> = entries
        .filter_map(|entry| {
            let metadata = entry.metadata().ok()?;
            let size = metadata.len().max(metadata.blocks() * 512);
            Some((Reverse(metadata.modified().ok()?), size, entry.path()))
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

#[cfg(test)]
mod tests {
    use super::*;

    fn empty_cache() -> (TempDir, Cache) {
        let temporary = temporary_folder().unwrap();
        let cache = Cache::in_folder(Ok(temporary.path().to_owned()));
        (temporary, cache)
    }

    #[test]
    fn trimming_removes_what_was_used_longest_ago() {
        let (folder, cache) = empty_cache();
        let keys = [3u64, 2, 1].map(|hours| {
            let key = Key::new("test", hours);
            let path = cache.put(&key, &[1; 1 << 20]).unwrap();
            let used = SystemTime::now() - Duration::from_secs(hours * 3600);
            File::open(path).unwrap().set_modified(used).unwrap();
            key
        });
        assert!(cache.get(&keys[0]).is_some());
        trim(folder.path(), 5 << 19);
        assert_eq!(keys.map(|key| cache.get(&key).is_some()), [true, false, true]);
    }

    #[test]
    fn a_damaged_entry_is_absent() {
        let (_folder, cache) = empty_cache();
        let key = Key::new("test", 1);
        let path = cache.put(&key, b"content").unwrap();
        assert_eq!(cache.get(&key).unwrap(), b"content");
        let whole = fs::read(&path).unwrap();
        for index in 0..whole.len() {
            let mut changed = whole.clone();
            changed[index] ^= 1;
            for damaged in [&changed, &whole[..index]] {
                fs::write(&path, damaged).unwrap();
                assert_eq!(cache.get(&key), None);
            }
        }
    }

    #[test]
    fn an_entry_under_another_name_or_open_to_others_is_absent() {
        let (_folder, cache) = empty_cache();
        let keys = [1, 2].map(|number| Key::new("test", number));
        let paths = keys.each_ref().map(|key| cache.put(key, b"content").unwrap());
        fs::copy(&paths[0], &paths[1]).unwrap();
        fs::set_permissions(&paths[0], Permissions::from_mode(0o666)).unwrap();
        assert_eq!(keys.map(|key| cache.get(&key)), [None, None]);
    }

    #[test]
    fn a_changed_text_is_unpacked_again_with_or_without_a_cache() {
        let (_folder, cache) = empty_cache();
        for cache in [cache, Cache::in_folder(Err("none".into()))] {
            fs::write(cache.unpack_text("a/b", "whole").unwrap(), "other").unwrap();
            assert_eq!(fs::read(cache.unpack_text("a/b", "whole").unwrap()).unwrap(), b"whole");
        }
    }
}
