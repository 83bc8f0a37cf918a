//! Reads a field of a union of classes with one load, if they all inherit it from one base.
//!
//! Sema spells `node.span` on `Add | Neg` as `node is Add ? (node as Add).span : (node as Neg).span`.
//! Whichever arm would run, `node` is an instance of the class that declares `span`, and a subclass
//! keeps the slots of its base. So no test is needed.

use collie_sema::tree::{Conversion, FieldId, Place};

use super::Body;
use super::expressions::unwidened;
use crate::values::prelude::*;

impl Body<'_, '_, '_> {
    /// Gives `None` for any other expression.
    pub fn shared_field(&mut self, choice: &ExpressionKind) -> Option<Flow> {
        let ExpressionKind::If(condition, ..) = choice else { return None };
        let ExpressionKind::Is(subject, _) = &condition.kind else { return None };
        let field = field_of_all_arms(choice, variable(subject)?)?;
        let tree = self.emit.types.tree();
        let owner = tree.fields[field].owner;
        // The instances of a generic class have layouts of their own.
        if !tree.classes[owner].type_parameters.is_empty() {
            return None;
        }
        let owner = self.emit.types.instantiator.intern(Type::Named(owner, Vec::new()));
        Some(self.expression(subject).and_then(|subject| {
            let object = self.emit.recast(subject, owner)?;
            let slot = self.emit.field_slot(&object, field)?;
            self.emit.load_field(&object, slot)
        }))
    }
}

fn field_of_all_arms(choice: &ExpressionKind, subject: VariableId) -> Option<FieldId> {
    let field_of = |arm: &ExpressionKind| match arm {
        ExpressionKind::Read(Place::Field(object, field))
            if let ExpressionKind::Convert(Conversion::Narrow, whole) = &unwidened(object).kind =>
        {
            (variable(whole)? == subject).then_some(*field)
        }
        _ => None,
    };
    let ExpressionKind::If(condition, first, rest) = choice else { return field_of(choice) };
    let ExpressionKind::Is(tested, _) = &condition.kind else { return None };
    let field = field_of(&first.kind).filter(|_| variable(tested) == Some(subject))?;
    field_of_all_arms(&rest.kind, subject).filter(|&other| other == field)
}

fn variable(expression: &Expression) -> Option<VariableId> {
    match expression.kind {
        ExpressionKind::Read(Place::Variable(variable)) => Some(variable),
        _ => None,
    }
}
