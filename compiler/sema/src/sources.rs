//! Follows `using` statements to find all modules of a program.

use std::rc::Rc;

use collie_diagnostics::{Diagnostic, FileId, Span};
use collie_syntax::ast;
use rustc_hash::FxHashMap;

use crate::{codes, suggest};

/// A parsed file.
#[derive(Clone)]
pub struct SourceModule {
    pub file: FileId,
    pub tree: Rc<ast::Module>,
}

/// Reads and parses files, and keeps their syntax errors.
pub trait Loader {
    /// The files that are always in scope.
    fn prelude(&mut self) -> Vec<SourceModule>;
    /// The files of the module `Collie.name`: none if there is no such module.
    fn standard(&mut self, name: &str) -> Vec<SourceModule>;
    fn standard_names(&self) -> Vec<String>;
    /// A user's module, with the same id for the same file, or a line on where it was looked for.
    fn user(&mut self, importer: FileId, path: &[String]) -> Result<SourceModule, String>;
}

/// The modules of a program: the prelude first, each after its imports, and the entry file last.
pub struct Sources {
    pub(crate) modules: Vec<Module>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

pub(crate) type ModuleId = usize;
pub(crate) const PRELUDE: ModuleId = 0;

pub(crate) struct Module {
    pub name: String,
    pub in_library: bool,
    pub files: Vec<SourceModule>,
    pub imports: Vec<Import>,
}

pub(crate) struct Import {
    /// Absent if it could not be loaded.
    pub target: Option<ModuleId>,
    pub alias: Option<String>,
    pub span: Span,
}

impl Sources {
    /// Loads the prelude and whatever the entry file imports.
    pub fn gather(entry: SourceModule, loader: &mut dyn Loader) -> Self {
        Self::gather_with(entry, loader, &[])
    }

    /// Also loads the standard modules that nothing imports.
    pub fn gather_whole_library(entry: SourceModule, loader: &mut dyn Loader) -> Self {
        let names = loader.standard_names();
        Self::gather_with(entry, loader, &names)
    }

    /// Each `using` statement that could be followed, with the first file of its module.
    pub fn imports(&self) -> impl Iterator<Item = (Span, FileId)> {
        let imports = self.modules.iter().flat_map(|module| &module.imports);
        imports.filter_map(|it| Some((it.span, self.modules[it.target?].files.first()?.file)))
    }

    fn gather_with(entry: SourceModule, loader: &mut dyn Loader, standard: &[String]) -> Self {
        let files = loader.prelude();
        let prelude =
            Module { name: "Collie".into(), in_library: true, files, imports: Vec::new() };
        let mut gatherer = Gatherer {
            loader,
            sources: Sources { modules: vec![prelude], diagnostics: Vec::new() },
            by_file: FxHashMap::default(),
            open: Vec::new(),
        };
        for name in standard {
            gatherer.standard(name);
        }
        gatherer.user("main".into(), entry);
        gatherer.sources
    }
}

impl Module {
    pub fn statements(&self) -> impl Iterator<Item = &ast::Statement> {
        self.files.iter().flat_map(|file| &file.tree.statements)
    }
}

struct Gatherer<'l> {
    loader: &'l mut dyn Loader,
    sources: Sources,
    by_file: FxHashMap<FileId, ModuleId>,
    /// The chain of the user's modules whose imports are being followed.
    open: Vec<(FileId, String)>,
}

impl Gatherer<'_> {
    fn add(&mut self, name: String, files: Vec<SourceModule>, in_library: bool) -> ModuleId {
        let mut imports = Vec::new();
        for statement in files.iter().flat_map(|file| &file.tree.statements) {
            if let ast::StatementKind::Using { path, alias } = &statement.kind {
                let target = self.import(path, statement.span);
                let alias = alias.as_ref().map(|alias| alias.text.clone());
                imports.push(Import { target, alias, span: statement.span });
            }
        }
        self.sources.modules.push(Module { name, in_library, files, imports });
        self.sources.modules.len() - 1
    }

    fn user(&mut self, name: String, source: SourceModule) -> ModuleId {
        let file = source.file;
        if let Some(&known) = self.by_file.get(&file) {
            return known;
        }
        self.open.push((file, name.clone()));
        let id = self.add(name, vec![source], false);
        self.open.pop();
        self.by_file.insert(file, id);
        id
    }

    fn standard(&mut self, name: &str) -> Option<ModuleId> {
        let full_name = format!("Collie.{name}");
        let is_it = |module: &Module| module.in_library && module.name == full_name;
        if let Some(known) = self.sources.modules.iter().position(is_it) {
            return Some(known);
        }
        let files = self.loader.standard(name);
        (!files.is_empty()).then(|| self.add(full_name, files, true))
    }

    fn import(&mut self, path: &[ast::Name], statement: Span) -> Option<ModuleId> {
        if path.iter().any(|part| part.text.is_empty()) {
            return None;
        }
        let span = path.first()?.span.to(path.last()?.span);
        let parts: Vec<String> = path.iter().map(|part| part.text.clone()).collect();
        let name = parts.join(".");
        let searched = match parts.as_slice() {
            [first, module] if first == "Collie" => match self.standard(module) {
                Some(id) => return Some(id),
                None => None,
            },
            _ => match self.loader.user(statement.file, &parts) {
                Ok(source) if self.reports_cycle(source.file, &name, statement) => return None,
                Ok(source) => return Some(self.user(name, source)),
                Err(searched) => Some(searched),
            },
        };
        let names = self.loader.standard_names();
        let mut error =
            Diagnostic::new(codes::UNKNOWN_MODULE, span, format!("there is no module `{name}`"));
        error.notes.extend(searched);
        let similar = suggest::closest(parts.last()?, names.iter().map(String::as_str));
        self.sources.diagnostics.push(match similar {
            Some(similar) => suggest::did_you_mean(error, span, &format!("Collie.{similar}")),
            None if matches!(parts[0].as_str(), "Collie" | "System" | "java") => error.with_hint(
                format!("the standard modules are `Collie.` followed by {}", names.join(", ")),
            ),
            None => error,
        });
        None
    }

    fn reports_cycle(&mut self, file: FileId, name: &str, span: Span) -> bool {
        let Some(start) = self.open.iter().position(|&(open, _)| open == file) else {
            return false;
        };
        let between = self.open[start + 1..].iter().map(|(_, name)| name.as_str());
        let chain: Vec<&str> = [name].into_iter().chain(between).chain([name]).collect();
        let message = format!("modules import each other in a cycle: {}", chain.join(" -> "));
        self.sources.diagnostics.push(
            Diagnostic::new(codes::IMPORT_CYCLE, span, message)
                .with_hint("move what they share into a module that imports none of them"),
        );
        true
    }
}
