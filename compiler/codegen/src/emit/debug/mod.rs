//! DWARF for `-g`: lines and variables (`frame`), and the types that describe values (`types`).

mod frame;
mod types;

use std::cell::RefCell;

use collie_mir::ir::{self, GlobalId, Position, Type};
use inkwell::debug_info::debug_metadata_version;
use inkwell::debug_info::{AsDIScope, DICompileUnit, DIFile, DIScope, DIType, DebugInfoBuilder};
use inkwell::debug_info::{DIGlobalVariableExpression, DWARFEmissionKind, DWARFSourceLanguage};
use inkwell::module::{FlagBehavior, Module};
use inkwell::values::GlobalValue;
use rustc_hash::FxHashMap;

use crate::lines::Lines;
use crate::plan::Plan;
use crate::{Optimization, Options};
pub use frame::Frame;

/// No folder is named, so that the output is the same from any.
const FOLDER: &str = "";

pub struct Dwarf<'a, 'ctx> {
    mir: &'a ir::Module,
    plan: &'a Plan,
    lines: Option<&'a Lines>,
    builder: DebugInfoBuilder<'ctx>,
    unit: DICompileUnit<'ctx>,
    is_optimised: bool,
    /// By Collie name and representation.
    types: RefCell<FxHashMap<(String, Type), DIType<'ctx>>>,
}

impl<'a, 'ctx> Dwarf<'a, 'ctx> {
    pub fn new(
        mir: &'a ir::Module,
        plan: &'a Plan,
        lines: Option<&'a Lines>,
        options: &Options,
        module: &Module<'ctx>,
    ) -> Self {
        let is_optimised = options.optimization != Optimization::O0;
        let (builder, unit) = module.create_debug_info_builder(
            true,
            // Debuggers read expressions like `point.x + 1` as C does.
            DWARFSourceLanguage::C11,
            mir.files.first().map_or("", String::as_str),
            FOLDER,
            concat!("collie ", env!("CARGO_PKG_VERSION")),
            is_optimised,
            "",
            0,
            "",
            DWARFEmissionKind::Full,
            0,
            false,
            false,
            "",
            "",
        );
        // DWARF 5 comes with an index of names, for which gdb 13 ignores all other objects.
        // Whatever reads IR or bitcode drops debug information that does not state its own version.
        for (flag, version) in
            [("Dwarf Version", 4), ("Debug Info Version", debug_metadata_version())]
        {
            let version = module.get_context().i32_type().const_int(version.into(), false);
            module.add_basic_value_flag(flag, FlagBehavior::Warning, version);
        }
        Dwarf { mir, plan, lines, builder, unit, is_optimised, types: RefCell::default() }
    }

    pub fn describe_global(&self, id: GlobalId, global: GlobalValue<'ctx>, module: &Module<'ctx>) {
        let slot = &self.mir.globals[id];
        let variable = self.global_variable(&slot.name, self.value_type(&slot.type_name, slot.ty));
        let context = module.get_context();
        let node = variable.as_metadata_value(context);
        global.set_metadata(node, context.get_kind_id("dbg"));
    }

    pub fn finish(&self, lists_layouts: bool) {
        if lists_layouts {
            // It has no address: the pretty-printers only read its type.
            self.global_variable("collie_layouts", self.layout_table());
        }
        self.builder.finalize();
    }

    fn global_variable(&self, name: &str, ty: DIType<'ctx>) -> DIGlobalVariableExpression<'ctx> {
        let (scope, file) = (self.scope(), self.unit.get_file());
        self.builder
            .create_global_variable_expression(scope, name, "", file, 0, ty, true, None, None, 0)
    }

    fn file(&self, index: u32) -> DIFile<'ctx> {
        let name = self.mir.files.get(index as usize);
        name.map_or(self.unit.get_file(), |name| self.builder.create_file(name, FOLDER))
    }

    fn line(&self, position: Position) -> u32 {
        self.lines.map_or(position.line, |lines| lines.stand_in(position))
    }

    fn scope(&self) -> DIScope<'ctx> {
        self.unit.as_debug_info_scope()
    }
}
