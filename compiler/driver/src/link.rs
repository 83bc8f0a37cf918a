//! Links a program's object code with the runtime, through the target's C compiler.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use collie_codegen::Architecture;

use crate::cache::temporary_folder;
use crate::output::print_error;
use crate::target::{Target, find_program};
use crate::{Error, Result, sysroot};

/// How many lines of a failed linker's report are shown without `-v`.
const REPORT_LINES: usize = 12;

#[derive(Clone, Debug, Default, Hash)]
pub struct LinkOptions {
    /// Whether the C library is linked statically. By default it is for a foreign target.
    pub is_static: Option<bool>,
    pub strip: bool,
    /// Whether DWARF stays in the file. Parts of the runtime bring some along.
    pub debug_info: bool,
    /// Whether huge blocks come from the C library, which leaves mimalloc out of the file.
    pub prefers_size: bool,
    pub sysroot: Option<PathBuf>,
    /// A C compiler and its arguments, quoted as for a shell.
    pub linker: Option<String>,
    pub libraries: Vec<OsString>,
    pub library_folders: Vec<PathBuf>,
    /// Whether the command line is shown.
    pub verbose: bool,
}

/// A linker that is known to exist, with what it needs.
pub struct Linker<'a> {
    target: Target,
    options: &'a LinkOptions,
    program: PathBuf,
    leading_arguments: Vec<String>,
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
}

impl<'a> Linker<'a> {
    pub fn find(target: Target, options: &'a LinkOptions) -> Result<Self> {
        target.runtime()?;
        if let Some(sysroot) = &options.sysroot {
            fs::read_dir(sysroot).map_err(|error| Error::io("use the sysroot", sysroot, &error))?;
        }
        let (program, leading_arguments) = match &options.linker {
            Some(command) => split_command(command)?,
            // A toolchain that the user chose keeps its own linker; ours prefers the faster lld.
            None => (target.linker()?, lld_arguments()),
        };
        Ok(Self { target, options, program, leading_arguments })
    }

    pub fn program(&self) -> &Path {
        &self.program
    }

    /// Gives the bytes of the executable.
    pub fn link(&self, objects: &[Vec<u8>]) -> Result<Vec<u8>> {
        let runtime = self.target.runtime()?;
        let scratch = temporary_folder()?;
        let archive = scratch.path().join("libcollie_runtime.a");
        fs::write(&archive, runtime.bytes).map_err(|error| Error::io("write", &archive, &error))?;
        let output = scratch.path().join("program");
        let mut inputs = Vec::new();
        for (index, object) in objects.iter().enumerate() {
            let input = scratch.path().join(format!("program{index}.o"));
            fs::write(&input, object).map_err(|error| Error::io("write", &input, &error))?;
            inputs.push(input);
        }

        let mended = scratch.path().join("sysroot");
        let has_mended = match self.options.effective_sysroot() {
            Some(root) => sysroot::mend_links(&root, self.target, &mended)
                .map_err(|error| Error::io("write into", &mended, &error))?,
            None => false,
        };

        let mut command = self.command(&inputs, &archive, has_mended.then_some(&mended));
        command.arg("-o").arg(&output).stdin(Stdio::null());
        if self.options.verbose {
            print_error(&format!("{}\n", show_command(&command)));
        }
        let finished =
            command.output().map_err(|error| Error::io("run the linker", &self.program, &error))?;
        let report = String::from_utf8_lossy(&finished.stderr);
        if !finished.status.success() {
            return Err(self.failure(&report));
        }
        if self.options.verbose {
            print_error(&report);
        }
        fs::read(&output).map_err(|_| self.failure("it wrote no executable"))
    }

    fn command(&self, objects: &[PathBuf], archive: &Path, mended: Option<&Path>) -> Command {
        let options = self.options;
        let mut command = Command::new(&self.program);
        command.args(&self.leading_arguments);
        for folder in options.library_folders.iter().map(PathBuf::as_path).chain(mended) {
            command.arg(joined("-L", folder));
        }
        if let Some(sysroot) = &options.sysroot {
            command.arg(joined("--sysroot=", sysroot));
        }
        // Debian's cross compilers look in their own C library before the sysroot's.
        for folder in self.sysroot_folders() {
            command.arg(joined("-B", &folder)).arg(joined("-L", &folder));
        }
        if options.is_static.unwrap_or(self.target.is_foreign()) {
            command.arg("-static");
        } else {
            // GNU ld would ask the board for libgcc_s on behalf of code that it then discards.
            command.arg("-static-libgcc");
        }
        if !options.prefers_size {
            command.arg("-Wl,-u,mi_malloc");
        }
        if options.strip {
            command.arg("-s");
        } else if !options.debug_info {
            command.arg("-Wl,--strip-debug");
        }
        if self.target.0 == Architecture::Aarch64 {
            // Kernels for ARM use pages of 4, 16 or 64 KB.
            command.arg("-Wl,-z,max-page-size=65536");
        }
        command.args(["-Wl,--gc-sections", "-Wl,--as-needed"]).args(objects).arg(archive);
        command.args(options.libraries.iter().map(|library| joined("-l", library))).arg("-lm");
        command
    }

    fn sysroot_folders(&self) -> Vec<PathBuf> {
        let Some(sysroot) = self.options.effective_sysroot() else { return Vec::new() };
        sysroot::library_folders(&sysroot, self.target)
    }

    fn is_bare_linker(&self) -> bool {
        let name = self.program.file_name().unwrap_or_default().to_string_lossy();
        name.split(['-', '.']).any(|word| matches!(word, "ld" | "lld" | "mold"))
    }

    fn failure(&self, report: &str) -> Error {
        let shown = if self.options.verbose { usize::MAX } else { REPORT_LINES };
        let is_noise = |line: &&str| line.starts_with("collect2:") || line.trim().is_empty();
        let mut message = format!("linking with `{}` failed", self.program.display());
        let mut lines: Vec<_> = report.lines().filter(|line| !is_noise(line)).collect();
        lines.dedup();
        for line in lines.iter().take(shown) {
            message += &format!("\n  {line}");
        }
        if report.contains("undefined symbol") || report.contains("undefined reference") {
            message +=
                "\n  hint: name the library of an `extern \"C\"` function with `-l` and `-L`";
        } else if self.is_bare_linker() {
            message +=
                "\n  hint: `--linker` takes a C compiler such as `gcc`, which runs `ld` itself";
        } else if report.contains("in wrong format") || report.contains("is incompatible with") {
            message +=
                &format!("\n  hint: the linker and all libraries have to be for {}", self.target);
        } else if report.contains("crt1.o") && self.options.effective_sysroot().is_none() {
            message +=
                &format!("\n  hint: the C library is missing; {}", self.target.install_toolchain());
        } else if report.contains("crt1.o") {
            message += &format!("\n  hint: the sysroot lacks the C library for {}", self.target);
        }
        Error::Failed(message)
    }
}

/// The path of `ld.lld`, if it is installed.
pub fn find_lld() -> Option<PathBuf> {
    find_program("ld.lld").or_else(|| {
        // Debian's has a version in its name, and links to a folder in which it has none.
        let lld = fs::canonicalize(find_program("ld.lld-22")?).ok()?.with_file_name("ld.lld");
        lld.exists().then_some(lld)
    })
}

fn lld_arguments() -> Vec<String> {
    let folder = find_lld().and_then(|lld| Some(lld.parent()?.to_str()?.to_owned()));
    // One thread is the fastest for links this small.
    let arguments =
        |folder| ["-fuse-ld=lld".into(), format!("-B{folder}"), "-Wl,--threads=1".into()];
    folder.into_iter().flat_map(arguments).collect()
}

fn split_command(command: &str) -> Result<(PathBuf, Vec<String>)> {
    if command.contains('/') && Path::new(command).is_file() {
        return Ok((command.into(), Vec::new()));
    }
    let mut words = shlex::split(command).unwrap_or_default().into_iter();
    let program = words.next().ok_or_else(|| {
        Error::Usage(format!("`--linker` takes a command, with its quotes closed, not `{command}`"))
    })?;
    let path = match program.contains('/') {
        true => Some(PathBuf::from(&program)).filter(|path| path.is_file()),
        false => find_program(&program),
    };
    let path = path.ok_or_else(|| {
        Error::Failed(format!(
            "cannot find the linker `{program}`; `collie doctor` shows those that are installed"
        ))
    })?;
    Ok((path, words.collect()))
}

fn joined(flag: &str, value: impl Into<OsString>) -> OsString {
    let mut argument = OsString::from(flag);
    argument.push(value.into());
    argument
}

fn show_command(command: &Command) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "/.,-_=+:".contains(character);
    let words = [command.get_program()].into_iter().chain(command.get_args()).map(|word| {
        let word = word.to_string_lossy();
        match shlex::try_quote(&word) {
            Ok(quoted) if !word.chars().all(is_plain) => quoted.into_owned(),
            _ => word.into_owned(),
        }
    });
    words.collect::<Vec<_>>().join(" ")
}
