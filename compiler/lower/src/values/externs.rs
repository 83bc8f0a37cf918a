//! Calls into the runtime and into C.

use collie_abi::functions::{Effect, Passing};
use collie_sema::types::IntFamily;

use super::prelude::*;
use collie_mir::ir::{Extern, ExternParameter};

impl Emitter<'_, '_, '_> {
    /// Calls a function of the runtime, whose result is a value of this type.
    pub fn runtime(&mut self, symbol: &str, arguments: &[ValueId], result: TypeId) -> Flow {
        let Some(declaration) = Extern::of_runtime(symbol) else {
            return self.fault(&format!("the runtime lacks `{symbol}`"));
        };
        let exits = declaration.effect == Effect::Exits;
        let value = self.call_extern(declaration, arguments, result);
        if exits { self.code.unreachable() } else { Ok(value) }
    }

    pub fn foreign(
        &mut self,
        function: tree::FunctionId,
        symbol: String,
        arguments: Vec<Value>,
        result: TypeId,
    ) -> Flow {
        let pointer = self.types.instantiator.intern(Type::Pointer);
        let (mut parameters, mut passed, mut lent) = (Vec::new(), Vec::new(), Vec::new());
        for (position, mut argument) in arguments.into_iter().enumerate() {
            if argument.ty == TypeId::STRING {
                argument = self.call_library(LibraryFunction::TextForC, vec![argument])?;
            } else if self.types.repr(argument.ty) == Some(Repr::F32)
                && self.types.instantiator.is_variadic(function, position)
            {
                argument = self.widen(argument, TypeId::DOUBLE)?;
            } else if self.types.is_nullable(argument.ty) {
                let is_null = self.is_null(&argument);
                let present = |this: &mut Self| this.recast(argument, pointer);
                argument =
                    self.choose(is_null, pointer, |this| this.default_value(pointer), present)?;
            }
            let kind = self.types.kind(argument.ty).clone();
            let mut id = argument.id();
            if let Type::List(_) = kind {
                lent.push(id);
                let rows =
                    Operation::ListRows(self.tables.layouts.container(self.types, argument.ty));
                id = self.code.builder.value(rows, &[id], Repr::Pointer);
            }
            let is_signed = matches!(kind, Type::Int(int) if int.family == IntFamily::Signed);
            let ty = self.code.builder.type_of(id);
            parameters.push(ExternParameter { ty, passing: Passing::Borrowed, is_signed });
            passed.push(id);
        }
        let gives_text = self.types.contains(result, TypeId::STRING);
        let gives_pointer = gives_text || self.types.contains(result, pointer);
        let raw = if gives_pointer { pointer } else { result };
        let (effect, returned) = (Effect::Writes, self.types.repr(raw));
        let declaration = Extern { symbol, parameters, result: returned, effect, is_foreign: true };
        self.runtime("collie_before_c_call", &[], TypeId::NONE)?;
        let mut value = self.call_extern(declaration, &passed, raw);
        if gives_pointer {
            // Text may point into an argument, so it is copied before they go.
            value = self.pointed_to(value, result)?;
        }
        for list in lent {
            self.code.builder.emit(Operation::KeepAlive, &[list], &[]);
        }
        Ok(value)
    }

    /// A pointer from C as the declared type. A null one gives `null` if the type has it.
    fn pointed_to(&mut self, pointer: Value, ty: TypeId) -> Flow {
        let id = pointer.id();
        let present = |this: &mut Self| match this.types.contains(ty, TypeId::STRING) {
            true => this.runtime("collie_text_from_c", &[id], TypeId::STRING),
            false => Ok(pointer),
        };
        if !self.types.is_nullable(ty) {
            return present(self);
        }
        let null = self.code.constant(Constant::Null, Repr::Pointer);
        let is_null = self.code.int_compare(Condition::Equal, Unsigned, id, null);
        self.choose(is_null, ty, |this| Ok(this.nothing()), present)
    }

    fn call_extern(&mut self, declaration: Extern, arguments: &[ValueId], result: TypeId) -> Value {
        let call = Operation::CallExtern(self.tables.external(declaration));
        Value {
            ty: result,
            parts: self.code.builder.emit(call, arguments, &self.types.parts(result)),
        }
    }
}
