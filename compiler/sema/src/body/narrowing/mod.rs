//! What is known of variables and field paths beyond their declared types.
//!
//! A fact ends at whatever could change its subject. Where only a user's `toString` or its like
//! could, or where a loop was assumed to keep it, the fact stays but is checked at run time.

mod assignments;
mod conditions;
mod first_uses;
mod mentions;

pub use assignments::Assignments;
pub use conditions::Condition;

use crate::Checker;
use crate::body::Operand;
use crate::symbols::Owner;
use crate::tree::{Conversion, Expression, ExpressionKind, FieldId, Place, VariableId};
use crate::types::TypeId;

#[derive(Clone, Default, PartialEq)]
pub struct Facts {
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

impl<'a> Checker<'a> {
    pub(crate) fn facts(&self) -> Facts {
        self.context.frame.facts.clone()
    }

    /// Goes on with these facts, and gives those that held.
    pub(crate) fn assume(&mut self, facts: Facts) -> Facts {
        std::mem::replace(&mut self.context.frame.facts, facts)
    }

    /// What holds at the end of either path.
    pub(crate) fn meet(&mut self, first: Facts, second: Facts) -> Facts {
        if first.is_unreachable || second.is_unreachable {
            return if first.is_unreachable { second } else { first };
        }
        let mut initialised = first.initialised;
        initialised.retain(|it| second.initialised.contains(it));
        let known = first.known.into_iter().filter_map(|fact| {
            let other = second.known.iter().find(|other| other.path == fact.path)?;
            let ty = if self.is_subtype(other.ty, fact.ty) {
                fact.ty
            } else if self.is_subtype(fact.ty, other.ty) {
                other.ty
            } else {
                let both = self.union([fact.ty, other.ty]);
                let declared = self.program.variables[fact.path.root].ty;
                Some(both).filter(|_| fact.path.fields.is_empty() && self.is_union(declared))?
            };
            Some(Fact { ty, is_proved: fact.is_proved && other.is_proved, ..fact })
        });
        Facts { known: known.collect(), initialised, is_unreachable: false }
    }

    /// Goes on from here or from where the facts held.
    pub(crate) fn rejoin(&mut self, other: Facts) {
        let here = self.assume(Facts::default());
        self.context.frame.facts = self.meet(here, other);
    }

    pub(crate) fn lose(&mut self, loss: Loss) {
        self.context.frame.losses.push(loss);
        let facts = self.assume(Facts::default());
        self.context.frame.facts = self.surviving(facts, &[loss]);
    }

    pub(crate) fn surviving(&self, mut facts: Facts, losses: &[Loss]) -> Facts {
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
    pub(crate) fn lasting_facts(&self) -> Facts {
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
    pub(crate) fn enter_loop(&mut self, mut round: impl FnMut(&mut Self) -> Facts) {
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
            if std::mem::replace(&mut facts, kept) == facts {
                break;
            }
        }
        self.assume(facts);
    }

    /// A read of a variable or field, with the type that it is known to have here.
    pub(crate) fn narrowed(&self, read: Expression) -> Expression {
        let known = &self.context.frame.facts.known;
        let path = if known.is_empty() { None } else { path_of(&read) };
        match path.and_then(|path| known.iter().find(|fact| fact.path == path)) {
            Some(fact) => read.converted(
                if fact.is_proved { Conversion::Narrow } else { Conversion::Checked },
                fact.ty,
            ),
            None => read,
        }
    }

    /// The current facts, and that the value has this type.
    pub(crate) fn facts_with(&self, value: &Expression, ty: TypeId) -> Facts {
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

    /// The alternatives of a union that the value can end up as.
    pub(crate) fn assigned_type(&mut self, value: &Operand<'a>, declared: TypeId) -> TypeId {
        if !self.is_union(declared) {
            return declared;
        }
        let mut outcomes = Vec::new();
        value.outcomes(&mut outcomes);
        let mut parts: Vec<Operand> = Vec::new();
        for outcome in outcomes {
            match outcome.ty() {
                Some(ty) if ty.is_dynamic() || ty == TypeId::ERROR => return declared,
                Some(ty) => parts.extend(self.alternatives(ty).into_iter().map(Operand::of_type)),
                None => parts.push(outcome.clone()),
            }
        }
        if parts.iter().any(|part| self.fit(part, declared).is_none()) {
            return declared;
        }
        let mut alternatives = self.alternatives(declared);
        alternatives.retain(|&ty| {
            parts.iter().any(|part| {
                self.fit(part, ty).is_some()
                    || part.ty().is_some_and(|given| self.may_turn_out(given, ty))
            })
        });
        Some(self.union(alternatives))
            .filter(|ty| ![TypeId::NONE, TypeId::NEVER].contains(ty))
            .unwrap_or(declared)
    }

    /// Notes that a variable or field has just been given a value of this type, or of
    /// one that was only assumed to be it.
    pub(crate) fn note_assigned(&mut self, read: &Expression, given: TypeId, is_proved: bool) {
        let (path, mut facts) = (path_of(read), self.facts_with(read, given));
        for fact in facts.known.iter_mut().filter(|fact| Some(&fact.path) == path.as_ref()) {
            fact.is_proved &= is_proved;
        }
        self.context.frame.facts = facts;
    }

    /// Whether a call could change it.
    fn is_exposed(&self, path: &Path) -> bool {
        let may_be_assigned = |&field: &FieldId| {
            let (info, declared) = (&self.fields[field], &self.program.fields[field]);
            let in_library = matches!(info.home.owner, Owner::Class(class) if self.program.classes[class].in_library);
            !info.is_const && (in_library || self.assignments.is_field_assigned(&declared.name))
        };
        self.variables[path.root].is_shared || path.fields.iter().any(may_be_assigned)
    }

    fn is_fragile(&self, fact: &Fact) -> bool {
        self.variables[fact.path.root].may_change
            || fact.path.fields.iter().any(|&field| !self.fields[field].is_const)
    }
}

impl Expression {
    /// Whether its type rests on a fact that is checked at run time.
    pub(crate) fn is_assumed(&self) -> bool {
        matches!(self.kind, ExpressionKind::Convert(Conversion::Checked, _))
    }

    /// The value without such an assumption, for a use that can do without.
    pub(crate) fn unassumed(self) -> Self {
        self.unnarrowed().filter(|_| self.is_assumed()).cloned().unwrap_or(self)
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
