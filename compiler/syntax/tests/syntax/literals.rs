//! The values of literals, and text beyond ASCII.

use crate::{check, tree};

#[test]
fn numbers() {
    check(&[
        ("[1_000, 0xFF, 0b1010, 0o17, 00123]", "[1000 255 10 15 123]"),
        ("[3.14, .5, 2f, 1.5e-3, 1e3]", "[314e-2 5e-1 2e0 15e-4 1e3]"),
        ("[-Infinity, NaN]", "[-Infinity NaN]"),
        ("12.toString()", "(call (. 12 toString))"),
        ("1..5", "(.. 1 5)"),
        ("0x1e+2", "(30 + 2)"),
    ]);
    let digits = "1234567890".repeat(120);
    assert_eq!(tree(&digits), digits);
}

#[test]
fn a_long_number_is_read_exactly() {
    let power = num_bigint::BigInt::from(7).pow(9000);
    assert_eq!(tree(&power.to_string()), format!("{power:#x}"));
}

#[test]
fn strings() {
    check(&[
        (r#"['𐍈', '', 'ab']"#, r#"['𐍈' "" "ab"]"#),
        (r#""\e\{\u00e9\u{1F415}""#, r#""\u{1b}{é🐕""#),
        (r#"['\uD83D\uDC15', '\uD800']"#, r"['🐕' '\u{d800}']"),
        ("`a\\n\nb`", r#""a\\n\nb""#),
        ("```a`b````", r#""a`b`""#),
        (r#"re"\w\"""#, r#"re"\\w\"""#),
        ("/* a /* b */ c */ 1", "1"),
        ("#!/usr/bin/env collie\n1", "1"),
    ]);
}

#[test]
fn interpolation() {
    check(&[
        (r#"@"a{x:.2f}\{""#, r#"(interpolate "a" (format x .2f) "{")"#),
        (r#"@"{@"{x}"}""#, "(interpolate (interpolate x))"),
        (r#"@"{c ? 1 : 2:08x}""#, "(interpolate (format (? c 1 2) 08x))"),
        (r#"@"{m["}"]}{xs[1:]}""#, r#"(interpolate (index m "}") (slice xs 1 _))"#),
    ]);
}

#[test]
fn the_closing_quotes_set_the_margin() {
    check(&[
        ("s = \"\"\"\n    a\n\n      b\n    \"\"\"", r#"(= s "a\n\n  b")"#),
        ("@\"\"\"\n {x}\n  y\n \"\"\"", r#"(interpolate x "\n y")"#),
        ("诗 = \"\"\"\n    a\n    \"\"\"", r#"(= 诗 "a")"#),
        ("诗 = \"\"\"\n     a\n     \"\"\"", r#"(= 诗 "a")"#),
        ("\t\"\"\"\r\n\ta\r\n\tb\r\n\t\"\"\"", r#""a\nb""#),
    ]);
}

#[test]
fn names_are_compared_in_normal_form() {
    assert_eq!(tree("cafe\u{301} + 年龄"), "(caf\u{e9} + 年龄)");
}

#[test]
fn wide_and_unbreakable_spaces_are_spaces() {
    assert_eq!(tree("var\u{A0}x\u{3000}=\u{3000}1"), tree("var x = 1"));
}
