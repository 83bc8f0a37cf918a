//! MIR to LLVM IR to object code.
//!
//! `plan` decides, without LLVM, what is reachable and where each slot lies; `emit` builds an LLVM
//! module; `machine` optimises it and writes it out; `objects` does so part by part for a large
//! program. No rule of the language is decided here.

mod crash;
mod emit;
mod lines;
mod listing;
mod machine;
mod objects;
mod options;
mod pipeline;
mod plan;

use std::time::Instant;

use collie_mir::ir;
use inkwell::context::Context;

pub use crash::report_crash_as;
use emit::Content;
use machine::Machine;
pub use machine::{check_cpu, llvm_version};
pub use objects::{Host, generate_objects};
pub use options::{Architecture, Debugging, Error, Format, Optimization, Options, Output};
use pipeline::Effort;
use plan::Plan;

/// Compiles a module whose reference counts are explicit into each of these formats.
pub fn generate(mir: &ir::Module, options: &Options, formats: &[Format]) -> Result<Output, Error> {
    generate_whole(mir, &Plan::new(mir)?, options, formats)
}

fn generate_whole(
    mir: &ir::Module,
    plan: &Plan,
    options: &Options,
    formats: &[Format],
) -> Result<Output, Error> {
    let mut timings = Vec::new();
    let mut start = Instant::now();
    let mut finish_step = |name| {
        timings.push((name, start.elapsed()));
        start = Instant::now();
    };

    let machine = Machine::new(options, Effort::for_whole_program(options.optimization))?;
    let context = Context::create();
    if formats.iter().all(|&format| format == Format::Object) {
        machine::discard_value_names(&context);
    }
    let (module, _) = emit::module(mir, plan, Content::Whole, options, &machine, &context)?;
    finish_step("llvm-ir");

    machine.optimise(&module)?;
    finish_step("llvm-optimise");

    let mut files = machine.write(&module, formats)?;
    if let Some(Debugging { sources }) = &options.debug {
        for (file, _) in files.iter_mut().zip(formats).filter(|(_, it)| **it == Format::Assembly) {
            let assembly = String::from_utf8_lossy(file);
            *file =
                listing::quote_sources(&assembly, options.architecture, &mir.files, sources).into();
        }
    }
    finish_step("llvm-emit");
    Ok(Output { files, timings })
}
