//! The symbols, calling conventions and attributes of the functions that the module defines.

use collie_mir::ir::{FunctionId, Inlining, Type};
use inkwell::GlobalVisibility;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::LLVMCallConv;
use inkwell::module::Linkage;
use inkwell::types::FunctionType;
use inkwell::values::FunctionValue;

use super::Unit;
use super::value::WordType;
use crate::{Architecture, Optimization};

/// The kind of unwind table that is right at every instruction, and not only at calls.
const ASYNCHRONOUS: u64 = 2;

impl<'ctx> Unit<'_, 'ctx> {
    pub fn function(&self, id: FunctionId) -> FunctionValue<'ctx> {
        let known = self.module.get_function(&self.plan.function_symbols[id]);
        known.unwrap_or_else(|| self.declare(id))
    }

    fn declare(&self, id: FunctionId) -> FunctionValue<'ctx> {
        let function = &self.mir.functions[id];
        let parameters = function.parameters().iter();
        let parameters = self.word_types(parameters.map(|&value| function.values[value]));
        let exception = self.plan.throwing.contains(id).then_some(Type::Reference);
        let results = self.word_types(function.results.iter().copied().chain(exception));

        let ty = self.function_type(&parameters, &results, false);
        let declared = self.add_function(&self.plan.function_symbols[id], ty, Linkage::External);
        declared.as_global_value().set_visibility(GlobalVisibility::Hidden);
        if self.mir.entry != Some(id) && !function.linkage.is_foreign() {
            declared.set_call_conventions(self.convention(&results) as u32);
        }
        match function.inlining {
            Inlining::Auto => {}
            Inlining::Always => self.mark(declared, &["alwaysinline"]),
            Inlining::Never => self.mark(declared, &["noinline"]),
            Inlining::Cold => self.mark(declared, &["cold", "noinline", "minsize", "optsize"]),
        }
        declared
    }

    /// Adds a function with the attributes that all of the module's own have.
    pub fn add_function(
        &self,
        name: &str,
        ty: FunctionType<'ctx>,
        linkage: Linkage,
    ) -> FunctionValue<'ctx> {
        let function = self.module.add_function(name, ty, Some(linkage));
        self.mark(function, &["nounwind"]);
        // For true stacks in gdb and perf. It also makes a function that never returns save its
        // return address, so that endless recursion uses the stack up.
        function.add_attribute(AttributeLoc::Function, self.attribute("uwtable", ASYNCHRONOUS));
        if self.options.optimization == Optimization::Os {
            self.mark(function, &["optsize"]);
        }
        let frame_pointer = match self.options.architecture {
            Architecture::X86_64 => "",
            // It has registers to spare, and a stripped file for size keeps no unwind tables.
            Architecture::Aarch64 => "non-leaf",
        };
        // Endless recursion has to reach the stack's guard: never as a loop, and never past it.
        let settings = [
            ("disable-tail-calls", "true"),
            ("probe-stack", "inline-asm"),
            ("frame-pointer", frame_pointer),
            ("target-cpu", &self.machine.cpu),
            ("target-features", &self.machine.features),
        ];
        for (key, value) in settings.into_iter().filter(|(_, value)| !value.is_empty()) {
            let attribute = self.context.create_string_attribute(key, value);
            function.add_attribute(AttributeLoc::Function, attribute);
        }
        function
    }

    pub fn mark(&self, function: FunctionValue<'ctx>, attributes: &[&str]) {
        for name in attributes {
            function.add_attribute(AttributeLoc::Function, self.attribute(name, 0));
        }
    }

    pub fn attribute(&self, name: &str, value: u64) -> Attribute {
        self.context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value)
    }

    /// On x86-64, `fastcc` returns three integers and two floats in registers, and `swiftcc`
    /// four of each. Beyond that, LLVM returns them through memory.
    fn convention(&self, results: &[WordType<'ctx>]) -> LLVMCallConv {
        let floats = results.iter().filter(|ty| ty.is_float_type()).count();
        let is_many = floats > 2 || results.len() - floats > 3;
        if is_many && self.options.architecture == Architecture::X86_64 {
            LLVMCallConv::LLVMSwiftCallConv
        } else {
            LLVMCallConv::LLVMFastCallConv
        }
    }
}
