//! The style, shown on `style.txt`. `UPDATE_EXPECT=1` rewrites the formatted halves.

use collie_diagnostics::FileId;
use collie_format::{codes, format};
use expect_test::expect_file;

#[test]
fn snapshots() {
    let mut snapshot = Vec::new();
    for case in include_str!("style.txt").split("\n=== ") {
        let (title, rest) = case.trim_start_matches("=== ").split_once('\n').unwrap();
        let text = rest.split("\n---\n").next().unwrap();
        let formatted =
            format(FileId::default(), text).unwrap_or_else(|error| panic!("{title}: {error:?}"));
        assert_eq!(format(FileId::default(), &formatted).as_ref(), Ok(&formatted), "{title}");
        snapshot.push(format!("=== {title}\n{text}\n---\n{formatted}"));
    }
    expect_file!["style.txt"].assert_eq(&snapshot.join("\n"));
}

#[test]
fn blank_files() {
    assert_eq!(format(FileId::default(), " \n\n;").unwrap(), "");
    assert_eq!(format(FileId::default(), "\n\n// note  ").unwrap(), "// note\n");
}

#[test]
fn syntax_errors_are_returned() {
    let errors = format(FileId::default(), "print(1 +)").unwrap_err();
    assert_eq!(errors[0].code, collie_syntax::codes::UNEXPECTED_TOKEN);
}

#[test]
fn a_change_of_meaning_is_refused() {
    let errors = format(FileId::default(), "x=@\"\"\"\n   {`a\n   b`}\n   \"\"\"").unwrap_err();
    assert_eq!(errors[0].code, codes::MEANING_WOULD_CHANGE);
}

#[test]
fn long_flat_input_takes_linear_time() {
    let text = format!("[{}]\n1{}", "1,".repeat(50_000), "+1".repeat(5000));
    let formatted = format(FileId::default(), &text).unwrap();
    assert!(formatted.lines().all(|line| line.len() <= collie_format::WIDTH));
}
