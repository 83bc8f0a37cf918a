//! The ways in which linking fails.

use std::path::Path;
use std::{fmt, io};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// This machine lacks a tool or a library. The text says how to get it.
    Missing(String),
    Failed(String),
    /// The options are wrong.
    Usage(String),
}

/// How many lines of a failed linker's report are shown without `-v`.
const REPORT_LINES: usize = 12;

impl Error {
    pub(crate) fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        Error::Failed(format!("cannot {action} `{}`: {reason}", path.display()))
    }
}

/// The lines of a linker's report that are worth showing, each indented on a line of its own.
pub fn excerpt(report: &str, is_verbose: bool) -> String {
    let is_noise = |line: &&str| line.starts_with("collect2:") || line.trim().is_empty();
    let mut lines: Vec<_> = report.lines().filter(|line| !is_noise(line)).collect();
    lines.dedup();
    lines.truncate(if is_verbose { usize::MAX } else { REPORT_LINES });
    lines.iter().flat_map(|line| ["\n  ", line]).collect()
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Error::Missing(message) | Error::Failed(message) | Error::Usage(message)) = self;
        formatter.write_str(message)
    }
}

impl std::error::Error for Error {}
