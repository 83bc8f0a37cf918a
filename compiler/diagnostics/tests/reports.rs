//! Decoding of files, and the three formats of a report.

use collie_diagnostics::{
    Code, Diagnostic, EXPLANATIONS, Encoding, FileId, Format, MAX_FILE_SIZE, SourceMap, Span,
    codes, decode, explain, render,
};
use expect_test::expect;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

const PROGRAM: &str = "print(\"你好\")\nprint(2)\n";

#[test]
fn marks_and_line_ends_leave_the_same_text() {
    for line_end in ["\n", "\r\n", "\r"] {
        let plain = PROGRAM.replace('\n', line_end);
        let marked = format!("\u{FEFF}{plain}");
        let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [plain.as_bytes(), marked.as_bytes(), &little, &big] {
            for fallback in [None, Encoding::from_name("gbk")] {
                let decoded = decode(FileId::default(), bytes, fallback);
                assert_eq!((decoded.text.as_str(), decoded.error), (PROGRAM, None));
            }
        }
    }
}

#[test]
fn a_regional_encoding_has_to_be_named() {
    let bytes = b"a\r\nb\r\n\xC4\xE3\xBA\xC3";
    let error = decode(FileId::default(), bytes, None).error.unwrap();
    assert!(error.message.contains("0xC4, is on line 3") && error.message.contains("--encoding"));
    assert_eq!(decode(FileId::default(), bytes, Encoding::from_name("GBK")).text, "a\nb\n你好");
    let western = Encoding::from_name("windows-1252");
    assert_eq!(decode(FileId::default(), b"caf\xE9 \x80", western).text, "café €");
}

#[test]
fn a_huge_file_is_refused() {
    let error = decode(FileId::default(), &vec![b' '; MAX_FILE_SIZE + 1], None).error.unwrap();
    assert_eq!(error.code, codes::FILE_TOO_LARGE);
}

#[test]
fn the_short_format_counts_characters() {
    expect![["a.collie:2:7: error[E9999]: wrong\n"]]
        .assert_eq(&report("\n\t你好🐕é X", Format::Short));
}

#[test]
fn json_carries_spans_and_edits() {
    let report: Value = serde_json::from_str(&report("\n你 X", Format::Json)).unwrap();
    let span = json!({
        "file": "a.collie",
        "start": { "line": 2, "column": 3, "offset": 5 },
        "end": { "line": 2, "column": 4, "offset": 6 },
    });
    let expected = json!({
        "severity": "error", "code": "E9999", "message": "wrong",
        "file": "a.collie", "line": 2, "column": 3, "span": span,
        "label": null, "related": [], "notes": [], "hint": "write Y",
        "edits": [{ "span": span, "replacement": "Y" }],
    });
    assert_eq!(report, expected);
}

#[test]
fn the_caret_stands_under_its_character() {
    let long = "很长".repeat(500);
    for before in
        ["", "你好，世界", "🐕 👩‍👩‍👧 👍🏽 ❤️", "\ta\t你\t", "e\u{301}", "\u{1B}[31m\u{202E}", &long]
    {
        let report = report(&format!("{before} X"), Format::Human);
        let column =
            |mark| report.lines().skip(2).find_map(|line| Some(line.split_once(mark)?.0.width()));
        assert!(column('X').is_some() && column('X') == column('┬'), "{report}");
        assert!(!report.contains(['\u{1B}', '\u{202E}', '\t']), "{report}");
    }
}

#[test]
fn each_page_is_found_by_its_code() {
    for page in EXPLANATIONS {
        assert_eq!(explain(&page["# ".len().."# E0000".len()].to_lowercase()), Some(*page));
    }
}

/// The report of a mistake at the `X` of a text.
fn report(text: &str, format: Format) -> String {
    let mut sources = SourceMap::default();
    let start = text.find('X').unwrap() as u32;
    let span = Span { file: sources.add("a.collie", text), start, end: start + 1 };
    let error =
        Diagnostic::new(Code("E9999"), span, "wrong").with_hint("write Y").with_edit(span, "Y");
    render(&[error], &sources, format, false)
}
