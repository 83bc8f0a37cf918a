//! The outlines of statements.

use super::{Each, Lines, Outline, Print};
use crate::ast::*;

impl Outline {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            if !matches!(statement.kind, StatementKind::Empty) {
                self.line(statement);
            }
        }
    }
}

struct Statements<'a>(&'a [Statement]);

printers! { out;
    statements: Statements<'_> => out.statements(statements.0),
    block: Block => form!(out, "block", Statements(&block.statements)),
    statement: Statement => match &statement.kind {
        StatementKind::Error => out.word("<error>"),
        StatementKind::Empty => form!(out, "block"),
        StatementKind::Using { path, alias } => form!(out, "using", *path, *alias),
        StatementKind::Declaration(declaration) => declaration.print(out),
        StatementKind::Expression(value) => value.print(out),
        StatementKind::Block(block) => block.print(out),
        StatementKind::If { branches, otherwise } => form!(out, "if", Lines(branches), Lines(otherwise.as_slice())),
        StatementKind::While { condition, body } => form!(out, "while", *condition, *body),
        StatementKind::DoWhile { body, condition } => form!(out, "do", *body, *condition),
        StatementKind::For(each) => {
            form!(out, "for", each.initializers, each.condition, each.steps, each.body)
        }
        StatementKind::ForEach(each) => {
            form!(out, "each", each.variables, each.source, each.end, each.body)
        }
        StatementKind::Forever(body) => form!(out, "for!", *body),
        StatementKind::Switch { subject, arms } => form!(out, "switch", *subject, Lines(arms)),
        StatementKind::Labeled { label, statement } => form!(out, "label", *label, *statement),
        StatementKind::Break(label) => form!(out, "break", Each(label.as_slice())),
        StatementKind::Continue(label) => form!(out, "continue", Each(label.as_slice())),
        StatementKind::Return(value) => form!(out, "return", Each(value.as_slice())),
        StatementKind::Throw(value) => form!(out, "throw", *value),
        StatementKind::Try(parts) => {
            let Try { resources, body, catches, finally } = &**parts;
            form!(out, "try", *resources, *body, Lines(catches), Lines(finally.as_slice()))
        }
    },
    branch: Branch => form!(out, "when", branch.condition, branch.body),
    arm: SwitchArm => form!(out, "when", arm.patterns, arm.body),
    pattern: SwitchPattern => match pattern {
        SwitchPattern::Value(value) => value.print(out),
        SwitchPattern::Is(ty, name) => form!(out, "is", *ty, *name),
        SwitchPattern::Default(_) => form!(out, "default"),
    },
    catch: Catch => form!(out, "catch", catch.ty, catch.name, catch.body),
}
