//! Shorthand for making nodes of the typed tree, and temporaries.

use collie_diagnostics::Span;

use super::{Operand, OperandKind};
use crate::Checker;
use crate::tree::{
    Comparison, Conversion, Expression, ExpressionKind, Literal, Logic, Place, Selector, Statement,
    StatementKind, UnaryOperator, VariableId,
};
use crate::types::TypeId;

impl Expression {
    pub(crate) fn new(kind: ExpressionKind, ty: TypeId, span: Span) -> Self {
        Self { kind, ty, span }
    }

    pub(crate) fn error(span: Span) -> Self {
        Self::new(ExpressionKind::Error, TypeId::ERROR, span)
    }

    pub(crate) fn literal(literal: Literal, ty: TypeId, span: Span) -> Self {
        Self::new(ExpressionKind::Literal(literal), ty, span)
    }

    pub(crate) fn null(span: Span) -> Self {
        Self::literal(Literal::Null, TypeId::NONE, span)
    }

    pub(crate) fn bool(value: bool, span: Span) -> Self {
        Self::literal(Literal::Bool(value), TypeId::BOOL, span)
    }

    pub(crate) fn integer(value: i64, span: Span) -> Self {
        Self::literal(Literal::Integer(value.into()), TypeId::INTEGER, span)
    }

    pub(crate) fn text(text: &str, span: Span) -> Self {
        Self::literal(Literal::Text(text.chars().map(u32::from).collect()), TypeId::STRING, span)
    }

    /// The display forms of the parts, one after the other.
    pub(crate) fn join(parts: Vec<Self>, span: Span) -> Self {
        Self::new(ExpressionKind::Join(parts), TypeId::STRING, span)
    }

    pub(crate) fn dynamic(selector: Selector, operands: Vec<Self>, ty: TypeId, span: Span) -> Self {
        Self::new(ExpressionKind::Dynamic(selector, operands), ty, span)
    }

    pub(crate) fn converted(self, conversion: Conversion, ty: TypeId) -> Self {
        let span = self.span;
        if self.ty == ty {
            self
        } else {
            Self::new(ExpressionKind::Convert(conversion, Box::new(self)), ty, span)
        }
    }

    /// This value, once the statements have run.
    pub(crate) fn after(self, statements: Vec<Statement>) -> Self {
        let (ty, span) = (self.ty, self.span);
        if statements.is_empty() {
            self
        } else {
            Self::new(ExpressionKind::Sequence(statements, Box::new(self)), ty, span)
        }
    }

    pub(crate) fn is(self, ty: TypeId) -> Self {
        let span = self.span;
        Self::new(ExpressionKind::Is(Box::new(self), ty), TypeId::BOOL, span)
    }

    pub(crate) fn compared(self, comparison: Comparison, right: Self) -> Self {
        let span = self.span.to(right.span);
        Self::new(
            ExpressionKind::Compare(comparison, Box::new(self), Box::new(right)),
            TypeId::BOOL,
            span,
        )
    }

    pub(crate) fn equals_null(self) -> Self {
        let null = Self::null(self.span);
        self.compared(Comparison::Equal, null)
    }

    pub(crate) fn negated(self) -> Self {
        let (ty, span) = (self.ty, self.span);
        Self::new(ExpressionKind::Unary(UnaryOperator::Not, Box::new(self)), ty, span)
    }

    pub(crate) fn combined(self, logic: Logic, right: Self) -> Self {
        let (ty, span) = (self.ty, self.span.to(right.span));
        Self::new(ExpressionKind::Logic(logic, Box::new(self), Box::new(right)), ty, span)
    }

    /// The value as it was before narrowing.
    pub(crate) fn unnarrowed(&self) -> Option<&Self> {
        match &self.kind {
            ExpressionKind::Convert(Conversion::Narrow | Conversion::Checked, inner)
                if matches!(inner.kind, ExpressionKind::Read(_)) =>
            {
                Some(inner)
            }
            _ => None,
        }
    }

    pub(crate) fn into_statement(self) -> Statement {
        Statement { span: self.span, kind: StatementKind::Expression(self) }
    }
}

impl StatementKind {
    pub(crate) fn at(self, span: Span) -> Statement {
        Statement { kind: self, span }
    }
}

impl<'a> Checker<'a> {
    pub(crate) fn read(&self, variable: VariableId, span: Span) -> Expression {
        Expression::new(
            ExpressionKind::Read(Place::Variable(variable)),
            self.program.variables[variable].ty,
            span,
        )
    }

    /// Declares a temporary with this value.
    pub(crate) fn temporary(
        &mut self,
        value: Expression,
        setup: &mut Vec<Statement>,
    ) -> VariableId {
        let (span, variable) = (value.span, self.new_variable("", value.ty, value.span));
        setup.push(StatementKind::Declare(variable, Some(value)).at(span));
        variable
    }

    /// Evaluates it now, and gives an expression for the result that can be used any number of times.
    pub(crate) fn stash(&mut self, value: Expression, setup: &mut Vec<Statement>) -> Expression {
        if self.is_stable(&value) {
            return value;
        }
        let span = value.span;
        let variable = self.temporary(value, setup);
        self.read(variable, span)
    }

    /// Like [`Self::stash`], but a literal stays without a type.
    pub(crate) fn stash_operand(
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
    pub(crate) fn is_inert(&self, operand: &Operand) -> bool {
        match &operand.kind {
            OperandKind::Character(_) | OperandKind::Callable(_) => true,
            OperandKind::Constant(constant) => constant.is_known(),
            OperandKind::Typed(value) => self.is_stable(value),
            _ => false,
        }
    }

    /// Whether it has the same value whenever it is evaluated, and no effect.
    pub(crate) fn is_stable(&self, value: &Expression) -> bool {
        match &value.kind {
            ExpressionKind::Literal(_) | ExpressionKind::Error => true,
            &ExpressionKind::Read(Place::Variable(variable)) => {
                !self.variables[variable].may_change
            }
            ExpressionKind::Convert(Conversion::Narrow, inner)
            | ExpressionKind::TupleMember(inner, _) => self.is_stable(inner),
            _ => false,
        }
    }

    /// The members of a tuple, to be evaluated once each and in order.
    pub(crate) fn split_tuple(&mut self, tuple: Expression) -> Vec<Expression> {
        if let ExpressionKind::Tuple(members) = tuple.kind {
            return members;
        }
        let mut setup = Vec::new();
        let tuple = self.stash(tuple, &mut setup);
        let members = self.tuple_members(tuple.ty).unwrap_or_default().into_iter().enumerate();
        let read = |position| ExpressionKind::TupleMember(Box::new(tuple.clone()), position);
        members
            .map(|(position, it)| {
                Expression::new(read(position), it.ty, tuple.span).after(std::mem::take(&mut setup))
            })
            .collect()
    }

    /// Does something with a value of a union, as whichever alternative it is.
    pub(crate) fn distribute(
        &mut self,
        value: Expression,
        mut each: impl FnMut(&mut Self, Expression) -> Operand<'a>,
    ) -> Operand<'a> {
        let (span, mut setup) = (value.span, Vec::new());
        let value = self.stash(value, &mut setup);
        let mut arms = Vec::new();
        for alternative in self.alternatives(value.ty) {
            let result = each(self, value.clone().converted(Conversion::Narrow, alternative));
            if result.is_error() {
                return result;
            }
            arms.push((value.clone().is(alternative), result));
        }
        Operand::first_of(arms, span).after(setup)
    }
}
