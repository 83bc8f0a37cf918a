//! Does something that depends on the run-time type of an operand: a virtual call, a type test, a
//! conversion, or an operation on an `object`.
//!
//! There are no tables of methods. The whole program is known, so each is a switch over the exact
//! types that can arrive, followed by direct calls. Where the static type lists those, the switch is
//! emitted in place. Otherwise it is a *dispatcher*: a function that is made anew whenever the program
//! turns out to create more types.
//!
//! `plan` picks an [`Action`] for each exact type, and types with the same action share an arm. So a
//! method that nothing overrides is one direct call, with no switch.

use super::prelude::*;
use crate::tables::{DispatcherKey, Renewal};
use crate::types::KINDS_OF_NUMBER;

/// What a task does for one exact type.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Action {
    Confirm,
    Convert(TypeId, Mode),
    /// With as many of the operands as it takes.
    Call(Callee),
    Dispatch(Task),
    Name,
    Length,
    /// Reads or writes an element of a list or string.
    Index,
}

impl Emitter<'_, '_, '_> {
    pub fn dispatch(&mut self, task: Task, operands: Vec<Value>, result: TypeId) -> Flow {
        if self.types.is_closed(operands[task.subject()].ty) {
            return self.switch(&task, &operands, result, 0);
        }
        self.call_dispatcher(task, operands, result)
    }

    pub fn call_dispatcher(&mut self, task: Task, operands: Vec<Value>, result: TypeId) -> Flow {
        let types = operands.iter().map(|operand| operand.ty).collect();
        let key = DispatcherKey { task, operands: types, result };
        let id = self.tables.dispatchers.declare(self.types, &mut self.tables.instances, key);
        self.invoke(id, flatten(&operands), result)
    }

    /// Makes the body of a dispatcher, for the types that are known by now.
    pub fn fill_dispatcher(mut self, Renewal { key, skipped, .. }: &Renewal) {
        let parts = self.code.builder.function.parameters().to_vec();
        let operands = self.group(&key.operands, &parts);
        let result = match key.task {
            Task::CallClosure | Task::ClosureIdentity => {
                self.switch_on_closure(&key.task, &operands, key.result, *skipped)
            }
            _ => self.switch(&key.task, &operands, key.result, *skipped),
        };
        self.finish(result);
    }

    fn switch(&mut self, task: &Task, operands: &[Value], result: TypeId, skipped: usize) -> Flow {
        let subject = &operands[task.subject()];
        // The types that are treated alike, by the action and the type that the subject gets for it.
        let mut arms: FxIndexMap<(Action, TypeId), Vec<TypeId>> = FxIndexMap::default();
        let mut is_exhaustive = true;
        let mut members = self.tables.universe.members(self.types, subject.ty).split_off(skipped);
        members.reverse();
        while let Some(member) = members.pop() {
            match self.plan(task, member, operands, result) {
                Some(arm) => arms.entry(arm).or_default().push(member),
                None if member == TypeId::NUMBER && !matches!(task, Task::Convert(_)) => {
                    members.extend(KINDS_OF_NUMBER);
                }
                None => is_exhaustive = false,
            }
        }
        match arms.first() {
            None if is_exhaustive && matches!(task, Task::Virtual(_)) => {
                return self.code.unreachable();
            }
            None => return self.fall_back(task, operands, result),
            Some((arm, _)) if is_exhaustive && arms.len() == 1 => {
                return self.perform(task, arm, operands, result);
            }
            Some(_) => {}
        }
        let blocks: Vec<_> = arms.iter().map(|_| self.code.builder.block(&[])).collect();
        let cases = arms.values().zip(&blocks);
        let cases: Vec<_> =
            cases.flat_map(|(types, &block)| types.iter().map(move |&ty| (ty, block))).collect();
        let otherwise = self.code.builder.block(&[]);
        self.split(subject, &cases, otherwise);
        let mut merge = self.merge(result);
        for (arm, block) in arms.keys().zip(blocks) {
            self.code.builder.switch_to(block);
            let value = self.perform(task, arm, operands, result);
            self.arrive(&mut merge, value);
        }
        if !is_exhaustive {
            self.code.builder.switch_to(otherwise);
            let value = self.fall_back(task, operands, result);
            self.arrive(&mut merge, value);
        }
        self.resume(merge)
    }

    /// What to do for an exact type, and the type that the subject gets for it.
    fn plan(
        &mut self,
        task: &Task,
        exact: TypeId,
        operands: &[Value],
        result: TypeId,
    ) -> Option<(Action, TypeId)> {
        let mut types: Vec<_> = operands.iter().map(|operand| operand.ty).collect();
        let source = std::mem::replace(&mut types[task.subject()], exact);
        let action = match task {
            &Task::Is { target, is_lenient } => {
                let passes = self.types.contains(target, exact)
                    || (is_lenient && self.types.passes_for(exact, target, source));
                return passes.then_some((Action::Confirm, source));
            }
            Task::Convert(_) if self.types.contains(result, exact) => return None,
            Task::Convert(Mode::Widen) if exact == TypeId::NUMBER => {
                Action::Convert(result, Mode::Widen)
            }
            Task::Convert(mode) => {
                // As in `char(n)` and `number(c)`.
                let is_recoded = *mode == Mode::Cast
                    && [(exact, result), (result, exact)].into_iter().any(|(code, character)| {
                        self.types.is_numeric(code)
                            && matches!(character, TypeId::CHAR | TypeId::CHARACTER)
                    });
                let target = self.types.conversion_target(exact, result);
                Action::Convert(target.or(is_recoded.then_some(result))?, *mode)
            }
            Task::Virtual(method) => {
                let implementation = self.types.instantiator.implementation_of(exact, method);
                let this = *self
                    .tables
                    .instances
                    .signature(self.types, &implementation)
                    .parameters
                    .first()?;
                let receiver = if self.types.contains(this, exact) { this } else { exact };
                return Some((Action::Call(implementation), receiver));
            }
            Task::Overload(name) => {
                Action::Call(self.tables.instances.named_call(self.types, name, types, true)?)
            }
            Task::Kin(_) if !self.types.are_kin(types[0], exact) => return None,
            Task::Kin(name) => Action::Call(self.tables.instances.named_call(
                self.types,
                name,
                types[..3].into(),
                true,
            )?),
            Task::Dynamic(selector, subject) => self.plan_dynamic(selector, *subject, &types)?,
            Task::TypeName if exact == TypeId::NUMBER => return None,
            Task::TypeName => Action::Name,
            Task::Length => Action::Length,
            Task::CallClosure | Task::ClosureIdentity => return None,
        };
        Some((action, exact))
    }

    fn perform(
        &mut self,
        task: &Task,
        arm: &(Action, TypeId),
        operands: &[Value],
        result: TypeId,
    ) -> Flow {
        let mut operands = operands.to_vec();
        let subject = self.recast(operands[task.subject()].clone(), arm.1)?;
        operands[task.subject()] = subject.clone();
        let value = match &arm.0 {
            Action::Confirm => self.boolean(true),
            &Action::Convert(target, mode) => self.convert(subject, target, mode)?,
            Action::Call(callee) => self.call_checked(callee, operands)?,
            Action::Dispatch(next) => self.dispatch(next.clone(), operands, result)?,
            Action::Name => {
                let public = self.types.instantiator.public_type(subject.ty);
                self.text(&self.types.name(public))
            }
            Action::Length => Value::new(result, self.length(&subject)),
            Action::Index => self.index_dynamically(operands)?,
        };
        if result == TypeId::NONE {
            return Ok(self.nothing());
        }
        self.convert(value, result, Mode::Dynamic)
    }

    /// What a task does for the types that it has no action for.
    fn fall_back(&mut self, task: &Task, operands: &[Value], result: TypeId) -> Flow {
        match task {
            Task::Is { .. } => Ok(self.boolean(false)),
            Task::Convert(Mode::Widen | Mode::Narrow) => self.recast(operands[0].clone(), result),
            Task::Convert(_) => self.fail_conversion(operands[0].clone(), result),
            Task::Overload(_) if result == TypeId::BOOL => Ok(self.boolean(false)),
            Task::Overload(_)
                if self.tables.universe.members(self.types, operands[0].ty).is_empty() =>
            {
                self.code.unreachable()
            }
            Task::Overload(name) => self.fault(&format!("no `{name}` takes one of the types")),
            Task::Kin(_) => Ok(operands[3].clone()),
            Task::Dynamic(selector, _) => self.fail_dynamic(selector, operands),
            Task::Virtual(_)
            | Task::TypeName
            | Task::Length
            | Task::CallClosure
            | Task::ClosureIdentity => self.code.unreachable(),
        }
    }
}
