//! The installed LLVM: its tools, and the libraries that make up lld.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::{Result, run, warn_of_missing};

const MAJOR_VERSION: &str = "22";
/// The variable by which `llvm-sys` finds the same LLVM.
const PREFIX_VARIABLE: &str = "LLVM_SYS_221_PREFIX";
/// As LLVM names them.
const TARGETS: [&str; 2] = ["X86", "AArch64"];
/// Only dead code of `inkwell` names these parts, but their constructors would keep them, and libffi.
const INTERPRETERS: [&str; 4] = ["Interpreter", "JITLink", "MCJIT", "Orc"];

pub struct Llvm {
    config: PathBuf,
    tools: PathBuf,
}

impl Llvm {
    pub fn find() -> Result<Self> {
        println!("cargo::rerun-if-env-changed={PREFIX_VARIABLE}");
        let folder = env::var_os(PREFIX_VARIABLE).map(|prefix| Path::new(&prefix).join("bin"));
        let is_right = |config: &PathBuf| {
            let version = run(Command::new(config).arg("--version"));
            version.is_ok_and(|version| version.split('.').next() == Some(MAJOR_VERSION))
        };
        let config = [&format!("-{MAJOR_VERSION}"), MAJOR_VERSION, ""]
            .map(|suffix| folder.clone().unwrap_or_default().join(format!("llvm-config{suffix}")))
            .into_iter()
            .find(is_right)
            .ok_or(format!("cannot find LLVM {MAJOR_VERSION}; `scripts/setup` installs it"))?;
        let tools = run(Command::new(&config).arg("--bindir"))?.into();
        Ok(Self { config, tools })
    }

    /// Copies an object file or an archive, with these options of `objcopy`.
    pub fn copy_object(&self, from: &Path, to: &Path, edits: &[&str]) -> Result<()> {
        run(Command::new(self.tools.join("llvm-objcopy")).args(edits).arg(from).arg(to)).map(drop)
    }

    pub fn make_archive(&self, path: &Path, members: &[PathBuf]) -> Result<()> {
        run(Command::new(self.tools.join("llvm-ar")).arg("qcsD").arg(path).args(members)).map(drop)
    }

    /// Tells Cargo what to link, and writes `absent.rs`, with stand-ins for what is left out.
    pub fn link_lld(&self, output: &Path) -> Result<()> {
        let is_static = env::var_os("CARGO_FEATURE_STATIC_LLVM").is_some();
        let libraries = PathBuf::from(self.ask("--libdir")?);
        println!("cargo::rustc-link-search=native={}", libraries.display());
        println!("cargo::rustc-check-cfg=cfg(has_lld)");
        if libraries.join("liblldELF.a").exists() {
            println!("cargo::rustc-cfg=has_lld");
            for name in ["lldELF", "lldCommon"] {
                println!("cargo::rustc-link-lib=static:-bundle={name}");
            }
        } else {
            warn_of_missing("lld's libraries are missing, so this collie needs a C toolchain")?;
        }

        let mut absent = String::new();
        if is_static {
            let built = self.ask("--targets-built")?;
            let others: Vec<_> = built.split(' ').filter(|name| !TARGETS.contains(name)).collect();
            let is_wanted = |name: &&str| {
                let is_of =
                    |target| name.strip_prefix("LLVM").is_some_and(|it| it.starts_with(target));
                !name.starts_with("Polly") && !others.iter().copied().chain(INTERPRETERS).any(is_of)
            };
            for name in library_names(&self.ask("--link-static --libs")?).filter(is_wanted) {
                println!("cargo::rustc-link-lib=static:-bundle={name}");
            }
            // Linked in, so that the binary asks for nothing but the C and C++ libraries.
            for name in ["z", "zstd"] {
                let path = run(Command::new("cc").arg(format!("-print-file-name=lib{name}.a")))?;
                let copy = output.join(format!("libcollie_{name}.a"));
                fs::copy(&path, copy).map_err(|error| format!("{path}: {error}"))?;
                println!("cargo::rustc-link-lib=static:-bundle=collie_{name}");
            }
            println!("cargo::rustc-link-search=native={}", output.display());
            // lld sets up every target that its LLVM was built with.
            for target in others {
                for part in ["TargetInfo", "Target", "TargetMC", "AsmPrinter", "AsmParser"] {
                    absent += &format!(
                        "#[unsafe(no_mangle)] extern \"C\" fn LLVMInitialize{target}{part}() {{}}\n"
                    );
                }
            }
        } else {
            let kind = if self.ask("--link-shared --libs").is_ok() { "shared" } else { "static" };
            let libraries = self.ask(&format!("--link-{kind} --libs --system-libs"))?;
            for name in library_names(&libraries).chain(["z", "zstd"]) {
                println!("cargo::rustc-link-lib={name}");
            }
        }
        println!("cargo::rustc-link-lib=stdc++");
        Ok(fs::write(output.join("absent.rs"), absent)?)
    }

    fn ask(&self, question: &str) -> Result<String> {
        run(Command::new(&self.config).args(question.split(' ')))
    }
}

fn library_names(flags: &str) -> impl Iterator<Item = &str> {
    flags.split_whitespace().filter_map(|flag| flag.strip_prefix("-l"))
}
