//! The names of the cache's entries.

use std::hash::{BuildHasher, Hash, RandomState};
use std::os::unix::fs::MetadataExt;
use std::sync::LazyLock;
use std::{env, fs};

use xxhash_rust::xxh3::Xxh3;

/// Names an entry by its kind, by all that it was made from, and by the compiler that made it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key(String);

/// Differs between any two builds of the compiler. Packages fix the time of modification, so the
/// time of the last change to the inode counts too.
static COMPILER: LazyLock<String> = LazyLock::new(|| {
    let file = match env::current_exe().and_then(fs::metadata) {
        Ok(file) => [file.len() as i64, file.mtime(), file.ctime(), file.ctime_nsec()],
        // Without `/proc`, a compiler that cannot tell who it is reuses nothing.
        Err(_) => [RandomState::new().hash_one(()) as i64; 4],
    };
    format!("{} {} {file:?}", env!("CARGO_PKG_VERSION"), collie_codegen::llvm_version())
});

impl Key {
    /// The kind is a word such as `program`, with which the entry's file name starts.
    pub fn new(kind: &str, inputs: impl Hash) -> Self {
        let mut hasher = Xxh3::new();
        (&*COMPILER, inputs).hash(&mut hasher);
        Self(format!("{kind}-{:032x}", hasher.digest128()))
    }

    pub(super) fn name(&self) -> &str {
        &self.0
    }
}
