//! The life cycle, malformed input, cancelling, and the order of answers.

use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::editor::Editor;
use crate::process::{Process, frame, notification, request};

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;
const NOT_INITIALIZED: i64 = -32002;
const CANCELLED: i64 = -32800;

fn error_code(server: &Process, method: &str) -> Value {
    server.request(method, json!({})).unwrap_err()["code"].take()
}

/// A document that keeps the server busy for a moment.
fn long_text() -> String {
    let line = |n| format!("number f{n}(number n) {{ return [n].map(x => x * 2).sum(); }}\n");
    (0..400).map(line).collect()
}

#[test]
fn each_stage_of_the_life_cycle_refuses_what_does_not_belong_to_it() {
    let folder = TempDir::new().unwrap();
    let mut server = Process::start(folder.path(), &[]);
    assert_eq!(error_code(&server, "textDocument/hover"), NOT_INITIALIZED);
    assert_eq!(error_code(&server, "shutdown"), NOT_INITIALIZED);
    let document = json!({ "textDocument": { "uri": "untitled:1", "text": "class A {}" } });
    server.notify("textDocument/didOpen", document.clone());
    assert!(server.request("initialize", Value::Null).unwrap()["capabilities"].is_object());
    assert_eq!(server.request("textDocument/documentSymbol", document.clone()), Ok(Value::Null));
    assert_eq!(error_code(&server, "initialize"), INVALID_REQUEST);
    assert_eq!(error_code(&server, "$/unheardOf"), METHOD_NOT_FOUND);
    assert_eq!(server.request("shutdown", Value::Null), Ok(Value::Null));
    server.notify("textDocument/didOpen", document);
    for method in ["textDocument/hover", "shutdown", "initialize"] {
        assert_eq!(error_code(&server, method), INVALID_REQUEST);
    }
    server.notify("exit", Value::Null);
    assert_eq!(server.exit_status(), Some(0));
}

#[test]
fn the_server_ends_with_its_editor() {
    let folder = TempDir::new().unwrap();
    let mut server = Process::start(folder.path(), &[]);
    server.notify("exit", Value::Null);
    assert_eq!(server.exit_status(), Some(1));

    let mut editor = Editor::start();
    editor.server.notify("exit", Value::Null);
    assert_eq!(editor.server.exit_status(), Some(1));

    let mut editor = Editor::start();
    editor.server.write("Content-Length: 100\r\n\r\n{");
    editor.server.close_input();
    assert_eq!(editor.server.exit_status(), Some(0));

    let mut parent = Command::new("sleep").arg("600").spawn().unwrap();
    let mut server = Process::start(folder.path(), &[]);
    server.request("initialize", json!({ "processId": parent.id() })).unwrap();
    parent.kill().and_then(|()| parent.wait()).unwrap();
    assert_eq!(server.exit_status(), Some(1));
}

#[test]
fn a_malformed_message_gets_an_error_and_the_next_one_its_answer() {
    let editor = Editor::start();
    let cases: [(Vec<u8>, Value, i64); _] = [
        (frame("{"), Value::Null, PARSE_ERROR),
        (frame(""), Value::Null, PARSE_ERROR),
        (frame(b"\xff\xfe"), Value::Null, PARSE_ERROR),
        (frame("[".repeat(100_000)), Value::Null, PARSE_ERROR),
        (frame(r#""\u12"#), Value::Null, PARSE_ERROR),
        (frame("[]"), Value::Null, INVALID_REQUEST),
        (frame("{}"), Value::Null, INVALID_REQUEST),
        (frame(r#"{"id":{},"method":"a"}"#), Value::Null, INVALID_REQUEST),
        (frame(r#"{"id":7,"method":3}"#), json!(7), INVALID_REQUEST),
        (frame(r#"{"id":"a"}"#), json!("a"), INVALID_REQUEST),
        (request(1_u64 << 40, "a", Value::Null), json!(1_u64 << 40), METHOD_NOT_FOUND),
        (request(2, "textDocument/rename", json!(3)), json!(2), INVALID_PARAMS),
        (b"Content-Type: a\r\n\r\n{}".into(), Value::Null, PARSE_ERROR),
        (b"Content-Length: -2\r\n\r\n{}".into(), Value::Null, PARSE_ERROR),
        (b"Content-Length: 99999999999999\r\n\r\n{}".into(), Value::Null, PARSE_ERROR),
        (b"Content-Length: 3\r\n\r\n{\"id\":1}".into(), Value::Null, PARSE_ERROR),
    ];
    for (bytes, id, code) in cases {
        editor.server.write(&bytes);
        let response = editor.server.response();
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)));
        assert_eq!(error_code(&editor.server, "next"), METHOD_NOT_FOUND);
    }
}

#[test]
fn headers_may_vary_and_arrive_in_pieces() {
    let editor = Editor::start();
    let body = r#"{"jsonrpc":"2.0","id":5,"method":"a"}"#;
    let length = body.len();
    editor.server.write(frame(r#"{"jsonrpc":"2.0","id":9,"result":null}"#));
    for header in [
        format!("Content-Length: {length}\r\nContent-Type: a; charset=utf-8\r\n\r\n"),
        format!("Content-Type: a\r\ncontent-length:{length}\r\n\r\n"),
        format!("\r\nContent-Length: {length}\n\n"),
    ] {
        (header + body).bytes().for_each(|byte| editor.server.write([byte]));
        assert_eq!(editor.server.response()["id"], 5);
    }
}

#[test]
fn odd_places_and_documents_have_no_answer() {
    let editor = Editor::with("print(1);");
    for method in ["didOpen", "didChange", "didClose", "didSave"] {
        for parameters in [Value::Null, json!([]), json!({ "textDocument": { "uri": "a b" } })] {
            editor.notify(&format!("textDocument/{method}"), parameters);
        }
    }
    let uris = [editor.uri("app.collie"), editor.uri("absent.collie"), editor.uri(""), "-".into()];
    for uri in uris {
        let position = json!({ "line": u32::MAX, "character": u32::MAX });
        let place = json!({ "textDocument": { "uri": uri }, "position": position });
        assert_eq!(editor.request("textDocument/hover", place), Ok(Value::Null), "{uri}");
    }
}

#[test]
fn a_waiting_request_can_be_cancelled() {
    let editor = Editor::with(&long_text());
    let position = json!({ "line": 0, "character": 8 });
    let place =
        json!({ "textDocument": { "uri": editor.uri("app.collie") }, "position": position });
    // Each of the first ones checks the document anew, so the last has long to wait.
    let mut batch: Vec<_> =
        (0..5).map(|id| request(id, "textDocument/completion", place.clone())).collect();
    batch.push(request("late", "textDocument/hover", place));
    batch
        .extend(["late", "unknown"].map(|id| notification("$/cancelRequest", json!({ "id": id }))));
    editor.server.write(batch.concat());
    for id in 0..5 {
        let response = editor.server.response();
        assert!(response["id"] == id && response.get("result").is_some(), "{response}");
    }
    let response = editor.server.response();
    assert!(response["id"] == "late" && response["error"]["code"] == CANCELLED, "{response}");
    assert_eq!(error_code(&editor.server, "next"), METHOD_NOT_FOUND);
}

#[test]
fn a_request_does_not_wait_for_the_diagnostics_of_all_documents() {
    const DOCUMENTS: usize = 30;
    let mut editor = Editor::start();
    (0..DOCUMENTS).for_each(|n| editor.open(&format!("d{n}.collie"), &long_text()));
    editor.diagnostics(&format!("d{}.collie", DOCUMENTS - 1));
    editor.server.write(request(1, "next", Value::Null));
    let mut published = 0;
    editor.server.receive(|message| {
        published += usize::from(message.get("method").is_some());
        message["id"] == 1
    });
    assert!(published < DOCUMENTS / 2, "{published} documents went first");
}
