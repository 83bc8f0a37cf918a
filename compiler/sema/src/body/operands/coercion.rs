//! The code of an operand, once it is known which type it has to have.

use crate::body::BodyChecker;
use crate::operands::{Operand, OperandKind};
use crate::tree::{Conversion, Expression, ExpressionKind, Literal};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// Gives the operand the type, or reports why it cannot have it.
    pub(in crate::body) fn coerce(&mut self, operand: Operand<'a>, ty: TypeId) -> Expression {
        let span = operand.span;
        match operand.kind {
            OperandKind::Typed(value) if value.ty == ty => value,
            OperandKind::Sequence(statements, inner) => self.coerce(*inner, ty).after(statements),
            OperandKind::Choice(arms, last) => {
                let arms: Vec<_> = arms
                    .into_iter()
                    .map(|(test, result)| (test, self.coerce(result, ty)))
                    .collect();
                arms.into_iter().rfold(self.coerce(*last, ty), |otherwise, (test, result)| {
                    Expression::new(
                        ExpressionKind::If(Box::new(test), Box::new(result), Box::new(otherwise)),
                        ty,
                        span,
                    )
                })
            }
            _ if ty == TypeId::ERROR => Expression::error(span),
            OperandKind::Typed(value)
                if self.relations.conversion_cost(value.ty, ty).is_some()
                    && !self.is_undone_by(&value, ty) =>
            {
                self.convert(value, ty)
            }
            OperandKind::Typed(value) if self.matcher().fit_typed(&value, ty).is_some() => {
                match value.unnarrowed() {
                    Some(wide) => self.convert(wide.clone(), ty),
                    None => {
                        let target = self.matcher().mask_target(&value, ty).unwrap_or(ty);
                        let conversion = if target == TypeId::INTEGER {
                            Conversion::Checked
                        } else {
                            Conversion::Wrap
                        };
                        self.convert(value.converted(conversion, target), ty)
                    }
                }
            }
            OperandKind::Typed(_) => self.report_mismatch(&operand, ty),
            _ => match self.matcher().shape_for(&operand, ty) {
                Some(shape) => {
                    let value = self.give_shape(operand, shape, ty == TypeId::ANY_LIST);
                    self.coerce(value.into(), ty)
                }
                None => self.report_mismatch(&operand, ty),
            },
        }
    }

    /// Whether the conversion would only undo a narrowing.
    fn is_undone_by(&self, value: &Expression, ty: TypeId) -> bool {
        value.unnarrowed().is_some_and(|wide| wide.ty == ty)
    }

    /// In an `array`, lists at any depth take any element.
    fn give_shape(&mut self, operand: Operand<'a>, ty: TypeId, is_array: bool) -> Expression {
        let span = operand.span;
        match operand.kind {
            OperandKind::Constant(constant) => self.matcher().materialize(&constant, ty, span),
            OperandKind::Character(code) => Expression::literal(Literal::Character(code), ty, span),
            OperandKind::Tuple(members) => {
                let parts =
                    members.into_iter().zip(self.types.tuple_members(ty).unwrap_or_default());
                let parts =
                    parts.map(|((_, member), wanted)| self.coerce(member, wanted.ty)).collect();
                Expression::new(ExpressionKind::Tuple(parts), ty, span)
            }
            OperandKind::Collection(_, elements) => {
                self.build_collection(elements, ty, is_array, span)
            }
            OperandKind::Callable(callable) => self.callable_as(&callable, ty, span),
            _ => self.coerce(operand, ty),
        }
    }
}
