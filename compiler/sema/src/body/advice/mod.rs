//! Words the mistakes that need more than a line, and says how to mend them.

mod calls;
mod members;
mod mismatches;
mod names;
mod operators;
mod surprises;

use collie_diagnostics::Diagnostic;

pub use names::FLOOD;

use super::BodyChecker;
use crate::ids::FunctionId;
use crate::tree::{Expression, ExpressionKind, Place};
use crate::types::TypeId;

impl BodyChecker<'_, '_> {
    /// Reports a mistake, unless it only follows from an earlier one about the type.
    pub(in crate::body) fn fail_unless_erroneous(
        &mut self,
        ty: TypeId,
        error: Diagnostic,
    ) -> Expression {
        if self.types.is_erroneous(ty) { Expression::error(error.span) } else { self.fail(error) }
    }

    /// How a function is declared: `integer gcd(integer a, integer b)`.
    pub(in crate::body) fn describe_function(&self, function: FunctionId) -> String {
        self.signature(function).describe(self.wording(), &[])
    }

    /// How the value is written, if it is a variable or a path of fields.
    fn spelling(&self, value: &Expression) -> Option<String> {
        match &value.unnarrowed().unwrap_or(value).kind {
            &ExpressionKind::Read(Place::Variable(variable)) => {
                Some(self.variable(variable).name).filter(|it| !it.is_empty()).map(String::from)
            }
            ExpressionKind::Read(Place::Field(instance, field)) => {
                let (owner, name) =
                    (self.spelling(instance)?, self.declarations.fields[*field].name);
                Some(if owner == "this" { name.into() } else { format!("{owner}.{name}") })
            }
            _ => None,
        }
    }
}
