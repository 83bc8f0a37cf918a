//! From a name to its declaration, and from a declaration to its uses in the whole workspace.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use collie_diagnostics::Span;
use collie_syntax::ast::TypeKind;
use lsp_types::{GotoDefinitionParams, Location, ReferenceParams, SymbolKind};

use crate::analysis::Analysis;
use crate::convert::touches;
use crate::outline::{Symbol, find, outline};
use crate::workspace::Workspace;

/// A place where a name is written, as one of the programs that contain it sees it.
pub struct Occurrence {
    pub analysis: Rc<Analysis>,
    pub span: Span,
    pub is_declaration: bool,
}

pub fn definition(workspace: &Workspace, parameters: GotoDefinitionParams) -> Option<Location> {
    let (analysis, offset) = workspace.cursor(&parameters.text_document_position_params)?;
    let module = || {
        let mut imports = analysis.project.modules.imports();
        let (_, file) = imports.find(|&(at, _)| analysis.is_in_entry(at) && touches(at, offset))?;
        Some(Span { file, start: 0, end: 0 })
    };
    let declaration = analysis.reference_at(offset).map(|it| it.declaration).or_else(module)?;
    workspace.location(&analysis, declaration)
}

pub fn references(workspace: &Workspace, parameters: ReferenceParams) -> Option<Vec<Location>> {
    let (analysis, offset) = workspace.cursor(&parameters.text_document_position)?;
    let mut found = occurrences(workspace, &analysis, analysis.reference_at(offset)?.declaration);
    found.retain(|occurrence| parameters.context.include_declaration || !occurrence.is_declaration);
    Some(found.iter().filter_map(|found| workspace.location(&found.analysis, found.span)).collect())
}

/// Every place that names a declaration or one that is tied to it, in order of file and offset.
pub fn occurrences(
    workspace: &Workspace,
    analysis: &Rc<Analysis>,
    declaration: Span,
) -> Vec<Occurrence> {
    let name = analysis.project.files.text(declaration);
    let is_shared = find(&analysis.outline(declaration.file), declaration)
        .is_some_and(|(symbol, _)| symbol.is_exported());
    let others = if is_shared { importers(workspace, analysis, name) } else { Vec::new() };
    let mut found = BTreeMap::new();
    let others = others.iter().filter_map(|path| workspace.analysis(path));
    for program in [analysis.clone()].into_iter().chain(others) {
        let home = analysis.project.identity(declaration.file);
        let mut files = program.project.files.files().map(|(file, _)| file);
        let Some(file) = files.find(|&file| program.project.identity(file) == home) else {
            continue;
        };
        let tied = tied_declarations(&program, Span { file, ..declaration });
        let uses = program
            .index
            .references
            .iter()
            .filter(|it| tied.contains(&it.declaration))
            .map(|it| it.span);
        // `this` and `base` lead to a declaration without spelling its name.
        for span in uses
            .chain(tied.iter().copied())
            .filter(|span| program.project.files.text(*span) == name)
        {
            let key = (program.project.identity(span.file).to_owned(), span.start);
            found.insert(
                key,
                Occurrence {
                    analysis: program.clone(),
                    span,
                    is_declaration: tied.contains(&span),
                },
            );
        }
    }
    found.into_values().collect()
}

/// The other files that mention a name and import something, so that they may use it.
fn importers(workspace: &Workspace, analysis: &Analysis, name: &str) -> Vec<PathBuf> {
    let loaded = analysis.project.user_paths();
    let folders = workspace.client.roots.iter().map(PathBuf::as_path);
    let own_folder = loaded[0]
        .parent()
        .filter(|folder| workspace.client.roots.is_empty() && folder.is_absolute());
    let on_disk = folders.chain(own_folder).flat_map(collie_loader::find_sources).flatten();
    let candidates: BTreeSet<PathBuf> = on_disk.chain(workspace.texts.keys().cloned()).collect();
    let may_use = |text: &str| {
        text.contains(name) && text.split("using ").skip(1).any(|rest| !rest.starts_with("Collie."))
    };
    let mentions = |path: &Path| match workspace.texts.get(path) {
        Some(text) => may_use(text),
        None => collie_loader::read_source(path).is_ok_and(|bytes| {
            may_use(&collie_diagnostics::decode(analysis.project.entry.file, &bytes, None).text)
        }),
    };
    candidates.into_iter().filter(|path| !loaded.contains(path) && mentions(path)).collect()
}

/// A declaration with those that must keep the same name: a class and its constructors, or a
/// method and its namesakes in the types above and below.
fn tied_declarations(analysis: &Analysis, declaration: Span) -> HashSet<Span> {
    let trees = analysis.project.trees.iter();
    let symbols: Vec<Symbol> = trees.flat_map(|tree| outline(tree)).collect();
    let mut tied = HashSet::from([declaration]);
    let Some((symbol, owner)) = find(&symbols, declaration) else { return tied };
    let namesakes = |owner: &Symbol| {
        let members = owner.children.iter().filter(|member| member.name.text == symbol.name.text);
        members.map(|member| member.name.span).collect::<Vec<_>>()
    };
    match owner {
        None => tied.extend(namesakes(symbol)),
        Some(owner) if symbol.kind == SymbolKind::CONSTRUCTOR => {
            tied.extend(namesakes(owner).into_iter().chain([owner.name.span]));
        }
        Some(owner) if !symbol.is_variable() => {
            let mut owners = vec![owner];
            while let Some(owner) = owners.pop() {
                let is_kin = |other: &Symbol| {
                    derives(analysis, &symbols, owner, other)
                        || derives(analysis, &symbols, other, owner)
                };
                for other in
                    symbols.iter().filter(|other| !namesakes(other).is_empty() && is_kin(other))
                {
                    let known = tied.len();
                    tied.extend(namesakes(other));
                    owners.extend((tied.len() > known).then_some(other));
                }
            }
        }
        Some(_) => {}
    }
    tied
}

/// Whether one type extends or implements another, directly or not.
fn derives(analysis: &Analysis, symbols: &[Symbol], derived: &Symbol, base: &Symbol) -> bool {
    let mut pending = vec![derived];
    let mut seen = HashSet::new();
    while let Some(symbol) = pending.pop() {
        for supertype in &symbol.supertypes {
            let TypeKind::Named { name, .. } = &supertype.kind else { continue };
            let reference =
                analysis.index.references.iter().find(|reference| reference.span == name.span);
            if let Some(reference) =
                reference.filter(|reference| seen.insert(reference.declaration))
            {
                pending.extend(find(symbols, reference.declaration).map(|(symbol, _)| symbol));
            }
        }
    }
    seen.contains(&base.name.span)
}
