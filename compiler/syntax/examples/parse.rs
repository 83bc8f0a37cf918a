//! Reports the syntax errors of the files named on the command line; `--tree` also prints their trees.

use std::process::ExitCode;
use std::{env, fs, io, thread};

use collie_diagnostics::{Format, SourceMap, decode, render};

fn main() -> io::Result<ExitCode> {
    let worker = thread::Builder::new().stack_size(collie_syntax::STACK_SIZE).spawn(parse_files)?;
    worker.join().unwrap_or(Ok(ExitCode::FAILURE))
}

fn parse_files() -> io::Result<ExitCode> {
    let (options, paths): (Vec<String>, Vec<String>) =
        env::args().skip(1).partition(|argument| argument == "--tree");
    let (mut sources, mut diagnostics) = (SourceMap::default(), Vec::new());
    for path in paths {
        let decoded = decode(sources.next_id(), &fs::read(&path)?, None);
        let parsed = collie_syntax::parse(sources.next_id(), &decoded.text);
        sources.add(path, decoded.text);
        diagnostics.extend(decoded.error.map_or(parsed.diagnostics, |error| vec![error]));
        if !options.is_empty() {
            println!("{:#?}", parsed.module);
        }
    }
    eprint!("{}", render(&diagnostics, &sources, Format::Human, false));
    Ok(if diagnostics.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
