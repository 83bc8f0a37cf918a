//! Finds out what this machine can do for a target, by compiling, linking and running a program.

use std::fs;
use std::process::Stdio;

use collie_codegen::{Format, Optimization};
use collie_link::{Linker, launch_command, temporary_folder};

use crate::output::{FileKind, write_atomically};
use crate::pipeline::Pipeline;
use crate::{BuildOptions, Error, Libc, LinkOptions, Result, SourceOptions, Target};

const PROGRAM: &str = "print(2 ** 64);\n";
const EXPECTED_OUTPUT: &[u8] = b"18446744073709551616\n";

pub struct Finding {
    /// `emit`, `link`, `run`, or `C` for linking with the system's libraries.
    pub ability: &'static str,
    /// Whether most programs can do without it.
    pub is_optional: bool,
    /// How it is done, or what stands in the way and how to mend that.
    pub outcome: Result<String>,
}

pub fn examine(target: Target) -> [Finding; 4] {
    let build = BuildOptions {
        target,
        cpu: None,
        optimization: Optimization::O0,
        debug_info: false,
        check_leaks: false,
        may_hurry: false,
        stack_size: None,
        disabled_passes: Vec::new(),
        verify: false,
        remarks: false,
        link: LinkOptions::default(),
    };
    let object = emit(&build);
    let linked = link(target, &build.link, object.as_deref().ok());
    let with_c = LinkOptions { libc: Some(Libc::System), ..LinkOptions::default() };
    let with_c = link(target, &with_c, object.as_deref().ok()).map(|(_, tool)| tool);
    let ran = run(&build, linked.as_ref().ok().map(|(executable, _)| executable.as_slice()));
    let emitted = object.map(|_| "obj, asm, llvm-ir, llvm-bc, mir, ast".into());
    [("emit", emitted), ("link", linked.map(|(_, tool)| tool)), ("run", ran), ("C", with_c)]
        .map(|(ability, outcome)| Finding { ability, is_optional: ability == "C", outcome })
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

/// Gives the executable, and the name of the tool that made it.
fn link(target: Target, options: &LinkOptions, object: Option<&[u8]>) -> Result<(Vec<u8>, String)> {
    let linker = Linker::choose(target, options, false)?;
    let object = object.ok_or_else(|| Error::Failed("there is no object code to link".into()))?;
    Ok((linker.link(&[object.to_vec()])?, linker.to_string()))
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
