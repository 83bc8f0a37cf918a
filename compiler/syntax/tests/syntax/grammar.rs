//! How correct programs are read, above all where two readings compete.

use collie_diagnostics::FileId;
use collie_syntax::ast::StatementKind;
use collie_syntax::{outline, parse_lazily};

use crate::{check, parse};

#[test]
fn precedence() {
    check(&[
        ("a + b * c - d", "(a + (b * c) - d)"),
        ("a ** b ** c * d", "((a ** (b ** c)) * d)"),
        ("a ** -b", "(a ** (- b))"),
        ("-a.b()++", "(- (++ (call (. a b)) postfix))"),
        ("a * b as int", "(a * (as b int))"),
        ("1..n + 1", "(.. 1 (n + 1))"),
        ("a ?? b == c", "((a ?? b) == c)"),
        ("0 <= i < n && x is T", "((0 <= i < n) && (is x T))"),
        ("a | b | c", "(a | b | c)"),
        ("a = b ??= c", "(= a (??= b c))"),
        ("a || b ? c : d", "(? (a || b) c d)"),
    ]);
}

#[test]
fn a_sign_that_touches_a_number_is_part_of_it() {
    check(&[
        ("-1.abs()", "(call (. -1 abs))"),
        ("- 1.abs()", "(- (call (. 1 abs)))"),
        ("a -1", "(a - 1)"),
        ("-int(x)", "(- (call int x))"),
        ("x as -int", "(as x -int)"),
    ]);
}

#[test]
fn conditionals_and_matches() {
    check(&[
        ("t ? a : b : c", "(? t a b c)"),
        ("s ? t ? a : b : c", "(? s (? t a b) c)"),
        ("xs[c ? a : b : d]", "(slice xs (? c a b) d)"),
        ("x is T ? a : b", "(? (is x T) a b)"),
        ("x is T? ? a : b", "(? (is x (? T)) a b)"),
        ("x ==? 1, 2: a, 3: b, c", "(==? x (when [1 2] a) (when [3] b) c)"),
        ("f(x ?= 1: a, b)", "(call f (==? x (when [1] a) b))"),
        ("x =? 1: { a }", "(==? x (when [1] (block a)) _)"),
    ]);
}

#[test]
fn line_ends() {
    check(&[
        ("a\nb", "a b"),
        ("a\n.b\n?.c", "(?. (. a b) c)"),
        ("a\n- b", "(a - b)"),
        ("a\n-b", "a (- b)"),
        ("a +\nb", "(a + b)"),
        ("a\n(b)", "a (group b)"),
        ("a\n[b]", "a [b]"),
        ("f(a\n[b])", "(call f (index a b))"),
        ("a\n++b", "a (++ b)"),
        ("a\n? b\n: c", "(? a b c)"),
        ("return\na", "(return) a"),
        ("f(() => {\na\n-b })", "(call f (=> [] (block a (- b))))"),
    ]);
}

#[test]
fn declarations_of_variables() {
    check(&[
        ("Node? n = null", "(var (= [(: n (? Node))] null))"),
        ("a ? b : c", "(? a b c)"),
        ("[number] xs", "(var (= [(: xs ([] number))]))"),
        ("byte h, l = 1, 2", "(var (= [(: h byte) (: l byte)] 1 2))"),
        ("int a = 0, b = 1", "(var (= [(: a int)] 0) (= [(: b int)] 1))"),
        ("tribool a, bool b = t", "(var (= [(: a tribool) (: b bool)] t))"),
        ("const map[K: V?] m = {}", "(const (= [(: m (map K (? V)))] (map)))"),
        ("() -> A | B f", "(var (= [(: f (-> [] (| A B)))]))"),
        ("var [a, ...r] = xs", "(var (= [(list a (... r))] xs))"),
        ("var {e: x, s} = m", r#"(var (= [(map (: "e" x) s)] m))"#),
        ("var set = set(1)", "(var (= [set] (call set 1)))"),
        ("a, b = b, a", "(= (tuple a b) (tuple b a))"),
    ]);
}

#[test]
fn declarations_of_functions_and_types() {
    check(&[
        ("A, B f() {}", "(function f [] [] (tuple A B) (block))"),
        ("function f(a A) B {}", "(function f [] [(: a A)] B (block))"),
        ("T f[T: C](...T r) {}", "(function f [(: T C)] [(: ... r T)] T (block))"),
        (r#"extern "C" int f();"#, "(extern C) (function f [] [] int)"),
        ("V operator +(V a) => a", "(operator + [] [(: a V)] V a)"),
        ("type P[T] = (T a, T b)", "(type P [T] (tuple (: a T) (: b T)))"),
        (
            "class D extends A { D() : base(1) {} private N n => 1 }",
            "(class D [] [A] [] (constructor D [] [] _ (base 1) (block)) private (property n [] [] N 1))",
        ),
        ("enum E(S s) : N { A(s = 1) = 2, }", "(enum E [(: s S)] N [] (case A [(: s 1)] 2))"),
    ]);
}

#[test]
fn loops_and_switches() {
    check(&[
        ("for (3) a", "(each [] 3 _ a)"),
        ("for (i : 1, n) a", "(each [i] 1 n a)"),
        ("for (x, i in xs) a", "(each [x i] xs _ a)"),
        ("for (char char : cs) a", "(each [(: char char)] cs _ a)"),
        ("for (;; a, b) c", "(for [] _ [a b] c)"),
        ("for (a, b;;) c", "(for [a b] _ [] c)"),
        ("outer: for! { break outer }", "(label outer (for! (block (break outer))))"),
        (
            "switch (x) { 1, 3.. {} is Dog d {} default {} }",
            "(switch x (when [1 (.. 3 _)] (block)) (when [(is Dog d)] (block)) (when [(default)] (block)))",
        ),
    ]);
}

#[test]
fn brackets() {
    check(&[
        ("(1)", "(group 1)"),
        ("(1,)", "(tuple 1)"),
        ("(a: 1)", "(tuple (: a 1))"),
        ("x = {a: 1, (k): 2, ...m,}", r#"(= x (map (: "a" 1) (: (group k) 2) (... m)))"#),
        ("x => {}", "(=> [x] (block))"),
        ("Pair[A, B]()", "(call (of Pair A B))"),
        ("xs[:]", "(slice xs _ _)"),
    ]);
}

#[test]
fn keywords_of_other_languages_are_ordinary_names() {
    check(&[
        ("let = def(not, and)", "(= let (call def not and))"),
        ("module m = 1", "(var (= [(: m module)] 1))"),
        ("type.from.case", "(. (. type from) case)"),
    ]);
}

#[test]
fn documentation_belongs_to_the_next_declaration() {
    let parsed = parse("/// One.\n// Not this.\n/** Two.\n * Three. */\n@test none f() {}");
    let StatementKind::Declaration(function) = &parsed.module.statements[0].kind else {
        panic!("not a declaration")
    };
    assert_eq!(function.attributes.documentation.as_deref(), Some("One.\nTwo.\nThree."));
}

#[test]
fn deferred_bodies_give_the_same_tree() {
    let text =
        "class A { N f() { return 1; } N g => 2; N h() => x\n.y; }\nnone k() { none inner() {} }";
    let lazy = parse_lazily(FileId::default(), text);
    assert_eq!(outline(&lazy.module), outline(&parse(text).module));
}
