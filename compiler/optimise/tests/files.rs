//! Runs each `.mir` file in `files/` through one pass. A file is
//!
//! ```text
//! // pass: NAME
//! a module
//! // expected:
//! the module after the pass, which `UPDATE_EXPECT=1` writes
//! ```
//!
//! or it ends in `// unchanged` where a change would be wrong. Both modules are verified, and
//! numbered afresh before they are printed.

use std::path::{Path, PathBuf};
use std::{env, fs};

use collie_mir::edit::tidy;
use collie_mir::ir::Module;
use collie_mir::text::{Printer, parse};
use collie_mir::verify::verify;
use libtest_mimic::{Arguments, Failed, Trial};

const EXPECTED: &str = "// expected:\n";
const UNCHANGED: &str = "// unchanged\n";
/// Other names of `select`.
const ALIASES: [&str; 2] = ["extremes", "tally"];

fn main() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files");
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    paths.sort();
    let trial = |path: PathBuf| {
        Trial::test(path.file_stem().unwrap().to_string_lossy().into_owned(), move || run(&path))
    };
    let mut trials: Vec<_> = paths.iter().cloned().map(trial).collect();
    trials.push(Trial::test("every_pass_has_both_kinds_of_file", move || check_coverage(&paths)));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn run(path: &Path) -> Result<(), Failed> {
    let text = fs::read_to_string(path)?;
    let pass = pass_of(&text).ok_or("the first line has to be `// pass: NAME`")?;
    let (input, expected) = match text.split_once(EXPECTED) {
        Some((input, expected)) => (input, Some(expected)),
        None => (text.strip_suffix(UNCHANGED).ok_or("the file states no outcome")?, None),
    };
    let mut module = parse(input).map_err(|error| format!("{}:{error}", path.display()))?;
    verify(&module, "parsing")?;
    let before = listing(&mut module);
    if !collie_optimise::run_pass(&mut module, pass) {
        return Err(format!("there is no pass `{pass}`").into());
    }
    verify(&module, "the pass")?;
    let after = listing(&mut module);
    match expected {
        None if after == before => Ok(()),
        None => Err(format!("`{pass}` has changed the module to\n{after}").into()),
        Some(_) if after == before => Err(format!("`{pass}` has changed nothing").into()),
        Some(expected) if after == expected => Ok(()),
        Some(_) if env::var_os("UPDATE_EXPECT").is_some() => {
            Ok(fs::write(path, [input, EXPECTED, &after].concat())?)
        }
        Some(_) => Err(format!("`{pass}` gives this; UPDATE_EXPECT=1 accepts it\n{after}").into()),
    }
}

fn pass_of(text: &str) -> Option<&str> {
    text.lines().next()?.strip_prefix("// pass: ")
}

fn listing(module: &mut Module) -> String {
    module.functions.values_mut().for_each(tidy);
    Printer::new(module).brief().to_string().trim_start().to_owned()
}

fn check_coverage(paths: &[PathBuf]) -> Result<(), Failed> {
    let texts = paths.iter().map(fs::read_to_string).collect::<Result<Vec<_>, _>>()?;
    for &pass in collie_optimise::PASSES.iter().filter(|pass| !ALIASES.contains(pass)) {
        for outcome in [EXPECTED, UNCHANGED] {
            if !texts.iter().any(|text| pass_of(text) == Some(pass) && text.contains(outcome)) {
                return Err(format!("no file of `{pass}` has `{}`", outcome.trim()).into());
            }
        }
    }
    Ok(())
}
