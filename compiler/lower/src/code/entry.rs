//! Lowers whole functions: instances, the entry point, and the handler of uncaught exceptions.

use collie_sema::tree::Implementation;

use crate::prelude::*;

impl Lowering<'_, '_> {
    /// Lowers the top-level code in the order in which it runs, before any other function.
    pub fn lower_top_level(&mut self) {
        for function in self.program().top_level.clone() {
            let callee = Callee { function, type_arguments: Vec::new() };
            let id = self.instance(&callee);
            self.pending.pop();
            self.lower_body(id, &callee);
        }
        if let Some(function) = self.program().main {
            self.instance(&Callee { function, type_arguments: Vec::new() });
        }
    }

    pub fn lower_body(&mut self, id: ir::FunctionId, callee: &Callee) {
        let Implementation::Body(body) = self.instantiator.body(callee.function) else { return };
        let signature = self.signature(callee);
        let captured = self.captured_within(callee.function);
        let function = &self.program().functions[callee.function];
        let (variables, generics) = (function.parameters.clone(), function.type_parameters.clone());
        if !function.in_library {
            self.user_span = function.span;
        }
        let mut emitter = Emitter::new(self, id, signature.result);
        (emitter.type_parameters, emitter.type_arguments) =
            (generics, callee.type_arguments.clone());
        emitter.captured = captured;
        let parts = emitter.builder.function.parameters().to_vec();
        let arguments = emitter.group(&signature.parameters, &parts);
        let used: usize = arguments.iter().map(|argument| argument.parts.len()).sum();
        emitter.bind_captures(&signature.captures, &parts[used..]);
        for ((variable, argument), number) in variables.into_iter().zip(arguments).zip(1..) {
            emitter.declare_local(variable, Some(argument), Some(number));
        }
        let result = emitter.statements(&body).and_then(|()| emitter.missing_result());
        emitter.finish(result);
    }

    /// Adds the handler of uncaught exceptions once something throws, and gives whether it did.
    pub fn lower_uncaught(&mut self) -> bool {
        if !self.throws || self.module.uncaught.is_some() {
            return false;
        }
        let exception = self.types.exception;
        let id = self.declare("uncaught".into(), vec![Repr::Reference], TypeId::NONE, false);
        self.module.functions[id].inlining = ir::Inlining::Cold;
        self.module.uncaught = Some(id);
        let mut emitter = Emitter::new(self, id, TypeId::NONE);
        let exception = Value::new(exception, emitter.builder.function.parameters()[0]);
        let result = emitter.fail(LibraryFunction::ReportUncaught, vec![exception]);
        emitter.finish(result);
        true
    }

    /// Comes last, since it stores the first values of the statics that the rest turned out to use.
    pub fn lower_entry(&mut self) {
        let id = self.declare("program".into(), Vec::new(), TypeId::I32, false);
        self.module.entry = Some(id);
        let mut emitter = Emitter::new(self, id, TypeId::I32);
        let result = emitter.run_program();
        emitter.finish(result);
    }
}

impl Emitter<'_, '_, '_> {
    fn run_program(&mut self) -> Flow {
        self.store_constant_statics()?;
        let program = self.shared.program();
        let mut result = self.nothing();
        for function in program.top_level.clone().into_iter().chain(program.main) {
            result = self.call(&Callee { function, type_arguments: Vec::new() }, Vec::new())?;
        }
        if self.shared.is_numeric(result.ty) {
            return self.exit_status(result);
        }
        Ok(Value::new(TypeId::I32, self.int(0, Repr::I32)))
    }

    /// The low bits of an integer, or 1 for any other number. Nothing here reaches the library.
    fn exit_status(&mut self, result: Value) -> Flow {
        let number = self.widen(result, TypeId::NUMBER)?.id();
        let is_integer = self.is_kind(number, Kinds::INTEGER);
        self.choose(
            is_integer,
            TypeId::I32,
            |this| this.convert(Value::new(TypeId::INTEGER, number), TypeId::I32, Mode::Wrap),
            |this| Ok(Value::new(TypeId::I32, this.int(1, Repr::I32))),
        )
    }
}
