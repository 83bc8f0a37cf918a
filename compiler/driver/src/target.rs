//! The machines that Collie compiles for, and the tools that each one needs on this host.

use std::env;
use std::fmt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use collie_archives::Archive;
use collie_codegen::Architecture;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target(pub Architecture);

/// Something that this machine lacks.
#[derive(Debug)]
pub struct Missing {
    pub what: String,
    /// How to get it, as an instruction.
    pub remedy: String,
}

impl Target {
    pub const ALL: [Target; 2] = [Target(Architecture::X86_64), Target(Architecture::Aarch64)];
    pub const HOST: Target = Self::ALL[cfg!(target_arch = "aarch64") as usize];

    pub fn is_foreign(self) -> bool {
        self != Self::HOST
    }

    /// As GCC and Debian spell it: `aarch64-linux-gnu`.
    pub fn gnu_triple(self) -> String {
        format!("{self}-linux-gnu")
    }

    pub fn runtime(self) -> Result<&'static Archive, Missing> {
        collie_archives::find(self.0.triple()).ok_or_else(|| Missing {
            what: format!("this collie was built without the runtime for {self}"),
            remedy: "run `scripts/setup` in its sources and build it again".into(),
        })
    }

    /// The C compiler that links for this target.
    pub fn linker(self) -> Result<PathBuf, Missing> {
        let cross = format!("{}-gcc", self.gnu_triple());
        let names: &[&str] = if self.is_foreign() { &[&cross] } else { &["cc", "gcc", "clang"] };
        names.iter().find_map(|name| find_program(name)).ok_or_else(|| Missing {
            what: format!("no linker for {self}: `{}` is not on the PATH", names[0]),
            remedy: self.install_toolchain(),
        })
    }

    /// The instruction that gets the C compiler and the C library.
    pub fn install_toolchain(self) -> String {
        install(match self.0 {
            _ if !self.is_foreign() => "gcc libc6-dev",
            Architecture::X86_64 => "gcc-x86-64-linux-gnu libc6-dev-amd64-cross",
            Architecture::Aarch64 => "gcc-aarch64-linux-gnu libc6-dev-arm64-cross",
        })
    }

    /// The qemu that runs this target's programs, unless they run directly.
    pub fn emulator(self) -> Result<Option<PathBuf>, Missing> {
        if !self.is_foreign() {
            return Ok(None);
        }
        let name = format!("qemu-{self}");
        let found = find_program(&name).or_else(|| find_program(&format!("{name}-static")));
        found.map(Some).ok_or_else(|| Missing {
            what: format!("no emulator for {self}: `{name}` is not on the PATH"),
            remedy: install("qemu-user"),
        })
    }
}

/// The instruction that installs these Debian packages.
pub fn install(packages: &str) -> String {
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

impl FromStr for Target {
    type Err = String;

    /// Takes an architecture, alone or as `ARCHITECTURE[-VENDOR]-linux[-gnu]`.
    fn from_str(text: &str) -> Result<Self, String> {
        let parts: Vec<&str> = text.split('-').collect();
        let (architecture, system) = match parts.as_slice() {
            ["x86_64" | "amd64", system @ ..] | ["x86", "64", system @ ..] => {
                (Some(Architecture::X86_64), system)
            }
            ["aarch64" | "arm64", system @ ..] => (Some(Architecture::Aarch64), system),
            other => (None, other),
        };
        let is_gnu_linux = matches!(
            system,
            [] | ["linux"] | [_, "linux"] | ["linux", "gnu"] | [_, "linux", "gnu"]
        );
        architecture.filter(|_| is_gnu_linux).map(Target).ok_or_else(|| {
            format!(
                "unknown target `{text}`; the targets are x86_64 (amd64) and aarch64 (arm64), \
                 on Linux with the GNU C library"
            )
        })
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.name())
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}; {}", self.what, self.remedy)
    }
}

impl From<Missing> for crate::Error {
    fn from(missing: Missing) -> Self {
        crate::Error::Failed(missing.to_string())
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
            assert_eq!(text.parse(), Ok(Target(Architecture::Aarch64)), "{text}");
        }
        for text in ["amd64", "x86-64", "x86_64-pc-linux-gnu"] {
            assert_eq!(text.parse(), Ok(Target(Architecture::X86_64)), "{text}");
        }
    }

    #[test]
    fn other_systems_are_refused() {
        for text in
            ["", "riscv64", "aarch64-apple-darwin", "aarch64-linux-musl", "aarch64-linux-android"]
        {
            assert!(text.parse::<Target>().is_err(), "{text}");
        }
    }
}
