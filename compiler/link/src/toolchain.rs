//! Links a program's object code with the runtime, through the target's C compiler.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fmt, fs, iter};

use crate::error::excerpt;
use crate::options::{joined, quoted};
use crate::rename::Names;
use crate::scratch::{temporary_folder, write_into};
use crate::target::find_program;
use crate::{Error, LinkOptions, Result, Target, sysroot};

/// What linkers say of a file or an option for another architecture.
const WRONG_TARGET: [&str; 3] = ["in wrong format", "is incompatible with", "option '--fix-cortex"];

/// A C compiler that is known to exist.
pub struct Toolchain {
    target: Target,
    program: PathBuf,
    leading_arguments: Vec<String>,
    /// The folder of `ld.lld`, if that is to be tried first.
    lld_folder: Option<PathBuf>,
}

/// What one run of the C compiler is given. A failure may lead to another run with other inputs.
struct Attempt<'a> {
    options: &'a LinkOptions,
    lld_folder: Option<&'a Path>,
    is_position_independent: bool,
    names: Names,
    /// The program's objects, then the runtime.
    files: Vec<PathBuf>,
    /// A folder of links to the sysroot's libraries.
    mended: Option<PathBuf>,
}

impl Toolchain {
    pub fn find(target: Target, options: &LinkOptions) -> Result<Self> {
        // A toolchain that the user chose keeps its own linker; ours prefers the faster lld.
        let ((program, leading_arguments), lld) = match &options.linker {
            Some(command) => (split_command(command)?, None),
            None => ((target.c_compiler()?, Vec::new()), find_lld()),
        };
        let lld_folder = lld.and_then(|lld| Some(lld.parent()?.to_owned()));
        Ok(Self { target, program, leading_arguments, lld_folder })
    }

    pub fn link(&self, objects: &[Vec<u8>], options: &LinkOptions) -> Result<Vec<u8>> {
        let embedded = self.target.embedded()?;
        let scratch = temporary_folder()?;
        let names = Names { are_private: options.has_other_inputs(), ..Names::default() };
        let mut files = Vec::new();
        for (index, object) in objects.iter().enumerate() {
            files.push(write_into(&scratch, &format!("program{index}.o"), object)?);
        }
        files.push(write_into(&scratch, "libcollie_runtime.a", &names.apply(embedded.runtime)?)?);
        let mended = scratch.path().join("sysroot");
        let has_mended = match options.effective_sysroot() {
            Some(root) => sysroot::mend_links(&root, self.target, &mended)
                .map_err(|error| Error::io("write into", &mended, &error))?,
            None => false,
        };
        let mut attempt = Attempt {
            options,
            lld_folder: self.lld_folder.as_deref(),
            // Another's static libraries may not be, and another's start files may not allow it.
            is_position_independent: !options.has_other_inputs(),
            names,
            files,
            mended: has_mended.then_some(mended),
        };

        let output = scratch.path().join("program");
        let find_object = scratch.path().join("find_object.o");
        while let Some(report) = self.run(&attempt, &output)? {
            if report.contains("_dl_find_object") && !attempt.files.contains(&find_object) {
                attempt.files.push(write_into(&scratch, "find_object.o", embedded.find_object)?);
            } else if report.contains("rcrt1.o") && attempt.is_position_independent {
                attempt.is_position_independent = false;
            } else if report.contains("undefined symbol:") || attempt.lld_folder.take().is_none() {
                // Any other failure of lld may be its own, such as a missing shared library.
                return Err(self.failure(&report, options));
            }
        }
        fs::read(&output).map_err(|_| self.failure("it wrote no executable", options))
    }

    /// Gives the report if it failed.
    fn run(&self, attempt: &Attempt, output: &Path) -> Result<Option<String>> {
        let mut command = self.command(attempt);
        command.arg("-o").arg(output).stdin(Stdio::null()).env("LC_ALL", "C");
        attempt.options.tell(&quoted(iter::once(command.get_program()).chain(command.get_args())));
        let finished =
            command.output().map_err(|error| Error::io("run the linker", &self.program, &error))?;
        let report = String::from_utf8_lossy(&finished.stderr).into_owned();
        if finished.status.success() && (output.exists() || attempt.lld_folder.is_none()) {
            attempt.options.tell(&report);
            return Ok(None);
        }
        Ok(Some(report))
    }

    fn command(&self, attempt: &Attempt) -> Command {
        let options = attempt.options;
        let mut command = Command::new(&self.program);
        command.args(&self.leading_arguments);
        if let Some(folder) = attempt.lld_folder {
            // One thread is the fastest for links this small.
            command.arg("-fuse-ld=lld").arg(joined("-B", folder)).arg("-Wl,--threads=1");
        }
        for folder in options.library_folders.iter().chain(&attempt.mended) {
            command.arg(joined("-L", folder));
        }
        if let Some(sysroot) = &options.sysroot {
            command.arg(joined("--sysroot=", sysroot));
        }
        // Debian's cross compilers look in their own C library before the sysroot's.
        let root = options.effective_sysroot();
        for folder in root.iter().flat_map(|root| sysroot::library_folders(root, self.target)) {
            command.arg(joined("-B", &folder)).arg(joined("-L", &folder));
        }
        command.arg(match options.is_static.unwrap_or(self.target.is_foreign()) {
            true if attempt.is_position_independent => "-static-pie",
            true => "-static",
            // GNU ld would ask the board for libgcc_s on behalf of code that it then discards.
            false => "-static-libgcc",
        });
        if !options.prefers_size {
            command.arg(joined("-Wl,-u,", attempt.names.mimalloc()));
        }
        if options.strip {
            command.arg("-s");
        } else if !options.debug_info {
            command.arg("-Wl,--strip-debug");
        }
        // GNU ld pads the file to the common page size, where lld only leaves a gap in memory.
        let is_cheap = |flag: &&&str| attempt.lld_folder.is_some() || !flag.contains("common-page");
        let for_target = self.target.linker_flags().iter().filter(is_cheap);
        command.args(for_target.map(|flag| joined("-Wl,", flag)));
        command.args(["-Wl,-z,relro,-z,now", "-Wl,--gc-sections", "-Wl,--as-needed"]);
        command.args(&attempt.files);
        command.args(options.libraries.iter().map(|library| joined("-l", library))).arg("-lm");
        command
    }

    fn is_bare_linker(&self) -> bool {
        let name = self.program.file_name().unwrap_or_default().to_string_lossy();
        name.split(['-', '.']).any(|word| matches!(word, "ld" | "lld" | "mold"))
    }

    fn failure(&self, report: &str, options: &LinkOptions) -> Error {
        let (program, target) = (self.program.display(), self.target);
        let message =
            format!("linking with `{program}` failed{}", excerpt(report, options.verbose));
        let hint = if report.contains("undefined symbol") || report.contains("undefined reference")
        {
            "name the library of an `extern \"C\"` function with `-l` and `-L`".into()
        } else if self.is_bare_linker() {
            "`--linker` takes a C compiler such as `gcc`, which runs `ld` itself".into()
        } else if WRONG_TARGET.iter().any(|words| report.contains(words)) {
            format!("the linker and all libraries have to be for {target}")
        } else if report.contains("crt1.o") && options.effective_sysroot().is_none() {
            let remedy = target.install_toolchain();
            return Error::Missing(format!(
                "{message}\n  hint: the C library is missing; {remedy}"
            ));
        } else if report.contains("crt1.o") {
            format!("the sysroot lacks the C library for {target}")
        } else {
            return Error::Failed(message);
        };
        Error::Failed(format!("{message}\n  hint: {hint}"))
    }
}

impl fmt::Display for Toolchain {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.program.display().fmt(formatter)
    }
}

/// The path of `ld.lld`, if it is installed.
fn find_lld() -> Option<PathBuf> {
    find_program("ld.lld").or_else(|| {
        // Debian's has a version in its name, and links to a folder in which it has none.
        let lld = fs::canonicalize(find_program("ld.lld-22")?).ok()?.with_file_name("ld.lld");
        lld.exists().then_some(lld)
    })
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
