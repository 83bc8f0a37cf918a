//! Chooses between the built-in linker and a C toolchain.
//!
//! A program that has nothing to do with C gets musl, and so needs no other tool. One that has gets
//! the C library that its other libraries were made for, or musl if that is missing and musl will do.

use std::path::Path;
use std::{fmt, fs};

use crate::builtin::Builtin;
use crate::toolchain::Toolchain;
use crate::{Error, GMP_VERSION, Libc, LinkOptions, Result, Target, elf, sysroot};

/// A linker that is known to exist.
pub struct Linker<'a> {
    target: Target,
    options: &'a LinkOptions,
    route: Route,
}

enum Route {
    Builtin(Builtin),
    /// With what is tried if the toolchain turns out to have no C library.
    Toolchain(Toolchain, Option<Builtin>),
    /// With the reason why the toolchain is not used.
    Substitute(Builtin, Error),
}

impl<'a> Linker<'a> {
    /// `declares_c` is whether the program has an `extern` of its own.
    pub fn choose(target: Target, options: &'a LinkOptions, declares_c: bool) -> Result<Self> {
        target.embedded()?;
        if let Some(sysroot) = &options.sysroot {
            fs::read_dir(sysroot).map_err(|error| Error::io("use the sysroot", sysroot, &error))?;
        }
        let obstacle = match (&options.linker, options.is_static) {
            (Some(_), _) => Some("--linker"),
            (_, Some(false)) => Some("--dynamic"),
            _ => None,
        };
        let route = match (options.libc, obstacle) {
            (Some(Libc::Musl), Some(option)) => {
                return Err(Error::Usage(format!(
                    "`{option}` needs a C toolchain, and musl is linked without one; \
                     give `--libc system` to use the toolchain's C library"
                )));
            }
            (Some(Libc::Musl), None) => Route::Builtin(Builtin::find(target)?),
            (Some(Libc::System), _) | (None, Some(_)) => {
                Route::Toolchain(Toolchain::find(target, options)?, None)
            }
            (None, None) => match Builtin::find(target).ok() {
                Some(builtin) if !declares_c && !options.names_toolchain() => {
                    Route::Builtin(builtin)
                }
                builtin => match (Toolchain::find(target, options), builtin) {
                    (Err(missing), Some(builtin)) => Route::Substitute(builtin, missing),
                    (toolchain, builtin) => Route::Toolchain(toolchain?, builtin),
                },
            },
        };
        Ok(Self { target, options, route })
    }

    pub fn libc(&self) -> Libc {
        if matches!(self.route, Route::Toolchain(..)) { Libc::System } else { Libc::Musl }
    }

    /// A sysroot that the toolchain would quietly pass over, as it has no C library.
    pub fn unused_sysroot(&self) -> Option<&Path> {
        let root = self.options.sysroot.as_deref().filter(|_| self.libc() == Libc::System);
        root.filter(|root| !sysroot::has_c_library(root, self.target))
    }

    /// Gives the bytes of the executable.
    pub fn link(&self, objects: &[Vec<u8>]) -> Result<Vec<u8>> {
        let executable = self.link_with(objects, self.options)?;
        if self.options.verbose {
            let with_symbols = LinkOptions { strip: false, verbose: false, ..self.options.clone() };
            let has_gmp = match elf::has_gmp(&executable) {
                None => elf::has_gmp(&self.link_with(objects, &with_symbols)?),
                known => known,
            };
            self.options.tell(&match has_gmp {
                Some(true) => {
                    format!("the file contains GMP {GMP_VERSION}, which is under the LGPL")
                }
                Some(false) => "the file contains no GMP".into(),
                None => "the linker kept no symbols, so the file may contain GMP".into(),
            });
        }
        Ok(executable)
    }

    fn link_with(&self, objects: &[Vec<u8>], options: &LinkOptions) -> Result<Vec<u8>> {
        match &self.route {
            Route::Builtin(builtin) => builtin.link(objects, options),
            Route::Substitute(builtin, missing) => {
                builtin.link(objects, options).map_err(|_| missing.clone())
            }
            Route::Toolchain(toolchain, builtin) => {
                match (toolchain.link(objects, options), builtin) {
                    (Err(missing @ Error::Missing(_)), Some(builtin)) => {
                        builtin.link(objects, options).map_err(|_| missing)
                    }
                    (outcome, _) => outcome,
                }
            }
        }
    }
}

impl fmt::Display for Linker<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.route {
            Route::Toolchain(toolchain, _) => toolchain.fmt(formatter),
            _ => formatter.write_str("built in, with musl"),
        }
    }
}
