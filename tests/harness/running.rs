//! Compiles and runs one program under limits, and compares what happens with what it states.

use std::env::consts::ARCH;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use collie_diagnostics::Severity;
use libtest_mimic::Failed;
use tempfile::TempDir;

use crate::cases::{Case, Source};
use crate::expectation::{Expectation, Marked};

const COLLIE: &str = env!("CARGO_BIN_EXE_collie");
/// Time in seconds, then address space and file size in bytes.
const LIMITS: [&str; 5] =
    ["--signal=KILL", "120", "prlimit", "--as=8589934592", "--fsize=268435456"];

#[derive(Clone, Copy)]
pub struct Level {
    pub name: &'static str,
    flags: &'static [&'static str],
    architecture: &'static str,
    /// What the executable is run under.
    wrapper: &'static [&'static str],
}

pub const DEFAULT_LEVELS: &str = "O0,O2,aarch64";
pub const LEVELS: [Level; 10] = [
    Level::on_host("O0", &["-O0"]),
    Level::on_host("O1", &["-O1"]),
    Level::on_host("O2", &["-O2"]),
    Level::on_host("O3", &["-O3"]),
    Level::on_host("Os", &["-Os"]),
    Level::on_host("glibc", &["--libc", "system"]),
    Level::on_host("g", &["-O0", "-g"]),
    Level {
        architecture: "aarch64",
        wrapper: &["qemu-aarch64", "-cpu", "cortex-a53"],
        ..Level::on_host("aarch64", &[])
    },
    Level { architecture: "x86_64", wrapper: &["qemu-x86_64"], ..Level::on_host("x86_64", &[]) },
    Level {
        wrapper: &[
            "env",
            "COLLIE_ALLOCATOR=system",
            "valgrind",
            "--quiet",
            "--error-exitcode=99",
            "--max-stackframe=2000000000",
        ],
        ..Level::on_host("valgrind", &["--dynamic"])
    },
];

impl Level {
    const fn on_host(name: &'static str, flags: &'static [&'static str]) -> Self {
        Self::on(ARCH, name, flags)
    }

    pub const fn on(
        architecture: &'static str,
        name: &'static str,
        flags: &'static [&'static str],
    ) -> Self {
        Self { name, flags, architecture, wrapper: &[] }
    }
}

/// Checks that the marked lines, and no others, have errors, and that marked warnings are given.
pub fn check(case: &Case) -> Result<(), Failed> {
    let (scratch, program) = prepare(case)?;
    let mut command = limited(COLLIE);
    command.args(["check", "--format", "short"]).args(&case.expectation.flags).arg(&program);
    let finished = finish(command.current_dir(program.parent().unwrap()), &scratch, "")?;
    finished.require_status(case.expectation.is_rejected().into())?;
    let reported: Vec<_> =
        finished.errors.lines().filter_map(|line| read_diagnostic(line, &program)).collect();
    let wanted = &case.expectation.diagnostics;
    let is_at =
        |one: &Marked, other: &Marked| (one.severity, one.line) == (other.severity, other.line);
    for marked in wanted {
        let words = marked.text.to_lowercase();
        if !reported.iter().any(|it| is_at(it, marked) && it.text.to_lowercase().contains(&words)) {
            return finished
                .fail(format!("line {}: no {} with {words:?}", marked.line, marked.severity));
        }
    }
    let mut errors = reported.iter().filter(|it| it.severity == Severity::Error);
    match errors.find(|it| !wanted.iter().any(|marked| is_at(it, marked))) {
        Some(extra) => finished.fail(format!("line {}: unexpected error", extra.line)),
        None => Ok(()),
    }
}

pub fn compile(case: &Case, level: Level, executable: &Path) -> Result<(), Failed> {
    let (scratch, program) = prepare(case)?;
    let expectation = &case.expectation;
    let mut compile = limited(COLLIE);
    compile.args(["compile", "--verify", "--format", "short", "--target", level.architecture]);
    compile.args(level.flags).args(&expectation.flags).arg(&program).arg("-o").arg(executable);
    if expectation.throws.is_empty() {
        compile.arg("--check-leaks");
    }
    finish(compile.current_dir(program.parent().unwrap()), &scratch, "")?.require_status(0)
}

pub fn run(case: &Case, level: Level) -> Result<(), Failed> {
    let (scratch, expectation) = (TempDir::new()?, &case.expectation);
    let executable = scratch.path().join("program");
    compile(case, level, &executable)?;
    let folder = scratch.path().join("work");
    fs::create_dir(&folder)?;
    let mut command = limited("--");
    command.args(level.wrapper).arg(executable).args(&expectation.arguments).current_dir(folder);
    compare(&finish(&mut command, &scratch, &expectation.input)?, expectation)
}

pub fn compare(finished: &Finished, expectation: &Expectation) -> Result<(), Failed> {
    let mut printed = finished.output.split_inclusive('\n');
    for (line, text) in &expectation.output {
        let next = printed.next();
        if next.and_then(|next| next.strip_suffix('\n')) != Some(text) {
            return finished.fail(format!("line {line}: expected {text:?}, got {next:?}"));
        }
    }
    if let Some(extra) = printed.next() {
        return finished.fail(format!("extra output: {extra:?}"));
    }
    finished
        .require_status(expectation.status.unwrap_or((!expectation.throws.is_empty()).into()))?;
    let mut texts = expectation.throws.iter().chain(&expectation.error_output);
    match texts.find(|text| !finished.errors.contains(*text)) {
        Some(text) => finished.fail(format!("standard error lacks {text:?}")),
        None => Ok(()),
    }
}

/// Reads `file:line:column: severity[CODE]: message`. One in another file counts as on line 0.
fn read_diagnostic(line: &str, program: &Path) -> Option<Marked> {
    [Severity::Error, Severity::Warning].into_iter().find_map(|severity| {
        let (place, text) = line.split_once(&format!(": {severity}["))?;
        let in_program = place.strip_prefix(program.to_str()?);
        let line = in_program.and_then(|place| place.split(':').nth(1)?.parse().ok());
        Some(Marked { severity, line: line.unwrap_or(0), text: text.into() })
    })
}

/// A folder for this test, and the path of its program.
fn prepare(case: &Case) -> Result<(TempDir, PathBuf), Failed> {
    let scratch = TempDir::new()?;
    let program = match &case.source {
        Source::File(path) => path.clone(),
        Source::Block(text) => {
            let path = scratch.path().join("example.collie");
            fs::write(&path, text)?;
            path
        }
    };
    Ok((scratch, program))
}

fn limited(first_word: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("timeout");
    command.args(LIMITS).arg(first_word);
    command
}

pub struct Finished {
    pub status: std::process::ExitStatus,
    pub output: String,
    pub errors: String,
}

/// The streams are files, so that the limit on file size stops endless output.
fn finish(command: &mut Command, scratch: &TempDir, input: &str) -> Result<Finished, Failed> {
    let [stdin, stdout, stderr] =
        ["stdin", "stdout", "stderr"].map(|name| scratch.path().join(name));
    fs::write(&stdin, input)?;
    command.stdin(File::open(stdin)?).stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
    let status = command.status()?;
    let read = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ok(Finished { status, output: read(stdout)?, errors: read(stderr)? })
}

impl Finished {
    fn require_status(&self, wanted: i32) -> Result<(), Failed> {
        if self.status.code() == Some(wanted) {
            return Ok(());
        }
        self.fail(format!("{}, expected {wanted}", self.status))
    }

    fn fail(&self, reason: String) -> Result<(), Failed> {
        let errors: Vec<_> = self.errors.lines().take(12).collect();
        Err(format!("{reason}\n{}", errors.join("\n")).into())
    }
}
