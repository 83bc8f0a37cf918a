//! Explicit conversions and type tests: `x as T`, `T(x)`, `T.wrap(x)` and `x is T`.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::{Operand, OperandKind};
use crate::symbols::TypeSymbol;
use crate::tree::{Conversion, Expression};
use crate::types::{Type, TypeId};
use crate::{Checker, codes};

impl<'a> Checker<'a> {
    pub(super) fn cast_as(
        &mut self,
        operand: &'a ast::Expression,
        ty: &ast::Type,
        span: Span,
    ) -> Expression {
        let ty = self.resolve_type(ty);
        let operand = self.operand(operand, Some(ty).filter(|&ty| !self.is_numeric(ty)));
        self.cast(operand, ty, span)
    }

    /// `T(x)`, which also reads text that it finds in a union or an `object`, and displays anything.
    pub(crate) fn conversion_call(
        &mut self,
        operand: Operand<'a>,
        to: TypeId,
        span: Span,
    ) -> Expression {
        let from = self.type_or_dynamic(&operand);
        if to == TypeId::STRING && !self.is_character_list(from) && !self.widens(from, to) {
            return Expression::join(vec![self.settle(operand)], span);
        }
        if from == TypeId::STRING
            || self.parser_of(to).is_none()
            || self.is_parameter(from)
            || !self.may_overlap(from, TypeId::STRING)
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

    pub(crate) fn cast(&mut self, operand: Operand<'a>, to: TypeId, span: Span) -> Expression {
        let takes_type = match &operand.kind {
            OperandKind::Typed(value) => !self.is_parameter(to) && self.widens(value.ty, to),
            // `u8(1 << n)` is to throw where the result is too large, not to wrap.
            OperandKind::Constant(constant)
                if !constant.is_known() && self.int_type(to).is_some() =>
            {
                false
            }
            _ => !self.is_parameter(to) && self.fit(&operand, to).is_some(),
        };
        if takes_type {
            return self.coerce(operand, to);
        }
        // The digits as written are exact, where their nearest double may not be.
        let is_literal =
            matches!(operand.kind, OperandKind::Constant(crate::body::Constant::Fraction { .. }))
                && self.is_integral(to);
        let value = self.settle_toward(operand, is_literal.then_some(TypeId::DECIMAL));
        let from = value.ty;
        if let Some(parser) =
            self.parser_of(to).filter(|_| from == TypeId::STRING || self.is_character_list(from))
        {
            let parsed = self.call_library(parser, [value.into()], span);
            return Expression { span, ..parsed.converted(Conversion::Cast, to) };
        }
        match from {
            _ if self.is_erroneous(from) || self.is_erroneous(to) => {
                Expression { ty: to, ..Expression::error(span) }
            }
            _ if self.function_parts(to).is_some() && from.is_dynamic() => self.convert(value, to),
            _ if self.can_cast(from, to) => {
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
    pub(crate) fn wrap(&mut self, operand: Operand<'a>, to: TypeId, span: Span) -> Expression {
        let value = self.settle(operand);
        let is_taken = self.is_numeric(value.ty) || value.ty.is_character();
        let value = if is_taken { value } else { self.coerce(value.into(), TypeId::NUMBER) };
        Expression { span, ..value.converted(Conversion::Wrap, to) }
    }

    /// `value is T`, and the type `T`.
    pub(crate) fn type_test(
        &mut self,
        value: Expression,
        syntax: &ast::Type,
    ) -> (Expression, TypeId) {
        let is_any_list =
            syntax.as_name().is_some_and(|name| self.find_type(name) == Some(TypeSymbol::List));
        let tested = if is_any_list { TypeId::ANY_LIST } else { self.resolve_type(syntax) };
        let declared = value.unnarrowed().unwrap_or(&value).ty;
        let are_numbers = self.is_numeric(declared) && self.is_numeric(tested);
        let is_generic = [declared, tested].into_iter().any(|ty| {
            self.mentions(ty, &|part| {
                matches!(part, Type::Parameter(_) | Type::Error | Type::Tuple(_))
            })
        });
        if !is_generic && !self.may_overlap(declared, tested) {
            let message = format!("{} is never {}", self.a_type(declared), self.a_type(tested));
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

    fn parser_of(&self, ty: TypeId) -> Option<&'static str> {
        Some(match self.ty(ty) {
            Type::Number => "parseNumber",
            Type::Integer | Type::Int(_) => "parseInteger",
            Type::Decimal => "parseDecimal",
            Type::Float(_) => "parseDouble",
            Type::Bool => "parseBool",
            _ => return None,
        })
    }

    fn can_cast(&mut self, from: TypeId, to: TypeId) -> bool {
        let has_code = |ty: TypeId| {
            ty.is_character() || self.enum_cases(ty).is_some() || *self.ty(ty) == Type::Pointer
        };
        match (self.ty(from), self.ty(to)) {
            (Type::Union(parts), _) => {
                parts
                    .clone()
                    .into_iter()
                    .any(|part| part != TypeId::NONE && self.can_cast(part, to))
                    || to == TypeId::NONE
            }
            (_, Type::Union(parts)) => {
                parts.clone().into_iter().any(|part| self.can_cast(from, part))
            }
            (Type::Tuple(a), Type::Tuple(b)) => {
                a.len() == b.len()
                    && a.clone().iter().zip(&b.clone()).all(|(a, b)| self.can_cast(a.ty, b.ty))
            }
            _ if self.is_numeric(to)
                && (self.is_numeric(from) || has_code(from) || from == TypeId::BOOL) =>
            {
                true
            }
            _ if has_code(to) && self.is_numeric(from) => true,
            _ if (from.is_text() && to.is_text()) || (from.is_logical() && to.is_logical()) => true,
            _ => self.may_overlap(from, to),
        }
    }
}
