//! What the commands do with the pipeline: check, write outputs, or build into the cache.

use std::collections::HashMap;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use collie_codegen::Format;
use xxhash_rust::xxh3::Xxh3;

use crate::emit::{make_rule, plan_outputs};
use crate::launch::launch_command;
use crate::output::{FileKind, Staged, protect_sources};
use crate::pipeline::Pipeline;
use crate::{BuildOptions, Cache, Emit, Error, Result, SourceOptions};

/// What `compile` writes.
#[derive(Clone, Debug, Default)]
pub struct OutputOptions {
    pub path: Option<PathBuf>,
    /// If there are none, the path's extension decides.
    pub kinds: Vec<Emit>,
    pub dependency_file: Option<PathBuf>,
}

/// An executable in the cache.
pub struct CachedProgram<'a> {
    path: PathBuf,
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
    let pipeline = Pipeline::load(entry, source)?;
    let sources = pipeline.project.user_paths();
    let dependency_file = output.dependency_file.as_deref();
    for path in paths.iter().copied().chain(dependency_file) {
        protect_sources(path, &sources)?;
    }
    if let Some(path) = dependency_file.filter(|path| paths.contains(path)) {
        return Err(Error::Usage(format!("`--dep-file` names the output `{}`", path.display())));
    }

    let contents = produce(&pipeline, source, build, &kinds)?;
    let rule = make_rule(&paths, &sources);
    let mut staged = Vec::new();
    for ((kind, path), bytes) in plan.iter().zip(&contents) {
        let kind = if *kind == Emit::Executable { FileKind::Executable } else { FileKind::Data };
        staged.push(Staged::new(path, bytes, kind)?);
    }
    if let Some(path) = dependency_file {
        staged.push(Staged::new(path, &rule, FileKind::Data)?);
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
        let name = cache_name(pipeline, build);
        let path = match cache.find(&name).filter(|_| may_reuse(build)) {
            Some(path) => path,
            None => {
                pipeline.optimise(&mut module, build)?;
                let objects = pipeline.generate_objects(&module, build)?;
                let executable = pipeline.stage("link", || linker.link(&objects, cache))??;
                cache.insert(&name, &executable, FileKind::Executable)?
            }
        };
        pipeline.report_timings();
        Ok(Self { path, build })
    }

    pub fn command(&self) -> Result<Command> {
        launch_command(&self.path, self.build.target, &self.build.link)
    }
}

/// The bytes of each kind of output, from no more stages than they need.
fn produce(
    pipeline: &Pipeline,
    source: &SourceOptions,
    build: &BuildOptions,
    kinds: &[Emit],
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
    pipeline.optimise(&mut module, build)?;

    let mut formats: Vec<Format> = kinds.iter().filter_map(|kind| kind.format()).collect();
    formats.dedup();
    let generated = if formats.is_empty() {
        Vec::new()
    } else {
        pipeline.generate(&module, build, &formats)?
    };
    let code: HashMap<Format, Vec<u8>> = formats.into_iter().zip(generated).collect();
    let content = |kind: &Emit| match kind {
        Emit::Executable => {
            let linker = pipeline.find_linker(build)?;
            let objects = pipeline.generate_objects(&module, build)?;
            pipeline.stage("link", || linker.link(&objects, &Cache::open()?))?
        }
        Emit::Code(format) => Ok(code[format].clone()),
        Emit::Mir => Ok(module.to_string().into_bytes()),
        Emit::Runtime => Ok(build.target.runtime()?.bytes.to_vec()),
        Emit::Ast => Ok(ast()),
    };
    kinds.iter().map(content).collect()
}

fn check_cpu(build: &BuildOptions) -> Result<()> {
    Ok(build.cpu.as_ref().map_or(Ok(()), |cpu| collie_codegen::check_cpu(build.target.0, cpu))?)
}

/// Not if the key leaves out something that may have changed, or the user wants to watch the build.
fn may_reuse(build: &BuildOptions) -> bool {
    let link = &build.link;
    let has_other_inputs = !link.libraries.is_empty()
        || link.linker.is_some()
        || link.sysroot.is_some()
        || build.cpu.as_deref() == Some("native");
    !has_other_inputs && !build.remarks && !link.verbose
}

fn cache_name(pipeline: &Pipeline, build: &BuildOptions) -> String {
    let mut hasher = Xxh3::new();
    let compiler = env::current_exe().and_then(fs::metadata).ok();
    let compiler = compiler.map(|file| (file.len(), file.modified().ok()));
    (env!("CARGO_PKG_VERSION"), compiler, build).hash(&mut hasher);
    for (_, file) in pipeline.project.files.files() {
        (&file.name, file.text()).hash(&mut hasher);
    }
    format!("program-{:032x}", hasher.digest128())
}
