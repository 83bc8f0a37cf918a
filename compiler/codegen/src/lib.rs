//! MIR to LLVM IR to object code.
//!
//! `plan` decides, without LLVM, what is reachable and where each slot lies; `emit` builds the
//! LLVM module; `machine` optimises it and writes it out. No rule of the language is decided here.

mod crash;
mod emit;
mod listing;
mod machine;
mod options;
mod plan;
mod threads;

use std::time::Instant;

use collie_mir::ir;
use inkwell::context::Context;

pub use crash::report_crash_as;
use machine::Machine;
pub use machine::{check_cpu, llvm_version};
pub use options::{Architecture, Debugging, Error, Format, Optimization, Options, Output};
use plan::{Part, Plan};

/// Compiles a module whose reference counts are explicit into each of these formats.
pub fn generate(mir: &ir::Module, options: &Options, formats: &[Format]) -> Result<Output, Error> {
    let plan = Plan::new(mir)?;
    generate_part(mir, &plan, &plan.whole(), options, formats)
}

/// Compiles a module into objects that are linked together: a large one on several threads.
pub fn generate_objects(mir: &ir::Module, options: &Options) -> Result<Output, Error> {
    let start = Instant::now();
    let plan = Plan::new(mir)?;
    let parts = if options.debug.is_some() { vec![plan.whole()] } else { plan.parts(mir) };
    let generate = |part: &Part| generate_part(mir, &plan, part, options, &[Format::Object]);
    if let [whole] = &parts[..] {
        return generate(whole);
    }
    let outputs = threads::map(&parts, generate).into_iter();
    let files = outputs.map(|output| Ok(output?.files.concat())).collect::<Result<_, Error>>()?;
    Ok(Output { files, timings: vec![("llvm", start.elapsed())] })
}

fn generate_part(
    mir: &ir::Module,
    plan: &Plan,
    part: &Part,
    options: &Options,
    formats: &[Format],
) -> Result<Output, Error> {
    let mut timings = Vec::new();
    let mut start = Instant::now();
    let mut finish_step = |name| {
        timings.push((name, start.elapsed()));
        start = Instant::now();
    };

    let machine = Machine::new(options)?;
    let context = Context::create();
    if formats.iter().all(|&format| format == Format::Object) {
        machine::discard_value_names(&context);
    }
    let module = machine.create_module(&context, mir.files.first().map_or("", String::as_str));
    emit::program(mir, plan, part, options, &machine, &context, &module);
    if options.verify {
        module.verify()?;
    }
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
