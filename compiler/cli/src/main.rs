//! The `collie` command.
#![forbid(unsafe_code)]

mod arguments;
mod commands;
mod options;

use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments =
        arguments::parse(std::env::args_os().collect()).unwrap_or_else(|error| error.exit());
    let reporter = arguments.report.reporter();
    match collie_driver::run_guarded(|| commands::execute(&arguments.command, reporter)) {
        Ok(status) => status,
        Err(error) => {
            reporter.report_failure(&error);
            error.exit_status().into()
        }
    }
}
