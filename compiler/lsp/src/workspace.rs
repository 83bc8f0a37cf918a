//! The documents that the editor has open, and their analyses.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use collie_diagnostics::Span;
use collie_loader::{LoadOptions, Origin, Project};
use collie_sema::Memory;
use lsp_types::{
    DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit,
    TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit,
};
use serde_json::Value;

use crate::analysis::Analysis;
use crate::client::Client;
use crate::documents::{Document, Fidelity};
use crate::{Settings, convert};

pub struct Workspace<'a> {
    pub settings: &'a Settings<'a>,
    pub client: Client,
    pub documents: BTreeMap<PathBuf, Document>,
    pub texts: HashMap<PathBuf, String>,
    analyses: RefCell<HashMap<PathBuf, Rc<Analysis>>>,
    /// For each open document, what its last analysis has left, even if that is outdated.
    memories: RefCell<HashMap<PathBuf, Rc<Memory>>>,
    /// The documents whose diagnostics may be out of date in the editor, the most urgent last.
    unpublished: RefCell<Vec<PathBuf>>,
    /// Freeing an analysis would delay the next answer, so it waits for an idle moment.
    outdated: Vec<Rc<Analysis>>,
    /// The copies of library files that the editor was sent to.
    library_copies: RefCell<HashSet<PathBuf>>,
}

impl<'a> Workspace<'a> {
    pub fn new(settings: &'a Settings<'a>, client: Client) -> Self {
        Self {
            settings,
            client,
            documents: BTreeMap::new(),
            texts: HashMap::new(),
            analyses: RefCell::default(),
            memories: RefCell::default(),
            unpublished: RefCell::default(),
            outdated: Vec::new(),
            library_copies: RefCell::default(),
        }
    }

    /// Opens or changes a document. Fails with a message for the user when this loses track of it.
    pub fn update(
        &mut self,
        uri: Uri,
        version: Option<i32>,
        changes: &Value,
        is_repaired: bool,
    ) -> Result<(), String> {
        let path = convert::path(&uri);
        let before = self.documents.get(&path).map(|document| document.fidelity);
        let mut document = Document { uri, version, fidelity: before.unwrap_or(Fidelity::Lost) };
        document.change(self.texts.entry(path.clone()).or_default(), changes, is_repaired);
        self.documents.insert(path.clone(), document);
        self.forget_users_of(&path);
        self.unpublished.get_mut().retain(|other| *other != path);
        self.unpublished.get_mut().push(path.clone());
        if before == Some(Fidelity::Lost) { Ok(()) } else { self.require_positions(&path) }
    }

    pub fn close(&mut self, uri: &Uri) {
        let path = convert::path(uri);
        self.texts.remove(&path);
        self.documents.remove(&path);
        self.memories.get_mut().remove(&path);
        self.forget_users_of(&path);
        self.unpublished.get_mut().retain(|other| *other != path);
    }

    /// Drops the analyses whose files have changed on disk.
    pub fn forget_outdated(&mut self) {
        let texts = std::mem::take(&mut self.texts);
        self.forget(|analysis| !analysis.project.is_current(&texts));
        self.texts = texts;
    }

    pub fn free_outdated(&mut self) {
        self.outdated.clear();
    }

    /// The next document whose diagnostics are due.
    pub fn take_unpublished(&mut self) -> Option<PathBuf> {
        self.unpublished.get_mut().pop()
    }

    /// The program with this entry file, as it is now. No editor reports every change on disk, or
    /// reports it at once, so a kept analysis is used only after its files are compared.
    pub fn analysis(&self, path: &Path) -> Option<Rc<Analysis>> {
        if let Some(analysis) = self.analyses.borrow().get(path) {
            if analysis.project.is_current(&self.texts) {
                return Some(analysis.clone());
            }
            self.publish_later(path);
        }
        let analysis = Rc::new(self.analyse(path, &self.texts)?);
        if self.documents.contains_key(path) {
            self.memories.borrow_mut().insert(path.to_owned(), analysis.memory.clone());
            self.analyses.borrow_mut().insert(path.to_owned(), analysis.clone());
        }
        Some(analysis)
    }

    /// The program with this entry file, if its files held these texts.
    pub fn analyse(&self, path: &Path, texts: &HashMap<PathBuf, String>) -> Option<Analysis> {
        let memory = self.memories.borrow().get(path).cloned().unwrap_or_default();
        Some(Analysis::new(self.load(path, texts)?, &memory))
    }

    /// Fails unless a position in this file means the same to the editor and the server.
    pub fn require_positions(&self, path: &Path) -> Result<(), String> {
        match self.documents.get(path).map(|document| document.fidelity) {
            Some(Fidelity::Lost) => Err(format!(
                "a change to `{}` could not be followed; close it and open it again",
                path.display()
            )),
            _ => Ok(()),
        }
    }

    /// Edits that the editor, if it can, applies only to the versions that they were made for.
    pub fn edit(&self, files: Vec<(&Path, Vec<TextEdit>)>) -> Result<WorkspaceEdit, String> {
        let mut versioned = Vec::new();
        for (path, edits) in files {
            self.require_positions(path)?;
            let uri = self.uri(path).ok_or_else(|| format!("`{}` has no URI", path.display()))?;
            let version = self.documents.get(path).and_then(|document| document.version);
            versioned.push((OptionalVersionedTextDocumentIdentifier { uri, version }, edits));
        }
        let files = versioned.into_iter();
        if !self.client.takes_versioned_edits {
            return Ok(WorkspaceEdit::new(files.map(|(file, edits)| (file.uri, edits)).collect()));
        }
        let changes = files.map(|(text_document, edits)| TextDocumentEdit {
            text_document,
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        let document_changes = Some(DocumentChanges::Edits(changes.collect()));
        Ok(WorkspaceEdit { document_changes, ..WorkspaceEdit::default() })
    }

    /// The analysis of the document that a request is about, and the offset that it names.
    pub fn cursor(&self, place: &TextDocumentPositionParams) -> Option<(Rc<Analysis>, u32)> {
        let analysis = self.analysis(&convert::path(&place.text_document.uri))?;
        let offset = convert::offset(analysis.entry_file(), place.position);
        Some((analysis, offset))
    }

    pub fn load(&self, path: &Path, unsaved: &HashMap<PathBuf, String>) -> Option<Project> {
        // Anything else might be a pipe, or the server's own input.
        if !unsaved.contains_key(path) && !path.is_file() {
            return None;
        }
        // A module's imports are relative to its program's entry file, which is in a folder above.
        let roots = &self.client.roots;
        let above = path.ancestors().skip(2);
        let above = above.filter(|folder| roots.iter().any(|root| folder.starts_with(root)));
        let included = self.settings.include_folders.iter();
        let mut folders: Vec<_> = included.flat_map(std::path::absolute).collect();
        // A module in one of these folders looks there first.
        folders.sort_by_key(|folder| !path.starts_with(folder));
        folders.extend(above.map(Path::to_owned));
        let options = LoadOptions {
            library: &self.settings.library,
            include_folders: &folders,
            encoding: None,
            whole_library: false,
            unsaved,
        };
        Project::load(path, &options).ok()
    }

    pub fn location(&self, analysis: &Analysis, span: Span) -> Option<Location> {
        let file = analysis.project.files.file(span.file);
        let uri = match &analysis.project.origins[span.file.0 as usize] {
            Origin::User { path, .. } => self.uri(path)?,
            Origin::Library(name) => {
                let copy = (self.settings.unpack)(name, file.text())?;
                self.library_copies.borrow_mut().insert(copy.clone());
                convert::uri(&copy)?
            }
        };
        Some(Location::new(uri, convert::range(file, span)))
    }

    pub fn uri(&self, path: &Path) -> Option<Uri> {
        self.documents.get(path).map(|document| document.uri.clone()).or_else(|| convert::uri(path))
    }

    pub fn is_library_copy(&self, path: &Path) -> bool {
        self.library_copies.borrow().contains(path)
    }

    fn forget_users_of(&mut self, path: &Path) {
        let identity = collie_loader::identity(path);
        self.forget(|analysis| analysis.project.depends_on(&identity));
    }

    fn forget(&mut self, is_outdated: impl Fn(&Analysis) -> bool) {
        self.free_outdated();
        for (path, analysis) in self.analyses.borrow_mut().extract_if(|_, it| is_outdated(it)) {
            self.publish_later(&path);
            self.outdated.push(analysis);
        }
    }

    fn publish_later(&self, path: &Path) {
        let mut unpublished = self.unpublished.borrow_mut();
        if !unpublished.iter().any(|other| other == path) {
            unpublished.insert(0, path.to_owned());
        }
    }
}
