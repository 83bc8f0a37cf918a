//! Finds the files of musl that a static position-independent program is linked with.

use std::env;
use std::path::{Path, PathBuf};

use crate::llvm::Llvm;
use crate::{Result, user_cache, watched};

/// Each with its field in `embedded::Musl`.
const FILES: [(&str, &str); 4] =
    [("start", "rcrt1.o"), ("prologue", "crti.o"), ("library", "libc.a"), ("epilogue", "crtn.o")];

/// The folder that the user names, that `scripts/setup` unpacks, or that the system has.
pub fn find(architecture: &str) -> Option<PathBuf> {
    println!("cargo::rerun-if-env-changed=COLLIE_MUSL_DIR");
    let roots = env::var_os("COLLIE_MUSL_DIR").map(PathBuf::from).into_iter();
    let roots = roots.chain(user_cache().map(|cache| cache.join("musl/usr/lib")));
    let roots = roots.chain(["/usr/lib".into(), "/usr".into()]);
    roots
        .map(|root| root.join(format!("{architecture}-linux-musl")))
        .flat_map(|folder| [folder.join("lib64"), folder.join("lib"), folder])
        .find(|folder| FILES.iter().all(|(_, name)| folder.join(name).is_file()))
}

pub fn copy(
    source: &Path,
    folder: &Path,
    llvm: &Llvm,
) -> Result<[(&'static str, &'static str); 4]> {
    for (_, name) in FILES {
        llvm.copy_object(watched(&source.join(name)), &folder.join(name), &["--strip-debug"])?;
    }
    Ok(FILES)
}
