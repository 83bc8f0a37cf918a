//! Finds the fields that a constructor assigns before anything can look at them. They need no
//! default, which would cost an allocation or hide from the optimiser what they really hold.

use collie_sema::Instantiator;
use collie_sema::tree::{FieldId, FunctionId, Implementation, Place, Statement, StatementKind};

use super::Captures;
use super::walk::{Node, walk};
use crate::prelude::*;

pub fn fields_assigned_first(
    sema: &mut Instantiator,
    captures: &mut Captures,
    constructor: FunctionId,
) -> FxHashSet<FieldId> {
    let mut scan =
        Scan { sema, captures, assigned: FxHashSet::default(), entered: FxHashSet::default() };
    scan.scan_constructor(constructor);
    scan.assigned
}

/// Follows a constructor, and the calls that it makes on `this`, until `this` may escape.
struct Scan<'a, 'c, 's> {
    sema: &'a mut Instantiator<'c, 's>,
    captures: &'a mut Captures,
    assigned: FxHashSet<FieldId>,
    entered: FxHashSet<FunctionId>,
}

impl Scan<'_, '_, '_> {
    /// Gives whether the whole body leaves the instance unseen.
    fn scan_constructor(&mut self, function: FunctionId) -> bool {
        let Implementation::Body(body) = self.sema.body(function) else { return false };
        let Some(&this) = self.sema.program().functions[function].parameters.first() else {
            return false;
        };
        if self.entered.contains(&function)
            || self.captures.within(self.sema, function).contains(&this)
        {
            return false;
        }
        self.entered.insert(function);
        self.scan_statements(&body, this)
    }

    fn scan_statements(&mut self, statements: &[Statement], this: VariableId) -> bool {
        statements.iter().all(|statement| {
            let is_blind = |value| is_blind(Node::Expression(value), this, &self.assigned);
            match &statement.kind {
                StatementKind::Block(None, body) => self.scan_statements(body, this),
                StatementKind::Expression(Expression {
                    kind: ExpressionKind::Assign(Place::Field(object, field), value),
                    ..
                }) if is_variable(object, this) && is_blind(value) => {
                    self.assigned.insert(*field);
                    true
                }
                StatementKind::Expression(Expression {
                    kind: ExpressionKind::Call(callee, arguments),
                    ..
                }) if arguments.first().is_some_and(|first| is_variable(first, this)) => {
                    arguments[1..].iter().all(is_blind) && self.scan_constructor(callee.function)
                }
                _ => self::is_blind(Node::Statement(statement), this, &self.assigned),
            }
        })
    }
}

/// Whether code runs to its end or throws, and uses `this` only to read fields that are assigned.
fn is_blind(node: Node, this: VariableId, assigned: &FxHashSet<FieldId>) -> bool {
    let (mut uses, mut harmless_uses) = (0, 0);
    walk(node, |node| match node {
        Node::Statement(statement) => {
            uses += usize::from(matches!(statement.kind, StatementKind::Return(_)));
        }
        Node::Expression(expression) => match &expression.kind {
            ExpressionKind::Read(Place::Variable(variable))
            | ExpressionKind::Assign(Place::Variable(variable), _) => {
                uses += usize::from(*variable == this);
            }
            ExpressionKind::Read(Place::Field(object, field)) => {
                harmless_uses += usize::from(is_variable(object, this) && assigned.contains(field));
            }
            _ => {}
        },
    });
    uses == harmless_uses
}

fn is_variable(expression: &Expression, variable: VariableId) -> bool {
    match &expression.kind {
        ExpressionKind::Read(Place::Variable(read)) => *read == variable,
        ExpressionKind::Convert(_, inner) => is_variable(inner, variable),
        _ => false,
    }
}
