//! The groups of options that commands share, and what they mean to the driver.

use std::env;
use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal};
use std::num::NonZero;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, StringValueParser, TypedValueParser};
use clap::{Args, ColorChoice, ValueEnum, ValueHint};
use collie_diagnostics::{Encoding, Format};
use collie_driver::{
    BuildOptions, Emit, Error, Libc, LinkOptions, Optimization, OutputOptions, Reporter, Result,
    SourceOptions, Target,
};

#[derive(Args)]
#[command(next_help_heading = "Diagnostics")]
pub struct ReportArguments {
    /// How diagnostics look
    #[arg(long, global = true, default_value = "human", display_order = 100)]
    format: FormatName,
    /// When to use colours; NO_COLOR is respected
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    color: ColorChoice,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArguments {
    /// The output, or - for standard output; .ll, .bc, .s or .o implies that --emit
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// What to write
    #[arg(long, value_name = "KIND", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(Emit::names()).try_map(|name| name.parse::<Emit>()))]
    emit: Vec<Emit>,
    /// Show only these functions and their copies in asm, llvm-ir and mir, and do not inline them
    #[arg(long = "function", value_name = "NAME", value_delimiter = ',', value_hint = ValueHint::Other)]
    functions: Vec<String>,
    /// Write a Make rule that names every source that was read
    #[arg(long, value_name = "PATH")]
    dep_file: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Sources")]
pub struct SourceArguments {
    /// Look for modules in this folder too
    #[arg(short = 'I', value_name = "DIR", value_hint = ValueHint::DirPath)]
    include_folders: Vec<PathBuf>,
    /// The encoding of files that are neither UTF-8 nor marked UTF-16, such as gbk
    #[arg(long, value_name = "NAME", value_hint = ValueHint::Other)]
    encoding: Option<String>,
    /// Show the time of each stage
    #[arg(long, help_heading = "Diagnostics")]
    timings: bool,
    /// How many threads compile [default: one for each core]
    #[arg(short, long, value_name = "N", help_heading = "Code")]
    jobs: Option<NonZero<usize>>,
    /// Check all of the standard library, not only what the program reaches
    #[arg(long, hide = true)]
    check_library: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Code")]
pub struct BuildArguments {
    /// aarch64 (arm64), x86_64 (amd64), or their Linux triples [default: the host]
    #[arg(long, value_parser = TargetName, hide_possible_values = true)]
    target: Option<String>,
    /// An LLVM CPU name, or native [default: any CPU of the target]
    #[arg(long, value_name = "NAME", value_hint = ValueHint::Other)]
    cpu: Option<String>,
    /// How much to optimise; s is for size [default: 2, but 1 to run or test a large program]
    #[arg(short = 'O', value_name = "LEVEL")]
    level: Option<Level>,
    /// Add DWARF debugging information
    #[arg(short = 'g')]
    debug_info: bool,
    /// Make the program fail at exit if anything is still allocated
    #[arg(long)]
    check_leaks: bool,
    /// The size of the main stack, such as 512K or 8M [default: at most 256M]
    #[arg(long, value_name = "SIZE", value_parser = parse_stack_size, value_hint = ValueHint::Other)]
    stack_size: Option<u64>,
    /// Leave out one of the optimiser's passes, to measure it or to narrow down a fault
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(collie_driver::PASSES))]
    disable_pass: Vec<String>,
    /// Verify the MIR after each pass
    #[arg(long, hide = true)]
    verify: bool,
    /// Say by source line which numbers run raw, and what kept the others general
    #[arg(long, help_heading = "Diagnostics")]
    remarks: bool,
    #[command(flatten)]
    link: LinkArguments,
}

#[derive(Args)]
#[command(next_help_heading = "Linking")]
struct LinkArguments {
    /// The C library [default: musl, unless the program declares an `extern` or an option below
    /// names a toolchain or a library]
    #[arg(long, value_name = "NAME")]
    libc: Option<LibcName>,
    /// Link the C library statically [default for musl, and for a foreign target]
    #[arg(long = "static", overrides_with = "dynamic")]
    is_static: bool,
    /// Link the system's C library dynamically
    #[arg(long)]
    dynamic: bool,
    /// Remove symbols
    #[arg(long)]
    strip: bool,
    /// The root folder of the target's libraries
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    sysroot: Option<PathBuf>,
    /// The C compiler that links, with any arguments, as in an SDK's $CC
    #[arg(long, value_name = "CMD", value_hint = ValueHint::CommandString)]
    linker: Option<String>,
    /// Link this library
    #[arg(short = 'l', value_name = "NAME")]
    libraries: Vec<OsString>,
    /// Look for libraries in this folder too
    #[arg(short = 'L', value_name = "DIR", value_hint = ValueHint::DirPath)]
    library_folders: Vec<PathBuf>,
    /// Show the linker's command line, and whether the file contains GMP
    #[arg(short, long)]
    verbose: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Human,
    Short,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
enum LibcName {
    /// Built in and static; needs no other tool
    Musl,
    /// That of the C toolchain
    System,
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    #[value(name = "0")]
    Zero,
    #[value(name = "1")]
    One,
    #[value(name = "2")]
    Two,
    #[value(name = "3")]
    Three,
    #[value(name = "s")]
    Size,
}

/// Takes any text, and gives shells the short names to complete.
#[derive(Clone)]
struct TargetName;

impl TypedValueParser for TargetName {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> std::result::Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(["aarch64", "x86_64"].into_iter().map(PossibleValue::new)))
    }
}

impl ReportArguments {
    pub fn reporter(&self) -> Reporter {
        let format = match self.format {
            FormatName::Human => Format::Human,
            FormatName::Short => Format::Short,
            FormatName::Json => Format::Json,
        };
        let is_terminal =
            io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|value| value != "dumb");
        let color = match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                is_terminal && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
        };
        let shows_progress = is_terminal && format != Format::Json;
        Reporter { format, color, hides_warnings: false, shows_progress }
    }
}

impl OutputArguments {
    pub fn options(&self) -> OutputOptions {
        OutputOptions {
            path: self.output.clone(),
            kinds: self.emit.clone(),
            functions: self.functions.clone(),
            dependency_file: self.dep_file.clone(),
        }
    }
}

impl SourceArguments {
    pub fn options(&self, reporter: Reporter) -> Result<SourceOptions> {
        Ok(SourceOptions {
            include_folders: self.include_folders.clone(),
            encoding: self.encoding.as_deref().map(find_encoding).transpose()?,
            check_library: self.check_library || env::var_os("COLLIE_CHECK_LIBRARY").is_some(),
            timings: self.timings,
            jobs: self.jobs,
            reporter,
        })
    }
}

impl BuildArguments {
    pub fn options(&self) -> Result<BuildOptions> {
        let link = &self.link;
        let (target, implied_libc) =
            self.target.as_deref().map_or(Ok((Target::HOST, None)), Target::parse)?;
        let libc = link.libc.map(|name| match name {
            LibcName::Musl => Libc::Musl,
            LibcName::System => Libc::System,
        });
        Ok(BuildOptions {
            target,
            cpu: self.cpu.clone(),
            optimization: match self.level.unwrap_or(Level::Two) {
                Level::Zero => Optimization::O0,
                Level::One => Optimization::O1,
                Level::Two => Optimization::O2,
                Level::Three => Optimization::O3,
                Level::Size => Optimization::Os,
            },
            may_hurry: self.level.is_none(),
            debug_info: self.debug_info,
            check_leaks: self.check_leaks,
            stack_size: self.stack_size,
            disabled_passes: self.disable_pass.clone(),
            verify: self.verify || cfg!(debug_assertions),
            remarks: self.remarks,
            link: LinkOptions {
                libc: libc.or(implied_libc),
                is_static: (link.is_static || link.dynamic).then_some(link.is_static),
                strip: link.strip,
                debug_info: self.debug_info,
                prefers_size: matches!(self.level, Some(Level::Size)),
                sysroot: link.sysroot.clone(),
                linker: link.linker.clone(),
                libraries: link.libraries.clone(),
                library_folders: link.library_folders.clone(),
                verbose: link.verbose,
            },
        })
    }
}

/// Bytes, or a whole number with `K`, `M` or `G` in either case, which `B` or `iB` may follow.
fn parse_stack_size(text: &str) -> std::result::Result<u64, &'static str> {
    let digits = text.trim_end_matches(|character: char| character.is_ascii_alphabetic());
    let unit = match text[digits.len()..].to_ascii_uppercase().as_str() {
        "" | "B" => Some(1),
        "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let size = unit.and_then(|unit| digits.parse::<u64>().ok()?.checked_mul(unit));
    size.filter(|size| (64 << 10..=1 << 40).contains(size))
        .ok_or("give a size from 64K to 1024G, such as 512K or 8M")
}

pub fn find_encoding(name: &str) -> Result<Encoding> {
    Encoding::from_name(name).ok_or_else(|| {
        Error::Usage(format!(
            "unknown encoding `{name}`; give one like gbk, big5, shift_jis or windows-1252"
        ))
    })
}
