//! Edits are made for the text that is really there, on disk or in the editor.

use std::fs;
use std::os::unix::fs::symlink;

use serde_json::{Value, json};

use crate::editor::{Editor, show};
use crate::process::frame;

const APP: &str = "using util;\nprint(‸twice(2));";
const UTIL: &str = "number twice(number n) { return 2 * n; }\n";

fn rename(editor: &Editor) -> Result<Value, String> {
    editor.try_ask("rename", json!({ "newName": "doubled" }))
}

#[track_caller]
fn assert_renames(editor: &Editor, name: &str, text: &str) {
    let changes = &rename(editor).unwrap()["changes"];
    assert_eq!(changes.as_object().unwrap().len(), 2, "{changes}");
    assert_eq!(editor.edited(name, &changes[editor.uri(name)]), text.replace("twice", "doubled"));
}

fn format(editor: &Editor) -> Result<Value, String> {
    editor.try_ask("formatting", json!({ "options": { "tabSize": 4, "insertSpaces": true } }))
}

fn change(editor: &Editor, changes: Value) {
    let document = json!({ "uri": editor.uri("app.collie"), "version": 2 });
    let parameters = json!({ "textDocument": document, "contentChanges": changes });
    editor.notify("textDocument/didChange", parameters);
}

fn replacement(start: u32, end: u32, text: &str) -> Value {
    let [start, end] = [start, end].map(|character| json!({ "line": 0, "character": character }));
    json!([{ "range": { "start": start, "end": end }, "text": text }])
}

#[test]
fn a_module_may_change_on_disk_without_notice() {
    let mut editor = Editor::start();
    editor.save("util.collie", &format!("{UTIL}// a\n"));
    editor.open("app.collie", APP);
    editor.diagnostics("app.collie");
    let path = editor.path("util.collie");
    let time = path.metadata().and_then(|metadata| metadata.modified()).unwrap();
    let moved = format!("// a\n{UTIL}");
    editor.save("util.collie", &moved);
    fs::File::open(&path).and_then(|file| file.set_modified(time)).unwrap();
    assert_renames(&editor, "util.collie", &moved);

    fs::remove_file(path).unwrap();
    assert!(rename(&editor).is_err());
    editor.save("util.col", UTIL);
    assert_renames(&editor, "util.col", UTIL);
    editor.save("util.collie", &moved);
    assert_renames(&editor, "util.collie", &moved);
}

#[test]
fn an_unsaved_module_is_known_under_any_of_its_paths() {
    let unsaved = format!("// unsaved\n{UTIL}");
    let mut editor = Editor::start_with(&["-I", "lib"], json!({}));
    editor.save("lib/util.collie", UTIL);
    editor.open("lib/util.collie", &unsaved);
    editor.open("app.collie", APP);
    assert_renames(&editor, "lib/util.collie", &unsaved);

    symlink("lib/util.collie", editor.path("util.collie")).unwrap();
    assert_renames(&editor, "lib/util.collie", &unsaved);
}

#[test]
fn a_module_in_an_included_folder_looks_there_first() {
    let mut editor = Editor::start_with(&["-I", "a", "-I", "b"], json!({}));
    editor.save("a/util.collie", UTIL);
    editor.save("b/util.collie", UTIL);
    editor.open("b/deep/part.collie", APP);
    assert_renames(&editor, "b/util.collie", UTIL);
}

#[test]
fn diagnostics_follow_the_files_that_the_editor_is_asked_to_watch() {
    let offer = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let mut editor = Editor::start_with(&[], json!({ "workspace": offer }));
    let asked = editor.server.receive(|it| it["method"] == "client/registerCapability");
    let watchers = &asked["params"]["registrations"][0]["registerOptions"]["watchers"];
    assert_eq!(watchers[0]["globPattern"], "**/*.collie");
    editor.open("app.collie", APP);
    assert_ne!(editor.diagnostics("app.collie").len(), 0);
    editor.save("util.collie", UTIL);
    let changes = json!([{ "uri": editor.uri("util.collie"), "type": 1 }]);
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert_eq!(editor.diagnostics("app.collie").len(), 0);
}

#[test]
fn edits_name_their_versions_if_the_editor_takes_that() {
    let offer = json!({ "workspaceEdit": { "documentChanges": true } });
    let mut editor = Editor::start_with(&[], json!({ "workspace": offer }));
    editor.save("util.collie", UTIL);
    editor.open("app.collie", APP);
    let changes = &rename(&editor).unwrap()["documentChanges"];
    let document = |name, version| json!({ "uri": editor.uri(name), "version": version });
    assert_eq!(changes[0]["textDocument"], document("app.collie", Some(1)));
    assert_eq!(changes[1]["textDocument"], document("util.collie", None));
}

#[test]
fn after_a_change_that_cannot_be_followed_nothing_is_edited() {
    let text = "var twice = 2;print(twice);";
    for lost in [json!([{ "range": 3, "text": "a" }]), replacement(4, 2, "")] {
        let editor = Editor::with(&text.replace(" t", " ‸t"));
        change(&editor, lost);
        editor.server.receive(|message| message["method"] == "window/showMessage");
        for refusal in [rename(&editor), format(&editor)] {
            assert!(refusal.unwrap_err().contains("open it again"));
        }
        change(&editor, json!([{ "text": text }]));
        assert!(rename(&editor).is_ok() && format(&editor).is_ok());
    }
}

#[test]
fn half_of_a_surrogate_pair_keeps_its_place_and_is_never_overwritten() {
    let editor = Editor::with("");
    editor.diagnostics("app.collie");
    let text = r#"print(\"\ud83d\ud83d\ude00\ude00\\\\ud83d\",  a);"#;
    let uri = editor.uri("app.collie");
    let parameters = format!(r#"{{"textDocument":{{"uri":"{uri}","text":"{text}"}}}}"#);
    editor
        .server
        .write(frame(format!(r#"{{"method":"textDocument/didOpen","params":{parameters}}}"#)));
    assert_eq!(show(&editor.diagnostics("app.collie")[0]["range"]), "0:22-23");
    assert!(format(&editor).unwrap_err().contains("not valid Unicode"));

    let editor = Editor::with("print(\"😀\",  a);");
    editor.diagnostics("app.collie");
    change(&editor, replacement(8, 9, ""));
    assert_eq!(show(&editor.diagnostics("app.collie")[0]["range"]), "0:12-13");
    assert!(format(&editor).is_err());
    change(&editor, replacement(7, 8, ""));
    assert!(format(&editor).is_ok());
}
