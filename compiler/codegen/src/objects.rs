//! Compiles a large program in parts, side by side, and reuses the object code of earlier builds.
//!
//! Every build makes the LLVM IR of every part, which is cheap. An object is then compiled from the
//! part's bitcode and the machine's settings alone, and those same bytes are its key. So a stale
//! object cannot be found, and a cached build gives the bytes of a cold one, whatever has been
//! edited. The rest is about making few keys change: see `plan::parts`, `emit::imports` and
//! `lines`.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use collie_mir::ir;
use collie_mir::threads;
use inkwell::context::Context;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::Module;

use crate::emit::{self, Content, Imports};
use crate::lines::Lines;
use crate::machine::{Machine, discard_value_names};
use crate::pipeline::Effort;
use crate::plan::{Heat, Plan};
use crate::{Error, Format, Options, Output, generate_whole};

/// What the caller lends to a build. None of it affects the bytes that come out.
pub trait Host: Sync {
    /// How many threads may work.
    fn jobs(&self) -> usize;
    /// The object that this very compiler has made from these inputs, if it was kept.
    fn find(&self, inputs: &[u8]) -> Option<Vec<u8>>;
    fn keep(&self, inputs: &[u8], object: &[u8]);
    /// So many of the parts that have to be compiled are done.
    fn report(&self, done: usize, total: usize);
}

/// Compiles a module into objects that are linked together.
pub fn generate_objects(
    mir: &ir::Module,
    options: &Options,
    host: &dyn Host,
) -> Result<Output, Error> {
    let start = Instant::now();
    let plan = Plan::new(mir)?;
    let Some(parts) = plan.parts(mir, options.optimization) else {
        return generate_whole(mir, &plan, options, &[Format::Object]);
    };
    let prepare = |content: Content<'_>, effort| Job::new(mir, &plan, content, options, effort);
    let prepared = threads::map(host.jobs(), &parts, |part| {
        let functions = part.functions.iter().map(|&index| &mir.functions[plan.functions[index].0]);
        let lines = options.debug.as_ref().and_then(|_| Lines::of(functions));
        let (job, imports) = prepare(Content::Code(part, lines.as_ref()), part.effort)?;
        Ok::<_, Error>((Job { lines, ..job }, imports))
    });
    let (mut jobs, imports): (Vec<_>, Vec<_>) = prepared.into_iter().collect::<Result<_, _>>()?;
    let effort = Effort::for_code(Heat::Looping, options.optimization).min(Effort::Medium);
    jobs.push(prepare(Content::Data(&imports), effort)?.0);
    let mut objects = threads::map(host.jobs(), &jobs, |job| host.find(&job.inputs));
    let planning = start.elapsed();

    // The longest go first, so that no thread is left alone with one at the end.
    let mut missing: Vec<_> = (0..jobs.len()).filter(|&index| objects[index].is_none()).collect();
    missing.sort_by_key(|&index| Reverse((jobs[index].effort, jobs[index].inputs.len())));
    let done = AtomicUsize::new(0);
    let compiled = threads::map(host.jobs(), &missing, |&index| {
        let object = jobs[index].compile(options)?;
        host.keep(&jobs[index].inputs, &object);
        host.report(done.fetch_add(1, Ordering::Relaxed) + 1, missing.len());
        Ok::<_, Error>(object)
    });
    for (index, object) in missing.into_iter().zip(compiled) {
        objects[index] = Some(object?);
    }
    let mut files: Vec<_> = objects.into_iter().flatten().collect();
    for (job, object) in jobs.iter().zip(&mut files) {
        job.lines.iter().try_for_each(|lines| lines.restore(object))?;
    }
    Ok(Output { files, timings: vec![("llvm-ir", planning), ("llvm", start.elapsed() - planning)] })
}

/// One part, ready to be compiled.
struct Job {
    effort: Effort,
    /// The bitcode, and then the machine's settings.
    inputs: Vec<u8>,
    bitcode_length: usize,
    lines: Option<Lines>,
}

impl Job {
    fn new(
        mir: &ir::Module,
        plan: &Plan,
        content: Content<'_>,
        options: &Options,
        effort: Effort,
    ) -> Result<(Job, Imports), Error> {
        let (machine, context) = (Machine::new(options, effort)?, Context::create());
        discard_value_names(&context);
        let (module, imports) = emit::module(mir, plan, content, options, &machine, &context)?;
        let mut inputs = machine.write(&module, &[Format::Bitcode])?.concat();
        let bitcode_length = inputs.len();
        inputs.extend(machine.settings().bytes());
        Ok((Job { effort, inputs, bitcode_length, lines: None }, imports))
    }

    fn compile(&self, options: &Options) -> Result<Vec<u8>, Error> {
        let (machine, context) = (Machine::new(options, self.effort)?, Context::create());
        discard_value_names(&context);
        let bitcode = &self.inputs[..self.bitcode_length];
        let buffer = MemoryBuffer::create_from_memory_range_copy(bitcode, "part");
        let module = Module::parse_bitcode_from_buffer(&buffer, &context)?;
        machine.optimise(&module)?;
        Ok(machine.write(&module, &[Format::Object])?.concat())
    }
}
