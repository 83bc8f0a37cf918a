//! Builds `runtime-c-abi` with a nested Cargo, into a cache that all checkouts and profiles share.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;
use std::{env, io};

use walkdir::WalkDir;
use xxhash_rust::xxh3::Xxh3;

use crate::{Result, run, user_cache, watched};

pub const ARCHIVE_NAME: &str = "libcollie_runtime.a";

/// What the archive depends on, within the runtime's folder.
const INPUTS: [&str; 4] = ["Cargo.toml", "Cargo.lock", "src", "abi"];
const FILES_KEPT: usize = 48;
/// `EHWPOISON`, the last that Linux has.
const LAST_ERROR: i32 = 133;

/// The runtime's sources and the build cache.
pub struct Builder {
    sources: PathBuf,
    cache: PathBuf,
    lock: File,
}

impl Builder {
    /// Uses `fallback` as the cache where the user's cannot be written.
    pub fn open(fallback: &Path) -> Result<Self> {
        let sources = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../../runtime-c-abi");
        let (cache, lock) = user_cache()
            .into_iter()
            .chain([fallback.to_owned()])
            .find_map(|cache| {
                fs::create_dir_all(cache.join("archives")).ok()?;
                File::create(cache.join("lock")).ok().map(|lock| (cache, lock))
            })
            .ok_or("no folder can hold the build of the runtime")?;
        Ok(Self { sources, cache, lock })
    }

    pub fn archive(&self, triple: &str) -> Result<PathBuf> {
        let key = self.hash(&INPUTS, &target_flags(triple).concat())?;
        self.cached(&format!("{key:032x}-{triple}.a"), |path| {
            // Another checkout may have built these last, so file times do not show what changed.
            let own_packages = ["--package", "collie-runtime", "--package", "collie-abi"];
            run(self.cargo("clean", triple)?.args(own_packages))?;
            run(&mut self.cargo("build", triple)?)?;
            fs::copy(self.cache.join(format!("target/{triple}/release/{ARCHIVE_NAME}")), path)?;
            Ok(())
        })
    }

    /// The object file of `runtime-c-abi/supplement`.
    pub fn supplement(&self, triple: &str) -> Result<PathBuf> {
        let mut flags = vec!["--edition=2024", "--crate-type=lib", "--crate-name=supplement"];
        flags.extend(["--emit=obj", "-O", "-Cpanic=abort", "-Ccodegen-units=1"]);
        flags.extend(["-Cforce-unwind-tables", "--target", triple]);
        flags.extend(target_flags(triple));
        let texts = error_texts();
        let key = self.hash(&["supplement/src"], &(flags.concat() + &texts))?;
        self.cached(&format!("{key:032x}-{triple}.o"), |path| {
            let mut rustc =
                Command::new(self.foreign_rustc(triple)?.unwrap_or(env::var("RUSTC")?.into()));
            rustc.args(&flags).arg("supplement/src/lib.rs").arg("-o").arg(path);
            run(rustc.env("COLLIE_ERROR_TEXTS", &texts).current_dir(&self.sources)).map(drop)
        })
    }

    /// The path of a file in the cache, which `build` writes if it is not there.
    fn cached(&self, name: &str, build: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
        let path = self.cache.join("archives").join(name);
        if !path.exists() {
            self.lock.lock()?;
        }
        // Whoever held the lock may have built it.
        if !path.exists() {
            let partial = path.with_extension("partial");
            build(&partial)?;
            fs::rename(partial, &path)?;
            self.remove_old_files()?;
        }
        // Only decides what is removed first.
        File::open(&path)?.set_modified(SystemTime::now()).ok();
        Ok(path)
    }

    fn cargo(&self, action: &str, triple: &str) -> Result<Command> {
        let mut cargo = Command::new(env::var("CARGO")?);
        cargo.args([action, "--release", "--locked", "--target", triple]);
        cargo.arg("--target-dir").arg(self.cache.join("target")).current_dir(&self.sources);
        // These belong to the outer build: its flags, clippy, and a CPU that boards may lack.
        for name in ["RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER", "CFLAGS", "CARGO_FEATURE_STATIC_LLVM"]
        {
            cargo.env_remove(name);
        }
        cargo.env("CARGO_ENCODED_RUSTFLAGS", target_flags(triple).join("\x1f"));
        if triple != env::var("HOST")? {
            cargo.env("CC", triple.replace("-unknown", "") + "-gcc").env("HOST_CC", "gcc");
        }
        if let Some(rustc) = self.foreign_rustc(triple)? {
            cargo.env("RUSTC", rustc).env_remove("LD_LIBRARY_PATH");
        }
        Ok(cargo)
    }

    /// `scripts/setup` unpacks this compiler where rustup cannot add the target.
    fn foreign_rustc(&self, triple: &str) -> Result<Option<PathBuf>> {
        let rustc = self.cache.join("rust/rustc");
        Ok((triple != env::var("HOST")? && rustc.exists()).then_some(rustc))
    }

    fn remove_old_files(&self) -> Result<()> {
        let mut files = Vec::new();
        for entry in fs::read_dir(self.cache.join("archives"))? {
            let entry = entry?;
            files.push((entry.metadata()?.modified()?, entry.path()));
        }
        files.sort();
        for (_, path) in files.iter().rev().skip(FILES_KEPT) {
            fs::remove_file(path)?;
        }
        Ok(())
    }

    fn hash(&self, inputs: &[&str], settings: &str) -> Result<u128> {
        let mut hasher = Xxh3::new();
        hasher.update(settings.as_bytes());
        for input in inputs {
            let entries = WalkDir::new(self.sources.join(input)).sort_by_file_name().into_iter();
            for entry in entries.filter_entry(|entry| entry.file_name() != OsStr::new("target")) {
                let entry = entry?;
                if entry.file_type().is_file() {
                    let bytes = fs::read(watched(entry.path()))?;
                    let name = entry.path().strip_prefix(&self.sources)?;
                    hasher.update(name.as_os_str().as_encoded_bytes());
                    hasher.update(&bytes.len().to_le_bytes());
                    hasher.update(&bytes);
                }
            }
        }
        Ok(hasher.digest128())
    }
}

fn target_flags(triple: &str) -> &'static [&'static str] {
    // The runtime has to run on a Cortex-A53 too. Its few atomic operations do not earn a test
    // for newer instructions at every start.
    match triple.starts_with("aarch64") {
        true => &["-Ctarget-feature=+fix-cortex-a53-835769,-outline-atomics"],
        false => &[],
    }
}

/// What this machine's `strerror` says, a line for each number, and then one for the rest.
fn error_texts() -> String {
    let text = |number| {
        let text = io::Error::from_raw_os_error(number).to_string();
        format!("{}\n", text.split(" (os error").next().unwrap_or_default())
    };
    (0..=LAST_ERROR).map(text).collect::<String>() + "Unknown error"
}
