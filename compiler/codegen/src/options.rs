//! What a caller asks of code generation, and what it gets back.

use std::fmt;
use std::time::Duration;

#[derive(Clone, Debug)]
pub struct Options {
    pub architecture: Architecture,
    /// An LLVM CPU name or `native`. Without one, the code runs on every CPU of the architecture.
    pub cpu: Option<String>,
    pub optimization: Optimization,
    /// Whether the program fails at exit if anything is still allocated.
    pub check_leaks: bool,
    /// Of the main stack in bytes, if the user has chosen it.
    pub stack_size: Option<u64>,
    /// Whether LLVM checks the IR before it optimises it.
    pub verify: bool,
    pub debug: Option<Debugging>,
}

/// Both are 64-bit Linux.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Architecture {
    X86_64,
    Aarch64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Optimization {
    O0,
    O1,
    O2,
    O3,
    Os,
}

/// What `-g` needs to know.
#[derive(Clone, Debug, Default)]
pub struct Debugging {
    /// The text of each of the module's files, in their order. Assembly quotes it in comments.
    pub sources: Vec<String>,
    /// Whether those comments are all that is wanted, so that no output keeps any DWARF.
    pub is_for_listing: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    LlvmIr,
    Bitcode,
    Assembly,
    Object,
}

#[derive(Debug)]
pub struct Output {
    /// The bytes of each format that was asked for, in the same order.
    pub files: Vec<Vec<u8>>,
    /// The name and duration of each step.
    pub timings: Vec<(&'static str, Duration)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// Wrong usage: LLVM does not know this CPU for the architecture.
    UnknownCpu { cpu: String, architecture: Architecture },
    /// Wrong usage: `native` was asked for while compiling for another architecture.
    ForeignNativeCpu(Architecture),
    /// The program has more kinds of object than a header can number.
    TooManyLayouts,
    /// A fault of the compiler, or of the installed LLVM.
    Llvm(String),
}

impl Options {
    /// For any CPU of the architecture, without debugging aids.
    pub fn new(architecture: Architecture, optimization: Optimization) -> Options {
        let (check_leaks, stack_size, verify) = (false, None, false);
        Options {
            architecture,
            cpu: None,
            optimization,
            check_leaks,
            stack_size,
            verify,
            debug: None,
        }
    }
}

impl Architecture {
    pub fn name(self) -> &'static str {
        match self {
            Architecture::X86_64 => "x86_64",
            Architecture::Aarch64 => "aarch64",
        }
    }

    pub fn triple(self) -> &'static str {
        match self {
            Architecture::X86_64 => "x86_64-unknown-linux-gnu",
            Architecture::Aarch64 => "aarch64-unknown-linux-gnu",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::UnknownCpu { cpu, architecture } => {
                let examples = match architecture {
                    Architecture::X86_64 => "`x86-64-v3` or `znver4`",
                    Architecture::Aarch64 => "`cortex-a53` or `neoverse-n1`",
                };
                let name = architecture.name();
                write!(formatter, "unknown {name} CPU `{cpu}`; give an LLVM name like {examples}")
            }
            Error::ForeignNativeCpu(architecture) => {
                let name = architecture.name();
                write!(formatter, "the CPU `native` is this machine's, which is not {name}")
            }
            Error::TooManyLayouts => {
                formatter.write_str("the program has too many types of class, closure and list")
            }
            Error::Llvm(message) => write!(formatter, "internal error in LLVM: {message}"),
        }
    }
}

impl std::error::Error for Error {}
