//! What needs only the syntax of one document: its symbols, and formatting it.

use collie_diagnostics::{FileId, SourceFile, Span};
use lsp_types::{DocumentFormattingParams, DocumentSymbolParams, TextEdit, Uri};
use serde_json::{Value, json};

use crate::convert;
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
) -> Option<Vec<TextEdit>> {
    let file = open(workspace, &parameters.text_document.uri)?;
    let text = file.text();
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let formatted =
        collie_format::format(FILE, &text.replace("\r\n", "\n")).ok()?.replace('\n', line_end);
    let whole = convert::range(&file, Span { file: FILE, start: 0, end: text.len() as u32 });
    Some(if formatted == text { Vec::new() } else { vec![TextEdit::new(whole, formatted)] })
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
