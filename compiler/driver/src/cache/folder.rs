//! Finds the cache's folder, and makes sure that no other user can put a program into it.

use std::env;
use std::fs::{self, DirBuilder, Metadata};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

use rustix::process::{getegid, geteuid};

use crate::Error;

const GROUP_WRITES: u32 = 0o020;
const OTHERS_WRITE: u32 = 0o002;
/// In such a folder, as in `/tmp`, only its owner can rename or remove a file.
const STICKY: u32 = 0o1000;

/// The folder with its links resolved, or why it cannot be used.
pub fn open() -> Result<PathBuf, String> {
    let configured = env::var_os("XDG_CACHE_HOME").filter(|path| Path::new(path).is_absolute());
    let root = configured.map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")));
    let folder = root.ok_or("there is no home folder")?.join("collie");
    let unwritable = |error| Error::io("write into", &folder, &error).to_string();

    // Before anything is made: under `sudo -E`, root would leave its folder in the user's home.
    let existing = folder.ancestors().find_map(|ancestor| fs::canonicalize(ancestor).ok());
    check_way_to(&existing.unwrap_or_default())?;
    DirBuilder::new().recursive(true).mode(0o700).create(&folder).map_err(unwritable)?;
    let resolved = fs::canonicalize(&folder).map_err(unwritable)?;
    check_way_to(&resolved)?;
    if !resolved.metadata().is_ok_and(|metadata| is_private(&metadata)) {
        return Err(format!("other users can change `{}`", folder.display()));
    }
    tempfile::tempfile_in(&resolved).map_err(unwritable)?;
    Ok(resolved)
}

/// Whether a file is this user's, and nobody else may write to it.
pub fn is_private(metadata: &Metadata) -> bool {
    metadata.uid() == geteuid().as_raw() && metadata.mode() & (GROUP_WRITES | OTHERS_WRITE) == 0
}

/// Whoever can rename a folder on the way can put another in its place.
fn check_way_to(folder: &Path) -> Result<(), String> {
    let is_safe = |metadata: Metadata| {
        // Debian gives each user a group, and lets that group write.
        let is_own_group = metadata.gid() == getegid().as_raw();
        let strangers_write = OTHERS_WRITE | if is_own_group { 0 } else { GROUP_WRITES };
        [0, geteuid().as_raw()].contains(&metadata.uid())
            && (metadata.mode() & strangers_write == 0 || metadata.mode() & STICKY != 0)
    };
    match folder.ancestors().find(|ancestor| !ancestor.metadata().is_ok_and(is_safe)) {
        Some(ancestor) => Err(format!("other users can change `{}`", ancestor.display())),
        None => Ok(()),
    }
}
