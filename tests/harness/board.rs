//! The level `board`: runs programs on Debian's AArch64 kernel, under `qemu-system-aarch64`.
//!
//! A boot takes seconds, so all programs of a setting are compiled into one initial RAM disk, where
//! `tests/board/init` runs them and sends back what they wrote.

use std::fs::{self, File};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::{env, thread};

use libtest_mimic::{Arguments, Failed, Trial};
use tempfile::TempDir;

use crate::cases::{self, Case};
use crate::running::{self, Finished, Level};

const LEVEL: Level = Level::on("aarch64", "board", &["--strip"]);

/// A machine, and the programs that are run on it besides those in `tests/board/NAME`.
struct Setting {
    name: &'static str,
    megabytes: u32,
    /// The start of the programs' names.
    programs: Option<&'static str>,
}

const SETTINGS: [Setting; 4] = [
    Setting { name: "board", megabytes: 2048, programs: Some("") },
    Setting { name: "little_memory", megabytes: 128, programs: Some("examples/") },
    Setting { name: "cgroup", megabytes: 512, programs: Some("examples/") },
    Setting { name: PROCESS_ONE, megabytes: 256, programs: None },
];
const PROCESS_ONE: &str = "process_one";

pub fn trials(arguments: &Arguments) -> Vec<Trial> {
    let (common, special) = (cases::find_all(), cases::find_for_board());
    let mut trials = Vec::new();
    for setting in &SETTINGS {
        let name = |case: &Case| format!("{}::{}", case.name, setting.name);
        let is_common = |case: &&Case| setting.programs.is_some_and(|it| case.name.starts_with(it));
        let is_special =
            |case: &&Case| case.name.starts_with(&format!("tests/board/{}/", setting.name));
        let cases: Vec<&Case> = (common.iter().filter(is_common))
            .chain(special.iter().filter(is_special))
            .filter(|case| !case.expectation.is_rejected())
            .filter(|case| !arguments.is_filtered_out(&Trial::test(name(case), || Ok(()))))
            .collect();
        let outcomes = match setting.name {
            _ if cases.is_empty() => Vec::new(),
            PROCESS_ONE => cases.iter().map(|case| run_as_process_one(case, setting)).collect(),
            _ => run_all(&cases, setting).unwrap_or_else(|error| vec![Err(error); cases.len()]),
        };
        let named = cases.into_iter().map(name).zip(outcomes);
        trials.extend(named.map(|(name, outcome)| Trial::test(name, || outcome)));
    }
    trials
}

fn run_all(cases: &[&Case], setting: &Setting) -> Result<Vec<Result<(), Failed>>, Failed> {
    let scratch = TempDir::new()?;
    let root = scratch.path().join("root");
    let folder_of = |index: usize| format!("programs/{index:04}");
    let (waiting, failures) =
        (Mutex::new(cases.iter().enumerate()), Mutex::new(vec![None; cases.len()]));
    let next = || waiting.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((index, case)) = next() {
                    let failure = install(case, &root.join(folder_of(index))).err();
                    failures.lock().unwrap()[index] = failure;
                }
            });
        }
    });
    fs::create_dir(root.join("bin"))?;
    fs::copy(tools().join("system/bin/busybox"), root.join("bin/busybox"))?;
    fs::copy(cases::root().join("tests/board/init"), root.join("init"))?;

    let console = boot(&scratch, setting, &format!("loglevel=1 setting={}", setting.name))?;
    let packed = console.split("== results ==").nth(1).filter(|_| console.contains("== end =="));
    fs::write(
        scratch.path().join("results"),
        packed.ok_or(format!("the board stopped:\n{console}"))?,
    )?;
    shell(scratch.path(), "sed '/== end ==/,$d' results | base64 -d | tar -xz")?;

    let judge = |(index, (case, failure)): (usize, (&&Case, Option<Failed>))| {
        failure.map_or(Ok(()), Err)?;
        let read = |name| {
            let bytes = fs::read(scratch.path().join(folder_of(index)).join(name));
            bytes.map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
        };
        let status = ExitStatus::from_raw(read("status")?.trim().parse::<i32>()? << 8);
        let finished = Finished { status, output: read("stdout")?, errors: read("stderr")? };
        running::compare(&finished, &case.expectation)
    };
    Ok(cases.iter().zip(failures.into_inner()?).enumerate().map(judge).collect())
}

fn install(case: &Case, folder: &Path) -> Result<(), Failed> {
    fs::create_dir_all(folder)?;
    running::compile(case, LEVEL, &folder.join("program"))?;
    let arguments = case.expectation.arguments.iter().map(String::as_str);
    fs::write(folder.join("command"), format!("exec ../program {}", shlex::try_join(arguments)?))?;
    Ok(fs::write(folder.join("stdin"), &case.expectation.input)?)
}

/// The program is all that there is: no `/proc`, no `/dev`, no shell. When it ends, the kernel
/// panics and shows its status.
fn run_as_process_one(case: &Case, setting: &Setting) -> Result<(), Failed> {
    let scratch = TempDir::new()?;
    fs::create_dir(scratch.path().join("root"))?;
    running::compile(case, LEVEL, &scratch.path().join("root/init"))?;
    let console = boot(&scratch, setting, "loglevel=1 printk.time=0")?;
    let (output, status) = console
        .split_once("Kernel panic - not syncing: Attempted to kill init! exitcode=0x")
        .ok_or(format!("the program did not end:\n{console}"))?;
    let status = ExitStatus::from_raw(i32::from_str_radix(&status[..8], 16)?);
    running::compare(
        &Finished { status, output: output.into(), errors: output.into() },
        &case.expectation,
    )
}

/// Starts a Cortex-A53 with the folder `root` as its files, and gives all that its console showed.
fn boot(scratch: &TempDir, setting: &Setting, parameters: &str) -> Result<String, Failed> {
    shell(scratch.path(), "cd root && find . | cpio --quiet -o -H newc -R 0:0 >../initrd")?;
    let mut qemu = Command::new("timeout");
    qemu.args(["--signal=KILL", "3600"]).arg(tools().join("qemu"));
    qemu.args("-M virt -cpu cortex-a53 -nographic -nic none -no-reboot -initrd initrd".split(' '));
    qemu.args(["-m", &setting.megabytes.to_string(), "-kernel"]).arg(tools().join("kernel"));
    qemu.args(["-append", &format!("console=ttyAMA0 panic=-1 {parameters}")]);
    let log = scratch.path().join("console");
    let console = File::create(&log)?;
    qemu.stdin(Stdio::null()).stdout(console.try_clone()?).stderr(console);
    qemu.current_dir(scratch.path()).status()?;
    Ok(String::from_utf8_lossy(&fs::read(log)?).replace("\r\n", "\n"))
}

/// Where `scripts/setup board` puts qemu, the kernel and BusyBox.
fn tools() -> PathBuf {
    let cache = env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
    cache
        .unwrap_or_else(|| env::home_dir().unwrap_or_default().join(".cache"))
        .join("collie-build/board")
}

fn shell(folder: &Path, line: &str) -> Result<(), Failed> {
    let status = Command::new("sh").args(["-c", line]).current_dir(folder).status()?;
    if status.success() { Ok(()) } else { Err(format!("`{line}`: {status}").into()) }
}
