//! The programs of the released commit, which must run unchanged with today's compiler.
//!
//! They come from the git history. Those whose text is still in the tree are left out, as they run anyway.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

use crate::cases::{self, Case, Source};

const RELEASE: &str = "703a438e3c3abb6405c0b29d554bc35a6b6028a8";

/// Results that a released program states but that were wrong: the program, the line of output that
/// it states, and the right one. Each has a comment that says why.
const CORRECTIONS: &[(&str, &str, &str)] = &[];

/// The released programs that today's tree does not have, or `None` if it has no history.
pub fn changed_programs(today: &[Case]) -> Option<Vec<Case>> {
    let mut released = cases::find_in(&check_out()?);
    assert!(released.len() > 300, "the checkout of the release is incomplete");
    for &(name, stated, right) in CORRECTIONS {
        let case = released.iter_mut().find(|case| case.name == name).expect("it was released");
        let mut lines = case.expectation.output.iter_mut().map(|(_, text)| text);
        *lines.find(|text| *text == stated).expect("the program states this line") = right.into();
    }
    let known: HashSet<_> = today.iter().map(texts).collect();
    // A program that was refused may have become valid, and the words of a message may change.
    released.retain(|case| !case.expectation.is_rejected() && !known.contains(&texts(case)));
    for case in &mut released {
        case.name.insert_str(0, "released/");
        case.expectation.diagnostics.clear();
    }
    Some(released)
}

/// The text of the program, and those of its modules.
fn texts(case: &Case) -> Vec<Vec<u8>> {
    match &case.source {
        Source::Block(text) => vec![text.clone().into_bytes()],
        Source::File(path) if path.ends_with("main.collie") => {
            cases::files_below(path.parent().unwrap()).map(|it| fs::read(it).unwrap()).collect()
        }
        Source::File(path) => vec![fs::read(path).unwrap()],
    }
}

/// The folder with the files of the release, which is unpacked once.
fn check_out() -> Option<PathBuf> {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let folder = scratch.join(format!("release-{RELEASE}"));
    if folder.is_dir() {
        return Some(folder);
    }
    if !cases::root().join(".git").exists() {
        return None;
    }
    let unpacked = TempDir::new_in(scratch).unwrap();
    let archive = unpacked.path().join("release.tar");
    let written = git(&["archive", "--output", archive.to_str().unwrap(), RELEASE]);
    if !written.status.success()
        && git(&["rev-parse", "--is-shallow-repository"]).stdout == b"true\n"
    {
        return None;
    }
    assert!(written.status.success(), "{}", String::from_utf8_lossy(&written.stderr));
    let mut tar = Command::new("tar");
    assert!(tar.arg("-xf").arg(&archive).current_dir(&unpacked).status().unwrap().success());
    // Another run of the tests may have been quicker.
    let renamed = fs::rename(&unpacked, &folder);
    assert!(folder.is_dir(), "{renamed:?}");
    Some(folder)
}

fn git(arguments: &[&str]) -> Output {
    let mut command = Command::new("git");
    command.args(arguments).current_dir(cases::root()).output().expect("git is installed")
}
