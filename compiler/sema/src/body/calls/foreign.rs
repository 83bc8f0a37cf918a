//! Passes numbers to C functions, and warns of a call that goes to a catch-all of the library.

use collie_diagnostics::Diagnostic;

use crate::body::BodyChecker;
use crate::codes;
use crate::ids::FunctionId;
use crate::matching::Plan;
use crate::operands::{Call, Operand, Overloads};
use crate::tree::{Conversion, Expression};
use crate::types::{FloatType, Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn convert_for_c(&mut self, operand: Operand<'a>, wanted: TypeId) -> Expression {
        let value = self.settle(operand);
        // Hardly any fraction is a `float` exactly, so it is rounded, as a literal is.
        let rounds = value.ty == TypeId::NUMBER
            && matches!(self.types.get(wanted), Type::Float(FloatType { bits: 32, .. }));
        value.converted(if rounds { Conversion::Cast } else { Conversion::Checked }, wanted)
    }

    /// A mistake in the arguments of the user's own `write` would otherwise go unnoticed.
    pub(super) fn warn_if_passed_over(
        &mut self,
        overloads: &Overloads,
        chosen: &Plan,
        call: &Call,
    ) {
        if !self.matcher().is_catch_all(chosen)
            || call.name_span.is_none()
            || call.arguments.is_empty()
        {
            return;
        }
        let mut own: Vec<FunctionId> = overloads.functions().collect();
        own.retain(|&it| !self.function(it).in_library);
        // A function that wraps the library's means it, and so does a call beside `none print()`.
        if self.enclosing_functions().any(|it| own.contains(&it)) {
            return;
        }
        let takes_arguments = |&function: &FunctionId| {
            self.signature(function).parameters.iter().any(|it| it.name != "this")
        };
        let Some(function) = own.into_iter().find(takes_arguments) else { return };
        let (name, declared) = (&overloads.name, self.describe_function(function));
        let message =
            format!("this calls the library's `{name}`, as the arguments do not fit `{declared}`");
        self.report(
            Diagnostic::new(codes::PASSED_OVER, call.span, message)
                .with_related(self.function(function).span, "this one is passed over")
                .with_hint("correct the arguments, or give your function another name"),
        );
    }
}
