//! The documents that the editor has open, and their analyses.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use collie_diagnostics::{SourceFile, Span};
use collie_loader::{LoadOptions, Origin, Project};
use lsp_types::{Location, TextDocumentContentChangeEvent, TextDocumentPositionParams, Uri};

use crate::analysis::Analysis;
use crate::{Settings, convert};

pub struct Workspace<'a> {
    pub settings: &'a Settings<'a>,
    pub roots: Vec<PathBuf>,
    pub documents: BTreeMap<PathBuf, Document>,
    pub texts: HashMap<PathBuf, String>,
    analyses: RefCell<HashMap<PathBuf, Rc<Analysis>>>,
    /// Freeing an analysis would delay the next answer, so it waits for an idle moment.
    outdated: Vec<Rc<Analysis>>,
    /// The copies of library files that the editor was sent to.
    library_copies: RefCell<HashSet<PathBuf>>,
}

pub struct Document {
    /// As the editor spells it.
    pub uri: Uri,
    pub version: i32,
    /// Whether the diagnostics that the editor has may be out of date.
    pub is_stale: bool,
}

impl<'a> Workspace<'a> {
    pub fn new(settings: &'a Settings<'a>, roots: Vec<PathBuf>) -> Self {
        Self {
            settings,
            roots,
            documents: BTreeMap::new(),
            texts: HashMap::new(),
            analyses: RefCell::default(),
            outdated: Vec::new(),
            library_copies: RefCell::default(),
        }
    }

    pub fn update(&mut self, uri: Uri, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let path = convert::path(&uri);
        let mut text = self.texts.remove(&path).unwrap_or_default();
        for change in changes {
            let replaced = change.range.map_or(0..text.len(), |range| {
                let file = SourceFile::new("", text.as_str());
                let [start, end] =
                    [range.start, range.end].map(|at| convert::offset(&file, at) as usize);
                start..end.max(start)
            });
            text.replace_range(replaced, &change.text);
        }
        self.texts.insert(path.clone(), text);
        self.documents.insert(path.clone(), Document { uri, version, is_stale: true });
        self.forget(|analysis| analysis.project.user_paths().contains(&path));
    }

    pub fn close(&mut self, uri: &Uri) {
        let path = convert::path(uri);
        self.texts.remove(&path);
        self.documents.remove(&path);
        self.forget(|analysis| analysis.project.user_paths().contains(&path));
    }

    /// Drops some analyses, and marks their documents as stale.
    pub fn forget(&mut self, is_outdated: impl Fn(&Analysis) -> bool) {
        self.free_outdated();
        for (path, analysis) in self.analyses.get_mut().extract_if(|_, it| is_outdated(it)) {
            self.documents.entry(path).and_modify(|document| document.is_stale = true);
            self.outdated.push(analysis);
        }
    }

    pub fn free_outdated(&mut self) {
        self.outdated.clear();
    }

    pub fn analysis(&self, path: &Path) -> Option<Rc<Analysis>> {
        if let Some(analysis) = self.analyses.borrow().get(path) {
            return Some(analysis.clone());
        }
        let analysis = Rc::new(Analysis::new(self.load(path, &self.texts)?));
        // A file that is not open may change on disk without notice.
        if self.documents.contains_key(path) {
            self.analyses.borrow_mut().insert(path.to_owned(), analysis.clone());
        }
        Some(analysis)
    }

    /// The analysis of the document that a request is about, and the offset that it names.
    pub fn cursor(&self, place: &TextDocumentPositionParams) -> Option<(Rc<Analysis>, u32)> {
        let analysis = self.analysis(&convert::path(&place.text_document.uri))?;
        let offset = convert::offset(analysis.entry_file(), place.position);
        Some((analysis, offset))
    }

    pub fn load(&self, path: &Path, unsaved: &HashMap<PathBuf, String>) -> Option<Project> {
        // A module's imports are relative to its program's entry file, which is in a folder above.
        let above = path
            .ancestors()
            .skip(2)
            .filter(|folder| self.roots.iter().any(|root| folder.starts_with(root)));
        let folders: Vec<_> = self
            .settings
            .include_folders
            .iter()
            .cloned()
            .chain(above.map(Path::to_owned))
            .collect();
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
}
