//! Tests of the lexer and the parser, which all feed source text through the helpers here.

mod grammar;
mod limits;
mod literals;
mod mistakes;

use collie_diagnostics::{FileId, Format, SourceMap, render};
use collie_syntax::{Parsed, outline};

fn parse(text: &str) -> Parsed {
    collie_syntax::parse(FileId::default(), text)
}

fn report(text: &str, format: Format) -> String {
    let mut sources = SourceMap::default();
    sources.add("app.collie", text);
    render(&parse(text).diagnostics, &sources, format, false)
}

/// The outline of a correct text, on one line.
#[track_caller]
fn tree(text: &str) -> String {
    assert_eq!(report(text, Format::Short), "", "in {text}");
    outline(&parse(text).module).lines().map(str::trim_start).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(tree(text), *expected, "in {text}");
    }
}
