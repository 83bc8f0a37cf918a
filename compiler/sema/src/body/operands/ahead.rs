//! Evaluates operands ahead of a call that is made in several branches, so that their code is not
//! copied into each. What is left of an operand still fits the same types.

use crate::body::BodyChecker;
use crate::operands::{CollectionKind, Element, Operand, OperandKind};
use crate::tree::{BinaryOperator, Expression, ExpressionKind, Statement};

impl<'a> BodyChecker<'_, 'a> {
    /// Goes from left to right, and tells whether it reached the end. It stops at a part that cannot
    /// be computed without knowing its type, because nothing may overtake that part.
    pub(in crate::body) fn evaluate_ahead<'e>(
        &mut self,
        elements: impl IntoIterator<Item = &'e mut Element<'a>>,
        setup: &mut Vec<Statement>,
    ) -> bool
    where
        'a: 'e,
    {
        elements.into_iter().all(|element| {
            if element.spread.is_none() {
                return self.evaluate_operand_ahead(&mut element.value, setup);
            }
            let copy = OperandKind::Collection(CollectionKind::List, vec![element.clone()]);
            let copy = self.settle(Operand::new(copy, element.value.span));
            let copy = self.stash(copy, setup);
            *element = self.spread(copy);
            true
        })
    }

    pub(in crate::body) fn evaluate_operand_ahead(
        &mut self,
        operand: &mut Operand<'a>,
        setup: &mut Vec<Statement>,
    ) -> bool {
        if operand.has_parts() && has_one_type(operand) {
            let whole = std::mem::replace(operand, Operand::error(operand.span));
            *operand = self.settle(whole).into();
        }
        match &mut operand.kind {
            OperandKind::Typed(value) => {
                self.evaluate_value_ahead(value, setup);
                true
            }
            OperandKind::Character(_) | OperandKind::Callable(_) | OperandKind::Constant(_) => {
                self.is_inert(operand)
            }
            OperandKind::Tuple(members) => {
                members.iter_mut().all(|(_, member)| self.evaluate_operand_ahead(member, setup))
            }
            OperandKind::Collection(_, elements) => self.evaluate_ahead(elements, setup),
            OperandKind::Sequence(statements, inner) => {
                setup.append(statements);
                *operand = std::mem::replace(inner, Operand::error(operand.span));
                self.evaluate_operand_ahead(operand, setup)
            }
            OperandKind::Choice(arms, last) => match &mut arms[..] {
                [(test, first)] if self.is_inert(first) && self.is_inert(last) => {
                    self.evaluate_value_ahead(test, setup);
                    true
                }
                _ => false,
            },
        }
    }

    /// A narrowing and a mask stay in sight, as each lets the value fit more types.
    fn evaluate_value_ahead(&mut self, value: &mut Expression, setup: &mut Vec<Statement>) {
        let (ty, is_narrowed) = (value.ty, value.unnarrowed().is_some());
        let taken = std::mem::replace(value, Expression::error(value.span));
        let span = taken.span;
        *value = match &taken.kind {
            ExpressionKind::Convert(conversion, wide) if is_narrowed => {
                self.stash((**wide).clone(), setup).converted(*conversion, ty)
            }
            ExpressionKind::Binary(BinaryOperator::And, left, right)
                if left.ty == ty
                    && right.ty == ty
                    && let Some(mask) =
                        [left, right].iter().find(|side| side.whole_literal().is_some()) =>
            {
                let mask = (*mask).clone();
                let masked = Box::new(self.stash(taken, setup));
                Expression::new(ExpressionKind::Binary(BinaryOperator::And, masked, mask), ty, span)
            }
            _ => self.stash(taken, setup),
        };
    }
}

/// Whether all that it may turn out to be have the same type, and that type alone tells what they fit.
fn has_one_type(operand: &Operand) -> bool {
    let mut outcomes = Vec::new();
    operand.outcomes(&mut outcomes);
    outcomes.iter().all(|outcome| {
        outcome.typed().is_some_and(|value| {
            outcome.ty() == outcomes[0].ty()
                && value.unnarrowed().is_none()
                && !matches!(value.kind, ExpressionKind::Binary(BinaryOperator::And, ..))
        })
    })
}
