//! The server's life cycle, and the loop that handles messages and publishes diagnostics.
//!
//! Messages are handled in order. Diagnostics are worked out only while none is waiting, and for
//! one document at a time, so a request waits for at most one.

use std::io::{self, Read, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{MessageType, PublishDiagnosticsParams, Uri};
use serde_json::{Value, json};

use crate::client::Client;
use crate::features::diagnostics;
use crate::inbox::Inbox;
use crate::messages::{self, ErrorCode, Message, Notification, Refusal};
use crate::workspace::Workspace;
use crate::{Error, Settings, frames, requests};

/// An editor sends a request right behind the keystroke that causes it. Waiting this long before
/// checking for diagnostics lets the request go first.
const PAUSE_BEFORE_DIAGNOSTICS: Duration = Duration::from_millis(3);
/// How often an idle server looks whether the editor still runs.
const IDLE_PERIOD: Duration = Duration::from_secs(2);

enum Stage<'a> {
    BeforeInitialize,
    Running(Box<Workspace<'a>>),
    ShutDown,
}

struct Server<'a, Output> {
    settings: &'a Settings<'a>,
    stage: Stage<'a>,
    output: Output,
}

/// Serves until the editor sends `exit` or goes away.
pub fn serve(
    input: impl Read + Send + 'static,
    output: impl Write,
    settings: &Settings,
) -> Result<(), Error> {
    let mut inbox = Inbox::start(input)?;
    let mut server = Server { settings, stage: Stage::BeforeInitialize, output };
    let mut patience = IDLE_PERIOD;
    loop {
        patience = match (inbox.next(patience), &server.stage) {
            (Ok(Message::Notification(notice)), stage)
                if notice.method == notification::Exit::METHOD =>
            {
                let is_due = matches!(stage, Stage::ShutDown);
                return is_due
                    .then_some(())
                    .ok_or("the editor sent `exit` without `shutdown`".into());
            }
            (Ok(message), _) => server.handle(message).map(|()| PAUSE_BEFORE_DIAGNOSTICS)?,
            (Err(RecvTimeoutError::Disconnected), Stage::BeforeInitialize) => {
                return Err("the input ended before `initialize`".into());
            }
            (Err(RecvTimeoutError::Disconnected), _) => return Ok(()),
            (_, Stage::Running(workspace)) if workspace.client.has_died() => {
                return Err("the editor has ended without `shutdown`".into());
            }
            (Err(RecvTimeoutError::Timeout), _) => match server.publish_one()? {
                true => Duration::ZERO,
                false => IDLE_PERIOD,
            },
        };
    }
}

impl<Output: Write> Server<'_, Output> {
    fn handle(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Request { id, method, parameters } => {
                let outcome = self.answer(&method, parameters);
                self.send(messages::response(id, outcome))
            }
            Message::Refused { id, refusal } => self.send(messages::response(id, Err(refusal))),
            Message::Notification(notice) => self.take_notice(notice),
            Message::Response => Ok(()),
        }
    }

    fn answer(&mut self, method: &str, parameters: Value) -> Result<Value, Refusal> {
        let refuse = |code, why: &str| Err(Refusal(code, why.into()));
        match (&self.stage, method) {
            (Stage::BeforeInitialize, request::Initialize::METHOD) => {
                let workspace = Workspace::new(self.settings, Client::new(&parameters));
                self.stage = Stage::Running(Box::new(workspace));
                let server_info = json!({ "name": "collie", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": requests::capabilities(), "serverInfo": server_info }))
            }
            (Stage::BeforeInitialize, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` has to come first")
            }
            (Stage::Running(_), request::Initialize::METHOD) => {
                refuse(ErrorCode::InvalidRequest, "the server is initialized already")
            }
            (Stage::Running(_), request::Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Running(workspace), _) => {
                survive(|| requests::answer(workspace, method, parameters))
                    .unwrap_or_else(|| refuse(ErrorCode::InternalError, "internal compiler error"))
            }
            (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
        }
    }

    /// A notification gets no answer, so one that is unknown or comes at the wrong time is dropped.
    fn take_notice(&mut self, notice: Notification) -> io::Result<()> {
        let Stage::Running(workspace) = &mut self.stage else { return Ok(()) };
        let document = &notice.parameters["textDocument"];
        let uri = document["uri"].as_str().and_then(|uri| uri.parse::<Uri>().ok());
        let version = document["version"].as_i64().and_then(|version| version.try_into().ok());
        let (uri, changes) = match (notice.method.as_str(), uri) {
            (notification::Initialized::METHOD, _) if workspace.client.watches_files => {
                workspace.client.watches_files = false;
                return self.watch_sources();
            }
            (
                notification::DidSaveTextDocument::METHOD
                | notification::DidChangeWatchedFiles::METHOD,
                _,
            ) => {
                workspace.forget_outdated();
                return Ok(());
            }
            (notification::DidCloseTextDocument::METHOD, Some(uri)) => {
                workspace.close(&uri);
                return self.publish(PublishDiagnosticsParams::new(uri, Vec::new(), None));
            }
            (notification::DidOpenTextDocument::METHOD, Some(uri)) => {
                (uri, &json!([{ "text": document["text"] }]))
            }
            (notification::DidChangeTextDocument::METHOD, Some(uri)) => {
                (uri, &notice.parameters["contentChanges"])
            }
            _ => return Ok(()),
        };
        match workspace.update(uri, version, changes, notice.is_repaired) {
            Ok(()) => Ok(()),
            Err(message) => self.send(messages::notification(
                notification::ShowMessage::METHOD,
                json!({ "type": MessageType::WARNING, "message": message }),
            )),
        }
    }

    /// Answers never depend on this, but it renews diagnostics when a module changes on disk.
    fn watch_sources(&mut self) -> io::Result<()> {
        let watchers = collie_loader::EXTENSIONS
            .map(|extension| json!({ "globPattern": format!("**/*.{extension}") }));
        let registration = json!({
            "id": "sources",
            "method": notification::DidChangeWatchedFiles::METHOD,
            "registerOptions": { "watchers": watchers },
        });
        let parameters = json!({ "registrations": [registration] });
        self.send(messages::request(request::RegisterCapability::METHOD, parameters))
    }

    /// Brings one document's diagnostics up to date, and says whether any needed it.
    fn publish_one(&mut self) -> io::Result<bool> {
        let Stage::Running(workspace) = &mut self.stage else { return Ok(false) };
        let Some(path) = workspace.take_unpublished() else {
            workspace.free_outdated();
            return Ok(false);
        };
        // After a fault of the compiler the editor keeps what it has, until the next keystroke.
        if let Some(found) = survive(|| diagnostics::of_document(workspace, &path)) {
            let document = &workspace.documents[&path];
            let (uri, version) = (document.uri.clone(), document.version);
            self.publish(PublishDiagnosticsParams::new(uri, found, version))?;
        }
        Ok(true)
    }

    fn publish(&mut self, parameters: PublishDiagnosticsParams) -> io::Result<()> {
        let method = notification::PublishDiagnostics::METHOD;
        self.send(messages::notification(method, json!(parameters)))
    }

    fn send(&mut self, message: Value) -> io::Result<()> {
        frames::write(&mut self.output, &message.to_string())
    }
}

/// Gives `None` if the compiler panics.
fn survive<T>(work: impl FnOnce() -> T) -> Option<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).ok()
}
