//! One checked program, and the questions that the features ask of it.

use std::path::Path;
use std::rc::Rc;

use collie_diagnostics::{Diagnostic, FileId, SourceFile, Span};
use collie_loader::{Origin, Project};
use collie_sema::{Index, Memory, Rechecked, Reference, recheck};

use crate::convert::touches;
use crate::outline::{Symbol, outline};

pub struct Analysis {
    pub project: Project,
    pub diagnostics: Vec<Diagnostic>,
    pub index: Index,
    /// Lets the next analysis skip the bodies that have not changed.
    pub memory: Rc<Memory>,
}

impl Analysis {
    pub fn new(project: Project, earlier: &Memory) -> Self {
        let Rechecked { diagnostics, index, memory, .. } =
            recheck(&project.modules, &project.files, earlier);
        let diagnostics = [project.diagnostics.clone(), diagnostics].concat();
        Self { project, diagnostics, index, memory: Rc::new(memory) }
    }

    pub fn entry_file(&self) -> &SourceFile {
        self.project.files.file(self.project.entry.file)
    }

    pub fn is_in_entry(&self, span: Span) -> bool {
        span.file == self.project.entry.file
    }

    /// The path of the span's file, unless that belongs to the library.
    pub fn user_path(&self, span: Span) -> Option<&Path> {
        match &self.project.origins[span.file.0 as usize] {
            Origin::User { path, .. } => Some(path),
            Origin::Library(_) => None,
        }
    }

    pub fn outline(&self, file: FileId) -> Vec<Symbol<'_>> {
        outline(&self.project.trees[file.0 as usize])
    }

    /// The name at this offset of the entry file. Where two touch it, the one that starts there.
    pub fn reference_at(&self, offset: u32) -> Option<Reference> {
        let mut references = self.index.references.iter().copied();
        references.rfind(|it| self.is_in_entry(it.span) && touches(it.span, offset))
    }

    /// The innermost expression at this offset of the entry file, and its type.
    pub fn type_at(&self, offset: u32) -> Option<(Span, &str)> {
        let is_around =
            |span: Span| self.is_in_entry(span) && span.range().contains(&(offset as usize));
        let around = self.index.types.iter().filter(|(span, _)| is_around(**span));
        around
            .map(|(span, ty)| (*span, &**ty))
            .min_by_key(|(span, _)| (span.range().len(), span.start))
    }

    /// A declaration as one line of source, with the inferred type of a variable.
    pub fn signature(&self, declaration: Span, symbol: Option<&Symbol>) -> String {
        let files = &self.project.files;
        let name = files.text(declaration);
        match (symbol, self.index.types.get(&declaration)) {
            (Some(symbol), ty) if !symbol.is_variable() || ty.is_none() => {
                symbol.signature(files.file(declaration.file).text())
            }
            (Some(symbol), Some(ty)) if symbol.is_constant() => format!("const {ty} {name}"),
            (_, Some(ty)) => format!("{ty} {name}"),
            _ => name.to_owned(),
        }
    }
}
