//! Obtains the runtime and musl for each target, writes the table that embeds them, and links lld.
//!
//! `COLLIE_RUNTIME_DIR` names a folder of ready-made `TRIPLE/libcollie_runtime.a` to use instead.
//! `COLLIE_MUSL_DIR` names a folder with musl's files in `ARCHITECTURE-linux-musl/`.

mod erratum;
mod llvm;
mod musl;
mod runtime;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use llvm::Llvm;
use runtime::{ARCHIVE_NAME, Builder};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ARCHITECTURES: [&str; 2] = ["x86_64", "aarch64"];

/// Leaves out what no linker reads, and what would clash with other libraries. Nothing unwinds in
/// the runtime, so it needs neither Rust's name for the personality routine nor libgcc's unwinder.
const RUNTIME_EDITS: [&str; 8] = [
    "--strip-debug",
    "--remove-section=.llvmbc",
    "--remove-section=.llvmcmd",
    "--redefine-sym=rust_eh_personality=collie_eh_personality",
    "--redefine-sym=DW.ref.rust_eh_personality=DW.ref.collie_eh_personality",
    "--redefine-sym=_Unwind_Resume=abort",
    // The headers of glibc 2.38 ask for these, which neither musl nor an older sysroot has.
    "--redefine-sym=__isoc23_strtol=strtol",
    "--redefine-sym=__isoc23_strtoul=strtoul",
];

fn main() -> Result<()> {
    let output = PathBuf::from(env::var("OUT_DIR")?);
    let llvm = Llvm::find()?;
    llvm.link_lld(&output)?;
    let builder = Builder::open(&output)?;
    let mut table = String::from("[\n");
    let mut gmp_version = None;
    for architecture in ARCHITECTURES {
        let triple = format!("{architecture}-unknown-linux-gnu");
        let folder = output.join(architecture);
        fs::create_dir_all(&folder)?;
        if let Err(error) = write_runtime(&builder, &llvm, &triple, &folder) {
            eprintln!("{error}");
            if env::var_os("COLLIE_RUNTIME_DIR").is_none() && triple == env::var("TARGET")? {
                eprintln!("cannot build the runtime; `scripts/setup` installs what it needs");
                std::process::exit(1);
            }
            warn_of_missing(&format!(
                "no runtime for {triple}, so this collie cannot link for it"
            ))?;
            continue;
        }
        gmp_version = gmp_version.or(find_gmp_version(&fs::read(folder.join("runtime.a"))?));
        let embed = |field, name| format!("{field}: include_bytes!({:?}), ", folder.join(name));
        let musl = match musl::find(architecture) {
            Some(source) => {
                let fields = musl::copy(&source, &folder, &llvm)?;
                format!(
                    "Some(Musl {{ {} }})",
                    fields.map(|(field, name)| embed(field, name)).concat()
                )
            }
            None => {
                warn_of_missing(&format!(
                    "no musl for {architecture}, so this collie needs a C toolchain"
                ))?;
                "None".into()
            }
        };
        let archives = ["runtime.a", "libc.a"].map(|name| folder.join(name));
        for archive in archives.iter().filter(|path| architecture == "aarch64" && path.exists()) {
            erratum::mend_archive(archive, &llvm)?;
        }
        let files = [
            ("runtime", "runtime.a"),
            ("supplement", "supplement.o"),
            ("find_object", "find_object.o"),
        ];
        let files = files.map(|(field, name)| embed(field, name)).concat();
        writeln!(table, "Embedded {{ architecture: {architecture:?}, {files}musl: {musl} }},")?;
    }
    println!("cargo::rustc-env=GMP_VERSION={}", gmp_version.as_deref().unwrap_or("unknown"));
    Ok(fs::write(output.join("embedded.rs"), table + "]")?)
}

fn write_runtime(builder: &Builder, llvm: &Llvm, triple: &str, folder: &Path) -> Result<()> {
    println!("cargo::rerun-if-env-changed=COLLIE_RUNTIME_DIR");
    let archive = match env::var_os("COLLIE_RUNTIME_DIR") {
        Some(ready_made) => {
            watched(&Path::new(&ready_made).join(triple).join(ARCHIVE_NAME)).to_owned()
        }
        None => builder.archive(triple)?,
    };
    llvm.copy_object(&archive, &folder.join("runtime.a"), &RUNTIME_EDITS)?;
    let supplement = builder.supplement(triple)?;
    llvm.copy_object(&supplement, &folder.join("supplement.o"), &["--weaken"])?;
    let one_function = ["--keep-global-symbol=_dl_find_object", "--remove-section=.init_array"];
    llvm.copy_object(&supplement, &folder.join("find_object.o"), &one_function)
}

fn warn_of_missing(what: &str) -> Result<()> {
    println!("cargo::warning={what}; run `scripts/setup` and build again");
    // A file that never exists makes the next build try again.
    watched(&Path::new(&env::var("OUT_DIR")?).join("retry"));
    Ok(())
}

fn watched(path: &Path) -> &Path {
    println!("cargo::rerun-if-changed={}", path.display());
    path
}

/// Where `scripts/setup` and this script keep what all checkouts share.
fn user_cache() -> Option<PathBuf> {
    let configured = env::var_os("XDG_CACHE_HOME").filter(|path| Path::new(path).is_absolute());
    let root = configured.map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")))?;
    Some(root.join("collie-build"))
}

/// Gives the command's output, or else what it reported.
fn run(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if output.status.success() {
        return Ok(String::from_utf8(output.stdout)?.trim().to_owned());
    }
    Err(String::from_utf8_lossy(&output.stderr).into())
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
