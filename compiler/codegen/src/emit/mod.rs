//! Builds the LLVM module of a program, or of one part of it.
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
mod imports;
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
use inkwell::GlobalVisibility;
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::values::{MetadataValue, PointerValue};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lines::Lines;
use crate::machine::Machine;
use crate::plan::{Flow, Part, Plan};
use crate::{Error, Options};
pub use imports::Imports;

/// What goes into an LLVM module.
#[derive(Clone, Copy)]
pub enum Content<'a> {
    Whole,
    /// Some of the functions, and the stand-ins for their lines.
    Code(&'a Part, Option<&'a Lines>),
    /// `main`, and all that the parts with these imports share.
    Data(&'a [Imports]),
}

/// The module, and what it leaves to the data.
pub fn module<'ctx>(
    mir: &ir::Module,
    plan: &Plan,
    content: Content<'_>,
    options: &Options,
    machine: &Machine,
    context: &'ctx Context,
) -> Result<(Module<'ctx>, Imports), Error> {
    let module = machine.create_module(context, mir.files.first().map_or("", String::as_str));
    let (functions, imports): (Vec<_>, _) = match content {
        Content::Whole => (plan.functions.iter().collect(), Imports::default()),
        Content::Code(part, _) => {
            let functions = part.functions.iter().map(|&index| &plan.functions[index]);
            (functions.collect(), Imports::new(&part.name))
        }
        Content::Data(_) => Default::default(),
    };
    let lines = if let Content::Code(_, lines) = content { lines } else { None };
    let unit = Unit {
        mir,
        plan,
        content,
        own: functions.iter().map(|(id, _)| *id).collect(),
        options,
        machine,
        context,
        module: &module,
        dwarf: options
            .debug
            .is_some()
            .then(|| debug::Dwarf::new(mir, plan, lines, options, &module)),
        data: RefCell::default(),
        imports: imports.into(),
        regions: RefCell::default(),
    };
    unit.define(&functions);
    let imports = unit.imports.take();
    drop(unit);
    if options.verify {
        module.verify()?;
    }
    Ok((module, imports))
}

struct Unit<'a, 'ctx> {
    mir: &'a ir::Module,
    plan: &'a Plan,
    content: Content<'a>,
    /// The functions that it defines.
    own: FxHashSet<FunctionId>,
    options: &'a Options,
    machine: &'a Machine,
    context: &'ctx Context,
    module: &'a Module<'ctx>,
    dwarf: Option<debug::Dwarf<'a, 'ctx>>,
    /// Made on first use, so that nothing unreachable is emitted.
    data: RefCell<FxHashMap<data::Datum, PointerValue<'ctx>>>,
    imports: RefCell<Imports>,
    /// The node and the access tag of each region of memory.
    regions: RefCell<FxHashMap<alias::Region, [MetadataValue<'ctx>; 2]>>,
}

impl Unit<'_, '_> {
    fn define(&self, functions: &[&(FunctionId, Flow)]) {
        // In a part every function is visible, or a new call from elsewhere would change the part.
        for &&(id, _) in functions {
            let function = self.function(id);
            if let ir::Linkage::Exported(_) = self.mir.functions[id].linkage {
                function.as_global_value().set_visibility(GlobalVisibility::Default);
            } else if let Content::Whole = self.content {
                function.set_linkage(Linkage::Internal);
            }
        }
        if let Some(entry) = self.mir.entry.filter(|_| !self.has_only_code()) {
            self.define_main(entry);
        }
        if let Content::Data(parts) = self.content {
            self.mir.globals.keys().for_each(|id| _ = self.address(data::Datum::Global(id)));
            self.define_count_functions();
            parts.iter().for_each(|imports| self.export(imports));
        }
        for (id, flow) in functions {
            body::define(self, *id, flow);
        }
        if let Some(dwarf) = &self.dwarf {
            dwarf.finish(!self.has_only_code());
        }
    }

    fn has_only_code(&self) -> bool {
        matches!(self.content, Content::Code(..))
    }
}
