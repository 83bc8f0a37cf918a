//! What the code of a part takes from the program's data, so that it need not contain it.
//!
//! Adding a line moves every call site below it, and may renumber the layouts and the texts. If
//! those were in the code, most parts would change. So a part calls its texts by the order in which
//! it uses them, and loads those numbers from a table of its own. One more object holds all the
//! data, and defines these names for each part.

use std::ffi::CString;

use collie_mir::ir::Type;
use indexmap::IndexSet;
use inkwell::llvm_sys::LLVMVisibility;
use inkwell::llvm_sys::core::{LLVMAddAlias2, LLVMSetVisibility};
use inkwell::types::{AsTypeRef, BasicType};
use inkwell::values::{AsValueRef, BasicValue, GlobalValue, PointerValue};

use super::Unit;
use super::code::{Code, built};
use super::data::{Datum, share};
use super::value::{Word, WordType};
use crate::plan::{size_of_type, symbol};

/// A number that an edit elsewhere in the program may change.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Unstable {
    CallSite(i64),
    LayoutIndex(u16),
}

/// In the order of their first use.
#[derive(Default)]
pub struct Imports {
    part: String,
    constants: IndexSet<Datum>,
    numbers: IndexSet<Unstable>,
}

impl Imports {
    pub fn new(part: &str) -> Imports {
        Imports { part: part.to_owned(), ..Imports::default() }
    }

    fn constant_symbol(&self, index: usize) -> String {
        symbol("constant", &format!("{}.{index}", self.part))
    }

    fn table_symbol(&self) -> String {
        symbol("numbers", &self.part)
    }
}

impl Unstable {
    fn value(self) -> u64 {
        match self {
            Unstable::CallSite(site) => site as u64,
            Unstable::LayoutIndex(index) => index.into(),
        }
    }
}

impl<'ctx> Code<'_, 'ctx> {
    /// An `i64`: a constant in a whole program, and a load in a part.
    pub fn unstable(&self, number: Unstable) -> Word<'ctx> {
        let unit = self.unit;
        if !unit.has_only_code() {
            return self.i64(number.value());
        }
        let mut imports = unit.imports.borrow_mut();
        let (name, ty) = (imports.table_symbol(), unit.word_type(Type::I64));
        let table = unit.module.get_global(&name).unwrap_or_else(|| {
            let table = unit.declare_global(&name, ty.array_type(0).into());
            table.set_constant(true);
            table
        });
        let index = self.i64(imports.numbers.insert_full(number).0 as u64);
        let address = self.element(table.as_pointer_value().into(), ty, index);
        let word = built(self.builder.build_load(ty, address.into_pointer_value(), ""));
        if let (Unstable::LayoutIndex(_), Some(load)) = (number, word.as_instruction_value()) {
            let bounds = [0, 1 << u16::BITS].map(|bound| self.i64(bound).into());
            self.annotate(load, "range", unit.context.metadata_node(&bounds));
        }
        word
    }
}

impl<'ctx> Unit<'_, 'ctx> {
    /// Declares, in a part's code, something that the data defines.
    pub fn import(&self, datum: Datum) -> PointerValue<'ctx> {
        let (name, bytes) = match datum {
            Datum::Global(id) => {
                let bytes = size_of_type(self.mir.globals[id].ty);
                (self.plan.global_symbols[id].clone(), bytes as usize)
            }
            // Whatever its length, an object has its header.
            _ => {
                let mut imports = self.imports.borrow_mut();
                let (index, _) = imports.constants.insert_full(datum);
                (imports.constant_symbol(index), size_of::<u64>())
            }
        };
        let ty = self.word_type(Type::I8).array_type(bytes as u32);
        self.declare_global(&name, ty.into()).as_pointer_value()
    }

    /// Defines, in the data, what a part has imported.
    pub fn export(&self, imports: &Imports) {
        for (index, &datum) in imports.constants.iter().enumerate() {
            let name = CString::new(imports.constant_symbol(index));
            let name = name.expect("a symbol has no control character");
            let (ty, target) = (self.word_type(Type::I64), self.address(datum));
            // SAFETY: the type and the global belong to the module's context, and the name is copied.
            unsafe {
                let (module, target) = (self.module.as_mut_ptr(), target.as_value_ref());
                let alias = LLVMAddAlias2(module, ty.as_type_ref(), 0, target, name.as_ptr());
                LLVMSetVisibility(alias, LLVMVisibility::LLVMHiddenVisibility);
            }
        }
        if !imports.numbers.is_empty() {
            let numbers = imports.numbers.iter().map(|it| self.integer(Type::I64, it.value()));
            let content = self.structure(&numbers.collect::<Vec<_>>());
            let table = self.add_global(&imports.table_symbol(), content);
            table.set_constant(true);
            share(table);
        }
    }

    fn declare_global(&self, name: &str, ty: WordType<'ctx>) -> GlobalValue<'ctx> {
        let global = self.module.add_global(ty, None, name);
        global.set_alignment(8);
        share(global);
        global
    }
}
