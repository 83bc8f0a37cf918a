//! Literals of all kinds, and interpolation.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::codes;
use crate::library::{LibraryClass, LibraryFunction};
use crate::operands::{CollectionKind, Constant, Element, Operand, OperandKind};
use crate::tree::{Expression, Literal};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn literal(&self, literal: &'a ast::Literal, span: Span) -> Operand<'a> {
        let constant = match *literal {
            ast::Literal::Integer(ref value) => {
                Constant::Whole { value: value.clone(), is_literal: true }
            }
            ast::Literal::Fraction { ref digits, scale, value } => {
                Constant::Fraction { digits: digits.clone(), scale, value }
            }
            ast::Literal::NonFinite(value) => Constant::NonFinite(value),
            ast::Literal::Character(code) => {
                return Operand::new(OperandKind::Character(code), span);
            }
            ast::Literal::Null => return Expression::null(span).into(),
            ast::Literal::Bool(value) => return Expression::bool(value, span).into(),
            ast::Literal::Unset => {
                return Expression::literal(Literal::Unset, TypeId::TRIBOOL, span).into();
            }
            ast::Literal::Text(ref text) => {
                return Expression::literal(Literal::Text(text.clone()), TypeId::STRING, span)
                    .into();
            }
            ast::Literal::Regex(ref pattern) => return self.regex(pattern, span).into(),
        };
        Operand::constant(constant, span)
    }

    pub(super) fn interpolation(
        &mut self,
        parts: &'a [ast::InterpolationPart],
        span: Span,
    ) -> Expression {
        let mut piece = |part: &'a ast::InterpolationPart| match part {
            ast::InterpolationPart::Text(text) => {
                Expression::literal(Literal::Text(text.clone()), TypeId::STRING, span)
            }
            ast::InterpolationPart::Value { value, format: None } => {
                let value = self.value(value);
                self.displayed_now(value)
            }
            ast::InterpolationPart::Value { value, format: Some(spec) } => {
                let arguments = [self.value(value), Expression::text(&spec.text, spec.span)];
                self.call_library(
                    LibraryFunction::Formatted,
                    arguments.map(Operand::from),
                    value.span,
                )
            }
        };
        Expression::join(parts.iter().map(&mut piece).collect(), span)
    }

    /// A part of a joined text that what is evaluated after it cannot change.
    pub(super) fn displayed_now(&self, part: Expression) -> Expression {
        let (span, part) = (part.span, part.unassumed());
        let is_fixed = part.ty.is_text() || part.ty.is_logical() || self.types.is_numeric(part.ty);
        if is_fixed { part } else { Expression::join(vec![part], span) }
    }

    pub(super) fn list_literal(
        &mut self,
        elements: &'a [ast::Expression],
        expected: Option<TypeId>,
        span: Span,
    ) -> Operand<'a> {
        let hint = self.matcher().element_hint(CollectionKind::List, expected);
        if let Some(list) = self.expanded_range(elements, hint, span) {
            return list.into();
        }
        let elements = elements.iter().map(|element| self.element(element, hint)).collect();
        Operand::new(OperandKind::Collection(CollectionKind::List, elements), span)
    }

    /// An element or an argument, which may be spread.
    pub(in crate::body) fn element(
        &mut self,
        syntax: &'a ast::Expression,
        hint: Option<TypeId>,
    ) -> Element<'a> {
        let ast::ExpressionKind::Spread(source) = &syntax.kind else {
            return self.operand(syntax, hint).into();
        };
        let hint = hint.map(|element| self.types.library_type(LibraryClass::Iterable, &[element]));
        let source = self.operand(source, hint);
        let hint = hint.filter(|_| source.typed().is_none());
        let source = self.settle_toward(source, hint);
        self.spread(source)
    }

    pub(super) fn map_literal(
        &mut self,
        entries: &'a [ast::MapEntry],
        expected: Option<TypeId>,
        span: Span,
    ) -> Operand<'a> {
        let hints = self
            .matcher()
            .element_hint(CollectionKind::Map, expected)
            .and_then(|it| self.types.tuple_members(it));
        let hint = |position: usize| hints.as_ref().map(|members| members[position].ty);
        let pair = |key: Operand<'a>, value: Operand<'a>| {
            let span = key.span.to(value.span);
            Operand::new(OperandKind::Tuple(vec![(None, key), (None, value)]), span)
        };
        let mut entry = |entry: &'a ast::MapEntry| match entry {
            ast::MapEntry::Pair(key, value) => {
                pair(self.map_key(key, hint(0)), self.operand(value, hint(1))).into()
            }
            ast::MapEntry::Spread(source) => {
                let source = self.value(source);
                let Some((iteration, key)) = self.iterate_entries(&source) else {
                    let message = format!(
                        "only a map can be spread into a map, but this is {}",
                        self.wording().a_type(source.ty)
                    );
                    return Operand::from(self.fail_unless_erroneous(
                        source.ty,
                        Diagnostic::new(codes::NOT_A_SEQUENCE, source.span, message),
                    ))
                    .into();
                };
                Element {
                    value: pair(key.into(), iteration.element.clone().into()),
                    spread: Some(Box::new(iteration)),
                }
            }
        };
        Operand::new(
            OperandKind::Collection(CollectionKind::Map, entries.iter().map(&mut entry).collect()),
            span,
        )
    }

    pub(in crate::body) fn map_key(
        &mut self,
        key: &'a ast::MapKey,
        hint: Option<TypeId>,
    ) -> Operand<'a> {
        match key {
            ast::MapKey::Word(word) => Expression::text(&word.text, word.span).into(),
            ast::MapKey::Value(value) => self.operand(value, hint),
        }
    }

    pub(super) fn tuple_literal(
        &mut self,
        members: &'a [ast::Argument],
        expected: Option<TypeId>,
        span: Span,
    ) -> Operand<'a> {
        self.findings.check_distinct(members.iter().filter_map(|member| member.name.as_ref()));
        let hints = expected
            .map(|ty| self.types.non_null(ty))
            .and_then(|ty| self.types.tuple_members(ty))
            .unwrap_or_default();
        let mut parts = Vec::new();
        for member in members {
            let ast::ExpressionKind::Spread(source) = &member.value.kind else {
                let value = self.operand(&member.value, hints.get(parts.len()).map(|it| it.ty));
                parts.push((member.name.as_ref().map(|name| name.text.clone()), value));
                continue;
            };
            let source = self.value(source);
            let Some(spread) = self.types.tuple_members(source.ty) else {
                let message = format!(
                    "only a tuple can be spread into a tuple, but this is {}",
                    self.wording().a_type(source.ty)
                );
                return self
                    .fail_unless_erroneous(
                        source.ty,
                        Diagnostic::new(codes::NOT_A_SEQUENCE, source.span, message),
                    )
                    .into();
            };
            parts.extend(
                spread
                    .into_iter()
                    .map(|it| it.name)
                    .zip(self.split_tuple(source).into_iter().map(Operand::from)),
            );
        }
        Operand::new(OperandKind::Tuple(parts), span)
    }
}
