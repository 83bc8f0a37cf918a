//! Tests of the checker alone. What programs compute is tested in the top-level `tests/`.

mod library;
mod limits;
mod mistakes;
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

/// Checks the text as `main.collie`, on a stack as large as the compiler's.
fn check_with(text: &str, options: Options) -> Checked {
    let run = || {
        let path = Path::new("main.collie");
        let unsaved = HashMap::from([(PathBuf::from(path), text.to_owned())]);
        let load_options = LoadOptions {
            library: &Library::embedded(),
            include_folders: &[],
            encoding: None,
            whole_library: options.whole_library,
            unsaved: &unsaved,
        };
        let Project { files, modules, mut diagnostics, .. } =
            Project::load(path, &load_options).unwrap();
        diagnostics.extend(Checker::check(&modules, options).take_diagnostics());
        Checked { diagnostics, files }
    };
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
