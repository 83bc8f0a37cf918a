//! Which requests the server answers, and which feature answers each.

use lsp_types::request::{self, Request as _};
use lsp_types::{
    CodeActionProviderCapability, CompletionOptions, HoverProviderCapability, OneOf, RenameOptions,
    ServerCapabilities, TextDocumentSyncCapability, TextDocumentSyncKind,
};
use serde_json::{Value, from_value, json};

use crate::features::{completion, diagnostics, document, hover, navigation, rename};
use crate::messages::{ErrorCode, Refusal};
use crate::workspace::Workspace;

pub fn capabilities() -> ServerCapabilities {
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

pub fn answer(workspace: &Workspace, method: &str, parameters: Value) -> Result<Value, Refusal> {
    let refuse = |reason| Refusal(ErrorCode::RequestFailed, reason);
    let malformed = |error: serde_json::Error| Refusal(ErrorCode::InvalidParams, error.to_string());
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
        request::Formatting::METHOD => json!(call!(document::format).map_err(refuse)?),
        request::CodeActionRequest::METHOD => json!(call!(diagnostics::quick_fixes)),
        _ => return Err(Refusal(ErrorCode::MethodNotFound, format!("unknown request `{method}`"))),
    })
}
