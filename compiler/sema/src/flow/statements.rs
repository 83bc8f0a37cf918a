//! The paths through statements.

use collie_diagnostics::Diagnostic;

use super::codes;
use super::expressions::is_error;
use super::state::State;
use super::walker::{Target, Walker};
use crate::tree::{
    Catch, Expression, ExpressionKind, ForEach, LabelId, Literal, LoopSource, Statement,
    StatementKind,
};

impl Walker<'_> {
    pub fn block(&mut self, statements: &[Statement]) {
        let mut last_reached: Option<&Statement> = None;
        for statement in statements {
            if self.state.is_reachable() {
                last_reached = Some(statement);
            } else if let Some(exit) =
                last_reached.take_if(|exit| is_written_after(statement, exit))
            {
                let warning = Diagnostic::new(
                    codes::UNREACHABLE_CODE,
                    statement.span,
                    "this code is unreachable",
                )
                .with_label("this never runs")
                .with_related(exit.span, "nothing comes after this");
                self.diagnostics.push(warning);
            }
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let first_jump = self.jumps.len();
        match &statement.kind {
            StatementKind::Expression(value) => {
                if is_error(value) {
                    // It may have been meant to assign anything.
                    self.state.variables.clear();
                    self.state.fields.clear();
                }
                self.expression(value);
            }
            StatementKind::Declare(variable, value) => {
                match value {
                    Some(value) => self.expression(value),
                    None if self.state.is_reachable()
                        && !self.program.variables[*variable].name.is_empty() =>
                    {
                        self.state.variables.insert(*variable);
                    }
                    None => {}
                }
                self.findings.declared.insert(*variable);
            }
            StatementKind::If(condition, if_true, if_false) => {
                let starts = self.condition(condition);
                self.either(
                    starts,
                    |walker| walker.block(if_true),
                    |walker| walker.block(if_false),
                );
            }
            StatementKind::Block(label, statements) => {
                self.block(statements);
                if let Some(label) = label {
                    self.arrive(Target::Break(*label), first_jump);
                }
            }
            StatementKind::Loop { label, test, body, step } => {
                let (inside, after) = match test.as_ref().filter(|test| !is_true(test)) {
                    Some(test) => self.condition(test),
                    None => (std::mem::take(&mut self.state), State::default()),
                };
                self.state = inside;
                self.rounds(*label, body, step, after);
            }
            StatementKind::ForEach(each) => self.for_each(each),
            StatementKind::Break(label) => self.jump(Target::Break(*label)),
            StatementKind::Continue(label) => self.jump(Target::Continue(*label)),
            StatementKind::Return(value) => {
                self.expressions(value);
                self.jump(Target::Return);
            }
            StatementKind::Throw(exception) => {
                self.expression(exception);
                self.state = State::default();
            }
            StatementKind::Try { body, catches, finally } => {
                self.attempt(body, catches, finally.as_deref())
            }
        }
    }

    fn for_each(&mut self, each: &ForEach) {
        match &each.source {
            LoopSource::Count { start, end, .. } => self.expressions([start, end]),
            LoopSource::List(source) | LoopSource::Text(source) => self.expression(source),
        }
        self.rounds(each.label, &each.body, &[], self.state.clone());
    }

    /// One round is enough, as later ones start with no less assigned.
    fn rounds(&mut self, label: LabelId, body: &[Statement], step: &[Statement], after: State) {
        let first_jump = self.jumps.len();
        self.block(body);
        self.arrive(Target::Continue(label), first_jump);
        self.block(step);
        self.state = after;
        self.arrive(Target::Break(label), first_jump);
    }

    /// An exception may come before the body has assigned anything.
    fn attempt(&mut self, body: &[Statement], catches: &[Catch], finally: Option<&[Statement]>) {
        let (before, first_jump) = (self.state.clone(), self.jumps.len());
        self.block(body);
        for catch in catches {
            let so_far = std::mem::replace(&mut self.state, before.clone());
            self.block(&catch.body);
            self.state.join(so_far);
        }
        if let Some(finally) = finally {
            let (mut after, last_jump) =
                (std::mem::replace(&mut self.state, before), self.jumps.len());
            self.block(finally);
            for (_, state) in &mut self.jumps[first_jump..last_jump] {
                state.pass_through(&self.state);
            }
            after.pass_through(&self.state);
            self.state = if after.is_reachable() { after } else { State::default() };
        }
    }
}

/// Statements that the checker adds have the span of what they stem from.
fn is_written_after(statement: &Statement, earlier: &Statement) -> bool {
    statement.span.start >= earlier.span.end && statement.span.end > statement.span.start
}

fn is_true(test: &Expression) -> bool {
    matches!(test.kind, ExpressionKind::Literal(Literal::Bool(true)))
}
