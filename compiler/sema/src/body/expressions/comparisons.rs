//! `==`, `<` and their kin, alone and in chains.

use collie_diagnostics::Span;
use collie_syntax::ast;
use num_traits::Zero;

use crate::body::BodyChecker;
use crate::body::narrowing::Loss;
use crate::operands::{Constant, Operand, OperandKind};
use crate::tree::{Comparison, Expression, Logic, Selector};
use crate::types::{Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn comparisons(
        &mut self,
        first: &'a ast::Expression,
        rest: &'a [ast::Link],
    ) -> Expression {
        let left = self.operand(first, None);
        self.compare_chain(left, rest)
    }

    fn compare_chain(&mut self, left: Operand<'a>, links: &'a [ast::Link]) -> Expression {
        let Some((link, later)) = links.split_first() else { return self.settle(left) };
        let span = left.span.to(link.operand.span);
        let right = self.compared_operand(&left, &link.operand);
        let Some(comparison) = Comparison::from_syntax(link.operator) else {
            return Expression::error(span);
        };
        if later.is_empty() {
            return self.compare(comparison, left, right, span);
        }
        let mut setup = Vec::new();
        let [left, right] = [left, right].map(|side| self.stash_operand(side, &mut setup));
        let test = self.compare(comparison, left, right.clone(), span);
        let skipped = self.facts();
        let remaining = self.compare_chain(right, later);
        self.rejoin(skipped);
        test.combined(Logic::And, remaining).after(setup)
    }

    /// Checks what is to be compared with the subject.
    pub(in crate::body) fn compared_operand(
        &mut self,
        subject: &Operand<'a>,
        syntax: &'a ast::Expression,
    ) -> Operand<'a> {
        let hint = subject.ty().filter(|&ty| !self.types.is_numeric(ty));
        self.operand(syntax, hint)
    }

    pub(in crate::body) fn compare(
        &mut self,
        comparison: Comparison,
        left: Operand<'a>,
        right: Operand<'a>,
        span: Span,
    ) -> Expression {
        let mut sides = vec![left, right];
        let types: Vec<TypeId> = sides.iter().filter_map(Operand::ty).collect();
        if types.iter().any(|&ty| self.types.class_of(ty).is_some())
            && !types.iter().any(|&ty| ty == TypeId::NONE || ty.is_dynamic())
        {
            sides = match self.user_operator(comparison.symbol(), sides, span) {
                Ok(result) => return self.coerce(result.into(), TypeId::BOOL),
                Err(sides) if comparison != Comparison::NotEqual => sides,
                Err(sides) => match self.user_operator("==", sides, span) {
                    Ok(result) => return self.coerce(result.into(), TypeId::BOOL).negated(),
                    Err(sides) => sides,
                },
            };
        }
        let Ok([left, right]) = <[Operand; 2]>::try_from(sides) else {
            return Expression::error(span);
        };
        let (left, right) = self.settle_pair(left, right);
        let (a, b) = (left.ty, right.ty);
        if self.types.is_erroneous(a) || self.types.is_erroneous(b) {
            return Expression { ty: TypeId::BOOL, ..Expression::error(span) };
        }
        if !comparison.is_equality() && (a.is_object() || b.is_object()) {
            self.lose(Loss::Call);
            return Expression::dynamic(
                Selector::Compare(comparison),
                vec![left, right],
                TypeId::BOOL,
                span,
            );
        }
        let applies = if comparison.is_equality() {
            self.may_be_equal(&left, &right)
        } else {
            self.share_an_order(a, b)
        };
        if !applies {
            return Expression {
                ty: TypeId::BOOL,
                ..self.report_operator(comparison.symbol(), &left, &right, span)
            };
        }
        let [left, right] = [left, right]
            .map(|side| if [a, b].contains(&TypeId::NONE) { side.unassumed() } else { side });
        Expression { span, ..left.compared(comparison, right) }
    }

    /// Narrowing makes no comparison wrong.
    fn may_be_equal(&self, left: &Expression, right: &Expression) -> bool {
        let [a, b] = [left, right].map(|side| side.unnarrowed().unwrap_or(side).ty);
        self.relations.can_be_equal(left.ty, right.ty) || self.relations.can_be_equal(a, b)
    }

    fn share_an_order(&self, left: TypeId, right: TypeId) -> bool {
        if !self.relations.has_order(left) || !self.relations.has_order(right) {
            return false;
        }
        match (self.types.get(left), self.types.get(right)) {
            _ if left == right || (self.types.is_numeric(left) && self.types.is_numeric(right)) => {
                true
            }
            // The library compares values of two parameters only where it has found them akin.
            (Type::Parameter(_), _) | (_, Type::Parameter(_)) => {
                self.scope.is_trusted
                    || self.relations.is_subtype(left, right)
                    || self.relations.is_subtype(right, left)
            }
            (Type::Named(..), Type::Named(..)) => {
                let common = self.relations.join(left, right);
                self.relations.has_order(common)
            }
            _ => self.relations.can_be_equal(left, right),
        }
    }

    /// Gives each side that has no type that of the other, if it fits.
    pub(in crate::body) fn settle_pair(
        &mut self,
        left: Operand<'a>,
        right: Operand<'a>,
    ) -> (Expression, Expression) {
        if left.defers_to(&right) {
            let (right, left) = self.settle_pair(right, left);
            return (left, right);
        }
        let left = self.settle(left);
        let ty = self.types.non_null(left.ty);
        let hint = match (&right.kind, self.types.get(ty)) {
            (OperandKind::Typed(_), _) => None,
            _ if ty.is_dynamic() || self.types.is_union(ty) => None,
            // Comparison is exact, so no whole number may be rounded, or be out of range for some `T`.
            (OperandKind::Constant(constant), Type::Parameter(_)) => {
                constant.whole().is_some_and(Zero::is_zero).then_some(ty)
            }
            (OperandKind::Constant(Constant::Whole { value, .. }), Type::Float(_)) => self
                .matcher()
                .constant_cost(&Constant::Whole { value: value.clone(), is_literal: true }, ty)
                .map(|_| ty),
            (OperandKind::Constant(constant), _) if !constant.is_known() => {
                Some(self.types.arithmetic_type(ty))
            }
            (OperandKind::Character(_), Type::String) => None,
            _ => Some(ty),
        };
        let right = self.settle_toward(right, hint);
        (left, right)
    }
}
