//! Does something that depends on the run-time type of an operand.
//!
//! Where the static type lists the possibilities, the switch is emitted in place. Otherwise it is
//! a dispatcher: a function that is made anew whenever the program turns out to create more types.

use collie_sema::tree::Selector;
use indexmap::IndexMap;

use crate::code::flatten;
use crate::prelude::*;
use crate::program::KINDS_OF_NUMBER;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Task {
    Is {
        target: TypeId,
        is_lenient: bool,
    },
    /// Converts what the result type does not hold as it stands.
    Convert(Mode),
    Virtual(Callee),
    /// Calls the first library function of this name that takes the exact type. A question
    /// that has none for a type is answered with `false`.
    Overload(String),
    /// `left, right, context, otherwise`: calls this library function if `right` is akin to `left`.
    Kin(String),
    /// With the index of the operand that is looked at.
    Dynamic(Selector, usize),
    TypeName,
    /// Of a list, as an `i64`.
    Length,
    CallClosure,
    ClosureIdentity,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct DispatcherKey {
    task: Task,
    operands: Vec<TypeId>,
    result: TypeId,
}

pub struct Dispatcher {
    id: ir::FunctionId,
    /// Of the type that it switches on, when it was last made.
    revision: Option<usize>,
}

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

impl Task {
    /// The index of the operand whose run-time type decides.
    fn subject(&self) -> usize {
        match self {
            Task::Kin(_) => 1,
            Task::Dynamic(_, subject) => *subject,
            _ => 0,
        }
    }
}

impl Lowering<'_, '_> {
    /// Makes the dispatchers that are out of date, and gives whether there were any.
    pub fn fill_dispatchers(&mut self) -> bool {
        let mut has_changed = false;
        for index in 0..self.dispatchers.len() {
            let key = self.dispatchers.keys()[index].clone();
            let revision = Some(self.revision(key.operands[key.task.subject()]));
            if std::mem::replace(&mut self.dispatchers[index].revision, revision) == revision {
                continue;
            }
            has_changed = true;
            let mut emitter = Emitter::new(self, self.dispatchers[index].id, key.result);
            let parts = emitter.builder.function.parameters().to_vec();
            let operands = emitter.group(&key.operands, &parts);
            let result = match key.task {
                Task::CallClosure | Task::ClosureIdentity => {
                    emitter.switch_on_closure(&key.task, &operands, key.result)
                }
                _ => emitter.switch(&key.task, &operands, key.result),
            };
            emitter.finish(result);
        }
        has_changed
    }

    fn dispatcher_name(&self, key: &DispatcherKey) -> String {
        let subject = self.instantiator.type_name(key.operands[key.task.subject()]);
        match &key.task {
            Task::Is { target, .. } => {
                format!("{subject}.is[{}]", self.instantiator.type_name(*target))
            }
            Task::Convert(_) => {
                format!("{subject}.as[{}]", self.instantiator.type_name(key.result))
            }
            Task::Virtual(method) => format!("{}.virtual", self.instance_name(method)),
            Task::Overload(name) | Task::Kin(name) => format!("{name}[{subject}].dispatch"),
            Task::Dynamic(selector, _) => {
                format!("{subject}.{}", selector.symbol())
            }
            Task::TypeName => format!("{subject}.typeName"),
            Task::Length => format!("{subject}.length"),
            Task::CallClosure => format!("call[{subject}]"),
            Task::ClosureIdentity => format!("identity[{subject}]"),
        }
    }
}

impl Emitter<'_, '_, '_> {
    pub fn dispatch(&mut self, task: Task, operands: Vec<Value>, result: TypeId) -> Flow {
        if self.shared.is_closed(operands[task.subject()].ty) {
            return self.switch(&task, &operands, result);
        }
        self.call_dispatcher(task, operands, result)
    }

    pub fn call_dispatcher(&mut self, task: Task, operands: Vec<Value>, result: TypeId) -> Flow {
        let types = operands.iter().map(|operand| operand.ty).collect();
        let key = DispatcherKey { task, operands: types, result };
        let id = match self.shared.dispatchers.get(&key) {
            Some(dispatcher) => dispatcher.id,
            None => {
                let parameters =
                    key.operands.iter().flat_map(|&ty| self.shared.parts(ty)).collect();
                let id = self.shared.declare(
                    self.shared.dispatcher_name(&key),
                    parameters,
                    result,
                    true,
                );
                self.shared.dispatchers.insert(key, Dispatcher { id, revision: None });
                id
            }
        };
        self.invoke(id, flatten(&operands), result)
    }

    fn switch(&mut self, task: &Task, operands: &[Value], result: TypeId) -> Flow {
        let subject = &operands[task.subject()];
        // The types that are treated alike, by the action and the type that the subject gets for it.
        let mut arms: IndexMap<(Action, TypeId), Vec<TypeId>> = IndexMap::new();
        let mut is_exhaustive = true;
        let mut members = self.shared.members(subject.ty);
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
            None if is_exhaustive && matches!(task, Task::Virtual(_)) => return self.unreachable(),
            None => return self.fall_back(task, operands, result),
            Some((arm, _)) if is_exhaustive && arms.len() == 1 => {
                return self.perform(task, arm, operands, result);
            }
            Some(_) => {}
        }
        let blocks: Vec<_> = arms.iter().map(|_| self.builder.block(&[])).collect();
        let cases = arms.values().zip(&blocks);
        let cases: Vec<_> =
            cases.flat_map(|(types, &block)| types.iter().map(move |&ty| (ty, block))).collect();
        let otherwise = self.builder.block(&[]);
        self.split(subject, &cases, otherwise);
        let mut merge = self.merge(result);
        for (arm, block) in arms.keys().zip(blocks) {
            self.builder.switch_to(block);
            let value = self.perform(task, arm, operands, result);
            self.arrive(&mut merge, value);
        }
        if !is_exhaustive {
            self.builder.switch_to(otherwise);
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
                let passes = self.shared.contains(target, exact)
                    || (is_lenient && self.passes_for(exact, target, source));
                return passes.then_some((Action::Confirm, source));
            }
            Task::Convert(_) if self.shared.contains(result, exact) => return None,
            Task::Convert(Mode::Widen) if exact == TypeId::NUMBER => {
                Action::Convert(result, Mode::Widen)
            }
            Task::Convert(mode) => {
                // As in `char(n)` and `number(c)`.
                let is_recoded = *mode == Mode::Cast
                    && [(exact, result), (result, exact)].into_iter().any(|(code, character)| {
                        self.shared.is_numeric(code)
                            && matches!(character, TypeId::CHAR | TypeId::CHARACTER)
                    });
                let target = self.shared.conversion_target(exact, result);
                Action::Convert(target.or(is_recoded.then_some(result))?, *mode)
            }
            Task::Virtual(method) => {
                let implementation = self.shared.instantiator.implementation_of(exact, method);
                let this = *self.shared.signature(&implementation).parameters.first()?;
                let receiver = if self.shared.contains(this, exact) { this } else { exact };
                return Some((Action::Call(implementation), receiver));
            }
            Task::Overload(name) => Action::Call(self.shared.named_call(name, types, true)?),
            Task::Kin(_) if !self.shared.are_kin(types[0], exact) => return None,
            Task::Kin(name) => {
                Action::Call(self.shared.named_call(name, types[..3].into(), true)?)
            }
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
                let public = self.shared.instantiator.public_type(subject.ty);
                self.text(&self.shared.instantiator.type_name(public))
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
            Task::Overload(_) if self.shared.members(operands[0].ty).is_empty() => {
                self.unreachable()
            }
            Task::Overload(name) => self.fault(&format!("no `{name}` takes one of the types")),
            Task::Kin(_) => Ok(operands[3].clone()),
            Task::Dynamic(selector, _) => self.fail_dynamic(selector, operands),
            Task::Virtual(_)
            | Task::TypeName
            | Task::Length
            | Task::CallClosure
            | Task::ClosureIdentity => self.unreachable(),
        }
    }
}
