//! The expressions that need no operator: names, literals, containers, `new` and lambdas.

use chumsky::prelude::*;
use collie_diagnostics::Diagnostic;

use super::advice;
use super::combinators::*;
use super::expressions::{expression, expression_before_colon, operand};
use super::functions::{ParameterStyle, parameter, parameters};
use super::literals::literal;
use super::state::State;
use super::statements::block;
use super::types::ty;
use crate::ast::{
    Argument, BodyKind, Expression, ExpressionKind, InterpolationPart, Lambda, Literal, MapEntry,
    MapKey, Name,
};
use crate::codes;
use crate::lexer::replace;
use crate::token::Kind;

pub fn atom<'t>() -> impl Rule<'t, Expression> {
    let kind = custom(|input: &mut Reader<'t, '_>| {
        let state = input.look();
        let is_lambda =
            matches!(state.tokens.kind(state.tokens.after(state.at)), Kind::FatArrow | Kind::Arrow);
        match state.kind() {
            Kind::Name | Kind::OpenParen if is_lambda => input.parse(lambda()),
            Kind::Name => Ok(input.step(named)),
            Kind::This => input.parse(token(Kind::This).map(|_| ExpressionKind::This)),
            Kind::OpenParen => input.parse(parenthesized()),
            Kind::OpenBracket => {
                input.parse(list(Kind::OpenBracket, element()).map(ExpressionKind::List))
            }
            Kind::OpenBrace => {
                input.parse(list(Kind::OpenBrace, map_entry()).map(ExpressionKind::Map))
            }
            Kind::InterpolationStart => input.parse(interpolation()),
            Kind::New => input.parse(construction()),
            _ => input.parse(attempt(literal)),
        }
    });
    kind.build(|kind, span, _| Expression { kind, span }).required("a value")
}

pub fn arguments<'t>() -> impl Rule<'t, Vec<Argument>> {
    let label = attempt(word_before_colon).then_ignore(token(Kind::Colon));
    list(
        Kind::OpenParen,
        label.or_not().then(element()).map(|(name, value)| Argument { name, value }),
    )
}

/// A map's key, with its colon.
pub fn map_key<'t>() -> impl Rule<'t, MapKey> {
    let colon = token(Kind::Colon)
        .ignored()
        .or(always(|state| state.fault(advice::key_without_value(state))));
    attempt(word_before_colon)
        .map(MapKey::Word)
        .or(lazy!(operand()).map(MapKey::Value))
        .then_ignore(colon)
}

fn word_before_colon(state: &mut State) -> Option<Name> {
    let is_value = matches!(
        state.kind(),
        Kind::True
            | Kind::False
            | Kind::Null
            | Kind::Unset
            | Kind::Infinity
            | Kind::NaN
            | Kind::This
    );
    (state.peek(1) == Kind::Colon && !is_value && state.tokens.is_wordlike(state.at))
        .then(|| state.take_name())
}

fn named(state: &mut State) -> ExpressionKind {
    let name = state.take_name();
    match name.text.as_str() {
        "none" => ExpressionKind::Literal(Literal::Null),
        _ => ExpressionKind::Name(name),
    }
}

/// An expression, or a spread.
fn element<'t>() -> impl Rule<'t, Expression> {
    let spread = token(Kind::Ellipsis).ignore_then(expression());
    spread
        .build(|value, span, _| Expression { kind: ExpressionKind::Spread(Box::new(value)), span })
        .or(expression())
}

fn parenthesized<'t>() -> impl Rule<'t, ExpressionKind> {
    arguments().build(|mut members, _, state| {
        let is_single = members.len() == 1 && !state.ends_with_comma();
        let is_plain = |member: &mut Argument| {
            member.name.is_none() && !matches!(member.value.kind, ExpressionKind::Spread(_))
        };
        match members.pop_if(|member| is_single && is_plain(member)) {
            Some(member) => ExpressionKind::Parenthesized(Box::new(member.value)),
            None => ExpressionKind::Tuple { members, is_bare: false },
        }
    })
}

fn map_entry<'t>() -> impl Rule<'t, MapEntry> {
    let spread = token(Kind::Ellipsis).ignore_then(expression()).map(MapEntry::Spread);
    spread.or(map_key().then(expression()).map(|(key, value)| MapEntry::Pair(key, value)))
}

fn interpolation<'t>() -> impl Rule<'t, ExpressionKind> {
    let text = attempt(|state| {
        (state.kind() == Kind::String).then(|| InterpolationPart::Text(state.take_string()))
    });
    let format = attempt(|state| {
        (state.kind() == Kind::HoleFormat)
            .then(|| Name { text: state.spelling().into(), span: state.advance() })
    });
    let hole = enclosed(Kind::HoleStart, expression_before_colon().then(format.or_not())).build(
        |(value, format), _, state| {
            if let (ExpressionKind::Conditional(_), Some(format)) = (&value.kind, &format)
                && format.text.starts_with(' ')
            {
                let message = "in a string, a conditional with three branches needs parentheses";
                state.fault(Diagnostic::new(
                    codes::NEEDS_PARENTHESES,
                    value.span.to(format.span),
                    message,
                ));
            }
            InterpolationPart::Value { value, format }
        },
    );
    enclosed(Kind::InterpolationStart, text.or(hole).repeated().collect::<Vec<_>>()).map(
        |mut parts| {
            parts.retain(|part| !matches!(part, InterpolationPart::Text(text) if text.is_empty()));
            ExpressionKind::Interpolation(parts)
        },
    )
}

fn construction<'t>() -> impl Rule<'t, ExpressionKind> {
    let foreign = attempt(|state| {
        let (error, end) = advice::array_creation(state)?;
        state.fault(error);
        state.at = end;
        Some(ExpressionKind::Error)
    });
    let instance =
        token(Kind::New).ignore_then(ty()).then(arguments().required("`(` and the arguments"));
    foreign.or(instance.map(|(ty, arguments)| ExpressionKind::New(Box::new(ty), arguments)))
}

fn lambda<'t>() -> impl Rule<'t, ExpressionKind> {
    let parameters = parameters(ParameterStyle::Lambda)
        .or(parameter(ParameterStyle::Lambda).map(|parameter| vec![parameter]));
    let thin_arrow = token(Kind::Arrow).build(|_, span, state| {
        state.advise(replace(
            span,
            "a lambda is written with `=>`; `->` is for function types",
            "=>",
        ));
    });
    let body = block().map(BodyKind::Block).or(expression().map(BodyKind::Expression));
    parameters
        .then_ignore(thin_arrow.or(expect(Kind::FatArrow)))
        .then(body)
        .map(|(parameters, body)| ExpressionKind::Lambda(Box::new(Lambda { parameters, body })))
}
