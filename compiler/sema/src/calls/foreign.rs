//! The one conversion that only C functions have, and the library's functions that take anything.
//!
//! Lengths and counts are `integer`s, and C wants machine types. So in `write(fd, b, b.length)` the
//! last argument is converted with a check, rather than the call going to `write(...object?)`.

use collie_diagnostics::Diagnostic;

use super::matching::Plan;
use super::{Call, Overloads};
use crate::body::Operand;
use crate::tree::{Conversion, Expression, FunctionId, Implementation};
use crate::types::{FloatType, Type, TypeId};
use crate::{Checker, codes};

impl<'a> Checker<'a> {
    /// Whether the function is one of C that takes an `integer` or `number` for the wanted type.
    pub(super) fn converts_for_c(
        &mut self,
        function: FunctionId,
        operand: &Operand<'a>,
        wanted: TypeId,
    ) -> bool {
        // A constant fits or is a mistake, and a lookup at run time converts by rules of its own.
        self.is_foreign(function)
            && !self.context.sees_all_modules
            && !operand.as_constant().is_some_and(|it| it.is_known())
            && matches!(self.ty(wanted), Type::Int(_) | Type::Float(_))
            && matches!(self.type_or_dynamic(operand), TypeId::INTEGER | TypeId::NUMBER)
    }

    pub(super) fn is_foreign(&self, function: FunctionId) -> bool {
        matches!(self.program.functions[function].implementation, Implementation::Foreign(_))
    }

    pub(super) fn convert_for_c(&mut self, operand: Operand<'a>, wanted: TypeId) -> Expression {
        let value = self.settle(operand);
        // Hardly any fraction is a `float` exactly, so it is rounded, as a literal is.
        let rounds = value.ty == TypeId::NUMBER
            && matches!(self.ty(wanted), Type::Float(FloatType { bits: 32, .. }));
        value.converted(if rounds { Conversion::Cast } else { Conversion::Checked }, wanted)
    }

    /// Whether it is a function of the library that takes `...object?`.
    pub(super) fn is_catch_all(&self, plan: &Plan) -> bool {
        self.program.functions[plan.candidate.function].in_library
            && plan.signature.parameters.last().is_some_and(|it| it.is_rest && it.ty == TypeId::ANY)
    }

    /// A mistake in the arguments of the user's own `write` would otherwise go unnoticed.
    pub(super) fn warn_if_passed_over(
        &mut self,
        overloads: &Overloads,
        chosen: &Plan,
        call: &Call,
    ) {
        if !self.is_catch_all(chosen) || call.name_span.is_none() || call.arguments.is_empty() {
            return;
        }
        let mut own: Vec<FunctionId> = overloads.functions().collect();
        own.retain(|&it| !self.program.functions[it].in_library);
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
                .with_related(self.program.functions[function].span, "this one is passed over")
                .with_hint("correct the arguments, or give your function another name"),
        );
    }
}
