//! All kinds of loops.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::body::narrowing::{Condition, Facts};
use crate::codes;
use crate::ids::LabelId;
use crate::library::LibraryFunction;
use crate::operands::Iteration;
use crate::tree::{
    Conversion, Expression, ExpressionKind, Literal, Place, Statement, StatementKind,
};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// `while`, `for!` and the `for` with three parts.
    pub(super) fn plain_loop(
        &mut self,
        name: Option<&'a str>,
        condition: Option<&'a ast::Expression>,
        body: &'a ast::Statement,
        steps: &'a [ast::Expression],
        span: Span,
    ) -> Statement {
        let ((test, body, step), label) = self.rounds(name, |checker| {
            let (test, at_exit) = match condition.map(|it| checker.bool_condition(it)) {
                Some(Condition { value, if_true, if_false }) => {
                    checker.assume(if_true);
                    (Some(value), if_false)
                }
                None => (None, Facts::unreachable()),
            };
            let body = checker.loop_body(body);
            ((test, body, steps.iter().map(|step| checker.effect(step)).collect()), at_exit)
        });
        StatementKind::Loop { label, test, body, step }.at(span)
    }

    pub(super) fn do_while(
        &mut self,
        name: Option<&'a str>,
        body: &'a ast::Statement,
        condition: &'a ast::Expression,
        span: Span,
    ) -> Statement {
        let ((test, body), label) = self.rounds(name, |checker| {
            let body = checker.loop_body(body);
            let Condition { value, if_true, if_false } = checker.bool_condition(condition);
            checker.assume(if_true);
            ((value, body), if_false)
        });
        let is_endless = matches!(test.kind, ExpressionKind::Literal(Literal::Bool(true)));
        let exit = StatementKind::If(
            test,
            Vec::new(),
            vec![StatementKind::Break(label).at(condition.span)],
        )
        .at(condition.span);
        StatementKind::Loop {
            label,
            test: None,
            body,
            step: if is_endless { Vec::new() } else { vec![exit] },
        }
        .at(span)
    }

    pub(super) fn for_each(
        &mut self,
        name: Option<&'a str>,
        each: &'a ast::ForEach,
        span: Span,
    ) -> Statement {
        let stated =
            each.variables.first().and_then(|it| it.ty.as_ref()).map(|ty| self.resolve_type(ty));
        let (mut iteration, mut values) = self.loop_source(each, stated);
        if values.len() < each.variables.len() {
            values.push(self.round_index(&mut iteration));
        }
        let element_of = match each.variables.first().map(|it| &it.pattern.kind) {
            Some(ast::PatternKind::Name(name)) if self.may_change(name.span) => {
                self.element_place(&mut iteration)
            }
            _ => None,
        };
        let (body, label) = self.rounds(name, |checker| {
            let at_exit = checker.facts();
            let body = checker.scoped(|checker| {
                let mut body = Vec::new();
                for (position, (declarator, value)) in
                    each.variables.iter().zip(&values).enumerate()
                {
                    let is_counted = position == 1 || iteration.is_counting();
                    checker.bind_loop_variable(declarator, value.clone(), is_counted, &mut body);
                }
                if let Some(&StatementKind::Declare(variable, _)) = body.first().map(|it| &it.kind)
                {
                    checker.update_variable(variable, |it| it.element_of = element_of);
                }
                body.extend(checker.loop_body(&each.body));
                body
            });
            (body, at_exit)
        });
        iteration.run(label, body, span)
    }

    /// `round` checks one round, and also gives what holds where the loop ends by itself.
    fn rounds<R>(
        &mut self,
        name: Option<&'a str>,
        mut round: impl FnMut(&mut Self) -> (R, Facts),
    ) -> (R, LabelId) {
        self.enter_loop(|checker| {
            checker.with_target(name, true, &mut round);
            checker.facts()
        });
        let first_loss = self.context.frame.losses.len();
        let ((result, mut at_exit), target) = self.with_target(name, true, &mut round);
        if self.trial_depth > 0 {
            // It has not been tried, so the facts of later rounds are not known.
            let losses = &self.context.frame.losses[first_loss..];
            at_exit =
                self.meet(at_exit.clone(), if losses.is_empty() { at_exit } else { self.facts() });
        }
        self.assume(at_exit);
        self.rejoin(target.at_break);
        (result, target.label)
    }

    /// Goes on where the body ends or continues.
    fn loop_body(&mut self, body: &'a ast::Statement) -> Vec<Statement> {
        let body = self.nested(body);
        if let Some(target) = self.context.frame.targets.last() {
            self.rejoin(target.at_continue.clone());
        }
        body
    }

    /// The iteration, and what it gives to the loop's variables.
    fn loop_source(
        &mut self,
        each: &'a ast::ForEach,
        stated: Option<TypeId>,
    ) -> (Iteration, Vec<Expression>) {
        let iteration = match (&each.source.unparenthesized().kind, &each.end) {
            (_, Some(end)) => {
                let [start, end] = [&each.source, end].map(|bound| self.count(bound));
                self.count_up(start, end, false)
            }
            (ast::ExpressionKind::Range { start, end, is_inclusive }, _) => {
                let bounds =
                    [start].into_iter().chain(end).map(|bound| self.operand(bound, None)).collect();
                self.iterate_range(bounds, *is_inclusive, stated, each.source.span)
            }
            _ => {
                let hint = stated.map(|element| self.types.list_of(element));
                let source = self.operand(&each.source, hint);
                let hint = if source.as_constant().is_some() {
                    Some(TypeId::INTEGER)
                } else {
                    hint.filter(|_| source.typed().is_none())
                };
                let source = self.settle_toward(source, hint);
                match self.iterate_entries(&source).filter(|_| each.variables.len() == 2) {
                    Some((iteration, key)) => {
                        let value = iteration.element.clone();
                        return (iteration, vec![key, value]);
                    }
                    None if self.types.is_numeric(source.ty) => {
                        let start = Expression::integer(0, source.span);
                        let end = self.whole(source);
                        self.count_up(start, end, false)
                    }
                    None => self.iterate(source),
                }
            }
        };
        let element = iteration.element.clone();
        (iteration, vec![element])
    }

    fn count(&mut self, syntax: &'a ast::Expression) -> Expression {
        let operand = self.operand(syntax, Some(TypeId::INTEGER));
        let value = self.settle_toward(operand, Some(TypeId::INTEGER));
        if self.types.is_numeric(value.ty) || value.ty == TypeId::ERROR {
            return self.whole(value);
        }
        let message = format!(
            "`for (i : start, end)` counts, so it needs numbers, but this is {}",
            self.wording().a_type(value.ty)
        );
        self.fail(Diagnostic::new(codes::MISMATCH, value.span, message))
    }

    /// A count may have any numeric type, and throws unless it is whole.
    fn whole(&mut self, count: Expression) -> Expression {
        let span = count.span;
        if self.relations.widens(count.ty, TypeId::INTEGER) {
            self.convert(count, TypeId::INTEGER)
        } else {
            self.call_library(LibraryFunction::WholeOf, [count.into()], span)
        }
    }

    fn bind_loop_variable(
        &mut self,
        declarator: &'a ast::Declarator,
        mut value: Expression,
        is_counted: bool,
        out: &mut Vec<Statement>,
    ) {
        let stated = declarator.ty.as_ref().map(|ty| self.resolve_type(ty));
        // `for (int i : 10)`
        if let Some(ty) = stated.filter(|&ty| {
            is_counted && self.types.is_numeric(ty) && !self.relations.widens(value.ty, ty)
        }) {
            value = value.converted(Conversion::Checked, ty);
        }
        if let (ast::PatternKind::Name(name), &ExpressionKind::Read(Place::Variable(variable))) =
            (&declarator.pattern.kind, &value.kind)
            && stated.is_none_or(|ty| ty == value.ty)
            && !self.may_change(name.span)
            && !self.variable(variable).may_change
        {
            return self.name_variable(variable, name);
        }
        let value = Expression { span: declarator.pattern.span, ..value };
        self.bind(&declarator.pattern, stated, value.into(), false, out);
    }
}
