//! Offers the names that could stand at the cursor.
//!
//! The word being typed is replaced with a placeholder, which makes unfinished code such as `xs.`
//! whole, and the checker says what it would have accepted there.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use collie_diagnostics::SourceFile;
use collie_sema::{Completion, PLACEHOLDER};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, Documentation, MarkupContent, MarkupKind,
    SymbolKind,
};

use crate::analysis::Analysis;
use crate::convert;
use crate::outline::find;
use crate::workspace::Workspace;

const KEYWORDS: &str = "abstract as base break catch class const continue default do else enum \
    extends extern false finally for function if implements interface is new null operator \
    private protected public return static switch this throw true try type unset using var while";

pub fn complete(
    workspace: &Workspace,
    parameters: CompletionParams,
) -> Option<Vec<CompletionItem>> {
    let place = parameters.text_document_position;
    let path = convert::path(&place.text_document.uri);
    let text = workspace.texts.get(&path)?;
    let (before, after) =
        text.split_at(convert::offset(&SourceFile::new("", text), place.position) as usize);
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    let (before, after) =
        (before.trim_end_matches(is_in_word), after.trim_start_matches(is_in_word));
    if let Some(written) = before.rsplit('\n').next()?.trim_start().strip_prefix("using ") {
        return Some(modules(workspace, &path, written));
    }

    let offers = |ending| {
        let mut texts = workspace.texts.clone();
        texts.insert(path.clone(), with_placeholder(before, ending, after));
        Some(describe(&workspace.analyse(&path, &texts)?))
    };
    // With a member after it, it is read as a value even where it would be called or assigned.
    let mut items = offers(if before.ends_with("new ") { "()" } else { ".member" })?;
    let is_member = before.ends_with('.') && !before.ends_with("..");
    if items.is_empty() && !is_member {
        // Among members and parameters, a word can only start a declaration.
        items = offers(" declared")?;
    }
    // The checker offers nothing in a comment or a string.
    if !is_member && !items.is_empty() {
        items.extend(KEYWORDS.split(' ').map(|word| plain_item(word, CompletionItemKind::KEYWORD)));
    }
    Some(items)
}

/// The words that may follow the start of a module's name.
fn modules(workspace: &Workspace, importer: &Path, written: &str) -> Vec<CompletionItem> {
    let standard = workspace.settings.library.module_names().map(|name| format!("Collie.{name}"));
    let mut names: Vec<_> = standard.collect();
    let included = workspace.settings.include_folders.iter().map(PathBuf::as_path);
    for folder in included.chain(importer.parent()) {
        let files = collie_loader::find_sources(folder).into_iter().flatten();
        names.extend(files.filter(|file| file != importer).filter_map(|file| {
            Some(file.strip_prefix(folder).ok()?.with_extension("").to_str()?.replace('/', "."))
        }));
    }
    let words = names.iter().filter_map(|name| name.strip_prefix(written)?.split('.').next());
    let words: BTreeSet<_> = words.collect();
    words.into_iter().map(|word| plain_item(word, CompletionItemKind::MODULE)).collect()
}

/// Where the line leaves parentheses or square brackets open, ends the statement at the cursor.
fn with_placeholder(before: &str, ending: &str, after: &str) -> String {
    let line_start = before.rsplit('\n').next().unwrap_or_default();
    let (line_end, later_lines) = after.split_at(after.find('\n').unwrap_or(after.len()));
    let rest = match closers(&[line_start, line_end].concat()).contains([')', ']']) {
        true => format!("{};{later_lines}", closers(line_start)),
        false => after.to_owned(),
    };
    format!("{before}{PLACEHOLDER}{ending}{rest}")
}

/// What closes the brackets and quotes that are open at the end of this code.
fn closers(code: &str) -> String {
    let mut open = Vec::new();
    let mut characters = code.chars();
    while let Some(character) = characters.next() {
        match (open.last(), character) {
            (Some(&closer), _) if closer == character => drop(open.pop()),
            (Some('"' | '\''), '\\') => drop(characters.next()),
            (Some('"'), '{') if code.contains("@\"") => open.push('}'),
            (Some('"' | '\'' | '`'), _) => {}
            (_, '"' | '\'' | '`') => open.push(character),
            (_, '(') => open.push(')'),
            (_, '[') => open.push(']'),
            (_, '{') => open.push('}'),
            _ => {}
        }
    }
    open.iter().rev().collect()
}

/// One item for each name, which shows the first of its overloads.
fn describe(analysis: &Analysis) -> Vec<CompletionItem> {
    let mut outlines = HashMap::new();
    let mut items = BTreeMap::new();
    for Completion { name, declaration } in &analysis.index.completions {
        items.entry(name).or_insert_with(|| {
            let Some(declaration) = *declaration else {
                return plain_item(name, CompletionItemKind::TEXT);
            };
            let outline = outlines
                .entry(declaration.file)
                .or_insert_with(|| analysis.outline(declaration.file));
            let symbol = find(outline, declaration).map(|(symbol, _)| symbol);
            let documentation = symbol.and_then(|symbol| symbol.attributes.documentation.clone());
            CompletionItem {
                detail: Some(analysis.signature(declaration, symbol)),
                documentation: documentation.map(|value| {
                    Documentation::MarkupContent(MarkupContent {
                        kind: MarkupKind::Markdown,
                        value,
                    })
                }),
                ..plain_item(
                    name,
                    symbol.map_or(CompletionItemKind::VARIABLE, |symbol| item_kind(symbol.kind)),
                )
            }
        });
    }
    items.into_values().collect()
}

fn plain_item(label: &str, kind: CompletionItemKind) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(kind), ..CompletionItem::default() }
}

fn item_kind(kind: SymbolKind) -> CompletionItemKind {
    match kind {
        SymbolKind::FUNCTION => CompletionItemKind::FUNCTION,
        SymbolKind::METHOD => CompletionItemKind::METHOD,
        SymbolKind::PROPERTY => CompletionItemKind::PROPERTY,
        SymbolKind::FIELD => CompletionItemKind::FIELD,
        SymbolKind::CONSTANT => CompletionItemKind::CONSTANT,
        SymbolKind::CLASS | SymbolKind::STRUCT => CompletionItemKind::CLASS,
        SymbolKind::INTERFACE => CompletionItemKind::INTERFACE,
        SymbolKind::ENUM => CompletionItemKind::ENUM,
        SymbolKind::ENUM_MEMBER => CompletionItemKind::ENUM_MEMBER,
        _ => CompletionItemKind::VARIABLE,
    }
}
