//! The long mode. It saves one input for each kind of fault, and the input that is being tried.

use std::collections::HashSet;
use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{env, fs};

use collie_fuzz::{Corpus, Fault, Target, try_input};

const USAGE: &str = "usage: collie-fuzz syntax|checker SECONDS FIRST_SEED FOLDER";

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [name, seconds, first_seed, folder] = &arguments[..] else { return Err(USAGE.into()) };
    let target = match name.as_str() {
        "syntax" => Target::Syntax,
        "checker" => Target::Checker,
        _ => return Err(USAGE.into()),
    };
    let (corpus, folder) = (Corpus::of_repository()?, Path::new(folder));
    fs::create_dir_all(folder)?;
    let current = folder.join(format!("{name}-current.collie"));
    let end = Instant::now() + Duration::from_secs(seconds.parse()?);

    let (mut inputs, mut correct, mut kinds) = (0, 0, HashSet::new());
    for seed in (first_seed.parse::<u64>()?..).take_while(|_| Instant::now() < end) {
        let text = corpus.input(target, seed);
        fs::write(&current, &text)?;
        inputs += 1;
        match try_input(target, &text) {
            Ok(is_correct) => correct += u64::from(is_correct),
            Err(fault) => {
                if kinds.insert(format!("{fault:?}").replace(char::is_numeric, "")) {
                    let path = folder.join(format!("{name}-{seed}.collie"));
                    fs::write(&path, &text)?;
                    println!("{}: {fault:?}", path.display());
                }
                if fault == Fault::Hang {
                    break;
                }
            }
        }
    }
    fs::remove_file(current)?;
    println!("{inputs} inputs, {correct} of them correct programs, {} kinds of fault", kinds.len());
    Ok(if kinds.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
