//! Diagnostics, and the quick fixes that their suggested edits give.

use std::path::Path;

use collie_diagnostics::{Diagnostic, Severity};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, DiagnosticRelatedInformation, DiagnosticSeverity,
    NumberOrString, TextEdit,
};

use crate::analysis::Analysis;
use crate::convert;
use crate::workspace::Workspace;

const MOST_SHOWN: usize = 200;

pub fn of_document(workspace: &Workspace, path: &Path) -> Vec<lsp_types::Diagnostic> {
    let is_shown = !workspace.is_library_copy(path) && workspace.require_positions(path).is_ok();
    let analysis = workspace.analysis(path).filter(|_| is_shown);
    let Some(analysis) = analysis else { return Vec::new() };
    let own =
        analysis.diagnostics.iter().filter(|diagnostic| analysis.is_in_entry(diagnostic.span));
    own.take(MOST_SHOWN).map(|diagnostic| translate(workspace, &analysis, diagnostic)).collect()
}

pub fn quick_fixes(workspace: &Workspace, parameters: CodeActionParams) -> Option<Vec<CodeAction>> {
    let path = convert::path(&parameters.text_document.uri);
    let analysis = workspace.analysis(&path)?;
    let file = analysis.entry_file();
    let [start, end] =
        [parameters.range.start, parameters.range.end].map(|at| convert::offset(file, at));
    let applies = |diagnostic: &&Diagnostic| {
        let Diagnostic { span, edits, .. } = diagnostic;
        let is_selected = analysis.is_in_entry(*span) && span.start <= end && start <= span.end;
        is_selected && !edits.is_empty() && edits.iter().all(|edit| analysis.is_in_entry(edit.span))
    };
    let fix = |diagnostic: &Diagnostic| {
        let edits = diagnostic.edits.iter();
        let edits = edits
            .map(|edit| TextEdit::new(convert::range(file, edit.span), edit.replacement.clone()));
        Some(CodeAction {
            title: diagnostic.hint.as_ref().unwrap_or(&diagnostic.message).clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![translate(workspace, &analysis, diagnostic)]),
            edit: Some(workspace.edit(vec![(&path, edits.collect())]).ok()?),
            is_preferred: Some(true),
            ..Default::default()
        })
    };
    Some(analysis.diagnostics.iter().filter(applies).filter_map(fix).collect())
}

fn translate(
    workspace: &Workspace,
    analysis: &Analysis,
    diagnostic: &Diagnostic,
) -> lsp_types::Diagnostic {
    let lines = [&diagnostic.message].into_iter().chain(&diagnostic.notes).chain(&diagnostic.hint);
    let related = diagnostic.related.iter().filter_map(|label| {
        let location = workspace.location(analysis, label.span)?;
        Some(DiagnosticRelatedInformation { location, message: label.message.clone() })
    });
    lsp_types::Diagnostic {
        range: convert::range(analysis.entry_file(), diagnostic.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code.to_string())),
        source: Some("collie".into()),
        message: lines.cloned().collect::<Vec<_>>().join("\n"),
        related_information: Some(related.collect()),
        ..Default::default()
    }
}
