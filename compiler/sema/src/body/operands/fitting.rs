//! Whether an operand can have a type, and its code once it does.

use num_traits::Signed;

use super::{Operand, OperandKind};
use crate::Checker;
use crate::tree::{BinaryOperator, Conversion, Expression, ExpressionKind, Literal};
use crate::types::{Type, TypeId};
use crate::typing::cost;

impl<'a> Checker<'a> {
    /// Gives the operand the type, or reports why it cannot have it.
    pub(crate) fn coerce(&mut self, operand: Operand<'a>, ty: TypeId) -> Expression {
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
                if self.conversion_cost(value.ty, ty).is_some()
                    && !self.is_undone_by(&value, ty) =>
            {
                self.convert(value, ty)
            }
            OperandKind::Typed(value) if self.fit_typed(&value, ty).is_some() => {
                match value.unnarrowed() {
                    Some(wide) => self.convert(wide.clone(), ty),
                    None => {
                        let target = self.mask_target(&value, ty).unwrap_or(ty);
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
            _ => match self.shape_for(&operand, ty) {
                Some(shape) => {
                    let value = self.give_shape(operand, shape, ty == TypeId::ANY_LIST);
                    self.coerce(value.into(), ty)
                }
                None => self.report_mismatch(&operand, ty),
            },
        }
    }

    /// What it costs to give the operand the type, if it can have it.
    pub(crate) fn fit(&mut self, operand: &Operand<'a>, ty: TypeId) -> Option<u32> {
        match &operand.kind {
            OperandKind::Typed(value) => return self.fit_typed(value, ty),
            _ if ty == TypeId::ERROR => return Some(0),
            OperandKind::Choice(..) | OperandKind::Sequence(..) => {
                let mut outcomes = Vec::new();
                operand.outcomes(&mut outcomes);
                return self.fit_all(outcomes.into_iter().map(|outcome| (outcome, ty)));
            }
            _ if ty.is_object() => return Some(cost::INTO_OBJECT),
            _ if self.is_union(ty) => {
                return Some(self.best_fit(operand, ty)?.1 + cost::INTO_UNION);
            }
            _ => {}
        }
        match (&operand.kind, self.ty(ty).clone()) {
            (OperandKind::Constant(constant), _) if self.is_numeric(ty) => {
                self.constant_cost(constant, ty)
            }
            (&OperandKind::Character(code), Type::Char) => (code <= 0xFFFF).then_some(1),
            (OperandKind::Tuple(members), Type::Tuple(wanted)) => {
                let agree = |given: &Option<String>, wanted: &Option<String>| {
                    given.is_none() || wanted.is_none() || given == wanted
                };
                let pairs = members.iter().zip(&wanted);
                if members.len() != wanted.len()
                    || !pairs.clone().all(|((name, _), it)| agree(name, &it.name))
                {
                    return None;
                }
                self.fit_all(pairs.map(|((_, member), wanted)| (member, wanted.ty)))
            }
            (OperandKind::Collection(kind, elements), _)
                if let Some(shape) = self.collection_shape(*kind, elements.is_empty(), ty) =>
            {
                let element = self.element_of_shape(shape);
                let own = self.fit_all(elements.iter().map(|it| (&it.value, element)))?;
                Some(own + if shape == ty { 0 } else { cost::UPCAST })
            }
            (OperandKind::Callable(callable), Type::Function(parameters, _)) => {
                self.callable_cost(callable, &parameters)
            }
            (OperandKind::Callable(_), Type::AnyFunction) => Some(cost::UPCAST),
            _ => {
                let natural = self.natural_type(operand)?;
                self.conversion_cost(natural, ty)
            }
        }
    }

    /// Whether it can have the type with no check at run time.
    pub(crate) fn fits_safely(&mut self, operand: &Operand<'a>, ty: TypeId) -> bool {
        self.fit(operand, ty).is_some_and(|it| it < cost::CHECKED)
    }

    fn fit_all<'o>(
        &mut self,
        mut parts: impl Iterator<Item = (&'o Operand<'a>, TypeId)>,
    ) -> Option<u32>
    where
        'a: 'o,
    {
        parts.try_fold(0, |most, (part, ty)| Some(most.max(self.fit(part, ty)?)))
    }

    fn fit_typed(&mut self, value: &Expression, ty: TypeId) -> Option<u32> {
        self.conversion_cost(value.ty, ty)
            .or_else(|| {
                self.conversion_cost(value.unnarrowed().filter(|wide| !wide.ty.is_object())?.ty, ty)
            })
            .or_else(|| self.mask_target(value, ty).map(|_| cost::COPY))
    }

    /// Whether the conversion would only undo a narrowing.
    fn is_undone_by(&self, value: &Expression, ty: TypeId) -> bool {
        value.unnarrowed().is_some_and(|wide| wide.ty == ty)
    }

    /// `x & K` fits every integer type that holds the constant.
    fn mask_target(&mut self, value: &Expression, ty: TypeId) -> Option<TypeId> {
        let ExpressionKind::Binary(BinaryOperator::And, left, right) = &value.kind else {
            return None;
        };
        let masks: Vec<_> = [left, right]
            .into_iter()
            .filter_map(|side| side.whole_literal())
            .filter(|it| !it.is_negative())
            .collect();
        let holds = |&target: &TypeId| {
            masks.iter().any(|mask| {
                target == TypeId::INTEGER
                    || self
                        .int_type(target)
                        .is_some_and(|int| int.range().0 <= 0 && int.contains(mask))
            })
        };
        self.alternatives(ty).into_iter().find(holds)
    }

    fn best_fit(&mut self, operand: &Operand<'a>, union: TypeId) -> Option<(TypeId, u32)> {
        let alternatives = self.alternatives(union).into_iter();
        alternatives
            .filter_map(|it| Some((it, self.fit(operand, it)?)))
            .min_by_key(|&(_, cost)| cost)
    }

    /// The type that an operand without one is made in, on its way to being of the wanted type.
    fn shape_for(&mut self, operand: &Operand<'a>, wanted: TypeId) -> Option<TypeId> {
        if self.is_union(wanted) {
            let present = self.non_null(wanted);
            let alternative =
                if self.is_union(present) { self.best_fit(operand, wanted)?.0 } else { present };
            return self.shape_for(operand, alternative);
        }
        match (&operand.kind, self.ty(wanted).clone()) {
            (OperandKind::Constant(constant), _) if self.is_numeric(wanted) => {
                self.constant_cost(constant, wanted).map(|_| wanted)
            }
            (&OperandKind::Character(code), Type::Char) => (code <= 0xFFFF).then_some(wanted),
            (OperandKind::Tuple(members), Type::Tuple(types))
                if members.len() == types.len()
                    && members.iter().all(|(name, _)| name.is_none()) =>
            {
                Some(wanted)
            }
            (OperandKind::Tuple(_), Type::Tuple(_)) => self.fit(operand, wanted).map(|_| wanted),
            (OperandKind::Collection(kind, elements), _)
                if let Some(shape) = self.collection_shape(*kind, elements.is_empty(), wanted) =>
            {
                Some(shape)
            }
            (OperandKind::Callable(_), Type::Function(..)) => {
                self.fit(operand, wanted).map(|_| wanted)
            }
            (OperandKind::Callable(_), _) => (wanted.is_object() || wanted == TypeId::ANY_FUNCTION)
                .then_some(TypeId::ANY_FUNCTION),
            _ if wanted.is_dynamic() => Some(self.type_or_dynamic(operand)),
            _ => self.natural_type(operand),
        }
    }

    /// In an `array`, lists at any depth take any element.
    fn give_shape(&mut self, operand: Operand<'a>, ty: TypeId, is_array: bool) -> Expression {
        let span = operand.span;
        match operand.kind {
            OperandKind::Constant(constant) => self.materialize(&constant, ty, span),
            OperandKind::Character(code) => Expression::literal(Literal::Character(code), ty, span),
            OperandKind::Tuple(members) => {
                let parts = members.into_iter().zip(self.tuple_members(ty).unwrap_or_default());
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

impl Expression {
    /// Its value, if it is a whole literal of some type.
    pub(crate) fn whole_literal(&self) -> Option<&num_bigint::BigInt> {
        match &self.kind {
            ExpressionKind::Literal(Literal::Integer(value)) => Some(value),
            ExpressionKind::Convert(Conversion::Widen, inner) => inner.whole_literal(),
            _ => None,
        }
    }
}
