//! Runs every Collie program that states its own result: those in `tests/` and `book/programs/`,
//! and the examples in the book, the README and the pages of `collie explain`.
//!
//! `tests/README.md` describes the comments that state a result, and how to run only some.

mod board;
mod cases;
mod expectation;
mod released;
mod running;

use std::env;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};

use crate::cases::Case;
use crate::running::{DEFAULT_LEVELS, LEVELS, Level};

fn main() -> ExitCode {
    let arguments = Arguments::from_args();
    let names = env::var("COLLIE_TEST_LEVELS").unwrap_or_else(|_| DEFAULT_LEVELS.into());
    let trials =
        if names == "board" { board::trials(&arguments) } else { all_trials(&find_levels(&names)) };
    libtest_mimic::run(&arguments, trials).exit_code()
}

fn all_trials(levels: &[Level]) -> Vec<Trial> {
    let mut cases = cases::find_all();
    let mut skipped = None;
    if let Some(released) = released::changed_programs(&cases) {
        cases.extend(released);
    } else {
        eprintln!("skipping the programs of the release, since there is no git history here");
        skipped = Some(Trial::test("released", || Ok(())).with_ignored_flag(true));
    }
    cases.into_iter().flat_map(|case| trials(case, levels)).chain(skipped).collect()
}

fn find_levels(names: &str) -> Vec<Level> {
    let find = |name: &str| {
        let level = LEVELS.into_iter().find(|level| level.name == name);
        level.unwrap_or_else(|| panic!("COLLIE_TEST_LEVELS names the unknown level `{name}`"))
    };
    names.split(',').map(find).collect()
}

fn trials(case: Case, levels: &[Level]) -> Vec<Trial> {
    let mut trials = Vec::new();
    if !case.expectation.diagnostics.is_empty() {
        let case = case.clone();
        trials.push(Trial::test(format!("{}::check", case.name), move || running::check(&case)));
    }
    if !case.expectation.is_rejected() {
        for &level in levels {
            let (name, case) = (format!("{}::{}", case.name, level.name), case.clone());
            trials.push(Trial::test(name, move || running::run(&case, level)));
        }
    }
    trials
}
