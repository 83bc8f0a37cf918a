//! Completion in unfinished code.

use crate::editor::Editor;

#[track_caller]
fn check(text: &str, offered: &[&str], withheld: &[&str]) {
    let items = Editor::with(text).ask("completion");
    let labels: Vec<_> =
        items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap()).collect();
    let is_right = offered.iter().all(|it| labels.contains(it))
        && !withheld.iter().any(|it| labels.contains(it));
    assert!(is_right, "{text}\n{labels:?}");
}

#[test]
fn members_are_offered_wherever_the_code_stops() {
    for text in [
        "var xs = [1];\nxs.‸",
        "var xs = [1];\nxs.‸\nprint(xs);",
        "var xs = [1];\nprint(\"😀\", xs.so‸",
        "none f(list[string] xs) {\n  if (xs.‸\n}",
        "none f(list[string] xs) {\n  for (x : xs.‸) {",
        "print([[1]].map(row => row.‸));",
        "print([[1]].map(row => row.‸",
        "print(\"a b\".split(\" \")\n    .‸);",
        "var xs = [1]; print(@\"{xs.‸}\");",
        "none f(list[bool]? xs) { xs?.‸ }",
    ] {
        check(text, &["add", "length", "sorted", "toString"], &["isNaN", "while", "[]"]);
    }
}

#[test]
fn members_are_inherited_and_respect_privacy() {
    let classes = "class A { integer open; private integer shut; static none make() {} }\n";
    let classes = format!("{classes}class B extends A {{ none run() {{}} }}\n");
    check(&format!("{classes}B().‸"), &["open", "run"], &["shut", "make", "A"]);
    check(&format!("{classes}A.‸"), &["make"], &["open"]);
    check("class A { private integer shut; none f() { this.‸ } }", &["shut", "f"], &[]);
}

#[test]
fn functions_are_offered_as_methods_of_their_first_argument() {
    check(
        "none shout(string s) {} none flip(bool b) {}\n\"a\".‸",
        &["shout", "toUpper"],
        &["flip"],
    );
}

#[test]
fn types_tuples_and_modules_have_members() {
    check("enum Season { Spring }\nprint(Season.‸", &["Spring", "values"], &["ordinal"]);
    check("print(Math.‸", &["sqrt", "PI"], &[]);
    check("print(int.‸", &["MAX_VALUE", "wrap"], &[]);
    check("var t = (name: \"Al\", age: 3);\nt.‸", &["name", "age", "length"], &[]);
    check("using Collie.Sys as s;\ns.‸", &["Sys"], &["print"]);
    check("using Collie.‸", &["Json", "IO"], &["print"]);
}

#[test]
fn names_in_scope_are_offered() {
    let text = "class Dog {}\nnone f(bool flag) {\n  { var gone = 1; }\n  var near = 2;\n  ne‸\n  var later = 3;\n}";
    check(text, &["near", "flag", "f", "Dog", "print", "string", "while"], &["gone", "later"]);
    check("// ne‸", &[], &["print", "while"]);
}

#[test]
fn an_item_shows_its_signature_and_documentation() {
    let items =
        Editor::with("class A {\n/// Runs it.\nnone run(bool fast) {} }\nA().‸").ask("completion");
    let item = items.as_array().unwrap().iter().find(|item| item["label"] == "run").unwrap();
    assert_eq!(item["detail"], "none run(bool fast)");
    assert_eq!(item["documentation"]["value"], "Runs it.");
}

#[test]
fn types_are_offered_after_new_and_in_declarations() {
    for text in
        ["var pet = new ‸", "var pet = new D‸(1);", "class Home {\n  D‸\n}", "none f(D‸) {}"]
    {
        check(&format!("class Dog {{}}\n{text}"), &["Dog"], &[]);
    }
}

#[test]
fn the_runtime_is_not_offered() {
    check("var n = 1;\nn.‸", &["abs"], &["collie_is_finite"]);
}

#[test]
fn the_modules_beside_a_file_are_offered() {
    let mut editor = Editor::start();
    editor.save("geo/shapes.collie", "");
    for (text, expected) in [("using ‸", &["Collie", "geo"][..]), ("using geo.s‸", &["shapes"])]
    {
        editor.open("app.collie", text);
        let items = editor.ask("completion");
        let labels = items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap());
        assert_eq!(labels.collect::<Vec<_>>(), expected);
    }
}
