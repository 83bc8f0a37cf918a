//! Operators on numbers: gives each side its type, and converts both to that of the result.

use collie_diagnostics::Span;

use crate::body::BodyChecker;
use crate::operands::Operand;
use crate::tree::{BinaryOperator, Conversion, Expression, ExpressionKind};
use crate::types::{Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    /// Both sides are numbers, with or without a type.
    pub(super) fn arithmetic(
        &mut self,
        operator: BinaryOperator,
        left: Operand<'a>,
        right: Operand<'a>,
        expected: Option<TypeId>,
        span: Span,
    ) -> Expression {
        let expected = expected.filter(|&ty| self.types.is_numeric(ty));
        let (left, right) = match (left.ty(), right.ty()) {
            _ if operator.is_shift() => (
                self.settle_untyped(left, expected),
                self.settle_untyped(right, Some(TypeId::INTEGER)),
            ),
            (None, None) if left.defers_to(&right) => {
                let right = self.settle_untyped(right, expected);
                (self.adopt(operator, left, right.ty, expected), right)
            }
            (None, None) => {
                let left = self.settle_untyped(left, expected);
                let right = self.adopt(operator, right, left.ty, expected);
                (left, right)
            }
            (Some(ty), _) => (self.settle(left), self.adopt(operator, right, ty, expected)),
            (_, Some(ty)) => (self.adopt(operator, left, ty, expected), self.settle(right)),
        };
        let Some(ty) = self.types.result_type(operator, left.ty, right.ty) else {
            return self.report_numeric_operator(operator, &left, &right, span);
        };
        let left = self.enter_operation(left, ty);
        let right = if operator.is_scaling() { right } else { self.enter_operation(right, ty) };
        Expression::new(ExpressionKind::Binary(operator, Box::new(left), Box::new(right)), ty, span)
    }

    fn settle_untyped(&mut self, operand: Operand<'a>, hint: Option<TypeId>) -> Expression {
        let hint = hint.filter(|_| operand.typed().is_none());
        self.settle_toward(operand, hint)
    }

    /// A number without a type takes that of the other side, or else the expected one.
    fn adopt(
        &mut self,
        operator: BinaryOperator,
        operand: Operand<'a>,
        other: TypeId,
        expected: Option<TypeId>,
    ) -> Expression {
        let choices = [other]
            .into_iter()
            .chain(expected)
            .map(|ty| self.types.working_type(operator, ty))
            .collect::<Vec<_>>();
        let ty = choices.into_iter().find(|&ty| {
            operand.typed().is_none()
                && self.matcher().fit(&operand, ty).is_some()
                && self.types.result_type(operator, other, ty).is_some()
        });
        self.settle_toward(operand, ty)
    }

    /// Into a `double`, an operand may be rounded, even to an infinity.
    pub(super) fn enter_operation(&self, operand: Expression, ty: TypeId) -> Expression {
        let conversion = match self.types.get(ty).clone() {
            _ if self.relations.widens(operand.ty, ty) => Conversion::Widen,
            Type::Float(_) => Conversion::Wrap,
            _ => Conversion::Cast,
        };
        operand.converted(conversion, ty)
    }
}
