//! Lowers statements, and conditions as branches.

use collie_sema::tree::{Logic, Statement, StatementKind, UnaryOperator};

use super::Body;
use crate::code::Exit;
use crate::values::prelude::*;

impl Body<'_, '_, '_> {
    pub fn statements(&mut self, statements: &[Statement]) -> Flow<()> {
        statements.iter().try_for_each(|Statement { kind, span }| {
            self.at(*span, |this| match kind {
                StatementKind::ForEach(_) | StatementKind::Try { .. } => {
                    this.scoped(*span, |this| this.statement(kind))
                }
                _ => this.statement(kind),
            })
        })
    }

    /// Statements whose variables end with them.
    pub fn block(&mut self, statements: &[Statement]) -> Flow<()> {
        let Some(last) = statements.last() else { return Ok(()) };
        self.scoped(last.span, |this| this.statements(statements))
    }

    /// Gives this place to what is emitted meanwhile.
    pub fn at<T>(
        &mut self,
        span: collie_diagnostics::Span,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(
            &mut self.emit.code.builder.position,
            self.emit.tables.position(span),
        );
        let result = lower(self);
        self.emit.code.builder.position = outer;
        result
    }

    /// Ends the current path at one of two junctions, by the value of a `bool`.
    pub fn branch_on(
        &mut self,
        condition: &Expression,
        if_true: &mut Junction,
        if_false: &mut Junction,
    ) {
        match &condition.kind {
            ExpressionKind::Unary(UnaryOperator::Not, inner) => {
                self.branch_on(inner, if_false, if_true)
            }
            ExpressionKind::Logic(logic, left, right) => {
                let mut undecided = self.emit.code.junction();
                match logic {
                    Logic::And => self.branch_on(left, &mut undecided, if_false),
                    Logic::Or => self.branch_on(left, if_true, &mut undecided),
                }
                if self.emit.code.enter(undecided).is_ok() {
                    self.branch_on(right, if_true, if_false);
                }
            }
            ExpressionKind::Is(operand, target) => self.at(condition.span, |this| {
                if let Ok(value) = this.expression(operand) {
                    let target = this.concrete(*target);
                    this.emit.fork_on_type(&value, target, if_true, if_false);
                }
            }),
            ExpressionKind::Sequence(statements, inner) => {
                if self.statements(statements).is_ok() {
                    self.branch_on(inner, if_true, if_false);
                }
            }
            _ => {
                if let Ok(value) = self.operand(condition, TypeId::BOOL) {
                    self.emit.code.fork(value.id(), if_true, if_false);
                }
            }
        }
    }

    /// Lowers the sides of a conditional that can be reached, and merges their values.
    pub fn conditional(
        &mut self,
        condition: &Expression,
        ty: TypeId,
        mut side: impl FnMut(&mut Self, bool) -> Flow,
    ) -> Flow {
        let (mut if_true, mut if_false) = (self.emit.code.junction(), self.emit.code.junction());
        self.branch_on(condition, &mut if_true, &mut if_false);
        if if_true.is_reached != if_false.is_reached {
            let holds = if_true.is_reached;
            self.emit.code.enter(if holds { if_true } else { if_false })?;
            return side(self, holds).and_then(|value| self.emit.widen(value, ty));
        }
        let mut merge = self.emit.merge(ty);
        for (start, holds) in [(if_true, true), (if_false, false)] {
            let value = self.emit.code.enter(start).and_then(|()| side(self, holds));
            self.emit.arrive(&mut merge, value);
        }
        self.emit.resume(merge)
    }

    /// What a function gives that ends without a value.
    pub fn missing_result(&mut self) -> Flow {
        if self.emit.types.is_nullable(self.emit.result) {
            return self.emit.widen(self.emit.nothing(), self.emit.result);
        }
        self.emit.code.unreachable()
    }

    /// Sends this way out to the junction while `lower` runs.
    pub fn with_target<T>(
        &mut self,
        exit: Exit,
        target: &mut Junction,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.emit.code.open_target(exit, target);
        let result = lower(self);
        self.emit.code.close_target(target);
        result
    }

    fn statement(&mut self, statement: &StatementKind) -> Flow<()> {
        self.keep_until(statement);
        match statement {
            StatementKind::Expression(expression) => self.expression(expression).map(drop),
            StatementKind::Declare(variable, value) => {
                let ty = self.variable_type(*variable);
                let value = value.as_ref().map(|value| self.operand(value, ty)).transpose()?;
                self.declare(*variable, value)
            }
            StatementKind::If(condition, first, second) => {
                let side = |this: &mut Self, holds| {
                    this.block(if holds { first } else { second }).map(|()| this.emit.nothing())
                };
                self.conditional(condition, TypeId::NONE, side).map(drop)
            }
            StatementKind::Block(None, body) => self.block(body),
            StatementKind::Block(Some(label), body) => {
                let mut end = self.emit.code.junction();
                let flow = self.with_target(Exit::Break(*label), &mut end, |this| this.block(body));
                self.emit.code.pass(&mut end, flow);
                self.emit.code.enter(end)
            }
            StatementKind::Loop { label, test, body, step } => self.repeat(
                *label,
                |this, round, end| match test {
                    Some(test) => this.branch_on(test, round, end),
                    None => this.emit.code.pass(round, Ok(())),
                },
                |this| this.block(body),
                |this| this.statements(step),
            ),
            StatementKind::ForEach(each) => self.for_each(each),
            StatementKind::Break(label) => self.emit.code.leave(Exit::Break(*label), &[]),
            StatementKind::Continue(label) => self.emit.code.leave(Exit::Continue(*label), &[]),
            StatementKind::Return(value) => {
                let value = match value {
                    Some(value) => self.operand(value, self.emit.result),
                    None => self.missing_result(),
                }?;
                self.keep_shown(0);
                self.emit.code.leave(Exit::Return, &value.parts)
            }
            StatementKind::Throw(exception) => self.throw(exception),
            StatementKind::Try { body, catches, finally } => match finally {
                Some(finally) => self.try_finally(body, catches, finally),
                None => self.try_catch(body, catches),
            },
        }
    }
}
