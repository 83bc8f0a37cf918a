//! Functions as values, by defunctionalization.
//!
//! A closure is a record of what it captures, and holds no code pointer. Each lambda has a layout of
//! its own, and a call is a switch over the layouts of that function type, followed by a direct call.
//! So the optimiser sees every callee, and can inline a lambda like any other function.

use super::prelude::*;
use crate::tables::{Closure, ClosureKind};
use collie_mir::ir::Shape;

impl Emitter<'_, '_, '_> {
    /// A function as a value, given the parts of the variables that it captures.
    pub fn closure(&mut self, callee: &Callee, captured: &[ValueId], ty: TypeId) -> Value {
        self.note_user_code();
        let signature = self.tables.instances.signature(self.types, callee);
        let layout =
            self.tables.universe.note_closure(ty, ClosureKind::Function(callee.clone()), || {
                let name = format!("{}.closure", self.types.instance_name(callee));
                self.tables.layouts.add(name, signature.capture_slots(self.types))
            });
        Value::new(ty, self.code.new_record(layout, captured))
    }

    /// Wraps a function value in one of another type.
    pub fn adapt(&mut self, function: Value, ty: TypeId, mode: Mode) -> Value {
        let layout =
            self.tables.universe.note_closure(ty, ClosureKind::Adapter(function.ty, mode), || {
                let name = format!("{}.adapter", self.types.name(ty));
                self.tables.layouts.add(name, self.types.slots("inner", function.ty))
            });
        Value::new(ty, self.code.new_record(layout, &function.parts))
    }

    pub fn call_value(&mut self, function: Value, arguments: Vec<Value>) -> Flow {
        self.call_value_as(function, arguments, Mode::Widen)
    }

    /// What tells a function value from others. One that captures nothing is the same wherever it is made.
    pub fn closure_identity(&mut self, function: Value) -> Flow {
        self.call_dispatcher(Task::ClosureIdentity, vec![function], self.types.u64)
    }

    /// The body of a dispatcher over the closures of one function type.
    pub fn switch_on_closure(
        &mut self,
        task: &Task,
        operands: &[Value],
        result: TypeId,
        skipped: usize,
    ) -> Flow {
        let function = &operands[0];
        let closures = self.tables.universe.closures(function.ty, skipped);
        let blocks: Vec<_> = closures.iter().map(|_| self.code.builder.block(&[])).collect();
        let cases = closures.iter().zip(&blocks);
        let cases = cases.map(|(closure, &block)| (Shape::Layout(closure.layout), block.into()));
        let impossible = self.code.builder.block(&[]).into();
        self.code.builder.terminate(Terminator::Dispatch(
            function.id(),
            cases.collect(),
            impossible,
        ));
        let mut merge = self.merge(result);
        for (closure, block) in closures.iter().zip(blocks) {
            self.code.builder.switch_to(block);
            let value = match task {
                Task::CallClosure => {
                    self.enter_closure(function.id(), closure, operands[1..].to_vec(), result)
                }
                _ if self.tables.layouts.all[closure.layout].slots.is_empty() => {
                    // No address is odd.
                    let number = i64::from(closure.layout.as_u32()) * 2 + 1;
                    Ok(Value::new(result, self.code.int(number, Repr::I64)))
                }
                _ => Ok(Value::new(result, self.bits_of(function))),
            };
            self.arrive(&mut merge, value);
        }
        self.resume(merge)
    }

    fn call_value_as(&mut self, function: Value, arguments: Vec<Value>, mode: Mode) -> Flow {
        let Type::Function(parameters, result) = self.types.kind(function.ty).clone() else {
            return self.fault("a value that is no function is called");
        };
        let mut operands = self.convert_all(arguments, &parameters, mode)?;
        operands.insert(0, function);
        self.call_dispatcher(Task::CallClosure, operands, result)
    }

    fn enter_closure(
        &mut self,
        record: ValueId,
        closure: &Closure,
        arguments: Vec<Value>,
        result: TypeId,
    ) -> Flow {
        let captured = self.load_record(record, closure.layout);
        match closure.kind {
            ClosureKind::Function(ref callee) => self.call_capturing(callee, arguments, &captured),
            ClosureKind::Adapter(inner, mode) => {
                let value =
                    self.call_value_as(Value { ty: inner, parts: captured }, arguments, mode)?;
                if result == TypeId::NONE {
                    return Ok(self.nothing());
                }
                self.convert(value, result, mode)
            }
        }
    }
}
