//! Visits every statement and expression of a body.

use collie_sema::tree::{LoopSource, Place, Statement, StatementKind};

use crate::prelude::*;

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Statement(&'a Statement),
    Expression(&'a Expression),
}

/// Visits a node and all within it, but not the bodies of nested functions.
pub fn walk<'a>(root: Node<'a>, mut visit: impl FnMut(Node<'a>)) {
    let mut pending = Pending(vec![root]);
    while let Some(node) = pending.0.pop() {
        visit(node);
        match node {
            Node::Statement(statement) => pending.add_parts_of_statement(statement),
            Node::Expression(expression) => pending.add_parts_of_expression(expression),
        }
    }
}

struct Pending<'a>(Vec<Node<'a>>);

impl<'a> Pending<'a> {
    fn add_parts_of_statement(&mut self, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Expression(value) | StatementKind::Throw(value) => self.add([value]),
            StatementKind::Declare(_, value) | StatementKind::Return(value) => self.add(value),
            StatementKind::If(condition, first, second) => {
                self.add([condition]);
                self.add_statements(first.iter().chain(second));
            }
            StatementKind::Block(_, body) => self.add_statements(body),
            StatementKind::Loop { test, body, step, .. } => {
                self.add(test);
                self.add_statements(body.iter().chain(step));
            }
            StatementKind::ForEach(each) => {
                match &each.source {
                    LoopSource::Count { start, end, .. } => self.add([start, end]),
                    LoopSource::List(source) | LoopSource::Text(source) => self.add([source]),
                }
                self.add_statements(&each.body);
            }
            StatementKind::Break(_) | StatementKind::Continue(_) => {}
            StatementKind::Try { body, catches, finally } => {
                self.add_statements(body.iter().chain(finally.iter().flatten()));
                self.add_statements(catches.iter().flat_map(|catch| &catch.body));
            }
        }
    }

    fn add_parts_of_expression(&mut self, expression: &'a Expression) {
        use ExpressionKind::*;
        match &expression.kind {
            Error | Literal(_) | Default | Closure(_) => {}
            Read(place) => self.add_parts_of_place(place),
            Assign(place, value) => {
                self.add_parts_of_place(place);
                self.add([&**value]);
            }
            Sequence(statements, value) => {
                self.add_statements(statements);
                self.add([&**value]);
            }
            If(condition, first, second) => self.add([&**condition, first, second]),
            Logic(_, left, right) | Binary(_, left, right) | Compare(_, left, right) => {
                self.add([&**left, right]);
            }
            Unary(_, value) | Convert(_, value) | Is(value, _) | TupleMember(value, _) => {
                self.add([&**value]);
            }
            Join(operands) | List(operands) | Tuple(operands) | Dynamic(_, operands) => {
                self.add(operands);
            }
            Call(_, operands) | VirtualCall(_, operands) | New(_, operands) => self.add(operands),
            ValueCall(function, arguments) => self.add(arguments.iter().chain([&**function])),
        }
    }

    fn add_parts_of_place(&mut self, place: &'a Place) {
        match place {
            Place::Variable(_) => {}
            Place::Field(object, _) => self.add([&**object]),
            Place::Element(list, index) => self.add([&**list, index]),
        }
    }

    fn add(&mut self, expressions: impl IntoIterator<Item = &'a Expression>) {
        self.0.extend(expressions.into_iter().map(Node::Expression));
    }

    fn add_statements(&mut self, statements: impl IntoIterator<Item = &'a Statement>) {
        self.0.extend(statements.into_iter().map(Node::Statement));
    }
}
