//! The functions that switch over the run-time type of an operand, and whether each is up to date.

use collie_sema::tree::Selector;

use super::{Instances, Universe};
use crate::prelude::*;
use crate::types::{Mode, Types};

#[derive(Default)]
pub struct Dispatchers(FxIndexMap<DispatcherKey, Dispatcher>);

/// Something to do that depends on the run-time type of one operand, its subject.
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
    pub task: Task,
    pub operands: Vec<TypeId>,
    pub result: TypeId,
}

struct Dispatcher {
    id: ir::FunctionId,
    /// Of the type that it switches on, when it was last made.
    revision: Option<usize>,

    is_draft: bool,
}

/// A body that a dispatcher needs.
pub struct Renewal {
    pub id: ir::FunctionId,
    pub key: DispatcherKey,
    /// So many of its first cases are left out, which makes the body a draft. A draft only serves to
    /// reach what its arms call. If each new class made the next, the whole switch would otherwise be
    /// lowered once for each.
    pub skipped: usize,
}

impl Task {
    /// The index of the operand whose run-time type decides.
    pub fn subject(&self) -> usize {
        match self {
            Task::Kin(_) => 1,
            Task::Dynamic(_, subject) => *subject,
            _ => 0,
        }
    }
}

impl Dispatchers {
    /// The function for this key. A new one has no body until [`Self::renew`] asks for it.
    pub fn declare(
        &mut self,
        types: &Types,
        instances: &mut Instances,
        key: DispatcherKey,
    ) -> ir::FunctionId {
        let declare = |key: &DispatcherKey| {
            let parameters = key.operands.iter().flat_map(|&ty| types.parts(ty)).collect();
            let id = instances.declare(types, key.name(types), parameters, key.result, true);
            Dispatcher { id, revision: None, is_draft: false }
        };
        self.0.entry(key).or_insert_with_key(declare).id
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// What the dispatcher with this index needs, if it is out of date. With `is_final`, a draft
    /// counts as out of date, and none is asked for.
    pub fn renew(
        &mut self,
        types: &mut Types,
        universe: &mut Universe,
        index: usize,
        is_final: bool,
    ) -> Option<Renewal> {
        let (key, dispatcher) = self.0.get_index_mut(index)?;
        let subject = key.operands[key.task.subject()];
        // These have a case for each member of a list that only grows at its end.
        let cases = match key.task {
            Task::CallClosure => Some(universe.closure_count(subject)),
            Task::Virtual(_) if types.declaration(subject).is_some() => {
                Some(universe.open_members(types, subject).len())
            }
            _ => None,
        };
        let revision = cases.or_else(|| Some(universe.revision(types, subject)));
        assert!(dispatcher.revision <= revision, "the universe only grows");
        if dispatcher.revision == revision && !(is_final && dispatcher.is_draft) {
            return None;
        }
        let skipped = cases.and(dispatcher.revision).filter(|_| !is_final).unwrap_or(0);
        (dispatcher.revision, dispatcher.is_draft) = (revision, skipped > 0);
        Some(Renewal { id: dispatcher.id, key: key.clone(), skipped })
    }
}

impl DispatcherKey {
    fn name(&self, types: &Types) -> String {
        let subject = types.name(self.operands[self.task.subject()]);
        match &self.task {
            Task::Is { target, .. } => {
                format!("{subject}.is[{}]", types.name(*target))
            }
            Task::Convert(_) => {
                format!("{subject}.as[{}]", types.name(self.result))
            }
            Task::Virtual(method) => format!("{}.virtual", types.instance_name(method)),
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
