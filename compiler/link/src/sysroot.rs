//! Finds the libraries in a folder that holds a copy of a board's files.

use std::os::unix::fs::symlink;
use std::path::{self, Path, PathBuf};
use std::{fs, io};

use crate::target::Target;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// The folders of a sysroot that may hold the target's libraries.
pub fn library_folders(sysroot: &Path, target: Target) -> Vec<PathBuf> {
    let multiarch = format!("lib/{}", target.gnu_triple());
    [multiarch.as_str(), "lib64", "lib"]
        .iter()
        .flat_map(|name| [sysroot.join("usr").join(name), sysroot.join(name)])
        .filter(|folder| folder.is_dir())
        .collect()
}

/// Whether the sysroot has the development files of the target's C library.
pub fn has_c_library(sysroot: &Path, target: Target) -> bool {
    library_folders(sysroot, target).iter().any(|folder| folder.join("crt1.o").exists())
}

/// The sysroot's copy of the dynamic loader that has this path on the board.
pub fn find_loader(sysroot: &Path, target: Target, loader: &Path) -> Option<PathBuf> {
    let in_place = sysroot.join(loader.strip_prefix("/").ok()?);
    let name = loader.file_name()?;
    let by_name = library_folders(sysroot, target).into_iter().map(|folder| folder.join(name));
    let mut candidates = [in_place].into_iter().chain(by_name);
    candidates.find_map(|path| Some(follow_inside(sysroot, path)?.0))
}

/// Debian's `libz.so` is a link to `/lib/…`, which leads out of a sysroot: a linker would take the
/// host's library, or silently the static one. Makes a folder of such links that lead inside, and
/// says whether there are any.
pub fn mend_links(sysroot: &Path, target: Target, mended: &Path) -> io::Result<bool> {
    let sysroot = path::absolute(sysroot)?;
    let folders = library_folders(&sysroot, target);
    for entry in folders.iter().flat_map(fs::read_dir).flatten().flatten() {
        let (path, link) = (entry.path(), mended.join(entry.file_name()));
        let is_library = path.extension().is_some_and(|ending| ending == "so" || ending == "a");
        if is_library
            && let Some((library, true)) = follow_inside(&sysroot, path)
            && !link.exists()
        {
            fs::create_dir_all(mended)?;
            symlink(library, link)?;
        }
    }
    Ok(mended.exists())
}

/// The file that a link leads to on the board, and whether an absolute link is on the way.
fn follow_inside(sysroot: &Path, mut path: PathBuf) -> Option<(PathBuf, bool)> {
    let mut has_left = false;
    for _ in 0..MAX_LINKS {
        let Ok(next) = fs::read_link(&path) else {
            return path.is_file().then_some((path, has_left));
        };
        has_left |= next.is_absolute();
        path = match next.strip_prefix("/") {
            Ok(inside) => sysroot.join(inside),
            Err(_) => path.parent()?.join(next),
        };
    }
    None
}
