//! Operations on values of concrete types: conversions, arithmetic, comparison, calls and dispatch.
//!
//! Most rules of the language become code here. They call each other freely, since any of them may
//! have to convert an operand or call the library. They see neither the tree's statements and
//! expressions nor its variables, so generated functions such as dispatchers are made of them too.

mod arithmetic;
mod calls;
mod choices;
mod closures;
mod collections;
mod compare;
mod convert;
mod dispatch;
mod dynamic;
mod externs;
mod globals;
mod intrinsics;
mod literals;
mod machine;
mod numbers;
mod objects;
mod reflection;
mod sequences;
mod tagging;
mod text;
mod type_tests;

use crate::code::{self, Code, Junction};
use crate::prelude::*;
use crate::tables::Tables;
use crate::types::Types;

/// The names that nearly every file here and in `body` uses.
pub mod prelude {
    pub use super::{Emitter, Flow, Merge, Value, flatten};
    pub use crate::code::{Junction, Location};
    pub use crate::prelude::*;
    pub use crate::tables::Task;
    pub use crate::types::Mode;
}

/// Emits one function.
pub struct Emitter<'l, 'c, 's> {
    pub types: &'l mut Types<'c, 's>,
    pub tables: &'l mut Tables<'c>,
    pub code: Code,
    pub result: TypeId,
    /// The hidden last parameter of library code: the place in the user's code that called it.
    site: Option<ValueId>,
    id: ir::FunctionId,
}

/// A Collie value: none, one or several MIR values, by the representation of its type.
#[derive(Clone)]
pub struct Value {
    pub ty: TypeId,
    pub parts: Values,
}

pub type Flow<T = Value> = code::Flow<T>;

/// A junction to which each path brings a value of one type.
pub struct Merge {
    pub junction: Junction,
    pub ty: TypeId,
}

impl Value {
    pub fn new(ty: TypeId, id: ValueId) -> Value {
        Value { ty, parts: Values::from_elem(id, 1) }
    }

    /// The only part of a value that is not a tuple or `none`.
    pub fn id(&self) -> ValueId {
        self.parts[0]
    }
}

/// The parts of the values, in a row.
pub fn flatten(values: &[Value]) -> Values {
    values.iter().flat_map(|value| value.parts.iter().copied()).collect()
}

impl<'l, 'c, 's> Emitter<'l, 'c, 's> {
    /// Starts the body of a declared function anew.
    pub fn new(
        types: &'l mut Types<'c, 's>,
        tables: &'l mut Tables<'c>,
        id: ir::FunctionId,
        result: TypeId,
    ) -> Self {
        let code = Code::new(&tables.instances.functions[id]);
        let last = code.builder.function.parameters().last().copied();
        let site = last.filter(|_| tables.instances.takes_site(id));
        Emitter { types, tables, code, result, site, id }
    }

    /// Returns the value, if control gets here, and puts the function into the module.
    pub fn finish(mut self, result: Flow) {
        if let Ok(value) = result.and_then(|value| self.widen(value, self.result)) {
            self.code.builder.terminate(Terminator::Return(value.parts));
        }
        self.tables.instances.functions[self.id] = self.code.finish();
    }

    /// Cuts a run of parts into values of these types.
    pub fn group(&mut self, types: &[TypeId], parts: &[ValueId]) -> Vec<Value> {
        let mut rest = parts.iter().copied();
        let mut next =
            |ty| Value { ty, parts: rest.by_ref().take(self.types.parts(ty).len()).collect() };
        types.iter().map(|&ty| next(ty)).collect()
    }

    pub fn boolean(&mut self, value: bool) -> Value {
        Value::new(TypeId::BOOL, self.code.truth(value))
    }

    pub fn nothing(&self) -> Value {
        Value { ty: TypeId::NONE, parts: Values::new() }
    }

    pub fn vacant(&mut self, ty: TypeId) -> Value {
        let reprs = self.types.parts(ty);
        let parts = reprs.iter().map(|&repr| self.code.constant(Constant::Vacant, repr)).collect();
        Value { ty, parts }
    }

    /// Reports something that the checker or the library should have ruled out.
    pub fn fault<T>(&mut self, what: &str) -> Flow<T> {
        self.tables.report_fault(what, &self.code.builder.function.name);
        self.code.unreachable()
    }
}
