//! `collie run`: builds into the cache, then becomes the program.

use std::ffi::OsString;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::ExitCode;

use collie_driver::{BuildOptions, Cache, CachedProgram, Error, Result, SourceOptions};

pub fn run(
    command_line: &[OsString],
    source: &SourceOptions,
    build: &BuildOptions,
) -> Result<ExitCode> {
    let (file, arguments) =
        command_line.split_first().ok_or_else(|| Error::Usage("no file to run".into()))?;
    let program = CachedProgram::build(Path::new(file), source, build, &Cache::open())?;
    let mut command = program.command()?;
    command.args(arguments);
    // The program takes this process's place where it can, so that signals reach it.
    let finished = if program.needs_removing() { command.status() } else { Err(command.exec()) };
    let status =
        finished.map_err(|error| Error::io("run", Path::new(command.get_program()), &error))?;
    let as_a_shell_reports = || 128 + status.signal().unwrap_or_default();
    Ok(ExitCode::from(status.code().unwrap_or_else(as_a_shell_reports) as u8))
}
