//! Checks that constructors assign the fields, and finds those that might be read before.

use std::collections::BTreeSet;

use collie_diagnostics::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::codes;
use super::walker::{Target, Walker};
use crate::tree::{
    ClassId, Conversion, Expression, ExpressionKind, FieldId, FunctionId, Implementation, Place,
    Program, StatementKind, VariableId,
};
use crate::types::Type;

/// The instance that a constructor is making.
pub struct Construction<'a> {
    pub this: VariableId,
    /// The constructors of its class, each of which is checked on its own.
    constructors: &'a [FunctionId],
    /// The functions that have been followed with it; none is followed twice.
    followed: BTreeSet<FunctionId>,
    read_early: BTreeSet<FieldId>,
}

/// What following the constructors of a class has found.
#[derive(Default)]
pub struct Constructed {
    pub diagnostics: Vec<Diagnostic>,
    /// The functions whose bodies that depends on, whether or not they were there to be read.
    pub followed: BTreeSet<FunctionId>,
}

/// Also sets `may_be_read_early`. A base class must be checked before those that extend it.
pub fn check_constructors(
    program: &mut Program,
    class: ClassId,
    constructors: &[FunctionId],
) -> Constructed {
    let mut diagnostics = circular_delegations(program, constructors);
    let (mut read_early, mut followed) =
        (BTreeSet::new(), BTreeSet::from_iter(constructors.to_vec()));
    let own_fields = program.classes[class].fields.clone();
    for &constructor in constructors {
        let (unassigned, exposed) =
            follow_constructor(program, class, constructor, constructors, &mut followed);
        let lacking = own_fields.iter().filter(|field| {
            unassigned.contains(field) && !program.types.has_default(program.fields[**field].ty)
        });
        diagnostics.extend(lacking.map(|&field| unassigned_field(program, constructor, field)));
        read_early.extend(exposed.into_iter().chain(unassigned));
    }
    for field in own_fields {
        program.fields[field].may_be_read_early = constructors.is_empty();
    }
    for field in read_early {
        program.fields[field].may_be_read_early = true;
    }
    Constructed { diagnostics, followed }
}

/// Reports each circle of `this(…)` at the constructor that closes it.
fn circular_delegations(program: &Program, constructors: &[FunctionId]) -> Vec<Diagnostic> {
    let (mut delegations, mut diagnostics) = (FxHashMap::default(), Vec::new());
    for &constructor in constructors {
        let Some((target, span)) = first_call(program, constructor) else { continue };
        let mut chain = std::iter::successors(Some(target), |it| delegations.get(it).copied());
        if chain.any(|it| it == constructor) {
            let message = "this constructor calls itself, through `this(…)`";
            diagnostics.push(Diagnostic::new(crate::codes::CIRCULAR, span, message));
        } else {
            delegations.insert(constructor, target);
        }
    }
    diagnostics
}

/// The function that a body starts by calling, and where.
fn first_call(program: &Program, function: FunctionId) -> Option<(FunctionId, Span)> {
    let Implementation::Body(body) = &program.functions[function].implementation else {
        return None;
    };
    let StatementKind::Expression(first) = &body.first()?.kind else { return None };
    let call = if let ExpressionKind::Sequence(_, call) = &first.kind { call } else { first };
    let ExpressionKind::Call(callee, _) = &call.kind else { return None };
    Some((callee.function, call.span))
}

impl Walker<'_> {
    pub fn is_this(&self, expression: &Expression) -> bool {
        match &expression.kind {
            ExpressionKind::Read(Place::Variable(variable)) => {
                self.construction.as_ref().is_some_and(|it| it.this == *variable)
            }
            ExpressionKind::Convert(Conversion::Widen, inner) => self.is_this(inner),
            _ => false,
        }
    }

    pub fn read_field(&mut self, field: FieldId) {
        if let Some(construction) = &mut self.construction {
            construction.read_early.extend(self.state.fields.get(&field));
        }
    }

    /// Notes that unknown code gets hold of the instance as it is now.
    pub fn expose_fields(&mut self) {
        if let Some(construction) = &mut self.construction {
            construction.read_early.extend(&self.state.fields);
        }
    }

    /// Follows the instance into a function that is called on it, if this call is such a one.
    pub fn call_on_this(&mut self, function: FunctionId, arguments: &[Expression]) -> bool {
        let callee = &self.program.functions[function];
        let (Some((receiver, rest)), Some(&parameter)) =
            (arguments.split_first(), callee.parameters.first())
        else {
            return false;
        };
        if !self.is_this(receiver)
            || callee.parent.is_some()
            || self.program.variables[parameter].is_reassigned
        {
            return false;
        }
        self.expressions(rest);
        let Some(construction) = &mut self.construction else { return false };
        let is_delegation = construction.constructors.contains(&function);
        let is_new = !is_delegation && construction.followed.insert(function);
        match &callee.implementation {
            _ if is_delegation => self.state.fields.clear(),
            Implementation::Body(body) if is_new => {
                let (caller_this, first_jump) =
                    (std::mem::replace(&mut construction.this, parameter), self.jumps.len());
                self.block(body);
                self.arrive(Target::Return, first_jump);
                if let Some(construction) = &mut self.construction {
                    construction.this = caller_this;
                }
            }
            _ => self.expose_fields(),
        }
        true
    }
}

/// The fields that it may leave unassigned, and those that may be read while it runs.
fn follow_constructor(
    program: &Program,
    class: ClassId,
    id: FunctionId,
    constructors: &[FunctionId],
    followed: &mut BTreeSet<FunctionId>,
) -> (BTreeSet<FieldId>, BTreeSet<FieldId>) {
    let constructor = &program.functions[id];
    let (Implementation::Body(body), Some(&this)) =
        (&constructor.implementation, constructor.parameters.first())
    else {
        return (BTreeSet::new(), all_fields(program, class));
    };
    let mut walker = Walker::new(program, id);
    walker.state.fields = all_fields(program, class);
    walker.construction = Some(Construction {
        this,
        constructors,
        followed: BTreeSet::new(),
        read_early: BTreeSet::new(),
    });
    walker.block(body);
    walker.arrive(Target::Return, 0);
    let construction = walker.construction.expect("the walk keeps it");
    followed.extend(construction.followed);
    (walker.state.fields, construction.read_early)
}

/// Inherited ones too.
fn all_fields(program: &Program, class: ClassId) -> BTreeSet<FieldId> {
    let base_of = |&class: &ClassId| match program.types[program.classes[class].base?] {
        Type::Named(base, _) => Some(base),
        _ => None,
    };
    let lineage = std::iter::successors(Some(class), base_of).take(program.classes.len());
    lineage.flat_map(|class| program.classes[class].fields.iter().copied()).collect()
}

fn unassigned_field(program: &Program, constructor: FunctionId, field: FieldId) -> Diagnostic {
    let (span, field) = (program.functions[constructor].span, &program.fields[field]);
    let (class, name) = (&program.classes[field.owner], &field.name);
    let hint = "assign it in every constructor, give it an initial value, or make its type nullable with `?`";
    if span == class.span {
        let message = format!(
            "the field `{name}` has no default value, and `{}` has no constructor to assign it",
            class.name
        );
        return Diagnostic::new(codes::UNASSIGNED_FIELD, field.span, message).with_hint(hint);
    }
    let message = format!(
        "this constructor of `{}` does not assign the field `{name}` on every path",
        class.name
    );
    Diagnostic::new(codes::UNASSIGNED_FIELD, span, message)
        .with_related(field.span, "this field has no default value")
        .with_hint(hint)
}
