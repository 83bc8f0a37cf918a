//! Source files as people save and name them.

use crate::sandbox::{Sandbox, assert_contains};

const PROGRAM: &str = "var 名 = `一\n二`\nprint(名.length, 名[0])";
const OUTPUT: &str = "3 一\n";

#[test]
fn encodings_and_line_ends_give_the_same_program() {
    let sandbox = Sandbox::new();
    let marked = format!("\u{feff}{PROGRAM}");
    let variants: [Vec<u8>; 5] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        PROGRAM.replace('\n', "\r\n").into(),
        PROGRAM.replace('\n', "\r").into(),
    ];
    for bytes in variants {
        sandbox.write("app.collie", bytes);
        assert_eq!(sandbox.output("collie app.collie"), OUTPUT);
    }
    assert_eq!(sandbox.output(": >empty.col; collie empty.col"), "");
}

#[test]
fn a_legacy_encoding_is_refused_until_it_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", b"\nprint(\"\xd6\xd0\");");
    sandbox.refuses("collie check --format short app.collie", 1, "app.collie:2:");
    assert_contains(&sandbox.run("collie check app.collie").errors, "--encoding");
    assert_eq!(sandbox.output("collie run --encoding gbk app.collie"), "中\n");
}

#[test]
fn wide_encodings_that_are_not_read_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("text", PROGRAM);
    for name in ["utf-16le", "utf-16be"] {
        let line = format!("iconv -f utf-8 -t {name} text >app.collie; collie app.collie");
        assert_contains(&sandbox.run(&line).errors, &format!("`--encoding {name}`"));
        assert_eq!(sandbox.output(&format!("collie --encoding {name} app.collie")), OUTPUT);
    }
    let line = "iconv -f utf-8 -t utf-32 text >app.collie; collie app.collie";
    assert_contains(&sandbox.run(line).errors, "is in UTF-32");
}

#[test]
fn paths_may_have_spaces_chinese_or_a_leading_dash() {
    let sandbox = Sandbox::new();
    sandbox.write("我的 程序/a b.collie", PROGRAM);
    sandbox.write("-x.collie", PROGRAM);
    assert_eq!(sandbox.output("collie compile '我的 程序/a b.collie' && './a b'"), OUTPUT);
    assert_eq!(sandbox.output("collie compile -- -x.collie && ./-x"), OUTPUT);
    assert_eq!(sandbox.output("collie run -- -x.collie"), OUTPUT);
}

#[test]
fn an_endless_file_is_refused() {
    Sandbox::new().refuses("collie check --format short /dev/zero", 1, "larger than the limit");
}

#[test]
fn a_missing_module_says_where_it_was_looked_for() {
    let sandbox = Sandbox::new();
    sandbox.write("src/app.collie", "using geo.shapes;");
    let errors = sandbox.run("collie check src/app.collie -I lib").errors;
    assert_contains(&errors, "`src/geo/shapes.collie` or `lib/geo/shapes.collie`");
}

#[test]
fn the_whole_library_checks_without_a_warning() {
    let finished = Sandbox::new().run("collie check --check-library app.collie");
    assert_eq!((finished.status, finished.errors.as_str()), (Some(0), ""));
}

#[test]
fn a_library_that_lacks_what_the_compiler_needs_is_refused() {
    let sandbox = Sandbox::new();
    let library = concat!(env!("CARGO_MANIFEST_DIR"), "/../../collie-std");
    sandbox.output(&format!("cp -r {library} std && sed -i s/failMember/other/ std/core/*"));
    let finished = sandbox.run("COLLIE_STD=std collie check app.collie");
    assert_eq!(finished.status, Some(1));
    assert_contains(&finished.errors, "library lacks `failMember`");
}
