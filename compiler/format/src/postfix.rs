//! Calls, indexing, and chains of methods.

use collie_syntax::ast::{Argument, BodyKind, Expression, ExpressionKind};

use crate::lists::Layout;
use crate::printer::{Doc, Gap, INDENT, Printer};
use crate::strings::is_text_block;

impl<'a> Printer<'a> {
    /// A chain of several method calls that does not fit gets a line for each.
    pub fn postfix(&mut self, mut receiver: &Expression) -> Doc<'a> {
        let mut steps = Vec::new();
        while let Some(target) = target(receiver) {
            steps.push(std::mem::replace(&mut receiver, target));
        }
        steps.reverse();
        let is_called = |index: usize| {
            steps.get(index + 1).is_some_and(|next| matches!(next.kind, ExpressionKind::Call(..)))
        };
        let is_method = |&index: &usize| {
            matches!(steps[index].kind, ExpressionKind::Member { .. }) && is_called(index)
        };
        let first = usize::from(keeps_first_method(receiver));
        let mut methods: Vec<usize> = (first..steps.len()).filter(is_method).collect();
        let ends_with_block = matches!(
            steps.last().map(|last| &last.kind),
            Some(ExpressionKind::Call(_, arguments)) if arguments.last().is_some_and(is_block_lambda)
        );
        if methods.len() < 2 + usize::from(ends_with_block) {
            methods.clear();
        }

        let has_lines = is_text_block(self.peek());
        let (mut head, mut tail) = (self.expression(receiver), self.nil());
        for (index, step) in steps.iter().enumerate() {
            if methods.binary_search(&index).is_ok() {
                tail += self.gap(Gap::Soft);
            }
            let is_in_tail = methods.first().is_some_and(|&first| first <= index);
            *(if is_in_tail { &mut tail } else { &mut head }) += self.step(step, is_called(index));
        }
        match methods.is_empty() {
            true => head,
            // The line breaks in a string are no reason to break the chain after it.
            false if has_lines => head + tail.nest(INDENT).group(),
            false => (head + tail.nest(INDENT)).group(),
        }
    }

    pub fn arguments(&mut self, arguments: &[Argument]) -> Doc<'a> {
        let hugs = arguments.split_last().is_some_and(|(last, earlier)| {
            let is_container =
                matches!(last.value.kind, ExpressionKind::List(_) | ExpressionKind::Map(_));
            let is_lambda =
                |argument: &Argument| matches!(argument.value.kind, ExpressionKind::Lambda(_));
            let can_hug = (is_block_lambda(last) && !earlier.iter().any(is_lambda))
                || (is_container && earlier.is_empty());
            can_hug && !self.has_comment_in(self.span().start, last.value.span.start)
        });
        self.list(arguments, if hugs { Layout::Hugged } else { Layout::Column }, Self::argument)
    }

    /// What an expression adds to its target.
    fn step(&mut self, step: &Expression, is_called: bool) -> Doc<'a> {
        match &step.kind {
            ExpressionKind::Call(_, arguments) => self.arguments(arguments),
            ExpressionKind::Index(_, index) => self.token() + self.expression(index) + self.token(),
            ExpressionKind::Slice { start, end, .. } => {
                let holds_types = is_called || self.previous == "map";
                let start = self.token() + self.optional(start.as_deref(), Self::expression);
                let colon = if holds_types && end.is_some() { self.word() } else { self.token() };
                start + colon + self.optional(end.as_deref(), Self::expression) + self.token()
            }
            _ => self.rest_of_type(step.span.end),
        }
    }
}

fn target(expression: &Expression) -> Option<&Expression> {
    use ExpressionKind::*;
    match &expression.kind {
        Member { target, .. } | Slice { target, .. } => Some(target),
        Index(target, _) | TypeArguments(target, _) | Call(target, _) => Some(target),
        _ => None,
    }
}

/// Whether the receiver is a type, or too short to have a line to itself.
fn keeps_first_method(receiver: &Expression) -> bool {
    match &receiver.kind {
        ExpressionKind::Name(name) => {
            name.text.len() <= INDENT.unsigned_abs() || name.text.starts_with(char::is_uppercase)
        }
        kind => matches!(kind, ExpressionKind::This),
    }
}

fn is_block_lambda(argument: &Argument) -> bool {
    matches!(&argument.value.kind, ExpressionKind::Lambda(lambda) if matches!(lambda.body, BodyKind::Block(_)))
}
