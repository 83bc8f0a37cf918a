//! Rounds a quotient without making it first. `Math.floor(a / b)` is how many programs divide
//! integers, and the double in between would cost a branch that cannot be predicted.

use collie_sema::tree::{BinaryOperator, Conversion, Expression, ExpressionKind};

use super::Body;
use crate::values::prelude::*;

impl Body<'_, '_, '_> {
    /// Gives `None` for any other expression.
    pub fn rounded_quotient(&mut self, expression: &Expression) -> Option<Flow> {
        let (rounding, operand) = match &expression.kind {
            ExpressionKind::Call(callee, arguments) if let [operand] = &arguments[..] => {
                (self.emit.types.instantiator.quotient_form(callee.function)?, operand)
            }
            ExpressionKind::Convert(Conversion::Cast, operand) => {
                (LibraryFunction::TruncateQuotient, &**operand)
            }
            _ => return None,
        };
        let ExpressionKind::Binary(BinaryOperator::Divide, left, right) = &operand.kind else {
            return None;
        };
        ((expression.ty, operand.ty) == (TypeId::INTEGER, TypeId::NUMBER)).then(|| {
            let operands = vec![self.expression(left)?, self.expression(right)?];
            let operands = self.emit.convert_all(operands, &[TypeId::NUMBER; 2], Mode::Widen)?;
            self.emit.call_library(rounding, operands)
        })
    }
}
