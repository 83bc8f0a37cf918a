//! `switch`, and the cases and their coverage that it shares with `==?`.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, SwitchPattern};
use rustc_hash::FxHashMap;

use super::if_chain;
use crate::body::BodyChecker;
use crate::body::narrowing::{Condition, Facts};
use crate::codes;
use crate::operands::{Operand, OperandKind};
use crate::tree::{
    Comparison, Conversion, Expression, ExpressionKind, Literal, Logic, Statement, StatementKind,
};
use crate::types::{TypeId, Types};
use crate::wording::listed;

/// What the cases so far leave out.
pub struct Coverage {
    /// The subject as it is written, which the cases narrow.
    written: Expression,
    /// Whether it still has the value that is tested: a case may assign it.
    is_current: bool,
    /// For each alternative that is not covered, its values that are not, if they can be listed.
    missing: Vec<(TypeId, Option<Vec<Literal>>)>,
    /// The literals that have been cases, each with its place.
    seen: FxHashMap<String, Span>,
}

impl Coverage {
    pub fn new(types: &Types, written: Expression) -> Self {
        let values = |ty| match ty {
            TypeId::NONE => Some(vec![Literal::Null]),
            TypeId::BOOL => Some(vec![Literal::Bool(true), Literal::Bool(false)]),
            TypeId::TRIBOOL => {
                Some(vec![Literal::Bool(true), Literal::Bool(false), Literal::Unset])
            }
            _ => types
                .enum_cases(ty)
                .map(|cases| (0..cases.len() as u32).map(Literal::Case).collect()),
        };
        let missing =
            types.alternatives(written.ty).into_iter().map(|ty| (ty, values(ty))).collect();
        Self { written, is_current: true, missing, seen: FxHashMap::default() }
    }

    fn cover(&mut self, value: &Expression) {
        let ExpressionKind::Literal(literal) = &value.kind else { return };
        self.missing.retain_mut(|(ty, values)| {
            if let Some(values) =
                values.as_mut().filter(|_| *ty == value.ty || !matches!(literal, Literal::Case(_)))
            {
                values.retain(|it| it != literal);
            }
            !values.as_ref().is_some_and(Vec::is_empty)
        });
    }
}

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn switch(
        &mut self,
        subject: &'a ast::Expression,
        arms: &'a [ast::SwitchArm],
        span: Span,
    ) -> Statement {
        let (written, mut statements) = (self.value(subject), Vec::new());
        let subject = self.stash(written.clone(), &mut statements);
        let mut coverage = Coverage::new(self.types, written);
        let is_default = |arm: &&ast::SwitchArm| {
            arm.patterns.iter().any(|it| matches!(it, SwitchPattern::Default(_)))
        };
        let (defaults, arms): (Vec<_>, Vec<_>) = arms.iter().partition(is_default);
        let (mut checked, mut after) = (Vec::new(), Facts::unreachable());
        for arm in arms {
            let mut bound = None;
            let mut test = |pattern: &'a SwitchPattern| match pattern {
                SwitchPattern::Value(value) => Some(self.case_test(&subject, value, &mut coverage)),
                SwitchPattern::Is(ty, name) => {
                    let (condition, ty) = self.type_case(&subject, ty, &mut coverage);
                    bound = name.as_ref().map(|name| (name, ty)).or(bound);
                    Some(condition)
                }
                SwitchPattern::Default(_) => None,
            };
            let tests = arm.patterns.iter().filter_map(&mut test).collect();
            let condition = self.any_of(tests, arm.span);
            checked.push(
                self.arm(condition, &mut after, |checker| checker.arm_body(arm, &subject, bound)),
            );
        }
        if let [first, second, ..] = defaults[..] {
            self.report(
                Diagnostic::new(
                    codes::DUPLICATE,
                    second.span,
                    "this `switch` already has a `default`",
                )
                .with_related(first.span, "the first one"),
            );
        }
        let last = match defaults.first() {
            Some(arm) => self.block(&arm.body.statements),
            None if coverage.missing.is_empty() => {
                self.assume(Facts::unreachable());
                checked.pop().map_or(Vec::new(), |(_, body)| body)
            }
            None => Vec::new(),
        };
        self.rejoin(after);
        statements.push(if_chain(checked, last, span));
        StatementKind::Block(None, statements).at(span)
    }

    fn arm_body(
        &mut self,
        arm: &'a ast::SwitchArm,
        subject: &Expression,
        bound: Option<(&'a ast::Name, TypeId)>,
    ) -> Vec<Statement> {
        self.scoped(|checker| {
            let mut body = Vec::new();
            if let Some((name, ty)) = bound {
                if arm.patterns.len() > 1 {
                    checker.error(
                        codes::MISPLACED,
                        name.span,
                        format!(
                            "`{}` can be declared only in an arm with a single case",
                            name.text
                        ),
                    );
                }
                let conversion = if checker.relations.is_subtype(subject.ty, ty) {
                    Conversion::Widen
                } else {
                    Conversion::Narrow
                };
                let variable = checker.declare_variable(name, ty);
                body.push(
                    StatementKind::Declare(
                        variable,
                        Some(subject.clone().converted(conversion, ty)),
                    )
                    .at(name.span),
                );
            }
            body.extend(checker.block(&arm.body.statements));
            body
        })
    }

    /// Tests the subject against a value or a range, and goes on where it does not match.
    pub(in crate::body) fn case_test(
        &mut self,
        subject: &Expression,
        syntax: &'a ast::Expression,
        coverage: &mut Coverage,
    ) -> Condition {
        let (span, first_loss) = (syntax.span, self.context.frame.losses.len());
        let operand = || Operand::from(Expression { span, ..subject.clone() });
        let value = match &syntax.unparenthesized().kind {
            ast::ExpressionKind::Range { start, end, is_inclusive } => {
                self.range_test(subject, start, end.as_deref(), *is_inclusive)
            }
            _ => {
                let value = self.compared_operand(&operand(), syntax);
                self.warn_if_repeated(&value, coverage);
                value.typed().into_iter().for_each(|value| coverage.cover(value));
                if value.ty() == Some(TypeId::NONE) {
                    return self.narrowing_case(
                        subject.clone().equals_null(),
                        TypeId::NONE,
                        coverage,
                    );
                }
                self.compare(Comparison::Equal, operand(), value, span)
            }
        };
        coverage.is_current &= self.context.frame.losses.len() == first_loss;
        Condition { value, if_true: self.facts(), if_false: self.facts() }
    }

    fn warn_if_repeated(&mut self, value: &Operand, coverage: &mut Coverage) {
        let key = match &value.kind {
            OperandKind::Typed(Expression {
                kind: ExpressionKind::Literal(literal), ty, ..
            }) => format!("{ty} {literal:?}"),
            OperandKind::Constant(constant) if let Some(whole) = constant.whole() => {
                whole.to_string()
            }
            OperandKind::Character(code) => format!("'{code}"),
            _ => return,
        };
        if let Some(earlier) = coverage.seen.insert(key, value.span) {
            let warning = Diagnostic::new(
                codes::IMPOSSIBLE_TEST,
                value.span,
                "this case is never reached: an earlier one has the same value",
            );
            self.report(warning.with_related(earlier, "the earlier one"));
        }
    }

    fn range_test(
        &mut self,
        subject: &Expression,
        start: &'a ast::Expression,
        end: Option<&'a ast::Expression>,
        is_inclusive: bool,
    ) -> Expression {
        let start = self.operand(start, None);
        let span = start.span;
        // Of a union or an `object`, only a value of the bounds' kind can be in the range.
        let kind = if self.matcher().fit(&start, TypeId::NUMBER).is_some() {
            TypeId::NUMBER
        } else {
            TypeId::CHARACTER
        };
        let mut ordered = self.types.alternatives(subject.ty);
        ordered.retain(|&ty| ty != TypeId::NONE && self.relations.can_be_equal(ty, kind));
        let ty = if subject.ty.is_object() {
            kind
        } else {
            Some(self.types.union(ordered)).filter(|&ty| ty != TypeId::NEVER).unwrap_or(subject.ty)
        };
        let narrowed =
            Operand::from(Expression { span, ..subject.clone().converted(Conversion::Narrow, ty) });
        let mut test = self.compare(Comparison::GreaterOrEqual, narrowed.clone(), start, span);
        if let Some(end) = end.map(|end| self.operand(end, None)) {
            let comparison = if is_inclusive { Comparison::LessOrEqual } else { Comparison::Less };
            test = test.combined(Logic::And, self.compare(comparison, narrowed, end, span));
        }
        if ty == subject.ty { test } else { subject.clone().is(ty).combined(Logic::And, test) }
    }

    fn type_case(
        &mut self,
        subject: &Expression,
        syntax: &ast::Type,
        coverage: &mut Coverage,
    ) -> (Condition, TypeId) {
        let (test, ty) =
            self.type_test(Expression { span: syntax.span, ..subject.clone() }, syntax);
        coverage.missing.retain(|&(alternative, _)| !self.relations.is_subtype(alternative, ty));
        (self.narrowing_case(test, ty, coverage), ty)
    }

    fn narrowing_case(&mut self, value: Expression, ty: TypeId, coverage: &Coverage) -> Condition {
        let written = &coverage.written;
        let current = self.narrowed(written.unnarrowed().unwrap_or(written).clone());
        let (if_true, if_false) = if coverage.is_current {
            self.split_by_type(&current, ty)
        } else {
            (self.facts(), self.facts())
        };
        self.assume(if_false.clone());
        Condition { value, if_true, if_false }
    }

    /// Holds if one of the tests does. They have been checked in order.
    pub(in crate::body) fn any_of(&self, tests: Vec<Condition>, span: Span) -> Condition {
        let either = |left: Condition, right: Condition| Condition {
            value: left.value.combined(Logic::Or, right.value),
            if_true: self.meet(left.if_true, right.if_true),
            if_false: right.if_false,
        };
        let any = tests.into_iter().reduce(either);
        any.unwrap_or_else(|| Condition {
            value: Expression::bool(false, span),
            if_true: self.facts(),
            if_false: self.facts(),
        })
    }

    pub(in crate::body) fn require_coverage(&mut self, coverage: &Coverage, span: Span) {
        let name = |ty: TypeId, literal: &Literal| match *literal {
            Literal::Bool(value) => format!("`{value}`"),
            Literal::Case(ordinal) => format!(
                "`{}.{}`",
                self.wording().spelled(ty),
                self.types.enum_cases(ty).map_or("", |it| &it[ordinal as usize])
            ),
            Literal::Unset => "`unset`".into(),
            _ => "`null`".into(),
        };
        let describe = |(ty, values): &(TypeId, Option<Vec<Literal>>)| match values {
            Some(values) => values.iter().map(|value| name(*ty, value)).collect(),
            None => vec![format!("every `{}`", self.wording().spelled(*ty))],
        };
        let missing: Vec<String> = coverage.missing.iter().flat_map(describe).collect();
        if !missing.is_empty() && coverage.written.ty != TypeId::ERROR {
            let message = format!(
                "this match has no default, and does not cover {}",
                listed(&missing, "and")
            );
            self.report(
                Diagnostic::new(codes::NOT_COVERED, span, message).with_hint(
                    "add a last bare item as the default, or an arm for what is missing",
                ),
            );
        }
    }
}
