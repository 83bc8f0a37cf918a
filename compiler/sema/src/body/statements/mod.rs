//! Checks statements.

mod assertions;
mod destructuring;
mod exceptions;
mod iteration;
mod jumps;
mod loops;
mod switch;
mod variables;

use collie_diagnostics::Span;
use collie_syntax::ast::{self, DeclarationKind};

pub use switch::Coverage;

use super::BodyChecker;
use super::narrowing::{Condition, Facts};
use crate::attributes::{Site, check_attributes};
use crate::codes;
use crate::tree::{Expression, Statement, StatementKind};

impl<'a> BodyChecker<'_, 'a> {
    /// Checks statements in a scope of their own.
    pub(in crate::body) fn block(&mut self, statements: &'a [ast::Statement]) -> Vec<Statement> {
        self.scoped(|checker| checker.statements(statements))
    }

    /// The body of a branch or a loop.
    pub(in crate::body) fn nested(&mut self, statement: &'a ast::Statement) -> Vec<Statement> {
        match &statement.kind {
            ast::StatementKind::Block(block) => self.block(&block.statements),
            _ => self.block(std::slice::from_ref(statement)),
        }
    }

    pub(in crate::body) fn statements(
        &mut self,
        statements: &'a [ast::Statement],
    ) -> Vec<Statement> {
        if !self.is_at_top_level() {
            self.declare_nested(statements);
        }
        let mut checked = Vec::with_capacity(statements.len());
        for statement in statements {
            self.statement(statement, None, &mut checked);
        }
        checked
    }

    fn is_at_top_level(&self) -> bool {
        self.context.scopes.is_empty()
    }

    fn statement(
        &mut self,
        syntax: &'a ast::Statement,
        label: Option<&'a str>,
        out: &mut Vec<Statement>,
    ) {
        use ast::StatementKind::*;
        collie_diagnostics::progress::note(syntax.span);
        let span = syntax.span;
        let statement = match &syntax.kind {
            Empty => return,
            Error => crate::tree::Expression::error(span).into_statement(),
            Using { .. } if self.is_at_top_level() => return,
            Using { .. } => self
                .error(codes::MISPLACED, span, "`using` can only stand at the top level of a file")
                .into_statement(),
            Declaration(declaration) => return self.declaration(declaration, out),
            Expression(value) => self.expression_statement(value),
            Block(block) => StatementKind::Block(None, self.block(&block.statements)).at(span),
            If { branches, otherwise } => self.if_statement(branches, otherwise.as_deref(), span),
            While { condition, body } => self.plain_loop(label, Some(condition), body, &[], span),
            Forever(body) => self.plain_loop(label, None, body, &[], span),
            DoWhile { body, condition } => self.do_while(label, body, condition, span),
            For(header) => self.scoped(|checker| {
                let mut statements = Vec::new();
                header
                    .initializers
                    .iter()
                    .for_each(|it| checker.statement(it, None, &mut statements));
                statements.push(checker.plain_loop(
                    label,
                    header.condition.as_ref(),
                    &header.body,
                    &header.steps,
                    span,
                ));
                StatementKind::Block(None, statements).at(span)
            }),
            ForEach(each) => self.for_each(label, each, span),
            Switch { subject, arms } => self.switch(subject, arms, span),
            Labeled { label, statement }
                if matches!(
                    statement.kind,
                    While { .. } | Forever(_) | DoWhile { .. } | For(_) | ForEach(_)
                ) =>
            {
                return self.statement(statement, Some(&label.text), out);
            }
            Labeled { label, statement } => self.labeled_block(&label.text, statement, span),
            Break(label) => self.jump(label.as_ref(), true, span),
            Continue(label) => self.jump(label.as_ref(), false, span),
            Return(value) => self.return_statement(value.as_ref(), span),
            Throw(exception) => self.throw(exception, span),
            Try(attempt) => self.try_statement(attempt, span),
        };
        out.push(statement);
    }

    fn expression_statement(&mut self, value: &'a ast::Expression) -> Statement {
        if let Some(statement) = self.assertion(value) {
            return statement;
        }
        if let Some(error) = self.uncalled_function(value) {
            return self.fail(error).into_statement();
        }
        let statement = self.effect(value);
        self.warn_if_unused(value, &statement);
        statement
    }

    fn declaration(&mut self, declaration: &'a ast::Declaration, out: &mut Vec<Statement>) {
        if !self.is_at_top_level() && !self.scope.is_trusted {
            check_attributes(&mut self.findings, declaration, Site::Local);
        }
        match &declaration.kind {
            DeclarationKind::Variables(variables) => {
                self.declare_variables(declaration, variables, out)
            }
            _ if self.is_at_top_level() => {}
            DeclarationKind::Function(function) => self.check_nested(function),
            _ => self.findings.report_nested_type(declaration),
        }
    }

    fn if_statement(
        &mut self,
        branches: &'a [ast::Branch],
        otherwise: Option<&'a ast::Statement>,
        span: Span,
    ) -> Statement {
        let (mut arms, mut after) = (Vec::new(), Facts::unreachable());
        for branch in branches {
            let condition = self.bool_condition(&branch.condition);
            arms.push(self.arm(condition, &mut after, |checker| checker.nested(&branch.body)));
        }
        let last = otherwise.map_or(Vec::new(), |body| self.nested(body));
        self.rejoin(after);
        if_chain(arms, last, span)
    }

    /// Checks what runs if the condition holds, and goes on where it does not.
    fn arm(
        &mut self,
        condition: Condition,
        after: &mut Facts,
        body: impl FnOnce(&mut Self) -> Vec<Statement>,
    ) -> (Expression, Vec<Statement>) {
        self.assume(condition.if_true);
        let body = body(self);
        let at_end = self.assume(condition.if_false);
        *after = self.meet(std::mem::take(after), at_end);
        (condition.value, body)
    }
}

fn if_chain(
    arms: Vec<(Expression, Vec<Statement>)>,
    last: Vec<Statement>,
    span: Span,
) -> Statement {
    let mut chain = arms.into_iter().rfold(last, |otherwise, (test, body)| {
        vec![StatementKind::If(test, body, otherwise).at(span)]
    });
    match chain.pop() {
        Some(only) if chain.is_empty() => Statement { span, ..only },
        last => StatementKind::Block(None, chain.into_iter().chain(last).collect()).at(span),
    }
}
