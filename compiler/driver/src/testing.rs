//! Builds the `@test` functions of a file into one executable, which runs one of them each time
//! that it is started. So no failure, exit or stack overflow can affect another test.

use std::collections::HashMap;
use std::path::Path;
use std::process::Stdio;

use collie_loader::Project;
use collie_syntax::ast::{DeclarationKind, Statement, StatementKind};

use crate::pipeline::Pipeline;
use crate::{BuildOptions, Cache, CachedProgram, Error, Result, SourceOptions};

/// The variable of the environment that names the test to run.
const SELECTOR: &str = "COLLIE_TEST";
/// Written after a test, to tell its end from an early `Sys.exit(0)`.
const END_MARK: &str = "<end of test>\n";

pub struct TestFile<'a> {
    pub tests: Vec<Test>,
    path: &'a Path,
    pipeline: Pipeline<'a>,
    source: &'a SourceOptions,
}

pub struct Test {
    pub name: String,
    /// `file:line:column`
    pub location: String,
}

impl<'a> TestFile<'a> {
    pub fn load(path: &'a Path, source: &'a SourceOptions) -> Result<Self> {
        let pipeline = Pipeline::load(path, source)?;
        let project = &pipeline.project;
        let tests =
            project.entry.tree.statements.iter().filter_map(|it| as_test(it, project)).collect();
        // A mistake of syntax may have hidden a test.
        if project.files.file(project.entry.file).text().contains("@test")
            && project.diagnostics.iter().any(|it| it.is_error())
        {
            source.reporter.report(&project.diagnostics, &project.files)?;
        }
        Ok(Self { tests, path, pipeline, source })
    }

    /// The file's own top-level code runs before each test, and its `main` does not.
    pub fn build<'b>(&self, build: &'b BuildOptions, cache: &Cache) -> Result<CachedProgram<'b>> {
        let project = &self.pipeline.project;
        // Checked alone first, so that no diagnostic can point into the code that is added.
        self.pipeline.lower(&project.files, Default::default())?;
        let mut text = project.files.file(project.entry.file).text().to_owned();
        text += "\n;\nusing Collie.Sys as __testing;\n";
        for Test { name, .. } in &self.tests {
            text += &format!("if (__testing.Sys.env({SELECTOR:?}) == \"{name}\") {name}();\n");
        }
        text += &format!("printError({:?});\n", END_MARK.trim_end());
        let mut source = self.source.clone();
        source.reporter.hides_warnings = true;
        let unsaved = HashMap::from([(self.path.to_owned(), text)]);
        CachedProgram::of(&Pipeline::load_with(self.path, &unsaved, &source)?, build, cache)
    }
}

impl Test {
    /// Gives all that the test wrote if it failed, and nothing if it passed.
    pub fn run(&self, program: &CachedProgram) -> Result<Option<String>> {
        let mut command = program.command()?;
        let finished = command.env(SELECTOR, &self.name).stdin(Stdio::null()).output();
        let finished =
            finished.map_err(|error| Error::io("run", Path::new(command.get_program()), &error))?;
        let errors = String::from_utf8_lossy(&finished.stderr);
        let has_ended = errors.contains(END_MARK);
        if has_ended && finished.status.success() {
            return Ok(None);
        }
        let mut report = String::from_utf8_lossy(&finished.stdout).into_owned();
        if !report.is_empty() && !report.ends_with('\n') {
            report.push('\n');
        }
        report += &errors.replace(END_MARK, "");
        if finished.status.code() != Some(1) || errors.is_empty() {
            report +=
                &format!("the program stopped before the end of the test ({})\n", finished.status);
        }
        Ok(Some(report))
    }
}

fn as_test(statement: &Statement, project: &Project) -> Option<Test> {
    let StatementKind::Declaration(declaration) = &statement.kind else { return None };
    let DeclarationKind::Function(function) = &declaration.kind else { return None };
    declaration.attributes.annotation("test")?;
    Some(Test {
        name: function.name.text.clone(),
        location: project.files.location(function.name.span),
    })
}
