//! What the commands do with the pipeline: check, write outputs, or build into the cache.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use collie_codegen::Format;
use collie_link::{Libc, launch_command};

use crate::dependencies::make_rule;
use crate::emit::plan_outputs;
use crate::excerpt::Selection;
use crate::executable::Executable;
use crate::output::{FileKind, Staged, protect_sources};
use crate::pipeline::Pipeline;
use crate::{BuildOptions, Cache, Emit, Error, Key, Result, SourceOptions};

/// What `compile` writes.
#[derive(Clone, Debug, Default)]
pub struct OutputOptions {
    pub path: Option<PathBuf>,
    /// If there are none, the path's extension decides.
    pub kinds: Vec<Emit>,
    /// The functions that listings show. If there are none, they show all.
    pub functions: Vec<String>,
    pub dependency_file: Option<PathBuf>,
}

/// An executable that is ready to run, and is in the cache if there is one.
pub struct CachedProgram<'a> {
    executable: Executable,
    build: &'a BuildOptions,
}

/// Reports errors and warnings. It lowers the program too, which finds endless instantiation.
pub fn check(entry: &Path, source: &SourceOptions, build: &BuildOptions) -> Result<()> {
    let pipeline = Pipeline::load(entry, source)?;
    let outcome =
        pipeline.lower(&pipeline.project.files, build.lowering()).and_then(|mut module| {
            if build.remarks { pipeline.optimise(&mut module, build) } else { Ok(()) }
        });
    pipeline.report_timings();
    outcome
}

/// Writes all the outputs, or leaves them all as they were.
pub fn compile(
    entry: &Path,
    source: &SourceOptions,
    build: &BuildOptions,
    output: &OutputOptions,
) -> Result<()> {
    check_cpu(build)?;
    let plan = plan_outputs(entry, output.path.as_deref(), &output.kinds)?;
    let (kinds, paths): (Vec<Emit>, Vec<&Path>) =
        plan.iter().map(|(kind, path)| (*kind, path.as_path())).unzip();
    let selection = Selection(&output.functions);
    selection.check_kinds(&kinds)?;
    let pipeline = Pipeline::load(entry, source)?;
    let sources = pipeline.project.user_paths();
    let dependency_file = output.dependency_file.as_deref();
    for path in paths.iter().copied().chain(dependency_file) {
        protect_sources(path, &sources)?;
    }
    if let Some(path) = dependency_file.filter(|path| paths.contains(path)) {
        return Err(Error::Usage(format!("`--dep-file` names the output `{}`", path.display())));
    }

    let contents = produce(&pipeline, source, build, &kinds, selection)?;
    let rule = dependency_file.map(|_| make_rule(&paths, &sources)).transpose()?;
    let mut staged = Vec::new();
    for ((kind, path), bytes) in plan.iter().zip(&contents) {
        let kind = if *kind == Emit::Executable { FileKind::Executable } else { FileKind::Data };
        staged.push(Staged::new(path, bytes, kind)?);
    }
    if let Some((path, rule)) = dependency_file.zip(rule.as_ref()) {
        staged.push(Staged::new(path, rule, FileKind::Data)?);
    }
    staged.into_iter().try_for_each(Staged::commit)?;
    pipeline.report_timings();
    Ok(())
}

impl<'a> CachedProgram<'a> {
    /// Reports the program's warnings each time, but generates and links it only if it has changed.
    pub fn build(
        entry: &Path,
        source: &SourceOptions,
        build: &'a BuildOptions,
        cache: &Cache,
    ) -> Result<Self> {
        Self::of(&Pipeline::load(entry, source)?, build, cache)
    }

    pub(crate) fn of(pipeline: &Pipeline, build: &'a BuildOptions, cache: &Cache) -> Result<Self> {
        check_cpu(build)?;
        let mut module = pipeline.lower(&pipeline.project.files, build.lowering())?;
        let linker = pipeline.find_linker(build)?;
        build.target.emulator()?;
        let key = program_key(pipeline, build, linker.libc());
        let cached = may_reuse(build).then(|| cache.path_of(&key)).flatten();
        let executable = match cached.and_then(Executable::cached) {
            Some(executable) => executable,
            None => {
                let build = &build.for_running(&module);
                pipeline.optimise(&mut module, build)?;
                let objects = pipeline.generate_objects(&module, build, cache)?;
                let bytes = pipeline.stage("link", || linker.link(&objects))??;
                match cache.put(&key, &bytes).and_then(Executable::cached) {
                    Some(executable) => executable,
                    None => {
                        let has_sysroot = build.link.effective_sysroot().is_some();
                        Executable::uncached(&bytes, build.target.is_foreign() || has_sysroot)?
                    }
                }
            }
        };
        pipeline.report_timings();
        Ok(Self { executable, build })
    }

    pub fn command(&self) -> Result<Command> {
        Ok(launch_command(self.executable.path(), self.build.target, &self.build.link)?)
    }

    /// Whether this process has to outlive the program, to remove it.
    pub fn needs_removing(&self) -> bool {
        self.executable.needs_removing()
    }
}

/// The bytes of each kind of output, from no more stages than they need.
fn produce(
    pipeline: &Pipeline,
    source: &SourceOptions,
    build: &BuildOptions,
    kinds: &[Emit],
    selection: Selection,
) -> Result<Vec<Vec<u8>>> {
    let project = &pipeline.project;
    let ast = || collie_syntax::outline(&project.entry.tree).into_bytes();
    if kinds == [Emit::Ast] {
        source.reporter.report(&project.diagnostics, &project.files)?;
        return Ok(vec![ast()]);
    }
    // A debugger has to find the sources; without one, nothing needs to know the folder.
    let portable = (!build.debug_info).then(|| project.portable_files());
    let mut lowering = build.lowering();
    // Describing variables holds back inlining, and a listing should show the code that runs.
    lowering.debug_info &= lowering.keeps_variables || kinds != [Emit::Code(Format::Assembly)];
    let mut module = pipeline.lower(portable.as_ref().unwrap_or(&project.files), lowering)?;
    selection.keep_apart(&mut module)?;
    pipeline.optimise(&mut module, build)?;

    let mut formats: Vec<Format> = kinds.iter().filter_map(|kind| kind.format()).collect();
    // LLVM has to go over the whole program anyway, so the executable is made from that too.
    formats.extend(
        (!formats.is_empty() && kinds.contains(&Emit::Executable)).then_some(Format::Object),
    );
    let generated = if formats.is_empty() {
        Vec::new()
    } else {
        pipeline.generate(&module, build, &formats)?
    };
    let code: HashMap<Format, Vec<u8>> = formats.into_iter().zip(generated).collect();
    let content = |kind: &Emit| match kind {
        Emit::Executable => {
            let linker = pipeline.find_linker(build)?;
            let objects = match code.get(&Format::Object) {
                Some(object) => vec![object.clone()],
                None => pipeline.generate_objects(&module, build, &Cache::open())?,
            };
            Ok(pipeline.stage("link", || linker.link(&objects))??)
        }
        Emit::Code(format) => selection.code(*format, &code[format]),
        Emit::Mir => selection.mir(&module),
        Emit::Runtime => Ok(build.target.runtime()?.to_vec()),
        Emit::Ast => Ok(ast()),
    };
    kinds.iter().map(content).collect()
}

fn check_cpu(build: &BuildOptions) -> Result<()> {
    Ok(build
        .cpu
        .as_ref()
        .map_or(Ok(()), |cpu| collie_codegen::check_cpu(build.architecture(), cpu))?)
}

/// Not if the key leaves out something that may have changed, or the user wants to watch the build.
fn may_reuse(build: &BuildOptions) -> bool {
    let has_other_inputs = build.link.has_other_inputs() || build.cpu.as_deref() == Some("native");
    !has_other_inputs && !build.remarks && !build.link.verbose
}

fn program_key(pipeline: &Pipeline, build: &BuildOptions, libc: Libc) -> Key {
    let files = pipeline.project.files.files().map(|(_, file)| (&file.name, file.text()));
    Key::new("program", (build, libc, files.collect::<Vec<_>>()))
}
