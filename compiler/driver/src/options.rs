//! What a command asks of the pipeline.

use std::num::NonZero;
use std::path::PathBuf;

use collie_codegen::{Architecture, Optimization};
use collie_diagnostics::{Diagnostic, Encoding, Format, Severity, SourceMap};
use collie_mir::ir::Module;
use collie_optimise::Remark;
use serde_json::json;

use crate::output::print_error;
use crate::{Error, LinkOptions, Result, Target};

/// The instructions of a lowered program that `-O2` gets through in a second or two.
const QUICKLY_OPTIMISED: usize = 5000;

/// How a program is read and checked.
#[derive(Clone, Debug, Default)]
pub struct SourceOptions {
    pub include_folders: Vec<PathBuf>,
    pub encoding: Option<Encoding>,
    /// Whether all of the standard library is checked, and not only what the program reaches.
    pub check_library: bool,
    pub timings: bool,
    /// How many threads compile; by default one for each core. It never affects the output.
    pub jobs: Option<NonZero<usize>>,
    pub reporter: Reporter,
}

/// What is made of a checked program. Equal sources and equal options give equal bytes.
#[derive(Clone, Debug, Hash)]
pub struct BuildOptions {
    pub target: Target,
    pub cpu: Option<String>,
    pub optimization: Optimization,
    /// Whether the level was left open, so that a program that is run at once may get a quicker one.
    pub may_hurry: bool,
    pub debug_info: bool,
    pub check_leaks: bool,
    /// Of the main stack, in bytes.
    pub stack_size: Option<u64>,
    pub disabled_passes: Vec<String>,
    /// Whether the MIR is verified after each pass.
    pub verify: bool,
    pub remarks: bool,
    pub link: LinkOptions,
}

/// Shows diagnostics on standard error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reporter {
    pub format: Format,
    pub color: bool,
    pub hides_warnings: bool,
    /// Whether a long build keeps a line on the terminal up to date.
    pub shows_progress: bool,
}

impl Reporter {
    /// Fails if any of them is an error.
    pub fn report(self, diagnostics: &[Diagnostic], files: &SourceMap) -> Result<()> {
        let has_errors = diagnostics.iter().any(Diagnostic::is_error);
        if has_errors || !(diagnostics.is_empty() || self.hides_warnings) {
            print_error(&collie_diagnostics::render(diagnostics, files, self.format, self.color));
        }
        if has_errors { Err(Error::Reported) } else { Ok(()) }
    }

    pub(crate) fn report_remark(self, file: &str, Remark { position, message }: &Remark) {
        let (line, column) = (position.line, position.column);
        let text = match self.format {
            Format::Json => json!({ "severity": "remark", "message": message, "file": file, "line": line, "column": column }).to_string(),
            Format::Human | Format::Short => format!("{file}:{line}:{column}: remark: {message}"),
        };
        print_error(&(text + "\n"));
    }

    /// Shows a failure that has no place in the source, unless it has been shown.
    pub fn report_failure(self, error: &Error) {
        if !matches!(error, Error::Reported) {
            self.report_unplaced(Severity::Error, &error.to_string());
        }
    }

    pub(crate) fn report_unplaced(self, severity: Severity, message: &str) {
        let color = if severity == Severity::Error { 31 } else { 33 };
        print_error(&match self.format {
            Format::Json => {
                format!("{}\n", json!({ "severity": severity.to_string(), "message": message }))
            }
            _ if self.color => format!("\x1b[1;{color}m{severity}:\x1b[0m {message}\n"),
            _ => format!("{severity}: {message}\n"),
        });
    }
}

impl BuildOptions {
    /// The options for a program that someone is waiting to see run. A small one is as soon done at
    /// the full level, and may well compute for long.
    pub(crate) fn for_running(&self, lowered: &Module) -> BuildOptions {
        let size: usize = lowered.functions.values().map(|it| it.instructions().count()).sum();
        if size > QUICKLY_OPTIMISED { self.hurried() } else { self.clone() }
    }

    /// `-O1` in place of the default level. Tests always get it: they are many programs, and short.
    pub fn hurried(&self) -> BuildOptions {
        let is_about_passes = self.remarks || !self.disabled_passes.is_empty();
        match self.may_hurry && !is_about_passes {
            true => BuildOptions { optimization: Optimization::O1, ..self.clone() },
            false => self.clone(),
        }
    }

    pub(crate) fn architecture(&self) -> Architecture {
        match self.target {
            Target::X86_64 => Architecture::X86_64,
            Target::Aarch64 => Architecture::Aarch64,
        }
    }

    pub(crate) fn lowering(&self) -> collie_lower::LowerOptions {
        let keeps_variables = self.debug_info && self.optimization == Optimization::O0;
        collie_lower::LowerOptions { debug_info: self.debug_info, keeps_variables }
    }
}
