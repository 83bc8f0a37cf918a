//! `?:`, `??` and `==?`.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::body::narrowing::{Condition, Facts};
use crate::body::statements::Coverage;
use crate::codes;
use crate::operands::{Operand, OperandKind};
use crate::tree::{Comparison, Conversion, Expression};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn conditional(
        &mut self,
        syntax: &'a ast::Conditional,
        expected: Option<TypeId>,
        span: Span,
    ) -> Operand<'a> {
        let Condition { value: mut test, if_true, if_false } = match syntax.if_unset {
            Some(_) => self.three_way_condition(&syntax.condition),
            None => self.condition(&syntax.condition),
        };
        let mut after = Facts::unreachable();
        let first = self.branch(if_true, &syntax.if_true, expected, &mut after);
        let second = self.branch(if_false.clone(), &syntax.if_false, expected, &mut after);
        let third = syntax
            .if_unset
            .as_ref()
            .map(|branch| self.branch(if_false, branch, expected, &mut after));
        self.assume(after);
        let is = |test: Expression, value| {
            test.compared(Comparison::Equal, Expression::bool(value, span))
        };
        let Some(third) = third else {
            test = if test.ty == TypeId::TRIBOOL { is(test, true) } else { test };
            return Operand::choice(test, first, second, span);
        };
        if test.ty == TypeId::BOOL {
            let error = Diagnostic::new(
                codes::CONDITION,
                third.span,
                "a third branch is for `unset`, which a `bool` never is",
            );
            self.report(error.with_hint("remove it, or make the condition a `tribool`"));
        }
        let mut setup = Vec::new();
        let test = self.stash(test, &mut setup);
        let arms = vec![(is(test.clone(), true), first), (is(test, false), second)];
        Operand::new(OperandKind::Choice(arms, Box::new(third)), span).after(setup)
    }

    fn branch(
        &mut self,
        facts: Facts,
        syntax: &'a ast::Expression,
        expected: Option<TypeId>,
        after: &mut Facts,
    ) -> Operand<'a> {
        self.assume(facts);
        let mut operand = self.operand(syntax, expected);
        // A lambda has to be checked while the facts of its branch hold.
        if operand.as_callable().is_some()
            && expected.is_some_and(|ty| self.matcher().fit(&operand, ty).is_some())
        {
            operand = self.settle_toward(operand, expected).into();
        }
        *after = self.meet(std::mem::take(after), self.facts());
        operand
    }

    pub(super) fn coalesce(
        &mut self,
        first: &'a ast::Expression,
        rest: &'a [ast::Link],
        expected: Option<TypeId>,
    ) -> Operand<'a> {
        let mut left = self.operand(first, expected);
        for link in rest {
            // In `a ?? b ?? c`, joining the first two must not merge what the union keeps apart.
            let union =
                expected.map(|ty| self.types.non_null(ty)).filter(|&ty| self.types.is_union(ty));
            let union = union.filter(|_| left.typed().is_none()).map(|ty| self.types.nullable(ty));
            let value = self.settle_toward(left, union);
            let (skipped, hint) = (self.facts(), expected.or(Some(self.types.non_null(value.ty))));
            let fallback = self.operand(&link.operand, hint);
            self.rejoin(skipped);
            left = self.or_else(value, fallback);
        }
        left
    }

    /// `value ?? fallback`
    pub(super) fn or_else(&mut self, value: Expression, fallback: Operand<'a>) -> Operand<'a> {
        let (span, mut setup) = (value.span.to(fallback.span), Vec::new());
        let value = self.stash(value.unassumed(), &mut setup);
        let present = match self.types.non_null(value.ty) {
            TypeId::NONE => return fallback.after(setup),
            ty => value.clone().converted(Conversion::Narrow, ty),
        };
        Operand::choice(value.equals_null(), fallback, present.into(), span).after(setup)
    }

    pub(super) fn match_expression(
        &mut self,
        syntax: &'a ast::Match,
        expected: Option<TypeId>,
        span: Span,
    ) -> Operand<'a> {
        let (written, mut setup) = (self.value(&syntax.subject), Vec::new());
        let subject = self.stash(written.clone(), &mut setup);
        let mut coverage = Coverage::new(self.types, written);
        let (mut arms, mut default, mut after) = (Vec::new(), None, Facts::unreachable());
        for (position, arm) in syntax.arms.iter().enumerate() {
            let mut tests = Vec::new();
            for (index, value) in arm.values.iter().enumerate() {
                let may_be_default =
                    position + index == 0 && arm.values.len() > 1 && syntax.default.is_none();
                if may_be_default && !self.is_comparable_with(&subject, value) {
                    default = Some(value);
                } else {
                    tests.push(self.case_test(&subject, value, &mut coverage));
                }
            }
            let Condition { value: test, if_true, if_false } = self.any_of(tests, span);
            arms.push((test, self.branch(if_true, &arm.result, expected, &mut after)));
            self.assume(if_false);
        }
        let result = match default.or(syntax.default.as_ref()) {
            Some(default) => {
                let last = self.branch(self.facts(), default, expected, &mut after);
                Operand::new(OperandKind::Choice(arms, Box::new(last)), span)
            }
            None => {
                self.require_coverage(&coverage, syntax.subject.span.to(syntax.operator_span));
                Operand::first_of(arms, span)
            }
        };
        self.assume(after);
        result.after(setup)
    }

    fn is_comparable_with(&mut self, subject: &Expression, syntax: &'a ast::Expression) -> bool {
        let mut is_comparable = true;
        self.trial(|checker| {
            if !matches!(syntax.kind, ast::ExpressionKind::Range { .. }) {
                let value = checker.compared_operand(&subject.clone().into(), syntax);
                let ty = checker.matcher().type_or_dynamic(&value);
                is_comparable = checker.relations.can_be_equal(subject.ty, ty);
            }
        });
        is_comparable
    }

    /// The braces around the result of an arm.
    pub(super) fn block_value(
        &mut self,
        block: &'a ast::Block,
        expected: Option<TypeId>,
    ) -> Operand<'a> {
        self.scoped(|checker| {
            let (leading, last) = match block.statements.split_last() {
                Some((
                    ast::Statement { kind: ast::StatementKind::Expression(last), .. },
                    leading,
                )) => (leading, last),
                _ => {
                    let statements = checker.statements(&block.statements);
                    let ty = if checker.context.frame.facts.is_unreachable {
                        TypeId::NEVER
                    } else {
                        TypeId::NONE
                    };
                    return Expression { ty, ..Expression::null(block.span) }
                        .after(statements)
                        .into();
                }
            };
            let statements = checker.statements(leading);
            let mut value = checker.operand(last, expected);
            // A lambda has to be checked while the block's names are in scope.
            if value.as_callable().is_some() && !leading.is_empty() {
                value = checker.settle_toward(value, expected).into();
            }
            value.after(statements)
        })
    }
}
