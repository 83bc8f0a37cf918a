//! Builds the LLVM module of a program.
//!
//! A [`Unit`] holds what belongs to the whole module. A [`code::Code`] appends instructions to one
//! LLVM function, and knows how values and objects are represented. A [`body::Body`] walks one
//! MIR function, and has the `Code` build each of its instructions.

mod alias;
mod body;
mod code;
mod compact;
mod counts;
mod data;
mod debug;
mod decimals;
mod externs;
mod functions;
mod lists;
mod memory;
mod numbers;
mod paths;
mod scalars;
mod shortcuts;
mod tagged;
mod terminators;
mod value;

use std::cell::RefCell;

use collie_mir::ir;
use inkwell::GlobalVisibility;
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::values::{MetadataValue, PointerValue};
use rustc_hash::FxHashMap;

use crate::Options;
use crate::machine::Machine;
use crate::plan::{Part, Plan};

pub fn program<'ctx>(
    mir: &ir::Module,
    plan: &Plan,
    part: &Part,
    options: &Options,
    machine: &Machine,
    context: &'ctx Context,
    module: &Module<'ctx>,
) {
    let unit = Unit {
        mir,
        plan,
        part,
        options,
        machine,
        context,
        module,
        dwarf: options.debug.is_some().then(|| debug::Dwarf::new(mir, plan, options, module)),
        data: RefCell::default(),
        regions: RefCell::default(),
    };
    let functions = &plan.functions[part.functions.clone()];
    for &(id, _) in functions {
        let function = unit.function(id);
        if let ir::Linkage::Exported(_) = mir.functions[id].linkage {
            function.as_global_value().set_visibility(GlobalVisibility::Default);
        } else if !part.exported.contains(id) {
            function.set_linkage(Linkage::Internal);
        }
    }
    if let Some(entry) = mir.entry.filter(|_| part.functions.start == 0) {
        unit.define_main(entry);
    }
    for (id, flow) in functions {
        body::define(&unit, *id, flow);
    }
    if let Some(dwarf) = &unit.dwarf {
        dwarf.finish();
    }
}

struct Unit<'a, 'ctx> {
    mir: &'a ir::Module,
    plan: &'a Plan,
    part: &'a Part,
    options: &'a Options,
    machine: &'a Machine,
    context: &'ctx Context,
    module: &'a Module<'ctx>,
    dwarf: Option<debug::Dwarf<'a, 'ctx>>,
    /// Made on first use, so that nothing unreachable is emitted.
    data: RefCell<FxHashMap<data::Datum, PointerValue<'ctx>>>,
    /// The node and the access tag of each region of memory.
    regions: RefCell<FxHashMap<alias::Region, [MetadataValue<'ctx>; 2]>>,
}
