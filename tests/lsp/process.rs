//! `collie lsp` as a child process, with the bytes and frames that go through its pipes.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

const PATIENCE: Duration = Duration::from_secs(120);

pub struct Process {
    child: Child,
    messages: Receiver<Value>,
}

impl Process {
    pub fn start(folder: &Path, arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_collie"));
        command.arg("lsp").args(arguments).current_dir(folder);
        command.env("XDG_CACHE_HOME", folder.join(".cache"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let mut output = BufReader::new(child.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            std::iter::from_fn(|| read_frame(&mut output)).try_for_each(|it| sender.send(it).ok())
        });
        Self { child, messages }
    }

    pub fn write(&self, bytes: impl AsRef<[u8]>) {
        self.child.stdin.as_ref().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn notify(&self, method: &str, parameters: Value) {
        self.write(notification(method, parameters));
    }

    /// The result, or else the error object. Other messages are dropped.
    pub fn request(&self, method: &str, parameters: Value) -> Result<Value, Value> {
        self.write(request(1, method, parameters));
        let mut response = self.response();
        assert_eq!(response["id"], 1, "{response}");
        match response.get("result") {
            Some(result) => Ok(result.clone()),
            None => Err(response["error"].take()),
        }
    }

    pub fn response(&self) -> Value {
        self.receive(|message| message.get("method").is_none())
    }

    /// The next message that is wanted.
    pub fn receive(&self, mut is_wanted: impl FnMut(&Value) -> bool) -> Value {
        let next = || self.messages.recv_timeout(PATIENCE).unwrap();
        std::iter::repeat_with(next).find(|message| is_wanted(message)).unwrap()
    }

    pub fn close_input(&mut self) {
        self.child.stdin = None;
    }

    /// Waits for it to end by itself.
    pub fn exit_status(&mut self) -> Option<i32> {
        let end = std::iter::repeat_with(|| self.messages.recv_timeout(PATIENCE));
        assert_eq!(end.filter_map(Result::err).next(), Some(RecvTimeoutError::Disconnected));
        self.child.wait().unwrap().code()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        drop((self.child.kill(), self.child.wait()));
    }
}

pub fn frame(body: impl AsRef<[u8]>) -> Vec<u8> {
    let body = body.as_ref();
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

pub fn request(id: impl Into<Value>, method: &str, parameters: Value) -> Vec<u8> {
    let id = id.into();
    frame(json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": parameters }).to_string())
}

pub fn notification(method: &str, parameters: Value) -> Vec<u8> {
    frame(json!({ "jsonrpc": "2.0", "method": method, "params": parameters }).to_string())
}

/// Accepts nothing but the exact form of the specification.
fn read_frame(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&count| count > 0)?;
    }
    let length = header.strip_prefix("Content-Length: ").unwrap().trim_end().parse().unwrap();
    let message: Value = serde_json::from_reader(output.take(length)).unwrap();
    assert_eq!(message["jsonrpc"], "2.0");
    Some(message)
}
