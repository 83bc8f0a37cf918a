//! `throw`, `try`, `catch`, `finally` and resources.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::body::narrowing::Facts;
use crate::codes;
use crate::ids::VariableId;
use crate::library::LibraryClass;
use crate::operands::{Call, Operand};
use crate::tree::{Catch, Conversion, Statement, StatementKind};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn throw(&mut self, syntax: &'a ast::Expression, span: Span) -> Statement {
        let (value, exception) =
            (self.value(syntax), self.types.library_type(LibraryClass::Exception, &[]));
        let value = if self.relations.conversion_cost(value.ty, exception).is_some() {
            self.convert(value, exception)
        } else {
            let error = Diagnostic::new(
                codes::MISMATCH,
                value.span,
                format!(
                    "only an `Exception` can be thrown, but this is {}",
                    self.wording().a_type(value.ty)
                ),
            );
            self.fail(match value.ty {
                TypeId::STRING => error
                    .with_hint("write `throw new Exception(…)`")
                    .with_edit(value.span.before(), "new Exception(")
                    .with_edit(value.span.after(), ")"),
                _ => error.with_hint("declare a class that `extends Exception`"),
            })
        };
        self.assume(Facts::unreachable());
        StatementKind::Throw(value).at(span)
    }

    pub(super) fn try_statement(&mut self, syntax: &'a ast::Try, span: Span) -> Statement {
        let (before, first_loss) = (self.facts(), self.context.frame.losses.len());
        // An exception can come from anywhere since the start.
        let at_any_point = |checker: &Self| {
            checker.surviving(before.clone(), &checker.context.frame.losses[first_loss..])
        };
        let body = self.scoped(|checker| checker.with_resources(&syntax.resources, &syntax.body));
        let (mut after, at_throw) = (self.facts(), at_any_point(self));
        let mut catches = Vec::new();
        for catch in &syntax.catches {
            self.assume(at_throw.clone());
            let checked = self.scoped(|checker| checker.catch(catch));
            self.warn_if_caught_before(&checked, &catches, catch);
            catches.push(checked);
            after = self.meet(after, self.facts());
        }
        let finally = syntax.finally.as_ref().map(|block| {
            self.assume(at_any_point(self));
            let first_loss = self.context.frame.losses.len();
            let statements = self.block(&block.statements);
            after = if self.context.frame.facts.is_unreachable {
                Facts::unreachable()
            } else {
                self.through_finally(std::mem::take(&mut after), first_loss)
            };
            statements
        });
        self.assume(after);
        match finally {
            None if catches.is_empty() => StatementKind::Block(None, body).at(span),
            _ => StatementKind::Try { body, catches, finally }.at(span),
        }
    }

    /// Applies the losses of a `finally` to the facts, and to every jump that may pass through it.
    fn through_finally(&mut self, facts: Facts, first_loss: usize) -> Facts {
        let mut targets = std::mem::take(&mut self.context.frame.targets);
        let losses = &self.context.frame.losses[first_loss..];
        for facts in
            targets.iter_mut().flat_map(|target| [&mut target.at_break, &mut target.at_continue])
        {
            *facts = self.surviving(std::mem::take(facts), losses);
        }
        let facts = self.surviving(facts, losses);
        self.context.frame.targets = targets;
        facts
    }

    fn catch(&mut self, syntax: &'a ast::Catch) -> Catch {
        let exception = self.types.library_type(LibraryClass::Exception, &[]);
        let word = syntax
            .ty
            .as_ref()
            .and_then(ast::Type::as_name)
            .filter(|it| syntax.name.is_none() && it.text.starts_with(char::is_lowercase));
        if let Some(name) = word.filter(|name| self.resolver().find_type(name).is_none()) {
            let error = Diagnostic::new(
                codes::UNKNOWN_TYPE,
                name.span,
                format!("`{}` needs a type before it", name.text),
            );
            self.report(
                error
                    .with_hint(format!("write `catch (Exception {})`", name.text))
                    .with_edit(name.span.before(), "Exception "),
            );
            return Catch {
                variable: self.declare_variable(name, exception),
                body: self.block(&syntax.body.statements),
            };
        }
        let ty = syntax.ty.as_ref().map_or(exception, |written| {
            let ty = self.resolve_type(written);
            if self.relations.is_subtype(ty, exception) {
                return ty;
            }
            self.error(
                codes::MISMATCH,
                written.span,
                format!(
                    "only an `Exception` can be caught, and `{}` does not extend it",
                    self.wording().spelled(ty)
                ),
            )
            .ty
        });
        let variable = self.new_variable("", ty, syntax.span);
        syntax.name.iter().for_each(|name| self.name_variable(variable, name));
        Catch { variable, body: self.block(&syntax.body.statements) }
    }

    fn warn_if_caught_before(&mut self, catch: &Catch, earlier: &[Catch], syntax: &ast::Catch) {
        let ty = self.variable(catch.variable).ty;
        let caught: Vec<TypeId> = earlier.iter().map(|it| self.variable(it.variable).ty).collect();
        if let Some(wider) = caught
            .into_iter()
            .find(|&it| ![it, ty].contains(&TypeId::ERROR) && self.relations.is_subtype(ty, it))
        {
            let message = format!(
                "this `catch` is never reached: an earlier one takes every `{}`",
                self.wording().spelled(wider)
            );
            let span = syntax.ty.as_ref().map_or(syntax.span, |it| it.span);
            self.report(
                Diagnostic::new(codes::IMPOSSIBLE_TEST, span, message)
                    .with_hint("put the narrower type first"),
            );
        }
    }

    fn with_resources(
        &mut self,
        resources: &'a [ast::Declaration],
        body: &'a ast::Block,
    ) -> Vec<Statement> {
        let mut opening = Vec::new();
        resources.iter().for_each(|resource| self.declaration(resource, &mut opening));
        for statement in &opening {
            if let StatementKind::Declare(variable, _) = statement.kind {
                self.update_variable(variable, |it| it.is_const = true);
            }
        }
        let mut statements = self.block(&body.statements);
        let first_loss = self.context.frame.losses.len();
        for statement in opening.into_iter().rev() {
            if let StatementKind::Declare(variable, _) = statement.kind
                && !self.variable(variable).name.is_empty()
            {
                let finally = Some(vec![self.close(variable)]);
                statements = vec![
                    StatementKind::Try { body: statements, catches: Vec::new(), finally }
                        .at(statement.span),
                ];
            }
            statements.insert(0, statement);
        }
        self.context.frame.facts = self.through_finally(self.facts(), first_loss);
        statements
    }

    fn close(&mut self, resource: VariableId) -> Statement {
        let span = self.variable(resource).span;
        let value = self.read(resource, span);
        let present = self.types.non_null(value.ty);
        let name = ast::Name { text: "close".into(), span: span.after() };
        if !present.is_dynamic()
            && self.methods_of(&Operand::of_type(present), &name.text).is_empty()
        {
            let message = format!(
                "a resource needs a method `close()`, which `{}` lacks",
                self.wording().spelled(present)
            );
            return self
                .fail_unless_erroneous(
                    present,
                    Diagnostic::new(codes::UNKNOWN_MEMBER, span, message),
                )
                .into_statement();
        }
        let closing = self.call_method(
            value.clone().converted(Conversion::Narrow, present).into(),
            &name,
            Call::new(span, name.span),
        );
        let closing = self.settle(closing).into_statement();
        if present == value.ty {
            closing
        } else {
            StatementKind::If(value.equals_null(), Vec::new(), vec![closing]).at(span)
        }
    }
}
