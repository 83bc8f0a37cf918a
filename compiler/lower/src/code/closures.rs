//! Functions as values. A closure is a record of what it captures, and its layout tells its code.

use crate::prelude::*;
use crate::program::{Closure, ClosureKind};
use collie_mir::ir::Shape;

impl Emitter<'_, '_, '_> {
    pub fn closure(&mut self, callee: Callee, ty: TypeId) -> Flow {
        self.note_user_code();
        let signature = self.shared.signature(&callee);
        let captured = self.captured_parts(&signature.captures)?;
        let layout =
            self.shared.note_closure(ty, ClosureKind::Function(callee.clone()), |shared| {
                (
                    format!("{}.closure", shared.instance_name(&callee)),
                    shared.capture_slots(&signature),
                )
            });
        Ok(Value::new(ty, self.new_record(layout, &captured)))
    }

    /// Wraps a function value in one of another type.
    pub fn adapt(&mut self, function: Value, ty: TypeId, mode: Mode) -> Value {
        let layout =
            self.shared.note_closure(ty, ClosureKind::Adapter(function.ty, mode), |shared| {
                (
                    format!("{}.adapter", shared.instantiator.type_name(ty)),
                    shared.slots("inner", function.ty),
                )
            });
        Value::new(ty, self.new_record(layout, &function.parts))
    }

    pub fn call_value(&mut self, function: Value, arguments: Vec<Value>) -> Flow {
        self.call_value_as(function, arguments, Mode::Widen)
    }

    /// What tells a function value from others. One that captures nothing is the same wherever it is made.
    pub fn closure_identity(&mut self, function: Value) -> Flow {
        self.call_dispatcher(Task::ClosureIdentity, vec![function], self.shared.types.u64)
    }

    /// The body of a dispatcher over the closures of one function type.
    pub fn switch_on_closure(&mut self, task: &Task, operands: &[Value], result: TypeId) -> Flow {
        let function = &operands[0];
        let closures = self.shared.closures(function.ty);
        let blocks: Vec<_> = closures.iter().map(|_| self.builder.block(&[])).collect();
        let cases = closures.iter().zip(&blocks);
        let cases = cases.map(|(closure, &block)| (Shape::Layout(closure.layout), block.into()));
        let impossible = self.builder.block(&[]).into();
        self.builder.terminate(Terminator::Dispatch(function.id(), cases.collect(), impossible));
        let mut merge = self.merge(result);
        for (closure, block) in closures.iter().zip(blocks) {
            self.builder.switch_to(block);
            let value = match task {
                Task::CallClosure => {
                    self.enter_closure(function.id(), closure, operands[1..].to_vec(), result)
                }
                _ if self.shared.module.layouts[closure.layout].slots.is_empty() => {
                    // No address is odd.
                    let number = i64::from(closure.layout.as_u32()) * 2 + 1;
                    Ok(Value::new(result, self.int(number, Repr::I64)))
                }
                _ => Ok(Value::new(result, self.bits_of(function))),
            };
            self.arrive(&mut merge, value);
        }
        self.resume(merge)
    }

    fn call_value_as(&mut self, function: Value, arguments: Vec<Value>, mode: Mode) -> Flow {
        let Type::Function(parameters, result) = self.shared.kind(function.ty).clone() else {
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
            ClosureKind::Function(ref callee) => {
                let signature = self.shared.signature(callee);
                self.bind_captures(&signature.captures, &captured);
                self.call(callee, arguments)
            }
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
