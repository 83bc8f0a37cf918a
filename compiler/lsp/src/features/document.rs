//! What needs only the syntax of one document: its symbols, and formatting it.

use collie_diagnostics::{FileId, SourceFile, Span};
use lsp_types::{DocumentFormattingParams, DocumentSymbolParams, TextEdit, Uri};
use serde_json::{Value, json};

use crate::convert;
use crate::documents::Fidelity;
use crate::outline::{Symbol, outline};
use crate::workspace::Workspace;

const FILE: FileId = FileId(0);

pub fn symbols(workspace: &Workspace, parameters: DocumentSymbolParams) -> Option<Vec<Value>> {
    let file = open(workspace, &parameters.text_document.uri)?;
    let module = collie_syntax::parse(FILE, file.text()).module;
    Some(outline(&module).iter().map(|symbol| translate(&file, symbol)).collect())
}

/// Gives nothing for a document with mistakes of syntax.
pub fn format(
    workspace: &Workspace,
    parameters: DocumentFormattingParams,
) -> Result<Option<Vec<TextEdit>>, String> {
    let path = convert::path(&parameters.text_document.uri);
    workspace.require_positions(&path)?;
    let Some(file) = open(workspace, &parameters.text_document.uri) else { return Ok(None) };
    let text = file.text();
    if workspace.documents[&path].fidelity < Fidelity::Exact
        && text.contains(char::REPLACEMENT_CHARACTER)
    {
        return Err("this document is not valid Unicode, and formatting would change it".into());
    }
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let formatted = collie_format::format(FILE, &text.replace("\r\n", "\n")).ok();
    let whole = convert::range(&file, Span { file: FILE, start: 0, end: text.len() as u32 });
    Ok(formatted.map(|formatted| {
        let formatted = formatted.replace('\n', line_end);
        if formatted == text { Vec::new() } else { vec![TextEdit::new(whole, formatted)] }
    }))
}

fn open(workspace: &Workspace, uri: &Uri) -> Option<SourceFile> {
    Some(SourceFile::new("", workspace.texts.get(&convert::path(uri))?))
}

/// As JSON, because the protocol's record cannot be made without naming a deprecated field.
fn translate(file: &SourceFile, symbol: &Symbol) -> Value {
    let mut translated = json!({
        "name": symbol.name.text,
        "detail": symbol.signature(file.text()),
        "kind": symbol.kind,
        "range": convert::range(file, symbol.span),
        "selectionRange": convert::range(file, symbol.name.span),
    });
    // Inside the macro they would be copied.
    translated["children"] = symbol.children.iter().map(|child| translate(file, child)).collect();
    translated
}
