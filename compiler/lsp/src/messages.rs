//! JSON-RPC: what the editor's messages ask for, and how the server's are spelt.
//!
//! The `lsp-server` crate is not used, since it ends the connection at the first message that it
//! cannot read.

use lsp_types::error_codes;
use serde_json::{Value, json};

use crate::frames::Frame;

pub enum Message {
    Request {
        id: Value,
        method: String,
        parameters: Value,
    },
    Notification(Notification),
    /// To a request of the server's, none of which needs the answer.
    Response,
    /// It is answered with this error. The id is null if it has none that can be read.
    Refused {
        id: Value,
        refusal: Refusal,
    },
}

pub struct Notification {
    pub method: String,
    pub parameters: Value,
    /// Whether U+FFFD stands in it for something that was not Unicode.
    pub is_repaired: bool,
}

pub struct Refusal(pub ErrorCode, pub String);

#[derive(Clone, Copy)]
#[repr(i64)]
pub enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = error_codes::SERVER_NOT_INITIALIZED,
    RequestCancelled = error_codes::REQUEST_CANCELLED,
    RequestFailed = error_codes::REQUEST_FAILED,
}

impl Message {
    pub fn parse(frame: Frame) -> Self {
        let refuse = |id, code, why: &str| Self::Refused { id, refusal: Refusal(code, why.into()) };
        let Frame::Body(bytes) = frame else {
            return refuse(Value::Null, ErrorCode::ParseError, "a header has no usable length");
        };
        let text = replace_lone_surrogates(&String::from_utf8_lossy(&bytes));
        let is_repaired = text.as_bytes() != bytes;
        let mut fields = match serde_json::from_str(&text) {
            Ok(Value::Object(fields)) => fields,
            Ok(_) => return refuse(Value::Null, ErrorCode::InvalidRequest, "expected an object"),
            Err(error) => return refuse(Value::Null, ErrorCode::ParseError, &error.to_string()),
        };
        let parameters = fields.remove("params").unwrap_or_default();
        let is_response = fields.contains_key("result") || fields.contains_key("error");
        match (fields.remove("id"), fields.remove("method")) {
            (_, None) if is_response => Self::Response,
            (None, Some(Value::String(method))) => {
                Self::Notification(Notification { method, parameters, is_repaired })
            }
            (Some(id @ (Value::Number(_) | Value::String(_))), method) => match method {
                Some(Value::String(method)) => Self::Request { id, method, parameters },
                _ => refuse(id, ErrorCode::InvalidRequest, "a request needs the name of a method"),
            },
            _ => refuse(
                Value::Null,
                ErrorCode::InvalidRequest,
                "expected the name of a method, and a number or a string as the id",
            ),
        }
    }
}

pub fn response(id: Value, outcome: Result<Value, Refusal>) -> Value {
    let mut response = json!({ "jsonrpc": "2.0", "id": id });
    match outcome {
        Ok(result) => response["result"] = result,
        Err(Refusal(code, message)) => {
            response["error"] = json!({ "code": code as i64, "message": message });
        }
    }
    response
}

pub fn notification(method: &str, parameters: Value) -> Value {
    let mut notification = json!({ "jsonrpc": "2.0", "method": method });
    notification["params"] = parameters;
    notification
}

/// The server makes each of its requests once, so the method serves as the id.
pub fn request(method: &str, parameters: Value) -> Value {
    let mut request = notification(method, parameters);
    request["id"] = method.into();
    request
}

/// An editor that keeps text as UTF-16 can hold half of a surrogate pair, and sends it as an escape
/// such as `\ud83d`. U+FFFD is one unit wide too, so all positions stay right.
fn replace_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\ud83d".len();
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok();
    let (mut repaired, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(start) = rest.find('\\') {
        repaired.push_str(&rest[..start]);
        rest = &rest[start..];
        let (length, is_lone) = match (unit(rest), rest.get(ESCAPE..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (2 * ESCAPE, false),
            (Some(0xD800..0xE000), _) => (ESCAPE, true),
            _ => (if rest.starts_with(r"\\") { 2 } else { 1 }, false),
        };
        repaired.push_str(if is_lone { "\u{FFFD}" } else { &rest[..length] });
        rest = &rest[length..];
    }
    repaired + rest
}
