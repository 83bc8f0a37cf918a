//! Expressions, from assignments and conditionals down to prefix operators.

use chumsky::prelude::*;
use collie_diagnostics::{Diagnostic, Span};

use super::combinators::*;
use super::postfix::postfix_expression;
use super::precedence::{self, Infix};
use super::state::{Context, State};
use super::statements::block;
use super::types::operand_type;
use crate::ast::{
    Argument, BinaryOperator, Block, Conditional, Expression, ExpressionKind, Link, Match,
    MatchArm, StatementKind, UnaryOperator,
};
use crate::codes;
use crate::token::Kind;

/// One with a mistake in it becomes a placeholder as a whole.
pub fn expression<'t>() -> impl Rule<'t, Expression> {
    custom(|input: &mut Reader<'t, '_>| {
        let faults = input.look().faults;
        let head = input.parse(operator_chain())?;
        let start = head.span;
        let kind = match input.look().kind() {
            Kind::Question => conditional(input, head)?,
            Kind::Match => matching(input, head)?,
            Kind::Assign(operator) => {
                let value = input
                    .parse(token(Kind::Assign(operator)).ignore_then(expression().nested()))?;
                ExpressionKind::Assign { operator, target: Box::new(head), value: Box::new(value) }
            }
            _ => head.kind,
        };
        let state = input.look();
        let kind = if state.faults == faults { kind } else { ExpressionKind::Error };
        Ok(Expression { kind, span: start.to(state.previous_span().after()) })
    })
}

/// An expression that a `:` may end.
pub fn expression_before_colon<'t>() -> impl Rule<'t, Expression> {
    expression().within(|context| Context { is_colon_taken: true, ..context })
}

/// Several, separated by commas, make a bare tuple.
pub fn bare_tuple<'t>(member: impl Rule<'t, Expression>) -> impl Rule<'t, Expression> {
    separated(member, Kind::Comma).build(|values, span, _| {
        match <[Expression; 1]>::try_from(values) {
            Ok([value]) => value,
            Err(values) => {
                let members =
                    values.into_iter().map(|value| Argument { name: None, value }).collect();
                Expression { kind: ExpressionKind::Tuple { members, is_bare: true }, span }
            }
        }
    })
}

/// Operands and the binary operators between them.
pub fn operator_chain<'t>() -> impl Rule<'t, Expression> {
    let binary =
        attempt(binary_operator).then(operand()).map(|((operator, operator_span), operand)| {
            Infix::Binary(Link { operator, operator_span, operand })
        });
    let range = attempt(|state| match state.kind() {
        Kind::Range { is_inclusive } => Some((is_inclusive, state.advance())),
        _ => None,
    });
    let end = when(|state| {
        state.kind().starts_expression()
            && state.kind() != Kind::OpenBrace
            && !state.is_at_line_break()
    });
    let range = range.then(end.ignore_then(operand()).or_not()).build(
        |((is_inclusive, span), end), _, state| {
            if end.is_none() && !is_inclusive {
                state.expected("the end of the range");
            }
            Infix::Range { is_inclusive, span, end }
        },
    );
    let test = token(Kind::Is).ignore_then(operand_type()).map(Infix::Is);
    let infix =
        when(|state| matches!(state.kind(), Kind::Binary(_) | Kind::Range { .. } | Kind::Is));
    let rest = infix.ignore_then(choice((binary, range, test))).repeated().collect();
    operand().then(rest).build(|(first, rest), _, state| precedence::arrange(first, rest, state))
}

/// All that binds tighter than `*`.
pub fn operand<'t>() -> impl Rule<'t, Expression> {
    let casts = custom(|input: &mut Reader<'t, '_>| {
        let mut value = power(input)?;
        while input.step(|state| state.eat(Kind::As)) {
            let ty = input.parse(operand_type())?;
            input.look().deepen();
            value = Expression {
                span: value.span.to(ty.span),
                kind: ExpressionKind::As(Box::new(value), Box::new(ty)),
            };
        }
        Ok(value)
    });
    casts.nested()
}

fn binary_operator(state: &mut State) -> Option<(BinaryOperator, Span)> {
    let Kind::Binary(operator) = state.kind() else { return None };
    let is_sign = matches!(state.kind(), Kind::PLUS | Kind::MINUS)
        && state.tokens.touches_previous(state.at + 1);
    (!is_sign || !state.is_at_line_break()).then(|| (operator, state.advance()))
}

fn power<'t>(input: &mut Reader<'t, '_>) -> Outcome<Expression> {
    let is_signed = matches!(input.look().kind(), Kind::PLUS | Kind::MINUS);
    let base = prefixed(input)?;
    let (operator, operator_span) = (BinaryOperator::Power, input.look().span());
    if !input.step(|state| state.eat(Kind::Binary(operator))) {
        return Ok(base);
    }
    let operand = input.parse(custom(power).nested())?;
    let span = base.span.to(operand.span);
    if is_signed {
        precedence::signed_base(base.span, span, input.look());
    }
    let rest = vec![Link { operator, operator_span, operand }];
    Ok(Expression { kind: ExpressionKind::Binary { first: Box::new(base), rest }, span })
}

fn prefixed<'t>(input: &mut Reader<'t, '_>) -> Outcome<Expression> {
    let state = input.look();
    let (prefix, start) = (state.kind(), state.span());
    let unary = match prefix {
        Kind::MINUS if !state.is_at_negative_literal() => UnaryOperator::Negate,
        Kind::PLUS | Kind::Step(_) => UnaryOperator::Plus,
        Kind::Bang => UnaryOperator::Not,
        Kind::Tilde => UnaryOperator::Complement,
        _ => return postfix_expression(input),
    };
    let target = Box::new(input.parse(token(prefix).ignore_then(custom(prefixed).nested()))?);
    let span = start.to(target.span);
    let kind = match prefix {
        Kind::Step(operator) => ExpressionKind::Step { operator, is_prefix: true, target },
        _ => ExpressionKind::Unary(unary, target),
    };
    Ok(Expression { kind, span })
}

fn conditional<'t>(input: &mut Reader<'t, '_>, condition: Expression) -> Outcome<ExpressionKind> {
    let third = token_if(|state| state.kind() == Kind::Colon && !state.context.is_colon_taken);
    let (if_true, if_false, if_unset) = input.parse(group((
        token(Kind::Question).ignore_then(expression_before_colon().nested()),
        expect(Kind::Colon).ignore_then(expression().nested()),
        third.ignore_then(expression().nested()).or_not(),
    )))?;
    Ok(ExpressionKind::Conditional(Box::new(Conditional {
        condition,
        if_true,
        if_false,
        if_unset,
    })))
}

fn matching<'t>(input: &mut Reader<'t, '_>, subject: Expression) -> Outcome<ExpressionKind> {
    let value = || block().build(braced_result).or(expression_before_colon()).nested();
    let item = value().then(token(Kind::Colon).ignore_then(value()).or_not());
    let comma = token_if(|state| state.kind() == Kind::Comma && !state.peek(1).is_closing());
    let (operator_span, items) =
        input.parse(token(Kind::Match).then(item.separated_by(comma).collect::<Vec<_>>()))?;

    let (mut arms, mut values) = (Vec::new(), Vec::new());
    for (value, result) in items {
        values.push(value);
        arms.extend(result.map(|result| MatchArm { values: std::mem::take(&mut values), result }));
    }
    let default = values.pop();
    if let Some(stray) = values.first().or(default.as_ref().filter(|_| arms.is_empty())) {
        let state = input.look();
        let message = format!(
            "`{}` has no result: an arm is written `value: result`",
            state.quote(stray.span)
        );
        let hint =
            "a match takes everything that follows it; put it in parentheses to end it sooner";
        state.fault(Diagnostic::new(codes::UNEXPECTED_TOKEN, stray.span, message).with_hint(hint));
    }
    Ok(ExpressionKind::Match(Box::new(Match { subject, operator_span, arms, default })))
}

fn braced_result(block: Block, span: Span, state: &mut State) -> Expression {
    match block.statements.last().map(|last| &last.kind) {
        Some(StatementKind::Expression(_)) => {
            return Expression { kind: ExpressionKind::Block(block), span };
        }
        Some(StatementKind::Error) => state.faults += 1,
        _ => state.fault(
            Diagnostic::new(
                codes::UNEXPECTED_TOKEN,
                span,
                "the braces of a match arm must end with its value",
            )
            .with_hint(
                "to run statements by case, use `switch`; to give a map, put it in parentheses",
            ),
        ),
    }
    Expression::placeholder(span)
}
