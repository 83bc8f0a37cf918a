//! Loads an entry file with everything that it imports.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use collie_diagnostics::{Diagnostic, Encoding, FileId, SourceFile, SourceMap, decode};
use collie_sema::{SourceModule, Sources};
use collie_syntax::ast;

use crate::reader::{Probe, Reader, unsaved_paths};
use crate::{Library, identity, read_source};

pub struct LoadOptions<'a> {
    pub library: &'a Library,
    /// Where modules are looked for after the importer's own folder and the entry file's.
    pub include_folders: &'a [PathBuf],
    pub encoding: Option<Encoding>,
    /// Whether the library's function bodies are parsed even if nothing reaches them.
    pub whole_library: bool,
    /// Texts that an editor holds, which stand in for the files at these paths.
    pub unsaved: &'a HashMap<PathBuf, String>,
}

/// The parsed files of a program.
pub struct Project {
    pub files: SourceMap,
    /// One for each of the files. The entry file is the first.
    pub origins: Vec<Origin>,
    /// One for each of the files.
    pub trees: Vec<Rc<ast::Module>>,
    pub entry: SourceModule,
    pub modules: Sources,
    /// Mistakes of encoding and syntax.
    pub diagnostics: Vec<Diagnostic>,
    probes: Vec<Probe>,
    encoding: Option<Encoding>,
}

/// Where a file came from.
#[derive(Clone, Debug)]
pub enum Origin {
    /// With its path within the library.
    Library(String),
    User {
        path: PathBuf,
        /// See [`identity`].
        identity: PathBuf,
        /// Its path below the folder in which it was found, which is the same in every checkout.
        portable_name: String,
    },
}

impl Project {
    /// Fails only if the entry file cannot be read.
    pub fn load(entry: &Path, options: &LoadOptions) -> io::Result<Self> {
        let mut reader = Reader::new(entry.parent().unwrap_or(Path::new("")), options);
        let entry = reader.read_entry(entry)?;
        let modules = match options.whole_library {
            true => Sources::gather_whole_library(entry.clone(), &mut reader),
            false => Sources::gather(entry.clone(), &mut reader),
        };
        let Reader { files, origins, trees, diagnostics, probes, .. } = reader;
        let encoding = options.encoding;
        Ok(Self { files, origins, trees, entry, modules, diagnostics, probes, encoding })
    }

    /// What tells a file from all others, in this program and in any other.
    pub fn identity(&self, file: FileId) -> &Path {
        match &self.origins[file.0 as usize] {
            Origin::User { identity, .. } => identity,
            Origin::Library(_) => Path::new(&self.files.file(file).name),
        }
    }

    /// Whether the file with this [`identity`] is part of the program, or would be if it existed.
    pub fn depends_on(&self, identity: &Path) -> bool {
        self.probes.iter().any(|probe| probe.identity == identity)
    }

    /// Whether loading it again would find the same files with the same texts. It compares contents,
    /// since a file can change without a change of its size or its time.
    pub fn is_current(&self, unsaved: &HashMap<PathBuf, String>) -> bool {
        let open = unsaved_paths(unsaved);
        let finds_the_same = |probe: &Probe| match probe.found {
            Some(_) => identity(&probe.path) == probe.identity,
            None => !probe.path.is_file() && !open.contains_key(&probe.identity),
        };
        let has_its_text = |((id, file), origin): ((FileId, &SourceFile), &Origin)| {
            let Origin::User { path, identity, .. } = origin else { return true };
            match unsaved.get(path) {
                Some(text) => text == file.text(),
                None if open.contains_key(identity) || !path.is_file() => false,
                None => read_source(path)
                    .is_ok_and(|bytes| decode(id, &bytes, self.encoding).text == file.text()),
            }
        };
        self.probes.iter().all(finds_the_same)
            && self.files.files().zip(&self.origins).all(has_its_text)
    }

    /// The user's files, the entry file first.
    pub fn user_paths(&self) -> Vec<PathBuf> {
        let path = |origin: &Origin| match origin {
            Origin::User { path, .. } => Some(path.clone()),
            Origin::Library(_) => None,
        };
        self.origins.iter().filter_map(path).collect()
    }

    /// The same files under names that do not depend on the current folder.
    pub fn portable_files(&self) -> SourceMap {
        let mut files = SourceMap::default();
        for ((_, file), origin) in self.files.files().zip(&self.origins) {
            let name = match origin {
                Origin::User { portable_name, .. } => portable_name,
                Origin::Library(_) => &file.name,
            };
            files.add(name, file.text());
        }
        files
    }
}
