//! The machines that Collie compiles for, and the tools that each one needs on this host.

use std::env;
use std::fmt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use crate::embedded::{self, Embedded};
use crate::{Error, Libc, Result};

/// Both are 64-bit Linux.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    X86_64,
    Aarch64,
}

impl Target {
    pub const ALL: [Target; 2] = [Target::X86_64, Target::Aarch64];
    pub const HOST: Target = Self::ALL[cfg!(target_arch = "aarch64") as usize];

    /// Takes an architecture, alone or as `ARCHITECTURE[-VENDOR]-linux[-gnu|-musl]`, and gives
    /// the C library too if the name decides that.
    pub fn parse(text: &str) -> Result<(Target, Option<Libc>)> {
        let parts: Vec<&str> = text.split('-').collect();
        let (target, system) = match parts.as_slice() {
            ["x86_64" | "amd64", system @ ..] | ["x86", "64", system @ ..] => {
                (Some(Target::X86_64), system)
            }
            ["aarch64" | "arm64", system @ ..] => (Some(Target::Aarch64), system),
            other => (None, other),
        };
        let libc = match system {
            [] | ["linux"] | [_, "linux"] | ["linux", "gnu"] | [_, "linux", "gnu"] => Some(None),
            ["musl"] | ["linux", "musl"] | [_, "linux", "musl"] => Some(Some(Libc::Musl)),
            _ => None,
        };
        target.zip(libc).ok_or_else(|| {
            Error::Usage(format!(
                "unknown target `{text}`; the targets are x86_64 (amd64) and aarch64 (arm64), \
                 on Linux with musl or the GNU C library"
            ))
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Target::X86_64 => "x86_64",
            Target::Aarch64 => "aarch64",
        }
    }

    pub fn is_foreign(self) -> bool {
        self != Self::HOST
    }

    /// As GCC and Debian spell it: `aarch64-linux-gnu`.
    pub fn gnu_triple(self) -> String {
        format!("{self}-linux-gnu")
    }

    /// The archive that a program's object code is linked with.
    pub fn runtime(self) -> Result<&'static [u8]> {
        Ok(self.embedded()?.runtime)
    }

    pub(crate) fn embedded(self) -> Result<&'static Embedded> {
        embedded::find(self.name()).ok_or_else(|| {
            Error::Missing(format!(
                "this collie was built without the runtime for {self}; \
                 run `scripts/setup` in its sources and build it again"
            ))
        })
    }

    /// Whether all of its code keeps the chain of frames, so that a stack can be walked without tables.
    pub(crate) fn has_frame_pointers(self) -> bool {
        self == Target::Aarch64
    }

    /// The linker's name for it.
    pub(crate) fn emulation(self) -> &'static str {
        match self {
            Target::X86_64 => "elf_x86_64",
            Target::Aarch64 => "aarch64linux",
        }
    }

    /// What every linker has to know about the target's machines.
    pub(crate) fn linker_flags(self) -> &'static [&'static str] {
        match self {
            Target::X86_64 => &[],
            // Kernels for ARM use pages of 4, 16 or 64 KB, and RELRO has to end on one.
            Target::Aarch64 => {
                &["-zmax-page-size=65536", "-zcommon-page-size=65536", "--fix-cortex-a53-843419"]
            }
        }
    }

    /// The C compiler that links for this target.
    pub(crate) fn c_compiler(self) -> Result<PathBuf> {
        let cross = format!("{}-gcc", self.gnu_triple());
        let names: &[&str] = if self.is_foreign() { &[&cross] } else { &["cc", "gcc", "clang"] };
        names.iter().find_map(|name| find_program(name)).ok_or_else(|| {
            let (name, remedy) = (names[0], self.install_toolchain());
            Error::Missing(format!(
                "no C toolchain for {self}: `{name}` is not on the PATH; {remedy}"
            ))
        })
    }

    /// The instruction that gets the C compiler and the C library.
    pub(crate) fn install_toolchain(self) -> String {
        install(match self {
            _ if !self.is_foreign() => "gcc libc6-dev",
            Target::X86_64 => "gcc-x86-64-linux-gnu libc6-dev-amd64-cross",
            Target::Aarch64 => "gcc-aarch64-linux-gnu libc6-dev-arm64-cross",
        })
    }

    /// The qemu that runs this target's programs, unless they run directly.
    pub fn emulator(self) -> Result<Option<PathBuf>> {
        if !self.is_foreign() {
            return Ok(None);
        }
        let name = format!("qemu-{self}");
        let found = find_program(&name).or_else(|| find_program(&format!("{name}-static")));
        found.map(Some).ok_or_else(|| {
            let remedy = install("qemu-user");
            Error::Missing(format!("no emulator for {self}: `{name}` is not on the PATH; {remedy}"))
        })
    }
}

/// The instruction that installs these Debian packages.
fn install(packages: &str) -> String {
    format!("install it with `sudo apt-get install {packages}`")
}

/// The first executable file of this name on the `PATH`.
pub fn find_program(name: &str) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?)
        .map(|folder| folder.join(name))
        .find(|path| is_executable(path))
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_triples_are_understood() {
        for text in
            ["arm64", "aarch64-linux-gnu", "aarch64-unknown-linux-gnu", "aarch64-poky-linux"]
        {
            assert_eq!(Target::parse(text), Ok((Target::Aarch64, None)), "{text}");
        }
        for text in ["amd64", "x86-64", "x86_64-pc-linux-gnu"] {
            assert_eq!(Target::parse(text), Ok((Target::X86_64, None)), "{text}");
        }
        for text in ["aarch64-linux-musl", "arm64-alpine-linux-musl"] {
            assert_eq!(Target::parse(text), Ok((Target::Aarch64, Some(Libc::Musl))), "{text}");
        }
    }

    #[test]
    fn other_systems_are_refused() {
        for text in ["", "riscv64", "aarch64-apple-darwin", "aarch64-linux-android"] {
            assert!(Target::parse(text).is_err(), "{text}");
        }
    }
}
