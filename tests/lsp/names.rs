//! Hover, definitions, references and renaming.

use std::fs;

use serde_json::json;

use crate::editor::{Editor, show};

fn hover(text: &str) -> String {
    let hover = Editor::with(text).ask("hover");
    hover["contents"]["value"]
        .as_str()
        .unwrap_or_default()
        .replace("```collie\n", "")
        .replace("\n```", "")
}

fn rename(text: &str, name: &str) -> Result<String, String> {
    let editor = Editor::with(text);
    let edit = editor.try_ask("rename", json!({ "newName": name }))?;
    Ok(editor.edited("app.collie", &edit["changes"][editor.uri("app.collie")]))
}

#[test]
fn hover_shows_inferred_types() {
    assert_eq!(hover("var 表 = [1, \"😀\"]; print(\"😀\", ‸表);"), "list[number | string] 表");
    assert_eq!(hover("print([\"a\"].map(‸s => s.length));"), "string s");
    assert_eq!(
        hover("none f(string? s) { if (s != null) print(‸s.length); }"),
        "string? s // here: string"
    );
    assert_eq!(hover("print(1 ‸< 2);"), "bool");
}

#[test]
fn hover_shows_the_chosen_overload_with_its_documentation() {
    let text = "/// Of text.\nnone f(string s) {}\n/// Of a flag.\nnone f(bool b) {}\n‸f(true);";
    assert_eq!(hover(text), "none f(bool b)\n\nOf a flag.");
}

#[test]
fn definitions_are_found_in_modules() {
    let mut editor = Editor::start();
    editor.save("geo/shapes.collie", "/* 😀 */ integer sides() { return 4; }");
    editor.open("app.collie", "using geo.shapes as s;\nprint(s.si‸des());");
    let found = editor.ask("definition");
    assert_eq!(found["uri"], editor.uri("geo/shapes.collie"));
    assert_eq!(show(&found["range"]), "0:17-22");
    editor.open("app.collie", "using geo.sh‸apes;");
    assert_eq!(editor.ask("definition")["uri"], editor.uri("geo/shapes.collie"));
}

#[test]
fn definitions_in_the_library_lead_to_a_readable_copy() {
    let found = Editor::with("print(\"a\".pad‸Left(3));");
    let location = found.ask("definition");
    let path = location["uri"].as_str().unwrap().strip_prefix(&found.uri("")).unwrap();
    let text = fs::read_to_string(found.path(path)).unwrap();
    let line = text.lines().nth(location["range"]["start"]["line"].as_u64().unwrap() as usize);
    assert!(line.unwrap().contains("padLeft("));
}

#[test]
fn references_tell_namesakes_apart() {
    let editor = Editor::with("var ‸x = 1;\nx += 1;\n{ var x = 2; print(x); }\nprint(@\"😀{x}\");");
    let found = editor
        .try_ask("references", json!({ "context": { "includeDeclaration": false } }))
        .unwrap();
    let ranges: Vec<_> = found.as_array().unwrap().iter().map(|it| show(&it["range"])).collect();
    assert_eq!(ranges, ["1:0-1", "3:11-12"]);
}

#[test]
fn renaming_follows_everything_that_is_tied_to_a_name() {
    for text in [
        "class ‸old { old(bool b) {} } old a = new old(true); var b = old(false); print(a, b is old);",
        "interface I { none old(); } class A implements I { none ‸old() {} } I i = A(); i.old();",
        "class A { integer ‸old; integer f() { return old + this.old; } } A().old = 1;",
        "enum E { ‸old, other } print(E.old);",
        "none f(integer ‸old) { print(old); } f(old: 1);",
        "integer ‸old(integer n) { return n; } print(1.old(), [1].map(n => old(integer(n))));",
        "‸old first[old](list[old] xs) { return xs[0]; }",
        "type ‸old = string; old s = \"\"; print(s);",
        "for (‸old, i : [1]) { old = i; print(() => old); }",
    ] {
        assert_eq!(rename(text, "新"), Ok(text.replace('‸', "").replace("old", "新")));
    }
}

#[test]
fn renaming_keeps_the_key_of_a_map_pattern() {
    let renamed = rename("var {south} = {south: 1}; print(‸south);", "s");
    assert_eq!(renamed.unwrap(), "var {south: s} = {south: 1}; print(s);");
}

#[test]
fn renaming_reaches_importers_that_are_not_open() {
    let mut editor = Editor::start();
    editor.save("app.collie", "using part;\nprint(answer);");
    editor.save("part.collie", "const answer = 42;");
    editor.open("part.collie", "const ‸answer = 42;");
    let edit = editor.try_ask("rename", json!({ "newName": "reply" })).unwrap();
    let edits = &edit["changes"][editor.uri("app.collie")];
    assert_eq!(editor.edited("app.collie", edits), "using part;\nprint(reply);");
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    let refusal = |text, name| rename(text, name).unwrap_err();
    assert!(refusal("var ‸a = 1; { var b = 2; print(a, b); }", "b").contains("clash"));
    assert!(refusal("var ‸a = 1; print(a);", "while").contains("cannot be a name"));
    assert!(refusal("‸print(1);", "show").contains("standard library"));
}

#[test]
fn a_property_of_an_enum_has_its_own_type_and_is_renamed_in_the_cases() {
    let text = "enum Level(string label) { Low(label = \"l\") }\nprint(Level.Low.‸label);";
    assert_eq!(hover(text), "string label");
    assert_eq!(rename(text, "tag"), Ok(text.replace("‸", "").replace("label", "tag")));
}
