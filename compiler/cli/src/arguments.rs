//! The commands of `collie`, and the reading of its command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand, ValueHint};
use clap_complete::Shell;

use crate::options::{BuildArguments, OutputArguments, ReportArguments, SourceArguments};

static VERSION: LazyLock<String> = LazyLock::new(|| {
    let (llvm, gmp) = (collie_driver::llvm_version(), collie_driver::GMP_VERSION);
    format!("{} (LLVM {llvm}, GMP {gmp})", env!("CARGO_PKG_VERSION"))
});

const AFTER_HELP: &str = "\
`collie FILE [ARGUMENTS]...` is short for `collie run FILE [ARGUMENTS]...`.

Exit status: 0 for success, 1 for errors in the program or a failed build, 2 for wrong usage,
70 for a fault inside the compiler.";

/// An optimising ahead-of-time compiler for the Collie language
#[derive(Parser)]
#[command(name = "collie", version = VERSION.as_str(), after_help = AFTER_HELP)]
#[command(args_override_self = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub report: ReportArguments,
}

#[derive(Subcommand)]
pub enum Command {
    /// Build an executable, or other kinds of output
    Compile {
        /// The program's entry file
        file: PathBuf,
        #[command(flatten)]
        output: OutputArguments,
        #[command(flatten)]
        source: SourceArguments,
        #[command(flatten)]
        build: BuildArguments,
    },
    /// Build a program into the cache and run it, under qemu for a foreign target
    Run {
        /// The entry file, then the arguments that the program gets
        #[arg(value_names = ["FILE", "ARGUMENTS"], num_args = 1.., required = true)]
        #[arg(trailing_var_arg = true, value_hint = ValueHint::FilePath)]
        command_line: Vec<OsString>,
        #[command(flatten)]
        source: SourceArguments,
        #[command(flatten)]
        build: BuildArguments,
    },
    /// Report errors and warnings only
    Check {
        /// The program's entry file
        file: PathBuf,
        #[command(flatten)]
        source: SourceArguments,
        #[command(flatten)]
        build: BuildArguments,
    },
    /// Build and run the @test functions
    Test {
        /// Files, and folders to search
        #[arg(value_name = "PATH", default_value = ".")]
        paths: Vec<PathBuf>,
        /// Run only the tests with this text in their name
        #[arg(long, value_name = "TEXT", value_hint = ValueHint::Other)]
        filter: Option<String>,
        #[command(flatten)]
        source: SourceArguments,
        #[command(flatten)]
        build: BuildArguments,
    },
    /// Format source files in place
    Fmt {
        /// Files, and folders to search; - formats standard input to standard output
        #[arg(value_name = "PATH", required = true)]
        paths: Vec<PathBuf>,
        /// Change nothing, but list the files that would change, and fail if there are any
        #[arg(long)]
        check: bool,
        /// The encoding of files that are neither UTF-8 nor marked UTF-16; they become UTF-8
        #[arg(long, value_name = "NAME")]
        encoding: Option<String>,
    },
    /// Run the language server on standard input and output
    Lsp {
        /// Look for modules in this folder too
        #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
        include_folders: Vec<PathBuf>,
        /// Some editors pass this
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Explain a diagnostic, with a wrong and a right example
    Explain {
        /// A code such as E0001
        #[arg(value_hint = ValueHint::Other)]
        code: String,
    },
    /// List what can be emitted, linked and run here, and how to install what is missing
    Doctor,
    /// Print shell completions
    Completions { shell: Shell },
    /// Write the manual pages into a folder
    #[command(hide = true)]
    Manual { folder: PathBuf },
}

/// Reads a command line, in which `run` may be left out before a file.
pub fn parse(mut words: Vec<OsString>) -> Result<Arguments, clap::Error> {
    match Arguments::try_parse_from(&words) {
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::InvalidSubcommand | ErrorKind::UnknownArgument
            ) && names_file_before_command(&words[1..]) =>
        {
            words.insert(1, "run".into());
            Arguments::try_parse_from(words)
        }
        parsed => parsed.map_err(with_usual_name),
    }
}

/// Names our command to someone who typed what another tool calls it.
fn with_usual_name(mut error: clap::Error) -> clap::Error {
    let typed = error.get(ContextKind::InvalidSubcommand).map(ToString::to_string);
    let meant = match typed.as_deref() {
        Some("build") => "compile",
        Some("format") => "fmt",
        Some("lint" | "vet") => "check",
        _ => return error,
    };
    error.insert(ContextKind::SuggestedSubcommand, ContextValue::Strings(vec![meant.into()]));
    error
}

fn names_file_before_command(words: &[OsString]) -> bool {
    let definition = Arguments::command();
    let is_file = |word: &OsString| {
        collie_loader::has_source_extension(Path::new(word)) || Path::new(word).is_file()
    };
    // A first word that is neither an option nor a file is a misspelt command.
    let may_be_run =
        |first: &OsString| first.as_encoded_bytes().starts_with(b"-") || is_file(first);
    let mut before_command =
        words.iter().take_while(|word| definition.find_subcommand(word).is_none());
    words.first().is_some_and(may_be_run) && before_command.any(is_file)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn program_command_line(line: &str) -> Option<String> {
        match parse(line.split(' ').map(OsString::from).collect()).ok()?.command {
            Command::Run { command_line, .. } => command_line.join(" ".as_ref()).into_string().ok(),
            _ => None,
        }
    }

    #[test]
    fn the_definition_is_consistent() {
        Arguments::command().debug_assert();
    }

    #[test]
    fn all_after_the_file_goes_to_the_program() {
        for start in ["collie", "collie run", "collie -O0", "collie run --target arm64"] {
            let rest = "app.collie --help -O3 check -- --color x";
            assert_eq!(program_command_line(&format!("{start} {rest}")).as_deref(), Some(rest));
        }
    }

    #[test]
    fn the_command_of_another_tool_is_answered_with_ours() {
        let error = parse(vec!["collie".into(), "build".into()]).err().unwrap();
        assert!(error.to_string().contains("'compile'"), "{error}");
    }

    #[test]
    fn a_misspelt_command_is_not_a_file() {
        assert_eq!(program_command_line("collie compil app.collie"), None);
    }
}
