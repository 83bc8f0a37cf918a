//! Builds the LLVM module of a program.
//!
//! A [`Unit`] holds what belongs to the whole module. A [`code::Code`] appends instructions to one
//! LLVM function, and knows how values and objects are represented. A [`body::Body`] walks one
//! MIR function, and has the `Code` build each of its instructions.

mod alias;
mod body;
mod code;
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

use collie_mir::ir::{self, FunctionId};
use cranelift_entity::SecondaryMap;
use inkwell::context::Context;
use inkwell::module::Module;
use inkwell::values::{FunctionValue, MetadataValue, PointerValue};
use rustc_hash::FxHashMap;

use crate::Options;
use crate::machine::Machine;
use crate::plan::Plan;

pub fn program<'ctx>(
    mir: &ir::Module,
    plan: &Plan,
    options: &Options,
    machine: &Machine,
    context: &'ctx Context,
    module: &Module<'ctx>,
) {
    let mut unit = Unit {
        mir,
        plan,
        options,
        machine,
        context,
        module,
        dwarf: options.debug.is_some().then(|| debug::Dwarf::new(mir, plan, options, module)),
        functions: SecondaryMap::new(),
        data: RefCell::default(),
        regions: RefCell::default(),
    };
    for &(id, _) in &plan.functions {
        unit.functions[id] = Some(unit.declare(id));
    }
    if let Some(entry) = mir.entry {
        unit.define_main(entry);
    }
    for (id, flow) in &plan.functions {
        body::define(&unit, *id, flow);
    }
    if let Some(dwarf) = &unit.dwarf {
        dwarf.finish();
    }
}

struct Unit<'a, 'ctx> {
    mir: &'a ir::Module,
    plan: &'a Plan,
    options: &'a Options,
    machine: &'a Machine,
    context: &'ctx Context,
    module: &'a Module<'ctx>,
    dwarf: Option<debug::Dwarf<'a, 'ctx>>,
    functions: SecondaryMap<FunctionId, Option<FunctionValue<'ctx>>>,
    /// Made on first use, so that nothing unreachable is emitted.
    data: RefCell<FxHashMap<data::Datum, PointerValue<'ctx>>>,
    /// The node and the access tag of each region of memory.
    regions: RefCell<FxHashMap<alias::Region, [MetadataValue<'ctx>; 2]>>,
}

impl<'ctx> Unit<'_, 'ctx> {
    fn function(&self, id: FunctionId) -> FunctionValue<'ctx> {
        self.functions[id].expect("every reachable function is declared")
    }
}

/// `group.name`. No C name has a dot, so this clashes with none.
fn symbol(group: &str, name: &str) -> String {
    // Assemblers and linkers give these characters a meaning even inside quotes.
    let is_reserved = |character: char| character.is_control() || "\"\\@".contains(character);
    format!("{group}.{}", name.replace(is_reserved, "_"))
}
