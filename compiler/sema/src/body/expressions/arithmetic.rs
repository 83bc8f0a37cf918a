//! The types that operators give on numbers.

use collie_diagnostics::Span;

use crate::Checker;
use crate::body::Operand;
use crate::tree::{BinaryOperator, Conversion, Expression, ExpressionKind};
use crate::types::{IntFamily, Type, TypeId};

impl<'a> Checker<'a> {
    /// Both sides are numbers, with or without a type.
    pub(super) fn arithmetic(
        &mut self,
        operator: BinaryOperator,
        left: Operand<'a>,
        right: Operand<'a>,
        expected: Option<TypeId>,
        span: Span,
    ) -> Expression {
        let expected = expected.filter(|&ty| self.is_numeric(ty));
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
        let Some(ty) = self.result_type(operator, left.ty, right.ty) else {
            return self.report_numeric_operator(operator, &left, &right, span);
        };
        let left = self.enter_operation(left, ty);
        let right = if operator.is_scaling() { right } else { self.enter_operation(right, ty) };
        Expression::new(ExpressionKind::Binary(operator, Box::new(left), Box::new(right)), ty, span)
    }

    /// The type in which `+`, `-` and their kin work on this one.
    pub(crate) fn arithmetic_type(&self, ty: TypeId) -> TypeId {
        match *self.ty(ty) {
            Type::Int(int) if !int.is_machine() => TypeId::INTEGER,
            Type::Float(float) if float.bits == 32 => TypeId::FLOAT,
            Type::Float(_) => TypeId::DOUBLE,
            _ if self.has_bound(ty, &["BitPattern"]) => TypeId::INTEGER,
            _ => ty,
        }
    }

    /// The type in which the bit operators work on this one.
    pub(crate) fn bitwise_type(&self, ty: TypeId) -> TypeId {
        if self.int_type(ty).is_some_and(|int| int.family == IntFamily::NonPositive) {
            TypeId::INTEGER
        } else {
            ty
        }
    }

    pub(super) fn has_bits(&self, ty: TypeId) -> bool {
        ty == TypeId::NUMBER || self.is_integral(ty)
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
        let working = |checker: &Self, ty| {
            if operator.is_bitwise() {
                checker.bitwise_type(ty)
            } else {
                checker.arithmetic_type(ty)
            }
        };
        let choices =
            [other].into_iter().chain(expected).map(|ty| working(self, ty)).collect::<Vec<_>>();
        let ty = choices.into_iter().find(|&ty| {
            operand.typed().is_none()
                && self.fit(&operand, ty).is_some()
                && self.result_type(operator, other, ty).is_some()
        });
        self.settle_toward(operand, ty)
    }

    fn result_type(&self, operator: BinaryOperator, left: TypeId, right: TypeId) -> Option<TypeId> {
        if operator.is_shift() {
            return self.has_bits(left).then(|| self.bitwise_type(left));
        }
        if operator.is_bitwise() {
            return self
                .combined(self.bitwise_type(left), self.bitwise_type(right))
                .filter(|_| self.has_bits(left) && self.has_bits(right));
        }
        let (left, right) = (self.arithmetic_type(left), self.arithmetic_type(right));
        let is_whole = self.is_integral(left) && self.is_integral(right);
        match operator {
            BinaryOperator::Divide if is_whole || (self.is_parameter(left) && left == right) => {
                Some(TypeId::NUMBER)
            }
            BinaryOperator::Power if is_whole => self.combined(left, right).or(Some(left)),
            _ => self.combined(left, right),
        }
    }

    fn combined(&self, left: TypeId, right: TypeId) -> Option<TypeId> {
        let has = |ty| left == ty || right == ty;
        match (self.ty(left), self.ty(right)) {
            _ if left == right => Some(left),
            (Type::Float(_), _) | (_, Type::Float(_)) => {
                (!has(TypeId::DECIMAL)).then_some(TypeId::DOUBLE)
            }
            _ if has(TypeId::DECIMAL) => Some(TypeId::DECIMAL),
            (&Type::Int(a), &Type::Int(b)) if a.holds(b) => Some(left),
            (&Type::Int(a), &Type::Int(b)) => b.holds(a).then_some(right),
            _ if self.is_integral(left) && self.is_integral(right) => Some(TypeId::INTEGER),
            _ => Some(TypeId::NUMBER),
        }
    }

    /// Into a `double`, an operand may be rounded, even to an infinity.
    pub(super) fn enter_operation(&mut self, operand: Expression, ty: TypeId) -> Expression {
        let conversion = match self.ty(ty).clone() {
            _ if self.widens(operand.ty, ty) => Conversion::Widen,
            Type::Float(_) => Conversion::Wrap,
            _ => Conversion::Cast,
        };
        operand.converted(conversion, ty)
    }
}
