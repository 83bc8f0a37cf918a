//! Snapshots of wrong programs beside their messages. `UPDATE_EXPECT=1` rewrites the messages.
//!
//! Each program has one mistake, so it must get one message. After its edits it must be correct.

use std::fs;
use std::path::Path;

use collie_diagnostics::{Diagnostic, Format, render};
use expect_test::expect_file;

use crate::check;

const TITLE: &str = "=== ";
const RULE: &str = "\n---\n";

#[test]
fn python() {
    compare("python");
}

#[test]
fn c_sharp_and_java() {
    compare("c_sharp_and_java");
}

#[test]
fn javascript() {
    compare("javascript");
}

#[test]
fn slips() {
    compare("slips");
}

#[test]
fn warnings() {
    compare("warnings");
}

fn compare(name: &str) {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/checker/mistakes/{name}.txt"));
    let (mut snapshot, mut faults) = (String::new(), Vec::new());
    for case in fs::read_to_string(&path).unwrap().split(&format!("\n{TITLE}")) {
        let (title, rest) = case.trim_start_matches(TITLE).split_once('\n').unwrap();
        let text = rest.split(RULE).next().unwrap().trim_end();
        let checked = check(&format!("{text}\n"));
        let report = render(&checked.diagnostics, &checked.files, Format::Human, false);
        let report = report.split("For an explanation").next().unwrap().trim_end();
        snapshot += &format!("{TITLE}{title}\n{text}{RULE}{report}\n\n");
        match &checked.diagnostics[..] {
            [only] if only.edits.is_empty() => {}
            [only] => faults.extend(
                check(&edited(text, only))
                    .errors()
                    .iter()
                    .map(|it| format!("{title}, once edited: {it}")),
            ),
            all => faults.push(format!("{title}: {} messages", all.len())),
        }
    }
    expect_file![path].assert_eq(&(snapshot.trim_end().to_owned() + "\n"));
    assert!(faults.is_empty(), "{faults:#?}");
}

fn edited(text: &str, diagnostic: &Diagnostic) -> String {
    let mut text = text.to_owned();
    for edit in diagnostic.edits.iter().rev() {
        text.replace_range(edit.span.range(), &edit.replacement);
    }
    text
}
