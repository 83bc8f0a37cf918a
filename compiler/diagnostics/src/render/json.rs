//! The format for tools: one JSON object for each diagnostic.

use serde_json::{Value, json};

use crate::{Diagnostic, SourceMap, Span};

pub fn render(diagnostic: &Diagnostic, sources: &SourceMap) -> String {
    let related = diagnostic
        .related
        .iter()
        .map(|label| json!({ "span": span(label.span, sources), "message": label.message }));
    let edits = diagnostic
        .edits
        .iter()
        .map(|edit| json!({ "span": span(edit.span, sources), "replacement": edit.replacement }));
    let position = sources.position(diagnostic.span);
    let object = json!({
        "severity": diagnostic.severity.to_string(),
        "code": diagnostic.code.0,
        "message": diagnostic.message,
        "file": sources.file(diagnostic.span.file).name,
        "line": position.line,
        "column": position.column,
        "span": span(diagnostic.span, sources),
        "label": diagnostic.label,
        "related": related.collect::<Value>(),
        "notes": diagnostic.notes,
        "hint": diagnostic.hint,
        "edits": edits.collect::<Value>(),
    });
    object.to_string()
}

/// A remark about the report itself.
pub fn note(message: &str) -> String {
    json!({ "severity": "note", "message": message }).to_string()
}

fn span(span: Span, sources: &SourceMap) -> Value {
    let file = sources.file(span.file);
    let point = |offset| {
        let position = file.position(offset);
        json!({ "line": position.line, "column": position.column, "offset": offset })
    };
    json!({ "file": file.name, "start": point(span.start), "end": point(span.end) })
}
