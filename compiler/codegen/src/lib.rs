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

    let files = match options.debug.as_ref().filter(|_| formats.contains(&Format::Assembly)) {
        None => machine.write(&module, formats)?,
        Some(Debugging { sources, is_for_listing }) => {
            let plain = machine.write(&module, &[Format::Assembly])?.concat();
            let plain = String::from_utf8_lossy(&plain);
            let mut assembly =
                listing::quote_sources(&plain, options.architecture, &mir.files, sources);
            if *is_for_listing {
                assembly = listing::without_dwarf(&assembly);
                module.strip_debug_info();
            }
            let is_assembly = |format: &Format| *format == Format::Assembly;
            let others: Vec<_> = formats.iter().copied().filter(|it| !is_assembly(it)).collect();
            let mut files = machine.write(&module, &others)?;
            for (index, _) in formats.iter().enumerate().filter(|(_, it)| is_assembly(it)) {
                files.insert(index, assembly.clone().into());
            }
            files
        }
    };
    finish_step("llvm-emit");
    Ok(Output { files, timings })
}
