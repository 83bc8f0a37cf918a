//! Explicit conversions and type tests: `x as T`, `T(x)`, `T.wrap(x)` and `x is T`.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::codes;
use crate::declarations::TypeSymbol;
use crate::library::LibraryFunction;
use crate::operands::{Constant, Operand, OperandKind};
use crate::tree::{Conversion, Expression};
use crate::types::{Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn cast_as(
        &mut self,
        operand: &'a ast::Expression,
        ty: &ast::Type,
        span: Span,
    ) -> Expression {
        let ty = self.resolve_type(ty);
        let operand = self.operand(operand, Some(ty).filter(|&ty| !self.types.is_numeric(ty)));
        self.cast(operand, ty, span)
    }

    /// `T(x)`, which also reads text that it finds in a union or an `object`, and displays anything.
    pub(in crate::body) fn conversion_call(
        &mut self,
        operand: Operand<'a>,
        to: TypeId,
        span: Span,
    ) -> Expression {
        let from = self.matcher().type_or_dynamic(&operand);
        if to == TypeId::STRING
            && !self.types.is_character_list(from)
            && !self.relations.widens(from, to)
        {
            return Expression::join(vec![self.settle(operand)], span);
        }
        if from == TypeId::STRING
            || self.parser_of(to).is_none()
            || self.types.is_parameter(from)
            || !self.relations.may_overlap(from, TypeId::STRING)
        {
            return self.cast(operand, to, span);
        }
        let (value, mut setup) = (self.settle(operand), Vec::new());
        let value = self.stash(value, &mut setup);
        let parsed =
            self.cast(value.clone().converted(Conversion::Narrow, TypeId::STRING).into(), to, span);
        let other = value.clone().converted(Conversion::Cast, to);
        self.coerce(
            Operand::choice(value.is(TypeId::STRING), parsed.into(), other.into(), span),
            to,
        )
        .after(setup)
    }

    pub(in crate::body) fn cast(
        &mut self,
        operand: Operand<'a>,
        to: TypeId,
        span: Span,
    ) -> Expression {
        let takes_type = match &operand.kind {
            OperandKind::Typed(value) => {
                !self.types.is_parameter(to) && self.relations.widens(value.ty, to)
            }
            // `u8(1 << n)` is to throw where the result is too large, not to wrap.
            OperandKind::Constant(constant)
                if !constant.is_known() && self.types.int_type(to).is_some() =>
            {
                false
            }
            _ => !self.types.is_parameter(to) && self.matcher().fit(&operand, to).is_some(),
        };
        if takes_type {
            return self.coerce(operand, to);
        }
        // The digits as written are exact, where their nearest double may not be.
        let is_literal = matches!(operand.kind, OperandKind::Constant(Constant::Fraction { .. }))
            && self.types.is_integral(to);
        let value = self.settle_toward(operand, is_literal.then_some(TypeId::DECIMAL));
        let from = value.ty;
        if let Some(parser) = self
            .parser_of(to)
            .filter(|_| from == TypeId::STRING || self.types.is_character_list(from))
        {
            let parsed = self.call_library(parser, [value.into()], span);
            return Expression { span, ..parsed.converted(Conversion::Cast, to) };
        }
        match from {
            _ if self.types.is_erroneous(from) || self.types.is_erroneous(to) => {
                Expression { ty: to, ..Expression::error(span) }
            }
            _ if self.types.function_parts(to).is_some() && from.is_dynamic() => {
                self.convert(value, to)
            }
            _ if self.relations.can_cast(from, to) => {
                Expression { span, ..value.converted(Conversion::Cast, to) }
            }
            _ if to == TypeId::STRING => Expression::join(vec![value], span),
            _ => match value.unnarrowed() {
                Some(wide) => self.cast(wide.clone().into(), to, span),
                None => self.report_cast(from, to, span),
            },
        }
    }

    /// `T.wrap(x)`
    pub(in crate::body) fn wrap(
        &mut self,
        operand: Operand<'a>,
        to: TypeId,
        span: Span,
    ) -> Expression {
        let value = self.settle(operand);
        let is_taken = self.types.is_numeric(value.ty) || value.ty.is_character();
        let value = if is_taken { value } else { self.coerce(value.into(), TypeId::NUMBER) };
        Expression { span, ..value.converted(Conversion::Wrap, to) }
    }

    /// `value is T`, and the type `T`.
    pub(in crate::body) fn type_test(
        &mut self,
        value: Expression,
        syntax: &ast::Type,
    ) -> (Expression, TypeId) {
        let is_any_list = syntax
            .as_name()
            .is_some_and(|name| self.resolver().find_type(name) == Some(TypeSymbol::List));
        let tested = if is_any_list { TypeId::ANY_LIST } else { self.resolve_type(syntax) };
        let declared = value.unnarrowed().unwrap_or(&value).ty;
        let are_numbers = self.types.is_numeric(declared) && self.types.is_numeric(tested);
        let is_generic = [declared, tested].into_iter().any(|ty| {
            self.types.mentions(ty, &|part| {
                matches!(part, Type::Parameter(_) | Type::Error | Type::Tuple(_))
            })
        });
        if !is_generic && !self.relations.may_overlap(declared, tested) {
            let message = format!(
                "{} is never {}",
                self.wording().a_type(declared),
                self.wording().a_type(tested)
            );
            let warning =
                Diagnostic::new(codes::IMPOSSIBLE_TEST, value.span.to(syntax.span), message);
            self.report(if are_numbers {
                warning.with_hint(
                    "`is` asks for the type; `isInteger()` and comparisons ask about the value",
                )
            } else {
                warning
            });
        }
        (value.is(tested), tested)
    }

    fn parser_of(&self, ty: TypeId) -> Option<LibraryFunction> {
        Some(match self.types.get(ty) {
            Type::Number => LibraryFunction::ParseNumber,
            Type::Integer | Type::Int(_) => LibraryFunction::ParseInteger,
            Type::Decimal => LibraryFunction::ParseDecimal,
            Type::Float(float) if float.bits == 32 => LibraryFunction::ParseFloat,
            Type::Float(_) => LibraryFunction::ParseDouble,
            Type::Bool => LibraryFunction::ParseBool,
            _ => return None,
        })
    }
}
