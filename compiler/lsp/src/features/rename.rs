//! Renames a declaration everywhere, unless that would change what the program means.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::rc::Rc;

use collie_diagnostics::Span;
use collie_syntax::is_identifier;
use lsp_types::{Range, RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit};

use super::navigation::{Occurrence, occurrences};
use crate::analysis::Analysis;
use crate::convert;
use crate::workspace::Workspace;

pub fn prepare(workspace: &Workspace, place: TextDocumentPositionParams) -> Result<Range, String> {
    let (analysis, span, _) = subject(workspace, &place)?;
    Ok(convert::range(analysis.entry_file(), span))
}

pub fn rename(workspace: &Workspace, parameters: RenameParams) -> Result<WorkspaceEdit, String> {
    let (analysis, _, declaration) = subject(workspace, &parameters.text_document_position)?;
    let name = &parameters.new_name;
    if !is_identifier(name) {
        return Err(format!("`{name}` cannot be a name"));
    }
    let found = occurrences(workspace, &analysis, declaration);
    let mut by_file: BTreeMap<&Path, Vec<&Occurrence>> = BTreeMap::new();
    for occurrence in &found {
        let path = occurrence
            .analysis
            .user_path(occurrence.span)
            .ok_or("the standard library fixes this name")?;
        by_file.entry(path).or_default().push(occurrence);
    }
    check_meaning(workspace, &by_file, name)?;
    let changes = by_file.iter().map(|(path, found)| {
        let edit = |it: &&Occurrence| {
            TextEdit::new(
                convert::range(it.analysis.project.files.file(it.span.file), it.span),
                replacement(it, name),
            )
        };
        (*path, found.iter().map(edit).collect())
    });
    workspace.edit(changes.collect())
}

/// The name under the cursor, and its declaration.
fn subject(
    workspace: &Workspace,
    place: &TextDocumentPositionParams,
) -> Result<(Rc<Analysis>, Span, Span), String> {
    // A use may hide in any document that the server has lost track of.
    workspace.documents.keys().try_for_each(|path| workspace.require_positions(path))?;
    let (analysis, offset) = workspace.cursor(place).ok_or("the document cannot be read")?;
    let files = &analysis.project.files;
    let reference =
        analysis.reference_at(offset).filter(|it| is_identifier(files.text(it.declaration)));
    let reference = reference.ok_or("there is no name to rename here")?;
    if analysis.user_path(reference.declaration).is_none() {
        return Err(format!("`{}` belongs to the standard library", files.text(reference.span)));
    }
    Ok((analysis.clone(), reference.span, reference.declaration))
}

/// A name that is also a map's key stays, as the key.
fn replacement(Occurrence { analysis, span, .. }: &Occurrence, name: &str) -> String {
    match analysis.index.shorthands.contains(span) {
        true => format!("{}: {name}", analysis.project.files.text(*span)),
        false => name.to_owned(),
    }
}

/// Tries the change: there must be no new error, and each name must lead where it did.
fn check_meaning(
    workspace: &Workspace,
    by_file: &BTreeMap<&Path, Vec<&Occurrence>>,
    name: &str,
) -> Result<(), String> {
    let mut texts = workspace.texts.clone();
    for (path, found) in by_file {
        let mut text = found[0].analysis.project.files.file(found[0].span.file).text().to_owned();
        for occurrence in found.iter().rev() {
            text.replace_range(occurrence.span.range(), &replacement(occurrence, name));
        }
        texts.insert(path.to_path_buf(), text);
    }
    let mut programs: Vec<_> = by_file.values().map(|found| &found[0].analysis).collect();
    programs.dedup_by_key(|analysis| Rc::as_ptr(analysis));
    for before in programs {
        let after = workspace
            .analyse(&before.project.user_paths()[0], &texts)
            .ok_or("a file cannot be read")?;
        if error_count(&after) > error_count(before) || bindings(&after) != bindings(before) {
            return Err(format!(
                "`{name}` would clash with another name, or a use could not be followed"
            ));
        }
    }
    Ok(())
}

fn error_count(analysis: &Analysis) -> usize {
    analysis.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
}

/// For each name in order, the first one that leads to the same declaration.
fn bindings(analysis: &Analysis) -> Vec<usize> {
    let mut first = HashMap::new();
    let references = analysis.index.references.iter().enumerate();
    references
        .map(|(index, reference)| *first.entry(reference.declaration).or_insert(index))
        .collect()
}
