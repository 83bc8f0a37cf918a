//! Where a warning is given, and where it would only be noise.

use crate::check;

fn codes(text: &str) -> Vec<&'static str> {
    check(text).diagnostics.iter().map(|it| it.code.0).collect()
}

#[test]
fn the_public_variables_of_a_module_are_there_for_others() {
    let test = "@test none works() { assert(true); }";
    assert_eq!(codes(&format!("const LIMIT = set(1); var count = 0; {test}")), [""; 0]);
    assert_eq!(codes("const LIMIT = set(1);"), [""; 0]);
    assert_eq!(codes(&format!("private const LIMIT = set(1); {test}")), ["W0701"]);
    assert_eq!(codes("const LIMIT = set(1); print(1);"), ["W0701"]);
    assert_eq!(codes("const LIMIT = set(1); none main() {}"), ["W0701"]);
}

#[test]
fn a_call_that_passes_over_the_users_function() {
    for text in [
        "none print(string a, string b) {} print(1, 2);",
        "none write(int a, int b) {} write(1);",
        "class A { none print(string text) {} none f() { print(1); } }",
        "string format(string a, bool b) { return a; } print(\"%d\".format(1));",
        "none f() { none printError(bool b) {} printError(1); }",
    ] {
        assert_eq!(codes(text), ["W0401"], "{text}");
    }
    for text in [
        "none print(bool a) { print(a, 1); } print(true); print();",
        "class A { none print() {} none f() { print(1); } }",
    ] {
        assert_eq!(codes(text), [""; 0], "{text}");
    }
}

#[test]
fn an_override_with_another_default() {
    let overriding = |parent: &str, child: &str| {
        codes(&format!(
            "class A {{ none f({parent}) {{}} }} class B extends A {{ none f({child}) {{}} }}"
        ))
    };
    for (parent, child) in [
        ("int a = 1", "int a = 2"),
        ("int a, int b = a + 1", "int a, int b = a - 1"),
        ("list[int] a = [1]", "list[int] a = [1, 2]"),
        ("string? a = \"x\"", "string? a"),
        ("(int) -> int a = x => x", "(int) -> int a = x => -x"),
    ] {
        assert_eq!(overriding(parent, child), ["W0501"], "{child}");
    }
    for (parent, child) in [
        ("int a = 16", "int b = (0x10)"),
        ("int a, int b = a + 1", "int c, int d = c + 1"),
        ("int a = 1", "int a"),
        ("string? a = null", "string? a"),
        ("(int) -> int a = x => x", "(int) -> int a = y => y"),
    ] {
        assert_eq!(overriding(parent, child), [""; 0], "{child}");
    }
    let interface = "interface I { none f(int a = 1); }";
    assert_eq!(
        codes(&format!("{interface} class B implements I {{ none f(int a = 2) {{}} }}")),
        ["W0501"]
    );
}
