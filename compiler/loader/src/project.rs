//! Loads an entry file with everything that it imports.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io, iter};

use collie_diagnostics::{Diagnostic, Encoding, FileId, SourceMap, decode};
use collie_sema::{Loader, SourceModule, Sources};
use collie_syntax::{Parsed, ast};

use crate::files::EXTENSIONS;
use crate::{Library, describe_io_error, read_source};

/// What stands before the names of the library's files in diagnostics.
const LIBRARY_PREFIX: &str = "collie-std";

pub struct LoadOptions<'a> {
    pub library: &'a Library,
    /// Where modules are looked for after the entry file's folder.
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
}

/// Where a file came from.
#[derive(Clone, Debug)]
pub enum Origin {
    /// With its path within the library.
    Library(String),
    User {
        path: PathBuf,
        /// Its path below the folder in which it was found, which is the same in every checkout.
        portable_name: String,
    },
}

impl Project {
    /// Fails only if the entry file cannot be read.
    pub fn load(entry: &Path, options: &LoadOptions) -> io::Result<Self> {
        let entry_folder = entry.parent().unwrap_or(Path::new(""));
        let mut reader = Reader {
            options,
            entry_folder,
            files: SourceMap::default(),
            origins: Vec::new(),
            trees: Vec::new(),
            diagnostics: Vec::new(),
            loaded: HashMap::new(),
        };
        let entry = reader.read(entry, entry.strip_prefix(entry_folder).unwrap_or(entry))?;
        let modules = match options.whole_library {
            true => Sources::gather_whole_library(entry.clone(), &mut reader),
            false => Sources::gather(entry.clone(), &mut reader),
        };
        let Reader { files, origins, trees, diagnostics, .. } = reader;
        Ok(Self { files, origins, trees, entry, modules, diagnostics })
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

struct Reader<'a> {
    options: &'a LoadOptions<'a>,
    entry_folder: &'a Path,
    files: SourceMap,
    origins: Vec<Origin>,
    trees: Vec<Rc<ast::Module>>,
    diagnostics: Vec<Diagnostic>,
    /// The user's modules, by their canonical paths.
    loaded: HashMap<PathBuf, SourceModule>,
}

impl Reader<'_> {
    fn read(&mut self, path: &Path, portable_name: &Path) -> io::Result<SourceModule> {
        let canonical = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if let Some(module) = self.loaded.get(&canonical) {
            return Ok(module.clone());
        }
        let file = self.files.next_id();
        let (text, error) = match self.options.unsaved.get(path) {
            Some(text) => (text.clone(), None),
            None => {
                let decoded = decode(file, &read_source(path)?, self.options.encoding);
                (decoded.text, decoded.error)
            }
        };
        let parsed = match error {
            Some(error) => Parsed { module: ast::Module::default(), diagnostics: vec![error] },
            None => collie_syntax::parse(file, &text),
        };
        self.files.add(path.to_string_lossy(), text);
        let portable_name = portable_name.to_string_lossy().into_owned();
        let module = self.keep(file, Origin::User { path: path.to_owned(), portable_name }, parsed);
        self.loaded.insert(canonical, module.clone());
        Ok(module)
    }

    /// `None` stands for the files that are always imported.
    fn parse_library_module(&mut self, module: Option<&str>) -> Vec<SourceModule> {
        let files = self.options.library.files();
        files
            .filter(|(name, _)| Library::module_name(name) == module)
            .map(|(name, text)| self.parse_library_file(name, text))
            .collect()
    }

    fn parse_library_file(&mut self, name: &str, text: &str) -> SourceModule {
        let file = self.files.add(format!("{LIBRARY_PREFIX}/{name}"), text);
        let parsed = match self.options.whole_library {
            true => collie_syntax::parse(file, text),
            false => collie_syntax::parse_lazily(file, text),
        };
        self.keep(file, Origin::Library(name.to_owned()), parsed)
    }

    fn keep(&mut self, file: FileId, origin: Origin, parsed: Parsed) -> SourceModule {
        self.origins.push(origin);
        self.diagnostics.extend(parsed.diagnostics);
        let tree = Rc::new(parsed.module);
        self.trees.push(tree.clone());
        SourceModule { file, tree }
    }
}

impl Loader for Reader<'_> {
    fn prelude(&mut self) -> Vec<SourceModule> {
        self.parse_library_module(None)
    }

    fn standard(&mut self, module: &str) -> Vec<SourceModule> {
        self.parse_library_module(Some(module))
    }

    fn standard_names(&self) -> Vec<String> {
        self.options.library.module_names().map(String::from).collect()
    }

    fn user(&mut self, path: &[String]) -> Result<SourceModule, String> {
        let names =
            EXTENSIONS.map(|extension| path.iter().collect::<PathBuf>().with_extension(extension));
        let included = self.options.include_folders.iter().map(PathBuf::as_path);
        let folders = iter::once(self.entry_folder).chain(included);
        for (folder, name) in folders.clone().flat_map(|folder| iter::repeat(folder).zip(&names)) {
            let path = folder.join(name);
            if path.is_file() || self.options.unsaved.contains_key(&path) {
                return self.read(&path, name).map_err(|error| {
                    format!("cannot read `{}`: {}", path.display(), describe_io_error(&error))
                });
            }
        }
        let tried = folders.map(|folder| format!("`{}`", folder.join(&names[0]).display()));
        Err(format!("there is no file {}", tried.collect::<Vec<_>>().join(" or ")))
    }
}
