//! Builds `runtime-c-abi` with a nested Cargo, into a cache that all checkouts and profiles share.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, ffi::OsStr};

use walkdir::WalkDir;
use xxhash_rust::xxh3::Xxh3;

use crate::{Result, read_watched};

pub const ARCHIVE_NAME: &str = "libcollie_runtime.a";

/// What the archive depends on, within the runtime's folder.
const INPUTS: [&str; 4] = ["Cargo.toml", "Cargo.lock", "src", "abi"];
const ARCHIVES_KEPT: usize = 16;

/// The runtime's sources and the build cache.
pub struct Runtime {
    sources: PathBuf,
    key: u128,
    cache: PathBuf,
    lock: File,
}

impl Runtime {
    /// Uses `fallback` as the cache where the user's cannot be written.
    pub fn open(fallback: &Path) -> Result<Self> {
        let sources = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../../runtime-c-abi");
        let key = hash_sources(&sources)?;
        let (cache, lock) = user_cache()
            .into_iter()
            .chain([fallback.to_owned()])
            .find_map(|cache| {
                fs::create_dir_all(cache.join("archives")).ok()?;
                File::create(cache.join("lock")).ok().map(|lock| (cache, lock))
            })
            .ok_or("no folder can hold the build of the runtime")?;
        Ok(Self { sources, key, cache, lock })
    }

    pub fn archive(&self, triple: &str) -> Result<Vec<u8>> {
        let cached = self.cache.join(format!("archives/{:032x}-{triple}.a", self.key));
        if !cached.exists() {
            self.lock.lock()?;
        }
        // Whoever held the lock may have built it.
        if !cached.exists() {
            // Another checkout may have built these last, so file times do not show what changed.
            let own_packages = ["--package", "collie-runtime", "--package", "collie-abi"];
            run(self.cargo("clean", triple)?.args(own_packages))?;
            run(&mut self.cargo("build", triple)?)?;
            let partial = cached.with_extension("partial");
            fs::copy(self.cache.join(format!("target/{triple}/release/{ARCHIVE_NAME}")), &partial)?;
            fs::rename(partial, &cached)?;
            self.remove_old_archives()?;
        }
        Ok(fs::read(cached)?)
    }

    fn cargo(&self, action: &str, triple: &str) -> Result<Command> {
        let mut cargo = Command::new(env::var("CARGO")?);
        cargo.args([action, "--release", "--locked", "--target", triple]);
        cargo.arg("--target-dir").arg(self.cache.join("target")).current_dir(&self.sources);
        // These belong to the outer build: its flags, clippy, and a CPU that boards may lack.
        for name in ["CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER", "CFLAGS"] {
            cargo.env_remove(name);
        }
        if triple != env::var("HOST")? {
            cargo.env("CC", triple.replace("-unknown", "") + "-gcc").env("HOST_CC", "gcc");
            // `scripts/setup` unpacks this compiler where rustup cannot add the target.
            let rustc = self.cache.join("rust/rustc");
            if rustc.exists() {
                cargo.env("RUSTC", rustc).env_remove("LD_LIBRARY_PATH");
            }
        }
        Ok(cargo)
    }

    fn remove_old_archives(&self) -> Result<()> {
        let mut archives = Vec::new();
        for entry in fs::read_dir(self.cache.join("archives"))? {
            let entry = entry?;
            archives.push((entry.metadata()?.modified()?, entry.path()));
        }
        archives.sort();
        for (_, path) in archives.iter().rev().skip(ARCHIVES_KEPT) {
            fs::remove_file(path)?;
        }
        Ok(())
    }
}

fn user_cache() -> Option<PathBuf> {
    let configured = env::var_os("XDG_CACHE_HOME").filter(|path| Path::new(path).is_absolute());
    let root = configured.map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")))?;
    Some(root.join("collie-build"))
}

fn hash_sources(sources: &Path) -> Result<u128> {
    let mut hasher = Xxh3::new();
    for input in INPUTS {
        let entries = WalkDir::new(sources.join(input)).sort_by_file_name().into_iter();
        for entry in entries.filter_entry(|entry| entry.file_name() != OsStr::new("target")) {
            let entry = entry?;
            if entry.file_type().is_file() {
                let bytes = read_watched(entry.path())?;
                hasher.update(entry.path().strip_prefix(sources)?.as_os_str().as_encoded_bytes());
                hasher.update(&bytes.len().to_le_bytes());
                hasher.update(&bytes);
            }
        }
    }
    Ok(hasher.digest128())
}

fn run(command: &mut Command) -> Result<()> {
    let output = command.output()?;
    if output.status.success() {
        return Ok(());
    }
    Err(String::from_utf8_lossy(&output.stderr).into())
}
