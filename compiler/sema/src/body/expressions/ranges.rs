//! `a..b`, and the lists `[a..b]` and `[a, b..c]`.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::codes;
use crate::library::{LibraryClass, LibraryFunction};
use crate::operands::Operand;
use crate::tree::Expression;
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn range(
        &mut self,
        start: &'a ast::Expression,
        end: Option<&'a ast::Expression>,
        is_inclusive: bool,
        expected: Option<TypeId>,
        span: Span,
    ) -> Expression {
        let hint = expected
            .and_then(|ty| self.relations.as_library_class(ty, LibraryClass::Iterable))
            .map(|it| it[0]);
        let bounds =
            [start].into_iter().chain(end).map(|bound| self.operand(bound, hint)).collect();
        self.range_of(bounds, is_inclusive, hint, span)
    }

    /// The range with this start, and this end if there is one.
    pub(in crate::body) fn range_of(
        &mut self,
        bounds: Vec<Operand<'a>>,
        is_inclusive: bool,
        hint: Option<TypeId>,
        span: Span,
    ) -> Expression {
        let Some((mut arguments, ty)) = self.range_bounds(bounds, hint, span) else {
            return Expression::error(span);
        };
        arguments.resize(2, Expression::null(span));
        arguments.push(Expression::bool(is_inclusive, span));
        let function = if ty == TypeId::CHARACTER {
            LibraryFunction::CharacterRangeOf
        } else {
            LibraryFunction::RangeOf
        };
        self.call_library(function, arguments.into_iter().map(Operand::from), span)
    }

    /// The list, if the elements have one of the two shapes that expand.
    pub(super) fn expanded_range(
        &mut self,
        elements: &'a [ast::Expression],
        hint: Option<TypeId>,
        span: Span,
    ) -> Option<Expression> {
        use ast::ExpressionKind::{Range, Spread};
        let (last, first) = elements.split_last()?;
        let Range { start, end, is_inclusive } = &last.kind else { return None };
        if first.len() > 1 || first.iter().any(|it| matches!(it.kind, Range { .. } | Spread(_))) {
            return None;
        }
        let Some(end) = end else {
            let error = Diagnostic::new(
                codes::NOT_A_SEQUENCE,
                last.span,
                "a range without an end cannot become a list",
            );
            return Some(self.fail(
                error.with_hint(
                    "give it an end, or leave out the brackets and `take` some elements",
                ),
            ));
        };
        let bounds =
            first.iter().chain([&**start, end]).map(|bound| self.operand(bound, hint)).collect();
        let Some((mut arguments, _)) = self.range_bounds(bounds, hint, span) else {
            return Some(Expression::error(span));
        };
        if first.is_empty() {
            arguments.insert(1, Expression::null(span));
        }
        arguments.push(Expression::bool(*is_inclusive, span));
        let list = self.call_library(
            LibraryFunction::ExpandRange,
            arguments.into_iter().map(Operand::from),
            span,
        );
        // Such as `array` or `list[char]`.
        Some(
            match hint.filter(|&hint| {
                self.types
                    .list_element(list.ty)
                    .is_some_and(|it| it != hint && self.relations.widens(it, hint))
            }) {
                Some(element) => self.concatenated(vec![list], element, span),
                None => list,
            },
        )
    }

    /// The bounds in their common type, which is numeric or `character`.
    pub(in crate::body) fn range_bounds(
        &mut self,
        bounds: Vec<Operand<'a>>,
        hint: Option<TypeId>,
        span: Span,
    ) -> Option<(Vec<Expression>, TypeId)> {
        let hint = hint.filter(|&ty| {
            self.types.is_numeric(ty)
                && bounds.iter().all(|bound| self.matcher().fits_safely(bound, ty))
        });
        let common = hint
            .or_else(|| self.matcher().common_type(None, &bounds.iter().collect::<Vec<_>>()))
            .unwrap_or(TypeId::ANY_FUNCTION);
        let ty = match common {
            TypeId::ERROR => return None,
            _ if common.is_object() => TypeId::NUMBER,
            _ if common.is_character() => TypeId::CHARACTER,
            _ if self.types.is_numeric(common) => common,
            _ => {
                let message = format!(
                    "a range needs two numbers or two characters, not `{}`",
                    self.wording().spelled(common)
                );
                self.error(codes::OPERATOR, span, message);
                return None;
            }
        };
        Some((bounds.into_iter().map(|bound| self.coerce(bound, ty)).collect(), ty))
    }
}
