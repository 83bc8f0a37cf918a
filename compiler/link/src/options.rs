//! What a command asks of the linker.

use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::path::PathBuf;

#[derive(Clone, Debug, Default, Hash)]
pub struct LinkOptions {
    /// Without one, the program and the other options decide.
    pub libc: Option<Libc>,
    /// Whether the C library is linked statically. musl always is, and the system's is by default
    /// for a foreign target.
    pub is_static: Option<bool>,
    pub strip: bool,
    /// Whether DWARF stays in the file.
    pub debug_info: bool,
    /// Whether some speed is given up: mimalloc with a C toolchain, and parts of GMP with musl.
    pub prefers_size: bool,
    pub sysroot: Option<PathBuf>,
    /// A C compiler and its arguments, quoted as for a shell.
    pub linker: Option<String>,
    pub libraries: Vec<OsString>,
    pub library_folders: Vec<PathBuf>,
    /// Whether the command line is shown, and what the file contains.
    pub verbose: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Libc {
    /// The one that the compiler carries, linked by the built-in lld.
    Musl,
    /// That of a C toolchain.
    System,
}

impl LinkOptions {
    /// The sysroot that `--sysroot` or the linker's own arguments name.
    pub fn effective_sysroot(&self) -> Option<PathBuf> {
        self.sysroot.clone().or_else(|| {
            let words = shlex::split(self.linker.as_deref()?)?;
            let joined = words.iter().rev().find_map(|word| word.strip_prefix("--sysroot="));
            let apart = words.windows(2).find(|pair| pair[0] == "--sysroot");
            joined.or(apart.map(|pair| pair[1].as_str())).map(PathBuf::from)
        })
    }

    /// Whether files are linked that the compiler knows nothing of.
    pub fn has_other_inputs(&self) -> bool {
        !self.libraries.is_empty() || self.linker.is_some() || self.sysroot.is_some()
    }

    pub(crate) fn names_toolchain(&self) -> bool {
        self.has_other_inputs() || !self.library_folders.is_empty() || self.is_static == Some(false)
    }

    /// Writes to standard error under `-v`.
    pub(crate) fn tell(&self, text: &str) {
        if self.verbose && !text.is_empty() {
            writeln!(io::stderr(), "{}", text.trim_end()).ok();
        }
    }
}

/// A flag and its value, as one argument.
pub fn joined(flag: &str, value: impl AsRef<OsStr>) -> OsString {
    [flag.as_ref(), value.as_ref()].into_iter().collect()
}

/// A command line, as a shell would take it.
pub fn quoted<'a>(words: impl IntoIterator<Item = &'a OsStr>) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "/.,-_=+:".contains(character);
    let words = words.into_iter().map(|word| {
        let word = word.to_string_lossy();
        match shlex::try_quote(&word) {
            Ok(quoted) if !word.chars().all(is_plain) => quoted.into_owned(),
            _ => word.into_owned(),
        }
    });
    words.collect::<Vec<_>>().join(" ")
}
