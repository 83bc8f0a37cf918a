//! The stages of one compilation, from a path to code in memory.

use std::cell::RefCell;
use std::collections::HashMap;
use std::env;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use collie_codegen::{Debugging, Format, Optimization};
use collie_diagnostics::{Severity, SourceMap};
use collie_link::Linker;
use collie_loader::{Library, LoadOptions, Origin, Project};
use collie_lower::{LowerError, LowerOptions};
use collie_mir::ir::{Module, Position};
use collie_optimise::{Level, PassOptions};
use collie_sema::Checker;
use collie_syntax::ast::{DeclarationKind, Statement, StatementKind};

use crate::fault::{guard, internal_error};
use crate::host::Host;
use crate::output::print_error;
use crate::progress::Progress;
use crate::{BuildOptions, Cache, Error, Result, SourceOptions};

pub struct Pipeline<'a> {
    pub project: Project,
    options: &'a SourceOptions,
    timings: RefCell<Vec<(&'static str, Duration)>>,
    progress: Progress,
}

impl<'a> Pipeline<'a> {
    /// Reads and parses a program.
    pub fn load(entry: &Path, options: &'a SourceOptions) -> Result<Self> {
        Self::load_with(entry, &HashMap::new(), options)
    }

    /// Takes these texts in place of the files at their paths.
    pub fn load_with(
        entry: &Path,
        unsaved: &HashMap<PathBuf, String>,
        options: &'a SourceOptions,
    ) -> Result<Self> {
        let start = Instant::now();
        let load_options = LoadOptions {
            library: &Library::from_environment().map_err(Error::Failed)?,
            include_folders: &options.include_folders,
            encoding: options.encoding,
            whole_library: options.check_library,
            unsaved,
        };
        let mut entry_only = SourceMap::default();
        entry_only.add(entry.to_string_lossy(), "");
        let project = guard("parse", &entry_only, || Project::load(entry, &load_options))?
            .map_err(|error| Error::io("read", entry, &error))?;
        let progress = Progress::new(options.reporter.shows_progress, start);
        Ok(Self { project, options, timings: vec![("parse", start.elapsed())].into(), progress })
    }

    /// Checks and lowers the program, and reports its diagnostics. The names in `files` are those
    /// that it will know its sources by.
    pub fn lower(&self, files: &SourceMap, options: LowerOptions) -> Result<Module> {
        let checking = collie_sema::Options {
            whole_library: self.options.check_library,
            ..Default::default()
        };
        let mut checker =
            self.stage("check", || Checker::check(&self.project.modules, checking))?;
        let mut diagnostics = self.project.diagnostics.clone();
        diagnostics.extend(checker.take_diagnostics());
        let mut outcome = Err(Error::Reported);
        if !diagnostics.iter().any(|diagnostic| diagnostic.is_error()) {
            let lowered =
                self.stage("lower", || collie_lower::lower(checker.instantiator(), files, options));
            // The library is checked as it is reached, and an error there explains what follows.
            diagnostics.extend(checker.take_diagnostics());
            match lowered {
                Ok(Ok(module)) => outcome = Ok(module),
                Ok(Err(LowerError::Refused(error))) => diagnostics.push(*error),
                Ok(Err(LowerError::Fault(span, message))) => {
                    let place = self.project.files.location(span);
                    outcome = Err(internal_error("lower", Some(&place), &message));
                }
                Err(fault) => outcome = Err(fault),
            }
        }
        self.options.reporter.report(&diagnostics, &self.project.files).and(outcome)
    }

    pub fn optimise(&self, module: &mut Module, build: &BuildOptions) -> Result<()> {
        let options = PassOptions {
            level: match build.optimization {
                Optimization::O0 => Level::None,
                Optimization::O1 => Level::Quick,
                Optimization::Os => Level::Size,
                Optimization::O2 | Optimization::O3 => Level::Speed,
            },
            disabled: build.disabled_passes.clone(),
            verify: build.verify,
            remarks: build.remarks,
            jobs: crate::host::jobs(self.options.jobs),
        };
        let prepare = || collie_optimise::prepare(module, &options);
        let prepared = self.progress.during("optimising", || self.stage("optimise", prepare))?;
        let remarks = prepared.map_err(|error| {
            let mut message = format!("the MIR is not valid: {}", error.message);
            if env::var_os("COLLIE_BACKTRACE").is_some() {
                message += &format!("\n{}", error.listing);
            }
            internal_error(error.after, self.location(error.position).as_deref(), &message)
        })?;
        if !build.check_leaks {
            collie_optimise::keep_heap_at_exit(module);
        }
        for remark in remarks {
            if let Some(file) = self.file_name(remark.position) {
                self.options.reporter.report_remark(file, &remark);
            }
        }
        Ok(())
    }

    /// The bytes of each format, in their order.
    pub fn generate(
        &self,
        module: &Module,
        build: &BuildOptions,
        formats: &[Format],
    ) -> Result<Vec<Vec<u8>>> {
        let has_listing = formats.contains(&Format::Assembly);
        self.run_codegen(build, |options| {
            let for_listing = || has_listing.then(|| self.debugging(true));
            let options = collie_codegen::Options {
                debug: options.debug.clone().or_else(for_listing),
                ..options.clone()
            };
            collie_codegen::generate(module, &options, formats)
        })
    }

    /// The objects of an executable.
    pub fn generate_objects(
        &self,
        module: &Module,
        build: &BuildOptions,
        cache: &Cache,
    ) -> Result<Vec<Vec<u8>>> {
        let host = Host { jobs: self.options.jobs, cache, progress: &self.progress };
        self.run_codegen(build, |options| collie_codegen::generate_objects(module, options, &host))
    }

    fn run_codegen(
        &self,
        build: &BuildOptions,
        generate: impl FnOnce(
            &collie_codegen::Options,
        )
            -> std::result::Result<collie_codegen::Output, collie_codegen::Error>,
    ) -> Result<Vec<Vec<u8>>> {
        let files = &self.project.files;
        let options = collie_codegen::Options {
            architecture: build.architecture(),
            cpu: build.cpu.clone(),
            optimization: build.optimization,
            check_leaks: build.check_leaks,
            stack_size: build.stack_size,
            verify: build.verify,
            debug: build.debug_info.then(|| self.debugging(false)),
        };
        let generate = || guard("codegen", files, || generate(&options));
        let output = self.progress.during("compiling", generate)??;
        self.timings.borrow_mut().extend(output.timings);
        Ok(output.files)
    }

    fn debugging(&self, is_for_listing: bool) -> Debugging {
        let sources = self.project.files.files().map(|(_, file)| file.text().to_owned());
        Debugging { sources: sources.collect(), is_for_listing }
    }

    /// Warns of a sysroot that the toolchain would quietly pass over.
    pub fn find_linker<'b>(&self, build: &'b BuildOptions) -> Result<Linker<'b>> {
        let linker = Linker::choose(build.target, &build.link, self.declares_c())?;
        if let Some(root) = linker.unused_sysroot() {
            let message = format!(
                "the sysroot `{}` has no C library for {} (no `crt1.o`), so the toolchain's own is used",
                root.display(),
                build.target
            );
            self.options.reporter.report_unplaced(Severity::Warning, &message);
        }
        Ok(linker)
    }

    /// Whether any of the user's files has an `extern`.
    fn declares_c(&self) -> bool {
        let is_extern = |statement: &Statement| match &statement.kind {
            StatementKind::Declaration(declaration) => {
                matches!(&declaration.kind, DeclarationKind::Function(it) if it.linkage.is_some())
            }
            _ => false,
        };
        let files = self.project.origins.iter().zip(&self.project.trees);
        let mut own = files.filter(|(origin, _)| matches!(origin, Origin::User { .. }));
        own.any(|(_, tree)| tree.statements.iter().any(is_extern))
    }

    /// Times a stage, and reports a panic in it.
    pub fn stage<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> Result<T> {
        let start = Instant::now();
        let outcome = guard(name, &self.project.files, work);
        self.timings.borrow_mut().push((name, start.elapsed()));
        outcome
    }

    /// Shows the time of each stage, if that was asked for.
    pub fn report_timings(&self) {
        if self.options.timings {
            let timings = self.timings.borrow();
            let total = ("total", timings.iter().map(|(_, time)| time).sum());
            for (name, time) in timings.iter().chain([&total]) {
                print_error(&format!("{name:<16}{:>9.1} ms\n", time.as_secs_f64() * 1000.0));
            }
        }
    }

    fn location(&self, position: Position) -> Option<String> {
        Some(format!("{}:{}:{}", self.file_name(position)?, position.line, position.column))
    }

    fn file_name(&self, position: Position) -> Option<&str> {
        let (_, file) = self.project.files.files().nth(position.file as usize)?;
        (position.line != 0).then_some(&file.name)
    }
}
