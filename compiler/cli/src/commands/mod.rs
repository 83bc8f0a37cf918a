//! What each command does.

mod format;
mod help;
mod run;
mod test;

use std::collections::HashSet;
use std::path::PathBuf;
use std::process::ExitCode;

use collie_driver::output::is_standard_stream;
use collie_driver::{Cache, Error, Reporter, Result};
use collie_loader::Library;

use crate::arguments::Command;
use crate::options::find_encoding;

pub fn execute(command: &Command, reporter: Reporter) -> Result<ExitCode> {
    match command {
        Command::Compile { file, output, source, build } => {
            collie_driver::compile(
                file,
                &source.options(reporter)?,
                &build.options()?,
                &output.options(),
            )?;
        }
        Command::Run { command_line, source, build } => {
            return run::run(command_line, &source.options(reporter)?, &build.options()?);
        }
        Command::Check { file, source, build } => {
            collie_driver::check(file, &source.options(reporter)?, &build.options()?)?;
        }
        Command::Test { paths, filter, source, build } => {
            let filter = filter.as_deref().unwrap_or_default();
            let mut source = source.options(reporter)?;
            // A file in a subfolder imports by the same names as the program's entry file does.
            source.include_folders.push(".".into());
            test::test(&find_sources(paths)?, filter, &source, &build.options()?)?;
        }
        Command::Fmt { paths, check, encoding } => {
            let encoding = encoding.as_deref().map(find_encoding).transpose()?;
            format::format(&find_sources(paths)?, *check, encoding, reporter)?;
        }
        Command::Lsp { include_folders, .. } => serve(include_folders)?,
        Command::Explain { code } => help::explain(code)?,
        Command::Doctor => help::doctor()?,
        Command::Completions { shell } => help::completions(*shell)?,
        Command::Manual { folder } => help::manual(folder)?,
    }
    Ok(ExitCode::SUCCESS)
}

/// The files among these paths, and the sources in the folders among them, each once.
fn find_sources(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut sources = Vec::new();
    for path in paths {
        match is_standard_stream(path) {
            true => sources.push(path.clone()),
            false => sources.extend(
                collie_loader::find_sources(path)
                    .map_err(|error| Error::io("read", path, &error))?,
            ),
        }
    }
    let mut seen = HashSet::new();
    sources.retain(|path| seen.insert(path.clone()));
    Ok(sources)
}

fn serve(include_folders: &[PathBuf]) -> Result<()> {
    let cache = Cache::open();
    let settings = collie_lsp::Settings {
        library: Library::from_environment().map_err(Error::Failed)?,
        include_folders: include_folders.to_vec(),
        unpack: &|name, text| cache.unpack_text(name, text),
    };
    collie_lsp::serve(std::io::stdin(), std::io::stdout(), &settings)
        .map_err(|error| Error::Failed(error.to_string()))
}
