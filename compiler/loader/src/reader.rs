//! Finds the file that a `using` names, and reads and parses it once.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use collie_diagnostics::{Diagnostic, FileId, SourceMap, decode};
use collie_sema::{Loader, SourceModule};
use collie_syntax::{Parsed, ast};

use crate::{EXTENSIONS, Library, LoadOptions, Origin, describe_io_error, identity, read_source};

/// What stands before the names of the library's files in diagnostics.
const LIBRARY_PREFIX: &str = "collie-std";

pub struct Reader<'a> {
    options: &'a LoadOptions<'a>,
    /// Where modules are looked for: the entry file's folder, and then the included ones.
    folders: Vec<&'a Path>,
    /// The paths of the unsaved texts, by their identities.
    unsaved: HashMap<PathBuf, &'a PathBuf>,
    /// The user's modules, by their identities.
    loaded: HashMap<PathBuf, SourceModule>,
    /// The index of the folder in which each of the user's files was found.
    homes: HashMap<FileId, usize>,
    pub files: SourceMap,
    pub origins: Vec<Origin>,
    pub trees: Vec<Rc<ast::Module>>,
    pub diagnostics: Vec<Diagnostic>,
    pub probes: Vec<Probe>,
}

/// A path at which a module was looked for.
pub struct Probe {
    pub path: PathBuf,
    pub identity: PathBuf,
    /// What was read there.
    pub found: Option<FileId>,
}

impl<'a> Reader<'a> {
    pub fn new(entry_folder: &'a Path, options: &'a LoadOptions<'a>) -> Self {
        let included = options.include_folders.iter().map(PathBuf::as_path);
        Self {
            options,
            folders: [entry_folder].into_iter().chain(included).collect(),
            unsaved: unsaved_paths(options.unsaved),
            loaded: HashMap::new(),
            homes: HashMap::new(),
            files: SourceMap::default(),
            origins: Vec::new(),
            trees: Vec::new(),
            diagnostics: Vec::new(),
            probes: Vec::new(),
        }
    }

    pub fn read_entry(&mut self, path: &Path) -> io::Result<SourceModule> {
        self.read(path, 0)
    }

    fn read(&mut self, path: &Path, home: usize) -> io::Result<SourceModule> {
        let identity = identity(path);
        let module = match self.loaded.get(&identity) {
            Some(module) => Ok(module.clone()),
            None => self.parse_user_file(path, &identity, home),
        };
        let found = module.as_ref().ok().map(|module| module.file);
        self.probes.push(Probe { path: path.to_owned(), identity, found });
        module
    }

    fn parse_user_file(
        &mut self,
        path: &Path,
        identity: &Path,
        home: usize,
    ) -> io::Result<SourceModule> {
        let (file, portable_name) = (self.files.next_id(), self.portable_name(path, home));
        // The editor may know the file by another path, through a symbolic link.
        let path = match self.unsaved.get(identity) {
            Some(other) if !self.options.unsaved.contains_key(path) => other,
            _ => path,
        };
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
        let (path, identity) = (path.to_owned(), identity.to_owned());
        let origin = Origin::User { path, identity: identity.clone(), portable_name };
        let module = self.keep(file, origin, parsed);
        self.loaded.insert(identity, module.clone());
        self.homes.insert(file, home);
        Ok(module)
    }

    /// The path below its folder, after the folder's own name if another file has that path too.
    fn portable_name(&self, path: &Path, home: usize) -> String {
        let folder = self.folders[home];
        let name = path.strip_prefix(folder).unwrap_or(path).to_string_lossy();
        let is_taken = |name: &String| {
            let has_it = |origin: &Origin| matches!(origin, Origin::User { portable_name, .. } if portable_name == name);
            self.origins.iter().any(has_it)
        };
        let in_folder = folder.file_name().map(|folder| format!("{}/{name}", folder.display()));
        let mut names = [name.to_string()].into_iter().chain(in_folder);
        names.find(|name| !is_taken(name)).unwrap_or_else(|| format!("{home}/{name}"))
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

    /// The folder in which the importer was found comes first, so that two folders can each have a
    /// `util` of their own.
    fn user(&mut self, importer: FileId, path: &[String]) -> Result<SourceModule, String> {
        let names =
            EXTENSIONS.map(|extension| path.iter().collect::<PathBuf>().with_extension(extension));
        let mut homes: Vec<usize> = (0..self.folders.len()).collect();
        homes.sort_by_key(|home| self.homes.get(&importer) != Some(home));
        for (home, name) in homes.iter().flat_map(|&home| names.iter().map(move |it| (home, it))) {
            let path = self.folders[home].join(name);
            let identity = identity(&path);
            if path.is_file() || self.unsaved.contains_key(&identity) {
                return self.read(&path, home).map_err(|error| {
                    format!("cannot read `{}`: {}", path.display(), describe_io_error(&error))
                });
            }
            self.probes.push(Probe { path, identity, found: None });
        }
        let tried = homes.iter().map(|&home| self.folders[home].join(&names[0]));
        let tried: Vec<_> = tried.map(|path| format!("`{}`", path.display())).collect();
        Err(format!("there is no file {}", tried.join(" or ")))
    }
}

/// The paths of an editor's texts, by their identities.
pub fn unsaved_paths(unsaved: &HashMap<PathBuf, String>) -> HashMap<PathBuf, &PathBuf> {
    let mut paths: Vec<_> = unsaved.keys().collect();
    // If one file is open twice, the choice must be the same each time.
    paths.sort();
    paths.into_iter().map(|path| (identity(path), path)).collect()
}
