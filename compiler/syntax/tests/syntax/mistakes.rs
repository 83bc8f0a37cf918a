//! Snapshots of wrong programs beside their messages. `UPDATE_EXPECT=1` rewrites the messages.
//!
//! Each program has one mistake, so it must get one message, whose edits must mend it.

use std::fs;
use std::path::Path;

use collie_diagnostics::{Diagnostic, Format};
use expect_test::expect_file;

use crate::{parse, report};

const TITLE: &str = "=== ";
const RULE: &str = "\n---\n";

#[test]
fn python() {
    check("python");
}

#[test]
fn c_sharp_and_java() {
    check("c_sharp_and_java");
}

#[test]
fn javascript() {
    check("javascript");
}

#[test]
fn slips() {
    check("slips");
}

#[test]
fn characters() {
    check("characters");
}

fn check(name: &str) {
    let path =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/syntax/mistakes/{name}.txt"));
    let (mut snapshot, mut faults) = (String::new(), Vec::new());
    for case in fs::read_to_string(&path).unwrap().split(&format!("\n{TITLE}")) {
        let (title, rest) = case.trim_start_matches(TITLE).split_once('\n').unwrap();
        let written = rest.split(RULE).next().unwrap().trim_end();
        let text = with_invisible_characters(written);
        let message = report(&text, Format::Human);
        let message = message.split("For an explanation").next().unwrap().trim_end();
        snapshot += &format!("{TITLE}{title}\n{written}{RULE}{message}\n\n");
        match &parse(&text).diagnostics[..] {
            [only] if only.edits.is_empty() || is_mended(&text, only) => {}
            [_] => faults.push(format!("{title}: the edits do not mend it")),
            all => faults.push(format!("{title}: {} messages", all.len())),
        }
    }
    expect_file![path].assert_eq(&(snapshot.trim_end().to_owned() + "\n"));
    assert!(faults.is_empty(), "{faults:#?}");
}

fn with_invisible_characters(text: &str) -> String {
    text.replace("<ZWSP>", "\u{200B}").replace("<RLO>", "\u{202E}").replace("<NUL>", "\0") + "\n"
}

/// Another habit further on in the line may then come to light.
fn is_mended(text: &str, diagnostic: &Diagnostic) -> bool {
    let mut text = text.to_owned();
    for edit in diagnostic.edits.iter().rev() {
        text.replace_range(edit.span.range(), &edit.replacement);
    }
    parse(&text)
        .diagnostics
        .iter()
        .all(|next| next.span.start > diagnostic.span.start && next.message != diagnostic.message)
}
