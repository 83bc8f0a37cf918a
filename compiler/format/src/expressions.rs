//! Expressions: operators, containers and lambdas.

use collie_syntax::ast::{
    Argument, BodyKind, Conditional, Expression, ExpressionKind, Lambda, Literal, MapEntry, MapKey,
    Match,
};

use crate::lists::Layout;
use crate::printer::{Doc, Gap, INDENT, Printer};
use crate::strings::is_text_block;

impl<'a> Printer<'a> {
    pub fn expression(&mut self, expression: &Expression) -> Doc<'a> {
        use ExpressionKind::*;
        match &expression.kind {
            Error | Literal(_) | Interpolation(_) | Name(_) | This => {
                self.tokens_before(expression.span.end)
            }
            Parenthesized(inner) => self.token() + self.expression(inner) + self.token(),
            List(elements) => {
                let is_table =
                    elements.iter().all(is_number) && !self.has_comment_in(0, expression.span.end);
                self.list(
                    elements,
                    if is_table { Layout::Filled } else { Layout::Column },
                    Self::expression,
                )
            }
            Map(entries) => self.list(entries, Layout::Column, Self::map_entry),
            Tuple { members, is_bare: true } => self.bare_list(members, Self::argument),
            Tuple { members, .. } => {
                let is_single = matches!(&members[..], [Argument { name: None, .. }]);
                self.list(
                    members,
                    if is_single { Layout::Single } else { Layout::Column },
                    Self::argument,
                )
            }
            Spread(operand) | Unary(_, operand) | Step { is_prefix: true, target: operand, .. } => {
                self.token() + self.expression(operand)
            }
            Step { target, .. } => self.expression(target) + self.token(),
            Range { start, end, .. } => {
                self.expression(start)
                    + self.token()
                    + self.optional(end.as_deref(), Self::expression)
            }
            Binary { .. } => self.operators(expression, INDENT).group(),
            As(value, ty) | Is(value, ty) => self.expression(value) + self.infix() + self.ty(ty),
            Conditional(parts) => self.conditional(parts),
            Match(parts) => self.matching(parts),
            Block(block) => self.value_block(block),
            Assign { target, value, .. } => {
                self.expression(target) + self.space() + self.token() + self.assigned(value)
            }
            Member { .. } | Index(..) | Slice { .. } | TypeArguments(..) | Call(..) => {
                self.postfix(expression)
            }
            New(ty, arguments) => self.word() + self.ty(ty) + self.arguments(arguments),
            Lambda(lambda) => self.lambda(lambda),
        }
    }

    /// An expression that has indented lines to itself, so that its operators need no more indentation.
    pub fn flush_left(&mut self, expression: &Expression) -> Doc<'a> {
        self.operators(expression, 0).group()
    }

    /// What follows `=`. It moves to the next line if it cannot be broken well in its place.
    pub fn assigned(&mut self, value: &Expression) -> Doc<'a> {
        use ExpressionKind::*;
        let is_raw = self.peek().starts_with('`');
        match value.kind {
            _ if is_text_block(self.peek()) => self.on_next_line(value),
            Literal(_) | Interpolation(_) | Name(_) | Binary { .. } if !is_raw => {
                self.on_next_line(value)
            }
            _ => self.space() + self.expression(value),
        }
    }

    /// What follows `=>`.
    pub fn after_arrow(&mut self, value: &Expression) -> Doc<'a> {
        match value.kind {
            ExpressionKind::List(_) | ExpressionKind::Match(_) | ExpressionKind::Lambda(_) => {
                self.space() + self.expression(value)
            }
            _ => self.on_next_line(value),
        }
    }

    /// Items with commas but no brackets.
    pub fn bare_list<Item>(
        &mut self,
        items: &[Item],
        print: impl FnMut(&mut Self, &Item) -> Doc<'a>,
    ) -> Doc<'a> {
        self.separated(items, Gap::Line, print).nest(INDENT).group()
    }

    pub fn argument(&mut self, argument: &Argument) -> Doc<'a> {
        let name = self.optional(argument.name.as_ref(), |printer, _| {
            printer.token() + if printer.peek() == "=" { printer.infix() } else { printer.word() }
        });
        name + self.expression(&argument.value)
    }

    /// With its colon.
    pub fn map_key(&mut self, key: &MapKey) -> Doc<'a> {
        let key = match key {
            MapKey::Word(_) => self.token(),
            MapKey::Value(value) => self.expression(value),
        };
        key + self.word()
    }

    fn map_entry(&mut self, entry: &MapEntry) -> Doc<'a> {
        match entry {
            MapEntry::Pair(key, value) => self.map_key(key) + self.expression(value),
            MapEntry::Spread(value) => self.token() + self.expression(value),
        }
    }

    fn on_next_line(&mut self, value: &Expression) -> Doc<'a> {
        (self.line() + self.flush_left(value)).nest(INDENT).group()
    }

    /// A line breaks before an operator, where it cannot end the statement.
    fn operators(&mut self, expression: &Expression, indent: isize) -> Doc<'a> {
        let ExpressionKind::Binary { first, rest } = &expression.kind else {
            return self.expression(expression);
        };
        let first = self.expression(first);
        let rest = self.each(rest, |printer, link| {
            printer.line() + printer.word() + printer.expression(&link.operand)
        });
        first + rest.nest(indent)
    }

    /// In a chain of conditionals, each condition shares a line with its value.
    fn conditional(&mut self, mut parts: &Conditional) -> Doc<'a> {
        let is_chain = matches!(parts.if_false.kind, ExpressionKind::Conditional(_));
        let (first, mut rest) = (self.expression(&parts.condition), self.nil());
        loop {
            rest += self.gap(if is_chain { Gap::Space } else { Gap::Line });
            rest += self.word() + self.expression(&parts.if_true) + self.line() + self.word();
            match &parts.if_false.kind {
                ExpressionKind::Conditional(next) if parts.if_unset.is_none() => parts = next,
                _ => break,
            }
            rest += self.expression(&parts.condition);
        }
        rest += self.expression(&parts.if_false);
        rest += self.optional(parts.if_unset.as_ref(), |printer, value| {
            printer.line() + printer.word() + printer.expression(value)
        });
        (first + rest.nest(INDENT)).group()
    }

    fn matching(&mut self, parts: &Match) -> Doc<'a> {
        let subject = self.expression(&parts.subject) + self.space() + self.token();
        let mut arms = self.line();
        arms += self.separated(&parts.arms, Gap::Line, |printer, arm| {
            printer.filled(&arm.values, Self::expression)
                + printer.word()
                + printer.expression(&arm.result)
        });
        arms += self.optional(parts.default.as_ref(), |printer, value| {
            printer.separator(",") + printer.line() + printer.expression(value)
        });
        (subject + arms.nest(INDENT)).group()
    }

    fn lambda(&mut self, lambda: &Lambda) -> Doc<'a> {
        let parameters = match self.peek() {
            "(" => self.list(&lambda.parameters, Layout::Hugged, Self::parameter),
            _ => self.token(),
        };
        let head = parameters + self.space() + self.token();
        head + match &lambda.body {
            BodyKind::Block(block) => self.space() + self.short_block(block),
            BodyKind::Expression(value) => self.after_arrow(value),
        }
    }
}

fn is_number(element: &Expression) -> bool {
    matches!(
        element.kind,
        ExpressionKind::Literal(
            Literal::Integer(_) | Literal::Fraction { .. } | Literal::Character(_)
        )
    )
}
