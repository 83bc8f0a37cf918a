//! Deep input is refused, and long flat input is not. Anything worse than linear would not end.

use std::thread;

use collie_diagnostics::{Code, Format};
use collie_syntax::{MAX_NESTING, STACK_SIZE, codes};

use crate::{parse, report};

/// What opens a level, the innermost part, and what closes a level.
const NESTINGS: &[(&str, &str, &str)] = &[
    ("(", "1", ")"),
    ("[", "1", "]"),
    ("{", "", "}"),
    ("f(", "1", ")"),
    ("x[", "1", "]"),
    ("list[", "int?", "]"),
    ("!", "a", ""),
    ("a = ", "1", ""),
    ("x => ", "1", ""),
    ("2 ** ", "2", ""),
    ("a ? b : ", "c", ""),
    ("if (a) ", "b", ""),
    ("@\"{", "1", "}\""),
    ("class A {", "", "}"),
    ("none f() {", "", "}"),
    ("f(() => {", "", "})"),
    ("switch (x) { 1 {", "", "}}"),
    ("", "a", ".b"),
    ("", "a", "()"),
    ("", "a", " as T"),
];

#[test]
fn deep_nesting_gets_one_error() {
    for &(open, inner, close) in NESTINGS {
        let nested = |depth| format!("{}{inner}{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(codes_of(nested(MAX_NESTING as usize / 4)), [], "in {open}{inner}{close}");
        assert_eq!(codes_of(nested(20_000)), [codes::TOO_DEEP], "in {open}{inner}{close}");
    }
}

#[test]
fn long_flat_input_is_not_nesting() {
    for text in [
        format!("1{}", " + 1".repeat(5000)),
        format!("if (a) b;{}", " else if (a) b;".repeat(2000)),
        format!("[{}]", "1, ".repeat(100_000)),
        format!("x ==? {}2", "1: 1, ".repeat(5000)),
        format!("var a = 1{}", ", a = 1".repeat(5000)),
        "a ? b : c\n".repeat(5000),
    ] {
        assert_eq!(codes_of(text), []);
    }
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let report = report(&"var = ;\n".repeat(5000), Format::Short);
    assert_eq!(report.lines().count(), 101);
    assert_eq!(report.lines().last(), Some("note: only the first 100 errors are shown"));
}

#[test]
fn broken_statements_cannot_each_look_ahead() {
    assert!(!codes_of("[],\n".repeat(20_000)).is_empty());
}

#[test]
fn a_long_line_is_cut_short() {
    let text = format!("[{0} 2, {0}]", "1, ".repeat(10_000) + "1");
    let report = report(&text, Format::Human);
    assert!(report.contains("app.collie:1:30004") && report.len() < 1500, "{report}");
}

#[test]
fn huge_literals_are_refused() {
    assert_eq!(codes_of("9".repeat(1_000_001)), [codes::INVALID_NUMBER]);
    assert_eq!(codes_of("1e1000001".into()), [codes::INVALID_NUMBER]);
}

fn codes_of(text: String) -> Vec<Code> {
    let codes = move || parse(&text).diagnostics.iter().map(|error| error.code).collect();
    thread::Builder::new().stack_size(STACK_SIZE).spawn(codes).unwrap().join().unwrap()
}
