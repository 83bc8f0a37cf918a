//! Diagnostics while typing, quick fixes, symbols and formatting.

use serde_json::{Value, json};

use crate::editor::{Editor, show};

#[test]
fn diagnostics_follow_the_typing_in_utf16_positions() {
    let editor = Editor::with("print(\"汉😀\", 数);\n");
    let found = editor.diagnostics("app.collie");
    assert_eq!((found.len(), show(&found[0]["range"])), (1, "0:13-14".into()));
    assert!(found[0]["message"].as_str().unwrap().contains("`数`"));
    let change = json!({ "range": found[0]["range"], "text": "1" });
    let document = json!({ "uri": editor.uri("app.collie"), "version": 2 });
    editor.notify(
        "textDocument/didChange",
        json!({ "textDocument": document, "contentChanges": [change] }),
    );
    assert_eq!(editor.diagnostics("app.collie"), [Value::Null; 0]);
}

#[test]
fn an_unsaved_module_changes_the_diagnostics_of_its_importer() {
    let mut editor = Editor::start();
    editor.save("part.collie", "const answer = 42;");
    editor.open("app.collie", "using part;\nprint(answer);");
    assert_eq!(editor.diagnostics("app.collie").len(), 0);
    editor.open("part.collie", "const question = 42;");
    assert_eq!(editor.diagnostics("app.collie").len(), 1);
}

#[test]
fn a_suggested_edit_is_a_quick_fix() {
    let editor = Editor::with("var total = 1;\nprint(\"😀\", to‸tl, total);");
    let fixes = editor.try_ask("codeAction", json!({ "context": { "diagnostics": [] } })).unwrap();
    let edits = &fixes[0]["edit"]["changes"][editor.uri("app.collie")];
    assert_eq!(editor.edited("app.collie", edits), "var total = 1;\nprint(\"😀\", total, total);");
}

#[test]
fn symbols_form_a_tree() {
    let symbols = Editor::with(
        "const 上限 = 3;\nclass Dog {\n  string name;\n  none bark() {}\n}\nenum E { A }",
    )
    .ask("documentSymbol");
    let names = |list: &Value| {
        list.as_array().unwrap().iter().map(|it| it["name"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(names(&symbols), ["上限", "Dog", "E"]);
    assert_eq!(names(&symbols[1]["children"]), ["name", "bark"]);
    assert_eq!(show(&symbols[1]["children"][1]["selectionRange"]), "3:7-11");
}

#[test]
fn formatting_keeps_line_ends_and_leaves_broken_code_alone() {
    let options = json!({ "options": { "tabSize": 4, "insertSpaces": true } });
    let editor = Editor::with("print( \"😀\" );\r\nprint(1+2)");
    let edits = editor.try_ask("formatting", options.clone()).unwrap();
    assert_eq!(editor.edited("app.collie", &edits), "print(\"😀\");\r\nprint(1 + 2);\r\n");
    assert_eq!(Editor::with("print( 1+ ;").try_ask("formatting", options), Ok(Value::Null));
}
