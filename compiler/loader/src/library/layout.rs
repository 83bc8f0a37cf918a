//! Which files of a folder make up the standard library. The build script shares this.

use std::path::Path;

use walkdir::WalkDir;

/// `core` and `prelude` are always imported; `Collie` holds the modules that `using` names.
const FOLDERS: [&str; 3] = ["core", "prelude", "Collie"];

/// The paths of the library's sources relative to `root`, in the order in which they are read.
pub fn list_files(root: &Path) -> Vec<String> {
    FOLDERS
        .iter()
        .flat_map(|folder| WalkDir::new(root.join(folder)).sort_by_file_name())
        .flatten()
        .filter_map(|entry| Some(entry.path().strip_prefix(root).ok()?.to_str()?.to_owned()))
        .filter(|name| name.ends_with(".collie"))
        .collect()
}
