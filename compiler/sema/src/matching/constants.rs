//! Which numeric types a constant fits, and its code in each.

use collie_diagnostics::Span;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive};

use super::Matcher;
use crate::operands::Constant;
use crate::tree::{BinaryOperator, Conversion, Expression, ExpressionKind, Literal, UnaryOperator};
use crate::types::{FloatSign, FloatType, IntFamily, Type, TypeId};

impl Matcher<'_, '_> {
    /// How far the type is from the constant's own, if it fits.
    pub fn constant_cost(&self, constant: &Constant, ty: TypeId) -> Option<u32> {
        let is_whole = || self.stays_whole(constant, TypeId::INTEGER);
        match *self.types.get(ty) {
            Type::Number => Some(0),
            Type::Integer => is_whole().then_some(1),
            Type::Decimal => Some(8),
            Type::Int(int) => {
                let fits = match constant.evaluate(Some(int)) {
                    Some(value) => int.contains(&value),
                    None => !constant.is_known() && self.stays_whole(constant, ty),
                };
                fits.then_some(match (int.family, int.bits) {
                    (IntFamily::Signed, 32) => 2,
                    (IntFamily::Signed, 64) => 3,
                    (IntFamily::Signed, _) => 4,
                    _ => 5,
                })
            }
            Type::Float(float) => {
                fits_float(constant, float).then_some(if float.bits == 64 { 6 } else { 7 })
            }
            _ => (self.types.is_numeric(ty) && is_whole()).then_some(9),
        }
    }

    /// Whether it can be computed in this integer type.
    fn stays_whole(&self, constant: &Constant, ty: TypeId) -> bool {
        match constant {
            Constant::Whole { value, .. } => {
                self.types.int_type(ty).is_none_or(|int| int.contains(value))
            }
            Constant::Fraction { .. } | Constant::NonFinite(_) => false,
            Constant::Unary(_, operand) => self.stays_whole(operand, ty),
            Constant::Scaled(_, left, right) => {
                !self.types.is_float(right.ty)
                    && right.ty != TypeId::DECIMAL
                    && self.stays_whole(left, ty)
            }
            Constant::Binary(BinaryOperator::Divide, ..) => constant.evaluate(None).is_some(),
            Constant::Binary(BinaryOperator::Power, _, right)
                if right.whole().is_some_and(Signed::is_negative) =>
            {
                false
            }
            Constant::Binary(operator, left, right) => {
                let right_type = if operator.is_scaling() { TypeId::INTEGER } else { ty };
                self.stays_whole(right, right_type) && self.stays_whole(left, ty)
            }
        }
    }

    /// The constant in a numeric type that it fits.
    pub fn materialize(&self, constant: &Constant, ty: TypeId, span: Span) -> Expression {
        let int = self.types.int_type(ty);
        if int.is_some()
            && let Some(value) = constant.evaluate(int)
        {
            return Expression::literal(Literal::Integer(value), ty, span);
        }
        let is_bitwise = match *constant {
            Constant::Whole { ref value, .. } => {
                return Expression::literal(Literal::Integer(value.clone()), ty, span);
            }
            Constant::Fraction { ref digits, scale, value } => {
                let literal = match *self.types.get(ty) {
                    Type::Decimal => Literal::Decimal { digits: digits.clone(), scale },
                    // Going through a double would round twice.
                    Type::Float(FloatType { bits: 32, .. }) if value != 0.0 => Literal::Float(
                        format!("{digits}e{}", -scale).parse::<f32>().map_or(value, f64::from),
                    ),
                    _ => Literal::Float(value),
                };
                return Expression::literal(literal, ty, span);
            }
            Constant::NonFinite(value) => {
                return Expression::literal(Literal::Float(value), ty, span);
            }
            Constant::Unary(operator, _) => operator == UnaryOperator::Complement,
            Constant::Binary(operator, ..) | Constant::Scaled(operator, ..) => {
                operator.is_bitwise()
            }
        };
        let working = match is_bitwise {
            true if self.types.is_float(ty) || ty == TypeId::DECIMAL => TypeId::NUMBER,
            true => self.types.bitwise_type(ty),
            false => self.types.arithmetic_type(ty),
        };
        let part = |part: &Constant, ty| Box::new(self.materialize(part, ty, span));
        let kind = match constant {
            Constant::Binary(operator, left, right) => {
                let right_type = if operator.is_scaling() { TypeId::NUMBER } else { working };
                ExpressionKind::Binary(*operator, part(left, working), part(right, right_type))
            }
            Constant::Scaled(operator, left, right) => {
                ExpressionKind::Binary(*operator, part(left, working), Box::new((**right).clone()))
            }
            Constant::Unary(operator, operand) => {
                ExpressionKind::Unary(*operator, part(operand, working))
            }
            _ => ExpressionKind::Error,
        };
        let conversion =
            if self.types.is_integral(ty) { Conversion::Checked } else { Conversion::Cast };
        Expression::new(kind, working, span).converted(conversion, ty)
    }
}

fn fits_float(constant: &Constant, float: FloatType) -> bool {
    let round = |value: f64| if float.bits == 32 { f64::from(value as f32) } else { value };
    let has_sign = |value: f64| match float.sign {
        FloatSign::Any => true,
        FloatSign::NonNegative => value >= 0.0,
        FloatSign::NonPositive => value <= 0.0,
    };
    let part = |part| fits_float(part, FloatType { sign: FloatSign::Any, ..float });
    match constant {
        Constant::Whole { value, is_literal } => value.to_f64().map(round).is_some_and(|near| {
            near.is_finite()
                && has_sign(near)
                && (!is_literal || BigInt::from_f64(near).as_ref() == Some(value))
        }),
        &Constant::Fraction { value, .. } => round(value).is_finite() && has_sign(value),
        &Constant::NonFinite(value) => has_sign(value),
        Constant::Unary(_, operand) | Constant::Scaled(_, operand, _) => part(operand),
        Constant::Binary(operator, left, right) => {
            (operator.is_scaling() || part(right)) && part(left)
        }
    }
}
