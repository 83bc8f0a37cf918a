//! Temporaries, for values that are used more than once or out of order.

use collie_diagnostics::Span;

use super::BodyChecker;
use crate::ids::VariableId;
use crate::operands::{Operand, OperandKind};
use crate::tree::{Conversion, Expression, ExpressionKind, Place, Statement, StatementKind};

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn read(&self, variable: VariableId, span: Span) -> Expression {
        Expression::new(
            ExpressionKind::Read(Place::Variable(variable)),
            self.variable(variable).ty,
            span,
        )
    }

    /// Declares a temporary with this value.
    pub(super) fn temporary(
        &mut self,
        value: Expression,
        setup: &mut Vec<Statement>,
    ) -> VariableId {
        let (span, variable) = (value.span, self.new_variable("", value.ty, value.span));
        setup.push(StatementKind::Declare(variable, Some(value)).at(span));
        variable
    }

    /// Evaluates it now, and gives an expression for the result that can be used any number of times.
    pub(super) fn stash(&mut self, value: Expression, setup: &mut Vec<Statement>) -> Expression {
        if self.is_stable(&value) {
            return value;
        }
        let span = value.span;
        let variable = self.temporary(value, setup);
        self.read(variable, span)
    }

    /// Like [`Self::stash`], but a literal stays without a type.
    pub(super) fn stash_operand(
        &mut self,
        operand: Operand<'a>,
        setup: &mut Vec<Statement>,
    ) -> Operand<'a> {
        if self.is_inert(&operand) {
            return operand;
        }
        let value = self.settle(operand);
        self.stash(value, setup).into()
    }

    /// Whether it makes no difference when, and how often, the operand is evaluated.
    pub(super) fn is_inert(&self, operand: &Operand) -> bool {
        match &operand.kind {
            OperandKind::Character(_) | OperandKind::Callable(_) => true,
            OperandKind::Constant(constant) => constant.is_known(),
            OperandKind::Typed(value) => self.is_stable(value),
            _ => false,
        }
    }

    /// Whether it has the same value whenever it is evaluated, and no effect.
    pub(super) fn is_stable(&self, value: &Expression) -> bool {
        match &value.kind {
            ExpressionKind::Literal(_) | ExpressionKind::Error => true,
            &ExpressionKind::Read(Place::Variable(variable)) => !self.variable(variable).may_change,
            ExpressionKind::Convert(Conversion::Narrow, inner)
            | ExpressionKind::TupleMember(inner, _) => self.is_stable(inner),
            _ => false,
        }
    }

    /// The members of a tuple, to be evaluated once each and in order.
    pub(super) fn split_tuple(&mut self, tuple: Expression) -> Vec<Expression> {
        if let ExpressionKind::Tuple(members) = tuple.kind {
            return members;
        }
        let mut setup = Vec::new();
        let tuple = self.stash(tuple, &mut setup);
        let members =
            self.types.tuple_members(tuple.ty).unwrap_or_default().into_iter().enumerate();
        let read = |position| ExpressionKind::TupleMember(Box::new(tuple.clone()), position);
        members
            .map(|(position, it)| {
                Expression::new(read(position), it.ty, tuple.span).after(std::mem::take(&mut setup))
            })
            .collect()
    }

    /// Does something with a value of a union, as whichever alternative it is.
    pub(super) fn distribute(
        &mut self,
        value: Expression,
        mut each: impl FnMut(&mut Self, Expression) -> Operand<'a>,
    ) -> Operand<'a> {
        let (span, mut setup) = (value.span, Vec::new());
        let value = self.stash(value, &mut setup);
        let mut arms = Vec::new();
        for alternative in self.types.alternatives(value.ty) {
            let result = each(self, value.clone().converted(Conversion::Narrow, alternative));
            if result.is_error() {
                return result;
            }
            arms.push((value.clone().is(alternative), result));
        }
        Operand::first_of(arms, span).after(setup)
    }
}
