//! Plays the editor: starts a server on a folder, and exchanges messages with it.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::process::Process;

/// Marks the cursor in the text of a document.
const CURSOR: char = '‸';

pub struct Editor {
    pub server: Process,
    folder: TempDir,
    cursor: Value,
    texts: HashMap<String, String>,
}

impl Editor {
    pub fn start() -> Self {
        Self::start_with(&[], json!({}))
    }

    pub fn start_with(arguments: &[&str], capabilities: Value) -> Self {
        let folder = tempfile::Builder::new().prefix("工程 ").tempdir().unwrap();
        let server = Process::start(folder.path(), arguments);
        let editor = Self { server, folder, cursor: Value::Null, texts: HashMap::new() };
        let parameters = json!({ "capabilities": capabilities, "rootUri": editor.uri("") });
        editor.request("initialize", parameters).unwrap();
        editor.notify("initialized", json!({}));
        editor
    }

    /// An editor with this text open as `app.collie`.
    pub fn with(text: &str) -> Self {
        let mut editor = Self::start();
        editor.open("app.collie", text);
        editor
    }

    pub fn save(&mut self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
        self.texts.insert(self.uri(name), text.to_owned());
    }

    pub fn open(&mut self, name: &str, marked: &str) {
        let before = marked.split(CURSOR).next().unwrap();
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": character });
        let (uri, text) = (self.uri(name), marked.replace(CURSOR, ""));
        self.cursor = json!({ "textDocument": { "uri": uri }, "position": position, "range": { "start": position, "end": position } });
        let document = json!({ "uri": uri, "languageId": "collie", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.texts.insert(uri, text);
    }

    pub fn uri(&self, name: &str) -> String {
        format!("file://{}/{name}", self.folder.path().display())
            .replace("工程 ", "%E5%B7%A5%E7%A8%8B%20")
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn notify(&self, method: &str, parameters: Value) {
        self.server.notify(method, parameters);
    }

    pub fn request(&self, method: &str, parameters: Value) -> Result<Value, String> {
        let outcome = self.server.request(method, parameters);
        outcome.map_err(|error| error["message"].as_str().unwrap().to_owned())
    }

    /// Asks about the cursor, with these further parameters.
    pub fn try_ask(&self, feature: &str, mut parameters: Value) -> Result<Value, String> {
        parameters.as_object_mut().unwrap().extend(self.cursor.as_object().unwrap().clone());
        self.request(&format!("textDocument/{feature}"), parameters)
    }

    pub fn ask(&self, feature: &str) -> Value {
        self.try_ask(feature, json!({})).unwrap()
    }

    /// The next diagnostics that are published for this document.
    pub fn diagnostics(&self, name: &str) -> Vec<Value> {
        let notice = self.server.receive(|message| message["params"]["uri"] == self.uri(name));
        notice["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// The text that a document would have after these edits.
    pub fn edited(&self, name: &str, edits: &Value) -> String {
        let mut text = self.texts[&self.uri(name)].clone();
        for edit in edits.as_array().unwrap().iter().rev() {
            let [start, end] = ["start", "end"].map(|side| offset(&text, &edit["range"][side]));
            text.replace_range(start..end, edit["newText"].as_str().unwrap());
        }
        text
    }
}

/// A range as `line:start-end`, counted from 0 in UTF-16 units.
pub fn show(range: &Value) -> String {
    format!(
        "{}:{}-{}",
        range["start"]["line"], range["start"]["character"], range["end"]["character"]
    )
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, character] =
        ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let units: Vec<u16> = text[start..].encode_utf16().take(character).collect();
    start + String::from_utf16(&units).unwrap().len()
}
