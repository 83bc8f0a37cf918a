//! Checks expressions.

mod appending;
mod arithmetic;
mod assignment;
mod casts;
mod choices;
mod comparisons;
mod indexing;
mod literals;
mod members;
mod names;
mod operators;
mod postfix;
mod ranges;
mod targets;

use collie_syntax::ast::{self, BinaryOperator, UnaryOperator};

pub use names::{Binding, Head};
pub use postfix::Guards;

use super::BodyChecker;
use crate::codes;
use crate::operands::{Callable, Operand, OperandKind};
use crate::tree::{Expression, Statement};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// Checks an expression that must be of this type.
    pub(in crate::body) fn value_as(
        &mut self,
        syntax: &'a ast::Expression,
        ty: TypeId,
    ) -> Expression {
        let operand = self.operand(syntax, Some(ty));
        self.coerce(operand, ty)
    }

    /// Checks an expression of which nothing is expected.
    pub(in crate::body) fn value(&mut self, syntax: &'a ast::Expression) -> Expression {
        let operand = self.operand(syntax, None);
        self.settle(operand)
    }

    /// Checks an expression whose value is dropped.
    pub(in crate::body) fn effect(&mut self, syntax: &'a ast::Expression) -> Statement {
        let value = match syntax.kind {
            // The value from before the step is not needed.
            ast::ExpressionKind::Step { operator, ref target, .. } => {
                self.step(operator, true, target, syntax.span)
            }
            _ => self.value(syntax),
        };
        Statement { span: syntax.span, ..value.into_statement() }
    }

    /// The expected type is only a hint: the result need not fit it.
    pub(in crate::body) fn operand(
        &mut self,
        syntax: &'a ast::Expression,
        expected: Option<TypeId>,
    ) -> Operand<'a> {
        let operand = self.unrecorded_operand(syntax, expected);
        if let Some(ty) = operand.ty() {
            self.findings.record_type(syntax.span, ty);
        }
        operand
    }

    fn unrecorded_operand(
        &mut self,
        syntax: &'a ast::Expression,
        expected: Option<TypeId>,
    ) -> Operand<'a> {
        use ast::ExpressionKind::*;
        let span = syntax.span;
        match &syntax.kind {
            Error => Operand::error(span),
            Literal(literal) => {
                if let ast::Literal::Text(text) = literal {
                    self.warn_if_uninterpolated(text, span);
                }
                self.literal(literal, span)
            }
            Interpolation(parts) => self.interpolation(parts, span).into(),
            Name(name) => self.name(name, expected),
            This => self.this(span).into(),
            Parenthesized(inner) => self.operand(inner, expected),
            List(elements) => self.list_literal(elements, expected, span),
            Map(entries) => self.map_literal(entries, expected, span),
            Tuple { members, .. } => self.tuple_literal(members, expected, span),
            Spread(_) => self
                .error(codes::MISPLACED, span, "`...` can only stand in a list, map, tuple or call")
                .into(),
            Range { start, end, is_inclusive } => {
                self.range(start, end.as_deref(), *is_inclusive, expected, span).into()
            }
            Unary(UnaryOperator::Not, _) => self.logical(syntax).into(),
            Unary(operator, operand) => {
                let mut operand = self.operand(operand, expected);
                if operand.has_parts() {
                    operand = self.settle_toward(operand, expected).into();
                }
                self.unary(*operator, operand, span)
            }
            Step { operator, is_prefix, target } => {
                self.step(*operator, *is_prefix, target, span).into()
            }
            Binary { first, rest } => match rest[0].operator {
                BinaryOperator::And | BinaryOperator::Or => self.logical(syntax).into(),
                BinaryOperator::Coalesce => self.coalesce(first, rest, expected),
                operator if operator.is_comparison() => self.comparisons(first, rest).into(),
                _ => self.operator_chain(first, rest, expected),
            },
            As(operand, ty) => self.cast_as(operand, ty, span).into(),
            Is(operand, ty) => {
                let value = self.value(operand);
                Expression { span, ..self.type_test(value, ty).0 }.into()
            }
            Conditional(conditional) => self.conditional(conditional, expected, span),
            Match(choice) => self.match_expression(choice, expected, span),
            Block(block) => self.block_value(block, expected),
            Assign { operator, target, value } => {
                self.assignment(*operator, target, value, span).into()
            }
            Member { .. } | Index(..) | Slice { .. } | TypeArguments(..) | Call(..) => {
                self.postfix(syntax, expected)
            }
            New(ty, arguments) => self.new_expression(ty, arguments, expected, span),
            Lambda(lambda) => {
                let callable = Callable::Lambda(lambda);
                match expected.is_none() && lambda.parameters.iter().all(|it| it.ty.is_some()) {
                    true => self.callable_alone(&callable, span).into(),
                    false => Operand::new(OperandKind::Callable(callable), span),
                }
            }
        }
    }
}
