//! Flow-sensitive typing: what is known of variables and field paths beyond their declared types.
//!
//! This is a forward dataflow analysis that runs along with the checking of a body, as in Kotlin's
//! smart casts. Its state is a set of [`Facts`], each of which gives an *access path* (`x`, or
//! `x.a.b`) a narrower type. A test or an assignment generates one, a [`Loss`] kills those whose
//! path it may change, and where paths of control join, [`BodyChecker::meet`] keeps what holds on
//! both. A loop is tried until the facts at its head reach a fixed point.
//!
//! ```text
//! if (node.next != null) {     node.next: Node
//!     print(node.next.value);  read as Convert(node.next, Node)
//!     unlink(node);            a call, and some function assigns a `next`: the fact is killed
//!     print(node.next.value);  error: `node.next` may be null
//! }
//! ```
//!
//! Soundness does not rest on finding every kill. A fact is either *proved* or *assumed*. It is
//! proved only if nothing but this function's own assignments can change its path, and the analysis
//! sees all of those; a read under it needs no test. Any other fact is assumed, and each read under
//! it is a checked conversion. So where code runs that kills nothing (a `toString` that the library
//! calls, or an earlier round of a loop that was not tried), the worst outcome is a `TypeException`.

mod conditions;
mod first_uses;

pub use conditions::Condition;

use super::BodyChecker;
use crate::ids::{FieldId, VariableId};
use crate::tree::{Conversion, Expression, ExpressionKind, Place};
use crate::types::TypeId;

#[derive(Clone, Default, PartialEq)]
pub struct Facts {
    /// At most one for each path.
    known: Vec<Fact>,
    /// The statics that every path to here has used, of those whose first use can end a fact.
    initialised: Vec<VariableId>,
    pub is_unreachable: bool,
}

#[derive(Clone, PartialEq)]
struct Fact {
    path: Path,
    ty: TypeId,
    is_proved: bool,
}

#[derive(Clone, PartialEq)]
struct Path {
    root: VariableId,
    fields: Vec<FieldId>,
}

/// Something that may end facts.
#[derive(Clone, Copy, PartialEq)]
pub enum Loss {
    Variable(VariableId),
    /// With the type of what is assigned.
    Field(FieldId, TypeId),
    /// The user's code may run.
    Call,
    /// A field that is found at run time is assigned.
    AnyField,
    /// The first value of this static may be computed.
    FirstUse(VariableId),
}

/// The oldest facts are forgotten beyond this many, which keeps checking linear.
const MAX_FACTS: usize = 256;

impl Facts {
    pub fn unreachable() -> Self {
        Self { is_unreachable: true, ..Self::default() }
    }
}

impl BodyChecker<'_, '_> {
    pub(in crate::body) fn facts(&self) -> Facts {
        self.context.frame.facts.clone()
    }

    /// Goes on with these facts, and gives those that held.
    pub(in crate::body) fn assume(&mut self, facts: Facts) -> Facts {
        std::mem::replace(&mut self.context.frame.facts, facts)
    }

    /// What holds at the end of either path.
    pub(in crate::body) fn meet(&self, first: Facts, second: Facts) -> Facts {
        if first.is_unreachable || second.is_unreachable {
            return if first.is_unreachable { second } else { first };
        }
        debug_assert!(first.known.len().max(second.known.len()) <= MAX_FACTS);
        let mut initialised = first.initialised;
        initialised.retain(|it| second.initialised.contains(it));
        let known = first.known.into_iter().filter_map(|fact| {
            let other = second.known.iter().find(|other| other.path == fact.path)?;
            let ty = if self.relations.is_subtype(other.ty, fact.ty) {
                fact.ty
            } else if self.relations.is_subtype(fact.ty, other.ty) {
                other.ty
            } else {
                let both = self.types.union([fact.ty, other.ty]);
                let declared = self.variable(fact.path.root).ty;
                Some(both)
                    .filter(|_| fact.path.fields.is_empty() && self.types.is_union(declared))?
            };
            Some(Fact { ty, is_proved: fact.is_proved && other.is_proved, ..fact })
        });
        Facts { known: known.collect(), initialised, is_unreachable: false }
    }

    /// Goes on from here or from where the facts held.
    pub(in crate::body) fn rejoin(&mut self, other: Facts) {
        let here = self.assume(Facts::default());
        self.context.frame.facts = self.meet(here, other);
    }

    pub(in crate::body) fn lose(&mut self, loss: Loss) {
        self.context.frame.losses.push(loss);
        let facts = self.assume(Facts::default());
        self.context.frame.facts = self.surviving(facts, &[loss]);
    }

    pub(in crate::body) fn surviving(&self, mut facts: Facts, losses: &[Loss]) -> Facts {
        facts.known.retain(|Fact { path, ty, .. }| {
            !losses.iter().any(|&loss| match loss {
                Loss::Variable(variable) => path.root == variable,
                Loss::Field(field, given) => match path.fields.split_last() {
                    Some((&last, leading)) => {
                        leading.contains(&field) || (last == field && given != *ty)
                    }
                    None => false,
                },
                Loss::Call => self.is_exposed(path),
                Loss::AnyField => !path.fields.is_empty(),
                Loss::FirstUse(variable) => self.is_changed_by_first_use(path, variable),
            })
        });
        // What a field was assigned may itself have been only assumed to pass the test.
        for fact in &mut facts.known {
            fact.is_proved &= !losses.iter().any(
                |loss| matches!(loss, Loss::Field(field, _) if fact.path.fields.contains(field)),
            );
        }
        facts
    }

    /// The facts that hold whenever a function that is made here runs.
    pub(in crate::body) fn lasting_facts(&self) -> Facts {
        let known = self.context.frame.facts.known.iter().filter(|fact| !self.is_fragile(fact));
        // A constructor that is still running may assign even a constant field again.
        let lasting = |fact: &Fact| Fact {
            is_proved: fact.is_proved && fact.path.fields.is_empty(),
            ..fact.clone()
        };
        let initialised = self.context.frame.facts.initialised.clone();
        Facts { known: known.map(lasting).collect(), initialised, is_unreachable: false }
    }

    /// Finds what holds at the start of every round of a loop, by trying rounds. `round` gives
    /// what holds at its end.
    pub(in crate::body) fn enter_loop(&mut self, mut round: impl FnMut(&mut Self) -> Facts) {
        let mut facts = self.assume(Facts::default());
        for fact in &mut facts.known {
            fact.is_proved &= !self.is_fragile(fact);
        }
        // A loop within a trial is not tried itself, or the time would grow exponentially.
        while self.trial_depth == 0 && facts.known.iter().any(|fact| self.is_fragile(fact)) {
            self.assume(facts.clone());
            let mut at_end = Facts::default();
            self.trial(|checker| at_end = round(checker));
            let kept = self.meet(facts.clone(), at_end);
            // Facts only go or widen, so this ends.
            debug_assert!(facts.is_unreachable || kept.known.len() <= facts.known.len());
            if std::mem::replace(&mut facts, kept) == facts {
                break;
            }
        }
        self.assume(facts);
    }

    /// A read of a variable or field, with the type that it is known to have here.
    pub(in crate::body) fn narrowed(&self, read: Expression) -> Expression {
        let known = &self.context.frame.facts.known;
        let path = if known.is_empty() { None } else { path_of(&read) };
        match path.and_then(|path| known.iter().find(|fact| fact.path == path)) {
            Some(fact) if fact.is_proved => {
                debug_assert!(!self.is_exposed(&fact.path), "other code cannot undo a proved fact");
                read.converted(Conversion::Narrow, fact.ty)
            }
            Some(fact) => read.converted(Conversion::Checked, fact.ty),
            None => read,
        }
    }

    /// The current facts, and that the value has this type.
    pub(in crate::body) fn facts_with(&self, value: &Expression, ty: TypeId) -> Facts {
        let mut facts = self.facts();
        if let Some(path) = path_of(value)
            .filter(|_| ty != value.ty && ![TypeId::NEVER, TypeId::ERROR].contains(&ty))
        {
            facts.known.retain(|fact| fact.path != path);
            if facts.known.len() == MAX_FACTS {
                facts.known.remove(0);
            }
            let is_under_construction =
                !path.fields.is_empty() && self.constructed_class().is_some();
            let is_proved =
                !self.is_exposed(&path) && !is_under_construction && !value.is_assumed();
            facts.known.push(Fact { path, ty, is_proved });
        }
        facts
    }

    /// Notes that a variable or field has just been given a value of this type, or of
    /// one that was only assumed to be it.
    pub(in crate::body) fn note_assigned(
        &mut self,
        read: &Expression,
        given: TypeId,
        is_proved: bool,
    ) {
        let (path, mut facts) = (path_of(read), self.facts_with(read, given));
        for fact in facts.known.iter_mut().filter(|fact| Some(&fact.path) == path.as_ref()) {
            fact.is_proved &= is_proved;
        }
        self.context.frame.facts = facts;
    }

    /// Whether a call could change it.
    fn is_exposed(&self, path: &Path) -> bool {
        let may_be_assigned = |&field: &FieldId| {
            let info = &self.declarations.fields[field];
            let in_library = self.declarations.is_library(info.home.module);
            !info.is_const
                && (in_library || self.environment.assignments.is_field_assigned(info.name))
        };
        self.variable(path.root).is_shared || path.fields.iter().any(may_be_assigned)
    }

    fn is_fragile(&self, fact: &Fact) -> bool {
        self.variable(fact.path.root).may_change
            || fact.path.fields.iter().any(|&field| !self.declarations.fields[field].is_const)
    }
}

fn path_of(value: &Expression) -> Option<Path> {
    match &value.kind {
        &(ExpressionKind::Read(Place::Variable(root))
        | ExpressionKind::Assign(Place::Variable(root), _)) => {
            Some(Path { root, fields: Vec::new() })
        }
        ExpressionKind::Read(Place::Field(instance, field)) => {
            let mut path = path_of(instance)?;
            path.fields.push(*field);
            Some(path)
        }
        _ => path_of(value.unnarrowed()?),
    }
}
