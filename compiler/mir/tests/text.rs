//! The parser's defaults and errors, and the corners of the text that real programs rarely reach.

use collie_mir::text::{Printer, parse};
use expect_test::expect;

#[test]
fn what_is_left_out_has_a_default() {
    let text = r#"
        function greet -> (reference) entry
        start(list: <number>):  // a keyword can name a value
            big = is.big|decimal list
            yes = true
            text = "hi"
            digits = call collie_number_text list
            branch big, done(text), done(digits)
        done(answer: reference) cold:
            return answer"#;
    expect![[r#"

        function greet -> (reference) entry
        b0(v0: <number>):
            v1: bool = is.big|decimal v0
            v2: bool = 1
            v3: reference = "hi"
            v4: reference = call collie_number_text v0
            branch v1, b1(v3), b1(v4)
        b1(v5: reference) cold:
            return v5
    "#]]
    .assert_eq(&Printer::new(&parse(text).unwrap()).brief().to_string());
}

#[test]
fn odd_names_and_every_attribute_are_printed_as_they_were_read() {
    let text = r##"record "string" {"": i8 as Light, ""#2: <small|null>} cyclic base "f.closure"
record "f.closure" {at.0: f32}
list list[(i64, string?)] {item: compact.double} origin list[(i64, string?)]#2 box_flag boxed
list list[(i64, string?)]#2 {item: <number>}
global boxed: bool

function "a \"b\"" -> () trampoline library inline  @1:3:4
    local x: "(i64, i64)" {i64, i64} parameter 1 @3:9 to @0:8:1
    local x#2: i64 @4:1 to @5:1
    undefined v1: <nothing>
b0(v2: i64):
    describe x#2 v2
    v0: reference = "\u{d800}\n é"#2  @4:2
    v3: i8 = load "string"."" v0
    v4: <decimal> = decimal -150e-2  @0:0:0
    v5: f64 = NaN.fff8000000000000
    v6: <scalar> = pack.scalar.3 v2
    v7: pointer = address "a \"b\""
    dispatch v0 [string: b1, "string": b1], b1
b1 cold:
    switch v2 [-1: b1], b1

function abs -> (i32) export "c_abs" cold
b0:
    unreachable

extern "C" abs#2(i8 signed, reference owned) -> i32 pure
extern collie_exit
text "\u{d800}\n é"
text "\u{d800}\n é"#2
scalar Light: i8 {Red, Green}
file 0 "app.collie"
"##;
    assert_eq!(parse(text).unwrap().to_string(), text);
}

#[test]
fn an_error_has_a_place_and_says_what_was_expected() {
    let in_function = |body: &str| format!("function f\nstart(a: i64):\n  {body}\n  return");
    let bodies = [
        "x = frobnicate a",
        "x = add a, b",
        "x = add a a",
        "x: i65 = 1",
        "x = cast.bits a",
        "x = 9223372036854775808",
        "x = \"open",
        "x = \"é\\q\"",
        "x = load Point.x a",
        "call g",
        "a = 0.5",
        "jump nowhere",
        "return",
        "next:",
        "start:",
        "switch a [1 start], start",
    ];
    let modules =
        ["x = 1", "function f", "function f hot", "global g: i8\nglobal g: i8", "list L {"];
    let texts = bodies.map(in_function).into_iter().chain(modules.map(String::from));
    let errors: String = texts.map(|text| format!("{}\n", parse(&text).err().unwrap())).collect();
    expect![[r#"
        3:7: there is no operation `frobnicate`
        3:14: there is no value `b`
        3:13: expected the end of the line, found `a`
        3:6: expected a type, found `i65`
        3:3: `x` needs a type
        3:7: there is no operation `9223372036854775808`
        3:7: this string has no closing quote
        3:9: unknown escape
        3:12: there is no layout `Point`
        3:8: there is no function `g`
        3:3: `a` already has another type
        3:8: there is no block `nowhere`
        4:3: expected the label of a block, found `return`
        2:1: this block has no terminator
        3:3: the block `start` is declared twice
        3:15: expected `:`, found `start],`
        1:1: expected a declaration, found `x`
        1:1: this function has no block
        1:12: expected an attribute of a function, found `hot`
        2:8: the global `g` is declared twice
        1:9: expected a name before the end of the line
    "#]]
    .assert_eq(&errors);
}

/// Whatever is cut out of a module, the parser gives a module or an error.
#[test]
fn a_damaged_text_never_panics() {
    let text = include_str!("rejected/intact_borrows.through_a_call.mir");
    let mut errors = 0;
    for start in 0..text.len() {
        for end in [start + 1, start + 7, text.len()] {
            let damaged = [&text[..start], &text[end.min(text.len())..]].concat();
            errors += usize::from(parse(&damaged).is_err());
        }
    }
    assert!(errors > text.len());
}
