//! What has to hold for any input. A breach is a panic, like a fault inside a stage.

use std::collections::HashMap;
use std::path::PathBuf;

use collie_diagnostics::{Diagnostic, FileId, Format, SourceMap, render};
use collie_loader::{Library, LoadOptions, Project};
use collie_lower::{LowerError, LowerOptions};
use collie_optimise::{Level, PassOptions};
use collie_sema::Checker;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// The lexer, the parser, the formatter and the rendering of diagnostics.
    Syntax,
    /// The checker and, for a correct program, lowering and the optimiser with the verifier.
    Checker,
}

impl Target {
    /// Tells whether the text was a correct program.
    pub fn exercise(self, text: &str) -> bool {
        match self {
            Self::Syntax => parse_and_format(text),
            Self::Checker => check_and_lower(text),
        }
    }
}

fn parse_and_format(text: &str) -> bool {
    let mut sources = SourceMap::default();
    let file = sources.add("fuzz.collie", text);
    let parsed = collie_syntax::parse(file, text);
    if has_errors(&parsed.diagnostics, &sources) {
        return false;
    }
    assert!(
        !collie_syntax::outline(&parsed.module).contains(" <error>"),
        "a placeholder has no error"
    );
    let format = |text: &str| collie_format::format(FileId::default(), text);
    let formatted = format(text).expect("the formatter changes the meaning");
    assert!(format(&formatted).as_ref() == Ok(&formatted), "formatting twice gives another text");
    true
}

fn check_and_lower(text: &str) -> bool {
    let entry = PathBuf::from("fuzz.collie");
    let options = LoadOptions {
        library: &Library::embedded(),
        include_folders: &[],
        encoding: None,
        whole_library: false,
        unsaved: &HashMap::from([(entry.clone(), text.to_owned())]),
    };
    let project = Project::load(&entry, &options).expect("the entry file is in memory");
    let mut checker = Checker::check(&project.modules, collie_sema::Options::default());
    let diagnostics = [project.diagnostics.clone(), checker.take_diagnostics()].concat();
    if has_errors(&diagnostics, &project.files) {
        return false;
    }
    let lowered =
        collie_lower::lower(checker.instantiator(), &project.files, LowerOptions::default());
    let late = render(&checker.take_diagnostics(), &project.files, Format::Short, false);
    assert!(late.is_empty(), "the library has a mistake: {late}");
    let mut module = match lowered {
        Ok(module) => module,
        Err(LowerError::Refused(_)) => return false,
        Err(LowerError::Fault(_, message)) => panic!("{message}"),
    };
    let options = PassOptions { level: Level::Speed, verify: true, ..PassOptions::default() };
    if let Err(error) = collie_optimise::prepare(&mut module, &options) {
        panic!("the MIR is not valid after {}: {}", error.after, error.message);
    }
    true
}

/// Also checks that each diagnostic points into its file, and can be shown.
fn has_errors(diagnostics: &[Diagnostic], sources: &SourceMap) -> bool {
    for diagnostic in diagnostics {
        let edits = diagnostic.edits.iter().map(|edit| edit.span);
        for span in edits.chain([diagnostic.span]) {
            let text = sources.file(span.file).text();
            assert!(text.get(span.range()).is_some(), "{} has a broken span", diagnostic.code);
        }
    }
    for format in [Format::Human, Format::Short, Format::Json] {
        assert_eq!(render(diagnostics, sources, format, false).is_empty(), diagnostics.is_empty());
    }
    diagnostics.iter().any(Diagnostic::is_error)
}
