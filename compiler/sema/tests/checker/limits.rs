//! Programs that would take exponential or quadratic time to check in a naive way. Each would not
//! end within the patience of a test run.

use crate::check;

fn assert_correct(text: &str) {
    assert_eq!(check(text).errors(), [""; 0]);
}

fn repeated(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn nested(depth: usize, open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn long_flat_input() {
    assert_correct(&format!("var x = 1; print(x{});", " + x * 2".repeat(5000)));
    assert_correct(&format!("decimal x = 0.1{};", " + 0.1".repeat(5000)));
    assert_correct(&format!("var x = 1; print(\"\"{});", " + x".repeat(5000)));
    assert_correct(&format!("list[int] xs = [{}];", "1, ".repeat(100_000)));
    assert_correct(&format!(
        "var x = 1; if (x == 0) {{}}{}",
        " else if (x == 1) print(x);".repeat(2000)
    ));
    assert_correct(&format!("int? x = 1; print(x{});", " + x".repeat(500)));
}

#[test]
fn nested_overloaded_calls() {
    let functions =
        "int f(int x) { return x; } long f(long x) { return x; } T f[T](T x) { return x; }";
    assert_correct(&format!("{functions} print({});", nested(200, "f(", "1", ")")));
}

#[test]
fn nested_lambdas() {
    assert_correct(&format!("print({});", nested(25, "[1].map(x => ", "x", ").length")));
    let overloads =
        "number f((number) -> number g) { return 1; } number f((string) -> number g) { return 2; }";
    assert_correct(&format!("{overloads} print({});", nested(25, "f(x => -x + ", "1", ")")));
    let mixed = nested(25, "[1].map(x => { if (x > 0) return null; return ", "x", "; }).length");
    assert_correct(&format!("print({mixed});"));
}

#[test]
fn nested_loops_under_a_narrowing() {
    let loops = nested(60, "for (2) { text = \"a\"; ", "print(text.length);", "}");
    assert_correct(&format!("string? text = null; text = \"\"; {loops}"));
}

#[test]
fn nested_operations_on_unions() {
    assert_correct(&format!("int? x = 1; print({});", nested(100, "(x + ", "x", ")")));
    assert_correct(&format!(
        "string | [number] x = \"a\"; print({});",
        nested(100, "(x * ", "2", ").length")
    ));
}

#[test]
fn nested_calls_that_branch_on_the_receiver() {
    let method = "number f(number x, list[number] xs = []) { return x; }";
    for (open, close) in [
        ("o.f(", ")"),
        ("o.f(1, [", "])"),
        ("o.f(b ? 1 : 0, [", "])"),
        ("o.f(b ? ", " : 0)"),
        ("o.f(1, b ? [", ", 2] : [])"),
        ("o.f(b ==? true: 1, false: ", ")"),
        ("o.f((b ? null : 1) ?? (b ? 2 : ", "))"),
    ] {
        let calls = nested(40, open, "1", close);
        assert_correct(&format!(
            "class M {{ private {method} number g(object o, bool b) {{ return {calls}; }} }}"
        ));
        assert_correct(&format!(
            "class A {{ {method} }} class B {{ {method} }}
             number g(A | B o, bool b) {{ return {calls}; }}"
        ));
    }
}

#[test]
fn nested_lambdas_for_a_union() {
    let calls = nested(40, "o.f(x => ", "x", ")");
    for method in
        ["number f((number) -> number g) { return 1; }", "T f[T]((number) -> T g) { return g(1); }"]
    {
        assert_correct(&format!(
            "class A {{ {method} }} class B {{ {method} }} number g(A | B o) {{ return {calls}; }}"
        ));
    }
}

#[test]
fn a_long_line_of_subclasses() {
    let class =
        |n| format!("class C{} extends C{n} {{ number f() {{ return base.f(); }} }}", n + 1);
    assert_correct(&format!("class C0 {{ number f() {{ return 1; }} }} {}", repeated(1000, class)));
}

#[test]
fn constants_that_double() {
    let whole = repeated(100, |n| format!("const c{} = c{n} * c{n};", n + 1));
    assert_correct(&format!("const c0 = 3; {whole}"));
    let fractions = repeated(100, |n| format!("const c{} = c{n} + c{n};", n + 1));
    assert_correct(&format!("const c0 = 0.5; {fractions}"));
    assert_correct("integer vast = 10 ** (10 ** 15); number wide = 1 << (1 << 40);");
}

#[test]
fn types_that_double() {
    let aliases = repeated(100, |n| format!("type T{} = (T{n}, T{n});", n + 1));
    let values = repeated(100, |n| format!("var v{} = (v{n}, v{n});", n + 1));
    for text in [
        format!("type T0 = int; {aliases} none f(T100 x) {{ print(x == x); }}"),
        format!("var v0 = 1; {values} print(v100 < v100);"),
    ] {
        let errors = check(&text).errors();
        assert!(matches!(&errors[..], [only] if only.contains("E0312")), "{errors:?}");
    }
}
