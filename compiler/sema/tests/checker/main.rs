//! Tests of the checker alone. What programs compute is tested in the top-level `tests/`.

mod library;
mod limits;
mod mistakes;
mod reuse;
mod warnings;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use collie_diagnostics::{Diagnostic, SourceMap};
use collie_loader::{Library, LoadOptions, Project};
use collie_sema::{Checker, Options};

struct Checked {
    diagnostics: Vec<Diagnostic>,
    files: SourceMap,
}

fn check(text: &str) -> Checked {
    check_with(text, Options::default())
}

fn check_with(text: &str, options: Options) -> Checked {
    on_large_stack(|| {
        let Project { files, modules, mut diagnostics, .. } = load(&[("main", text)], options);
        diagnostics.extend(Checker::check(&modules, options).take_diagnostics());
        Checked { diagnostics, files }
    })
}

/// Takes modules by their names. The entry file is `main`.
fn load(modules: &[(&str, &str)], options: Options) -> Project {
    let file =
        |&(name, text): &(&str, &str)| (PathBuf::from(format!("{name}.collie")), text.into());
    let unsaved: HashMap<PathBuf, String> = modules.iter().map(file).collect();
    let load_options = LoadOptions {
        library: &Library::embedded(),
        include_folders: &[],
        encoding: None,
        whole_library: options.whole_library,
        unsaved: &unsaved,
    };
    Project::load(Path::new("main.collie"), &load_options).unwrap()
}

/// As large as the compiler's.
fn on_large_stack<R: Send>(run: impl FnOnce() -> R + Send) -> R {
    let thread = std::thread::Builder::new().stack_size(collie_syntax::STACK_SIZE);
    std::thread::scope(|scope| thread.spawn_scoped(scope, run).unwrap().join().unwrap())
}

impl Checked {
    fn errors(&self) -> Vec<String> {
        let errors = self.diagnostics.iter().filter(|it| it.is_error());
        errors
            .map(|it| format!("{}: {}: {}", self.files.location(it.span), it.code, it.message))
            .collect()
    }
}
