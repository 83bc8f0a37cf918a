//! The loop that reads messages, hands them to the features, and publishes diagnostics.

use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CodeActionProviderCapability, CompletionOptions, HoverProviderCapability, OneOf,
    PublishDiagnosticsParams, RenameOptions, ServerCapabilities, TextDocumentContentChangeEvent,
    TextDocumentSyncCapability, TextDocumentSyncKind,
};
use serde_json::{Value, from_value, json};

use crate::features::{completion, diagnostics, document, hover, navigation, rename};
use crate::workspace::Workspace;
use crate::{Error, Settings, convert};

/// An editor sends a request right behind the keystroke that causes it. Waiting this long before
/// checking for diagnostics lets the request go first.
const PAUSE_BEFORE_DIAGNOSTICS: Duration = Duration::from_millis(3);

pub fn serve_standard_streams(settings: &Settings) -> Result<(), Error> {
    let (connection, threads) = Connection::stdio();
    serve(connection, settings)?;
    Ok(threads.join()?)
}

/// Serves until the editor shuts the server down or goes away.
pub fn serve(connection: Connection, settings: &Settings) -> Result<(), Error> {
    let (id, parameters) = connection.initialize_start()?;
    let server_info = json!({ "name": "collie", "version": env!("CARGO_PKG_VERSION") });
    connection.initialize_finish(
        id,
        json!({ "capabilities": capabilities(), "serverInfo": server_info }),
    )?;
    let mut workspace = Workspace::new(settings, roots(parameters));
    while let Some(message) = next_message(&connection, &mut workspace)? {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => {
                connection.sender.send(respond(&workspace, request).into())?
            }
            Message::Notification(notice) if notice.method == notification::Exit::METHOD => {
                return Err("the editor sent `exit` without `shutdown`".into());
            }
            // A notification that is malformed has no one to be refused to.
            Message::Notification(notice) => drop(take_notice(&connection, &mut workspace, notice)),
            Message::Response(_) => {}
        }
    }
    Ok(())
}

/// Waits for the editor, and meanwhile does the work that no request is waiting for.
fn next_message(
    connection: &Connection,
    workspace: &mut Workspace,
) -> Result<Option<Message>, Error> {
    if let Ok(message) = connection.receiver.recv_timeout(PAUSE_BEFORE_DIAGNOSTICS) {
        return Ok(Some(message));
    }
    // While more is waiting, such as the next keystroke, diagnostics would be out of date.
    while connection.receiver.is_empty() && publish_one(connection, workspace)? {}
    workspace.free_outdated();
    Ok(connection.receiver.recv().ok())
}

fn capabilities() -> ServerCapabilities {
    ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncCapability::Kind(
            TextDocumentSyncKind::INCREMENTAL,
        )),
        hover_provider: Some(HoverProviderCapability::Simple(true)),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec![".".into()]),
            ..Default::default()
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(CodeActionProviderCapability::Simple(true)),
        ..Default::default()
    }
}

fn roots(parameters: Value) -> Vec<std::path::PathBuf> {
    let folders = parameters["workspaceFolders"]
        .as_array()
        .into_iter()
        .flatten()
        .map(|folder| &folder["uri"]);
    let uris = folders.chain([&parameters["rootUri"]]).filter_map(|uri| uri.as_str()?.parse().ok());
    uris.map(|uri| convert::path(&uri)).collect()
}

type Refusal = (ErrorCode, String);

fn respond(workspace: &Workspace, Request { id, method, params }: Request) -> Response {
    let answer = panic::catch_unwind(AssertUnwindSafe(|| answer(workspace, &method, params)));
    match answer
        .unwrap_or_else(|_| Err((ErrorCode::InternalError, "internal compiler error".into())))
    {
        Ok(result) => Response::new_ok(id, result),
        Err((code, message)) => Response::new_err(id, code as i32, message),
    }
}

fn answer(workspace: &Workspace, method: &str, parameters: Value) -> Result<Value, Refusal> {
    let refuse = |reason| (ErrorCode::RequestFailed, reason);
    let malformed = |error: serde_json::Error| (ErrorCode::InvalidParams, error.to_string());
    macro_rules! call {
        ($feature:path) => {
            $feature(workspace, from_value(parameters).map_err(malformed)?)
        };
    }
    Ok(match method {
        request::HoverRequest::METHOD => json!(call!(hover::hover)),
        request::GotoDefinition::METHOD => json!(call!(navigation::definition)),
        request::References::METHOD => json!(call!(navigation::references)),
        request::PrepareRenameRequest::METHOD => json!(call!(rename::prepare).map_err(refuse)?),
        request::Rename::METHOD => json!(call!(rename::rename).map_err(refuse)?),
        request::Completion::METHOD => json!(call!(completion::complete)),
        request::DocumentSymbolRequest::METHOD => call!(document::symbols).into(),
        request::Formatting::METHOD => json!(call!(document::format)),
        request::CodeActionRequest::METHOD => json!(call!(diagnostics::quick_fixes)),
        _ => return Err((ErrorCode::MethodNotFound, format!("unknown request `{method}`"))),
    })
}

fn take_notice(
    connection: &Connection,
    workspace: &mut Workspace,
    notice: Notification,
) -> Result<(), Error> {
    match notice.method.as_str() {
        notification::DidOpenTextDocument::METHOD => {
            let opened =
                from_value::<lsp_types::DidOpenTextDocumentParams>(notice.params)?.text_document;
            let whole = TextDocumentContentChangeEvent {
                range: None,
                range_length: None,
                text: opened.text,
            };
            workspace.update(opened.uri, opened.version, vec![whole]);
        }
        notification::DidChangeTextDocument::METHOD => {
            let changed: lsp_types::DidChangeTextDocumentParams = from_value(notice.params)?;
            workspace.update(
                changed.text_document.uri,
                changed.text_document.version,
                changed.content_changes,
            );
        }
        notification::DidCloseTextDocument::METHOD => {
            let uri = from_value::<lsp_types::DidCloseTextDocumentParams>(notice.params)?
                .text_document
                .uri;
            workspace.close(&uri);
            publish(connection, PublishDiagnosticsParams::new(uri, Vec::new(), None))?;
        }
        notification::DidSaveTextDocument::METHOD | notification::DidChangeWatchedFiles::METHOD => {
            workspace.forget(|_| true);
        }
        _ => {}
    }
    Ok(())
}

/// Brings one stale document's diagnostics up to date, and says whether there was one.
fn publish_one(connection: &Connection, workspace: &mut Workspace) -> Result<bool, Error> {
    let Some((path, document)) =
        workspace.documents.iter_mut().find(|(_, document)| document.is_stale)
    else {
        return Ok(false);
    };
    document.is_stale = false;
    let (path, uri, version) = (path.clone(), document.uri.clone(), document.version);
    // After a fault of the compiler the editor keeps what it has, until the next keystroke.
    if let Ok(found) =
        panic::catch_unwind(AssertUnwindSafe(|| diagnostics::of_document(workspace, &path)))
    {
        publish(connection, PublishDiagnosticsParams::new(uri, found, Some(version)))?;
    }
    Ok(true)
}

fn publish(connection: &Connection, parameters: PublishDiagnosticsParams) -> Result<(), Error> {
    let notice = Notification::new(notification::PublishDiagnostics::METHOD.into(), parameters);
    Ok(connection.sender.send(notice.into())?)
}
