//! Finds out what this machine can do for a target, by compiling, linking and running a program.

use std::fs;
use std::process::Stdio;

use collie_codegen::{Format, Optimization};

use crate::cache::temporary_folder;
use crate::launch::launch_command;
use crate::link::{Linker, find_lld};
use crate::output::{FileKind, write_atomically};
use crate::pipeline::Pipeline;
use crate::target::install;
use crate::{BuildOptions, Error, LinkOptions, Result, SourceOptions, Target};

const PROGRAM: &str = "print(2 ** 64);\n";
const EXPECTED_OUTPUT: &[u8] = b"18446744073709551616\n";

pub struct Finding {
    /// `emit`, `link` or `run`.
    pub ability: &'static str,
    /// How it is done, or what stands in the way and how to mend that.
    pub outcome: Result<String>,
}

pub fn examine(target: Target) -> [Finding; 3] {
    let build = BuildOptions {
        target,
        cpu: None,
        optimization: Optimization::O0,
        debug_info: false,
        check_leaks: false,
        may_hurry: false,
        disabled_passes: Vec::new(),
        verify: false,
        remarks: false,
        link: LinkOptions::default(),
    };
    let object = emit(&build);
    let linked = link(&build, object.as_deref().ok());
    let ran = run(&build, linked.as_ref().ok().map(|(executable, _)| executable.as_slice()));
    let emitted = object.map(|_| "obj, asm, llvm-ir, llvm-bc, mir, ast".into());
    [("emit", emitted), ("link", linked.map(|(_, tools)| tools)), ("run", ran)]
        .map(|(ability, outcome)| Finding { ability, outcome })
}

fn emit(build: &BuildOptions) -> Result<Vec<u8>> {
    let folder = temporary_folder()?;
    let path = folder.path().join("doctor.collie");
    fs::write(&path, PROGRAM).map_err(|error| Error::io("write", &path, &error))?;
    let source = SourceOptions::default();
    let pipeline = Pipeline::load(&path, &source)?;
    let mut module = pipeline.lower(&pipeline.project.files, Default::default())?;
    pipeline.optimise(&mut module, build)?;
    Ok(pipeline.generate(&module, build, &[Format::Object])?.concat())
}

/// Gives the executable, and the names of the tools that made it.
fn link(build: &BuildOptions, object: Option<&[u8]>) -> Result<(Vec<u8>, String)> {
    let linker = Linker::find(build.target, &build.link)?;
    let object = object.ok_or_else(|| Error::Failed("there is no object code to link".into()))?;
    let lld = match find_lld() {
        Some(_) => "with lld".into(),
        None => format!("without lld, which is faster; {}", install("lld-22")),
    };
    Ok((linker.link(&[object.to_vec()])?, format!("{}, {lld}", linker.program().display())))
}

fn run(build: &BuildOptions, executable: Option<&[u8]>) -> Result<String> {
    let emulator = build.target.emulator()?;
    let executable =
        executable.ok_or_else(|| Error::Failed("nothing can be linked to run".into()))?;
    let folder = temporary_folder()?;
    let path = folder.path().join("doctor");
    write_atomically(&path, executable, FileKind::Executable)?;
    let finished = launch_command(&path, build.target, &build.link)?.stdin(Stdio::null()).output();
    let finished = finished.map_err(|error| Error::io("run", &path, &error))?;
    if finished.stdout != EXPECTED_OUTPUT {
        return Err(Error::Failed(format!("a trial program went wrong ({})", finished.status)));
    }
    Ok(emulator.map_or("directly".into(), |emulator| format!("under {}", emulator.display())))
}
