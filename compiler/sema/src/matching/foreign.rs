//! The one conversion that only C functions have, and the library's functions that take anything.
//!
//! Lengths and counts are `integer`s, and C wants machine types. So in `write(fd, b, b.length)` the
//! last argument is converted with a check, rather than the call going to `write(...object?)`.

use super::Matcher;
use super::plans::Plan;
use crate::declarations::Origin;
use crate::ids::FunctionId;
use crate::operands::Operand;
use crate::types::{Type, TypeId};

impl<'a> Matcher<'_, 'a> {
    /// Whether the function is one of C that takes an `integer` or `number` for the wanted type.
    pub fn converts_for_c(
        &self,
        function: FunctionId,
        operand: &Operand<'a>,
        wanted: TypeId,
    ) -> bool {
        // A constant fits or is a mistake.
        self.is_foreign(function)
            && !self.is_run_time_lookup
            && !operand.as_constant().is_some_and(|it| it.is_known())
            && matches!(self.types.get(wanted), Type::Int(_) | Type::Float(_))
            && matches!(self.type_or_dynamic(operand), TypeId::INTEGER | TypeId::NUMBER)
    }

    /// Whether it is a function of the library that takes `...object?`.
    pub fn is_catch_all(&self, plan: &Plan) -> bool {
        self.functions.info(plan.candidate.function).in_library
            && plan.signature.parameters.last().is_some_and(|it| it.is_rest && it.ty == TypeId::ANY)
    }

    pub fn is_foreign(&self, function: FunctionId) -> bool {
        let Origin::Written(syntax) = self.functions.info(function).origin else { return false };
        syntax.linkage.as_ref().is_some_and(|linkage| linkage.text == "C")
    }
}
