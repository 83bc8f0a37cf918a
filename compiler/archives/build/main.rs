//! Obtains the runtime's archive for each target, and writes the table that embeds them.
//!
//! `COLLIE_RUNTIME_DIR` names a folder of ready-made `TRIPLE/libcollie_runtime.a` to use instead.

mod runtime;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use runtime::{ARCHIVE_NAME, Runtime};
use xxhash_rust::xxh3::xxh3_128;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const TRIPLES: [&str; 2] = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"];

fn main() -> Result<()> {
    let output = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-env-changed=COLLIE_RUNTIME_DIR");
    let ready_made = env::var_os("COLLIE_RUNTIME_DIR").map(PathBuf::from);
    let mut table = String::from("[\n");
    let mut gmp_version = None;
    for triple in TRIPLES {
        let archive = match &ready_made {
            Some(folder) => read_watched(&folder.join(triple).join(ARCHIVE_NAME)),
            None => Runtime::open(&output).and_then(|runtime| runtime.archive(triple)),
        };
        match archive {
            Ok(bytes) => {
                let key = format!("{:032x}", xxh3_128(&bytes));
                let path = output.join(format!("{triple}.a"));
                fs::write(&path, &bytes)?;
                let fields = format!("triple: {triple:?}, key: {key:?}");
                writeln!(table, "Archive {{ {fields}, bytes: include_bytes!({path:?}) }},")?;
                gmp_version = gmp_version.or_else(|| find_gmp_version(&bytes));
            }
            Err(error) if ready_made.is_none() && triple == env::var("TARGET")? => {
                eprintln!("cannot build the runtime; `scripts/setup` installs what it needs");
                eprintln!("{error}");
                std::process::exit(1);
            }
            Err(error) => {
                eprintln!("{error}");
                println!(
                    "cargo::warning=no runtime for {triple}, so this collie cannot link for it; \
                     run `scripts/setup` and build again"
                );
                // A file that never exists makes the next build try again.
                println!("cargo::rerun-if-changed={}", output.join("retry").display());
            }
        }
    }
    println!("cargo::rustc-env=GMP_VERSION={}", gmp_version.as_deref().unwrap_or("unknown"));
    Ok(fs::write(output.join("archives.rs"), table + "]")?)
}

fn read_watched(path: &Path) -> Result<Vec<u8>> {
    println!("cargo::rerun-if-changed={}", path.display());
    Ok(fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?)
}

/// The text of `gmp_version`, which is all the data in GMP's member `version.o`.
fn find_gmp_version(bytes: &[u8]) -> Option<String> {
    let archive = object::read::archive::ArchiveFile::parse(bytes).ok()?;
    let member = archive.members().flatten().find(|member| member.name() == b"version.o")?;
    let is_version = |text: &&str| {
        let parts = text.split('.');
        parts.clone().count() == 3 && parts.into_iter().all(|part| part.parse::<u8>().is_ok())
    };
    let strings = member.data(bytes).ok()?.split(|&byte| byte == 0);
    strings.filter_map(|text| str::from_utf8(text).ok()).find(is_version).map(String::from)
}
