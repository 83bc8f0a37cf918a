//! The ways in which a command fails, and the exit status of each.

use std::fmt;
use std::io;
use std::path::Path;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub enum Error {
    /// The reasons, such as errors in the program, have been shown already.
    Reported,
    /// A file or a tool let the command down.
    Failed(String),
    /// The command line is wrong.
    Usage(String),
    /// A fault of the compiler itself.
    Internal(String),
}

impl Error {
    /// "cannot read `path`: reason", for the action `read`.
    pub fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        let reason = collie_loader::describe_io_error(error);
        Error::Failed(format!("cannot {action} `{}`: {reason}", path.display()))
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Error::Reported | Error::Failed(_) => 1,
            Error::Usage(_) => 2,
            // `EX_SOFTWARE` of sysexits.h.
            Error::Internal(_) => 70,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Reported => formatter.write_str("the program has errors"),
            Error::Failed(message) | Error::Usage(message) | Error::Internal(message) => {
                formatter.write_str(message)
            }
        }
    }
}

impl std::error::Error for Error {}

impl From<collie_codegen::Error> for Error {
    fn from(error: collie_codegen::Error) -> Self {
        use collie_codegen::Error::{ForeignNativeCpu, Llvm, TooManyLayouts, UnknownCpu};
        match error {
            UnknownCpu { .. } | ForeignNativeCpu(_) => Error::Usage(error.to_string()),
            TooManyLayouts => Error::Failed(error.to_string()),
            Llvm(message) => crate::fault::internal_error("codegen", None, &message),
        }
    }
}

impl From<collie_link::Error> for Error {
    fn from(error: collie_link::Error) -> Self {
        use collie_link::Error::{Failed, Missing, Usage};
        match error {
            Missing(message) | Failed(message) => Error::Failed(message),
            Usage(message) => Error::Usage(message),
        }
    }
}
