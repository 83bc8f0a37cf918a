//! Statements that do nothing, and so were meant to be something else.

use collie_diagnostics::Diagnostic;

use super::codes;
use crate::tree::{BinaryOperator, Comparison, Expression, ExpressionKind, Place, Program};

pub fn without_effect(program: &Program, value: &Expression) -> Option<Diagnostic> {
    let warning = |message: &str| Diagnostic::new(codes::NO_EFFECT, value.span, message);
    match &value.kind {
        ExpressionKind::Assign(Place::Variable(target), source) => {
            let is_same = matches!(source.kind, ExpressionKind::Read(Place::Variable(read)) if read == *target);
            let name = &program.variables[*target].name;
            (is_same && !name.is_empty()).then(|| {
                warning(&format!("`{name}` is assigned to itself, which has no effect"))
                    .with_hint(format!("to set a field of that name, write `this.{name}`"))
            })
        }
        ExpressionKind::Compare(Comparison::Equal, ..) => Some(
            warning("the result of this comparison is not used").with_hint("to assign, write `=`"),
        ),
        ExpressionKind::Binary(
            BinaryOperator::Add | BinaryOperator::Subtract | BinaryOperator::Multiply,
            ..,
        ) => Some(
            warning("the result of this operation is not used")
                .with_hint("to change a variable, write for example `+=`; a function gives its result with `return`"),
        ),
        ExpressionKind::Unary(..) => Some(
            warning("the result of this operation is not used")
                .with_hint("a line that starts with `-` continues the one before only if a space follows the sign"),
        ),
        _ => None,
    }
}
