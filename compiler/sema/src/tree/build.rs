//! Shorthand for making nodes of the typed tree, and for looking through their conversions.

use collie_diagnostics::Span;

use super::{
    Comparison, Conversion, Expression, ExpressionKind, Literal, Logic, Selector, Statement,
    StatementKind, UnaryOperator,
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

    /// Whether its type rests on a fact that is checked at run time.
    pub(crate) fn is_assumed(&self) -> bool {
        matches!(self.kind, ExpressionKind::Convert(Conversion::Checked, _))
    }

    /// The value without such an assumption, for a use that can do without.
    pub(crate) fn unassumed(self) -> Self {
        self.unnarrowed().filter(|_| self.is_assumed()).cloned().unwrap_or(self)
    }

    /// Its value, if it is a whole literal of some type.
    pub(crate) fn whole_literal(&self) -> Option<&num_bigint::BigInt> {
        match &self.kind {
            ExpressionKind::Literal(Literal::Integer(value)) => Some(value),
            ExpressionKind::Convert(Conversion::Widen, inner) => inner.whole_literal(),
            _ => None,
        }
    }
}

impl StatementKind {
    pub(crate) fn at(self, span: Span) -> Statement {
        Statement { kind: self, span }
    }
}
