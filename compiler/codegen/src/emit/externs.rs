//! Calls of the runtime and of C, and what LLVM may assume about them.

use collie_abi::functions::{self as abi, Effect, Passing, Signature};
use collie_mir::effects::Conduct;
use collie_mir::ir::{self, Type};
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::llvm_sys::core::LLVMSetMetadata;
use inkwell::types::FunctionType;
use inkwell::values::{AsValueRef, CallSiteValue, FunctionValue, InstructionOpcode as Opcode};

use super::Unit;
use super::alias::Region;
use super::code::Code;
use super::value::{Value, Word, Words, word_count};

/// The encoding of LLVM's `memory(…)` attribute: two bits for each class of location.
pub mod effects {
    pub const NONE: u64 = 0;
    pub const READS_ANYTHING: u64 = 0b01_01_01_01;
    /// Memory that compiled code cannot reach, such as the allocator's.
    pub const CHANGES_INACCESSIBLE: u64 = 0b11 << 2;
}

impl<'ctx> Code<'_, 'ctx> {
    pub fn call_extern(&self, callee: &ir::Extern, arguments: &[Value<'ctx>]) -> Words<'ctx> {
        if callee.is_foreign {
            self.results(self.call_foreign(callee, arguments))
        } else {
            self.call_with_shortcut(&callee.symbol, arguments)
        }
    }

    pub fn call_runtime(&self, name: &str, arguments: &[Word<'ctx>]) -> Words<'ctx> {
        self.results(self.runtime_call_site(name, arguments))
    }

    pub fn runtime_call_site(&self, name: &str, arguments: &[Word<'ctx>]) -> CallSiteValue<'ctx> {
        let unit = self.unit;
        let signature = abi::find(name).expect("the runtime has every function that is called");
        let (ty, function) = unit.runtime_function(signature);
        let call = self.call_as(ty, function, arguments);
        if let Some(region) = region_touched(signature)
            && !unit.runs_program_code(signature)
        {
            self.confine(call, region);
        }
        call
    }

    /// Promises that a call touches nothing that compiled code can see, outside this region.
    pub fn confine(&self, call: CallSiteValue<'ctx>, region: Region) {
        let (kind, tag) = (self.unit.context.get_kind_id("tbaa"), self.unit.access_tag(region));
        // SAFETY: a call is an instruction, and the tag is a metadata node of its context.
        unsafe { LLVMSetMetadata(call.as_value_ref(), kind, tag.as_value_ref()) };
    }

    /// One C function may be declared with several types, so each call states its own. Each is
    /// variadic, which suits functions like `printf` and changes nothing for the others.
    fn call_foreign(&self, callee: &ir::Extern, arguments: &[Value<'ctx>]) -> CallSiteValue<'ctx> {
        let unit = self.unit;
        let promoted =
            callee.parameters.iter().zip(arguments).map(|(it, &value)| self.promote(it, value));
        let (parameters, arguments): (Vec<_>, Vec<_>) = promoted.unzip();
        let parameters = unit.word_types(parameters);
        let ty = unit.function_type(&parameters, &unit.word_types(callee.result), true);
        let function = unit.module.get_function(&callee.symbol);
        let function =
            function.unwrap_or_else(|| unit.module.add_function(&callee.symbol, ty, None));
        let call = self.call_as(ty, function, &arguments);
        for name in ["nounwind", "nobuiltin"] {
            call.add_attribute(AttributeLoc::Function, unit.attribute(name, 0));
        }
        call
    }

    /// Passes a narrow integer as an `int`, as C does in a `...`. A fixed parameter gets the same
    /// value: on both targets it is the low bytes of a register or of a stack slot of eight bytes.
    fn promote(&self, parameter: &ir::ExternParameter, value: Value<'ctx>) -> (Type, Word<'ctx>) {
        let opcode = match parameter.ty {
            Type::I8 | Type::I16 if parameter.is_signed => Opcode::SExt,
            Type::Bool | Type::I8 | Type::I16 => Opcode::ZExt,
            ty => return (ty, value.plain()),
        };
        (Type::I32, self.cast(opcode, value.plain(), Type::I32))
    }
}

impl<'ctx> Unit<'_, 'ctx> {
    /// The address of a function of the runtime if it is wanted, and otherwise null.
    pub fn optional_runtime_address(&self, name: &str, is_wanted: bool) -> Word<'ctx> {
        if !is_wanted {
            return self.word_type(Type::Pointer).const_zero();
        }
        let (_, function) = self.runtime_function(abi::find(name).expect("the runtime has it"));
        function.as_global_value().as_pointer_value().into()
    }

    fn runtime_function(&self, signature: &Signature) -> (FunctionType<'ctx>, FunctionValue<'ctx>) {
        let parameters =
            self.word_types(signature.parameters.iter().map(|&(_, ty)| Type::from(ty)));
        let results = self.word_types(signature.result.map(Type::from));
        let ty = self.function_type(&parameters, &results, false);
        let function = self.module.get_function(signature.name).unwrap_or_else(|| {
            let function = self.module.add_function(signature.name, ty, None);
            self.describe_runtime_function(function, signature);
            function
        });
        (ty, function)
    }

    fn describe_runtime_function(&self, function: FunctionValue<'ctx>, signature: &Signature) {
        self.mark(function, &["nounwind"]);
        if !self.runs_program_code(signature) {
            self.mark(function, &["nocallback", "nosync"]);
        }
        if signature.effect == Effect::Exits {
            self.mark(function, &["noreturn", "cold"]);
        }
        let parameters = signature.parameters.iter().map(|&(_, ty)| Type::from(ty));
        for (location, attribute) in self.extensions(parameters) {
            function.add_attribute(location, attribute);
        }

        let describe_result = |name| {
            function.add_attribute(AttributeLoc::Return, self.attribute(name, 0));
        };
        let memory = if matches!(signature.name, "collie_allocate" | "collie_list_new") {
            describe_result("noalias");
            describe_result("nonnull");
            Some(effects::CHANGES_INACCESSIBLE)
        } else {
            effects_of_query(signature)
        };
        if let Some(memory) = memory {
            function.add_attribute(AttributeLoc::Function, self.attribute("memory", memory));
            // It ends the program at a capacity that the code after it takes to be impossible.
            if signature.name != "collie_list_new" {
                self.mark(function, &["willreturn"]);
            }
        }
    }

    /// Whether code of the program may run before a function of the runtime returns.
    fn runs_program_code(&self, signature: &Signature) -> bool {
        let conduct = Conduct::from(signature.effect);
        conduct.may_reenter || (conduct.may_wait && self.plan.is_reentrant)
    }

    /// How the runtime expects the narrow ones of these parameters, all unsigned, to be widened.
    fn extensions(&self, parameters: impl Iterator<Item = Type>) -> Vec<(AttributeLoc, Attribute)> {
        let mut extensions = Vec::new();
        let mut index = 0;
        for ty in parameters {
            if matches!(ty, Type::Bool | Type::I8 | Type::I16) {
                extensions.push((AttributeLoc::Param(index), self.attribute("zeroext", 0)));
            }
            index += word_count(ty) as u32;
        }
        extensions
    }
}

fn is_machine_value(ty: abi::Type) -> bool {
    !matches!(Type::from(ty), Type::Pointer | Type::Reference | Type::Tagged(_))
}

/// The memory effects of a function that only works out a machine value from its arguments.
fn effects_of_query(signature: &Signature) -> Option<u64> {
    let parameters = signature.parameters;
    let is_query = !Conduct::from(signature.effect).is_observable
        && signature.result.is_some_and(is_machine_value)
        && parameters.iter().all(|&(passing, _)| passing == Passing::Borrowed);
    let is_arithmetic =
        !parameters.is_empty() && parameters.iter().all(|&(_, ty)| is_machine_value(ty));
    is_query.then_some(if is_arithmetic { effects::NONE } else { effects::READS_ANYTHING })
}

/// A function that sees only numbers and strings leaves every record and list alone.
fn region_touched(signature: &Signature) -> Option<Region> {
    let types = || signature.parameters.iter().map(|&(_, ty)| ty).chain(signature.result);
    if types().any(|ty| matches!(ty, abi::Type::Pointer | abi::Type::List | abi::Type::Object)) {
        None
    } else if types().any(|ty| ty == abi::Type::Text) {
        Some(Region::Runtime)
    } else {
        signature.result.map(|_| Region::Header)
    }
}
