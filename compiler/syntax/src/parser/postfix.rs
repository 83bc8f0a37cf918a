//! Calls, indexing, members and the other operators that follow their operand.

use chumsky::prelude::*;

use super::advice;
use super::atoms::{arguments, atom};
use super::combinators::*;
use super::expressions::expression_before_colon;
use super::state::State;
use super::types::type_arguments;
use crate::ast::{Expression, ExpressionKind, Name};
use crate::token::Kind;

pub fn postfix_expression<'t>(input: &mut Reader<'t, '_>) -> Outcome<Expression> {
    let mut value = input.parse(atom())?;
    loop {
        let (state, start) = (input.look(), value.span);
        let (continues, target_depth) = (!state.is_at_line_break(), state.deepest);
        let kind = match state.kind() {
            dot @ (Kind::Dot | Kind::QuestionDot) => {
                let name = input.step(member_name);
                ExpressionKind::Member {
                    target: Box::new(value),
                    name,
                    is_optional: dot == Kind::QuestionDot,
                }
            }
            Kind::OpenParen if continues => {
                ExpressionKind::Call(Box::new(value), input.parse(arguments())?)
            }
            Kind::OpenBracket if continues && state.tokens.holds_only_types(state.at) => {
                ExpressionKind::TypeArguments(Box::new(value), input.parse(type_arguments())?)
            }
            Kind::OpenBracket if continues => subscript(input, Box::new(value))?,
            Kind::Step(operator) if continues => {
                input.step(State::advance);
                ExpressionKind::Step { operator, is_prefix: false, target: Box::new(value) }
            }
            Kind::LESS if is_angled_call(state) => input.step(skip_angled_arguments),
            _ => return Ok(value),
        };
        let state = input.look();
        state.reach(target_depth + 1);
        value = Expression { kind, span: start.to(state.previous_span()) };
    }
}

/// After a dot, keywords are names too. Without a name the receiver is kept, for an editor to complete.
fn member_name(state: &mut State) -> Name {
    let dot = state.advance();
    let starts_statement = state.is_at_line_break()
        && (state.kind() != Kind::Name || state.tokens.typed_name(state.at).is_some());
    if state.tokens.is_wordlike(state.at) && !starts_statement {
        return state.take_name();
    }
    let advice = advice::for_token(state);
    state.advise(advice.unwrap_or_else(|| state.describe_missing("the name of a member")));
    Name::placeholder(dot.after())
}

fn subscript<'t>(input: &mut Reader<'t, '_>, target: Box<Expression>) -> Outcome<ExpressionKind> {
    let start = when(|state| state.kind() != Kind::Colon).ignore_then(expression_before_colon());
    let end = when(|state| !state.kind().is_closing() && state.kind() != Kind::Colon)
        .ignore_then(expression_before_colon());
    let inside = start.or_not().then(token(Kind::Colon).ignore_then(end.or_not()).or_not());
    let inside = inside.then_ignore(always(|state| {
        if let Some(error) = advice::in_subscript(state) {
            state.fault(error);
        }
    }));
    Ok(match input.parse(enclosed(Kind::OpenBracket, inside))? {
        (Some(index), None) => ExpressionKind::Index(target, Box::new(index)),
        (start, end) => ExpressionKind::Slice {
            target,
            start: start.map(Box::new),
            end: end.flatten().map(Box::new),
        },
    })
}

/// Whether `<int>(…)` follows. With a comma it could be two comparisons, unless nothing is passed.
fn is_angled_call(state: &State) -> bool {
    let tokens = state.tokens;
    tokens.angled_end(state.at).is_some_and(|end| {
        let has_comma = (state.at..end).any(|index| tokens.kind(index) == Kind::Comma);
        tokens.kind(end) == Kind::OpenParen
            && (!has_comma || tokens.kind(end + 1) == Kind::CloseParen)
    })
}

fn skip_angled_arguments(state: &mut State) -> ExpressionKind {
    let name = state.at - 1;
    state.at = state.tokens.angled_end(state.at).unwrap_or(state.at + 1);
    state.fault(advice::angle_brackets(state, name));
    ExpressionKind::Error
}
