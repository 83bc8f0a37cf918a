//! Functions in both forms, constructors, properties, operators and their parameters.

use chumsky::prelude::*;
use collie_diagnostics::Diagnostic;

use super::atoms::arguments;
use super::combinators::*;
use super::expressions::{bare_tuple, expression};
use super::state::State;
use super::statements::{block, end_statement, indented_block};
use super::types::{result_type, ty, type_parameters};
use super::{Bodies, advice};
use crate::ast::{
    Block, Body, BodyKind, Delegation, Function, FunctionKind, Name, Parameter, Type,
};
use crate::codes;
use crate::lexer::replace;
use crate::token::Kind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ParameterStyle {
    TypeFirst,
    NameFirst,
    /// Of a constructor or an enum.
    Either,
    /// The type is optional.
    Lambda,
}

pub fn function<'t>() -> impl Rule<'t, Function> {
    let quoted = attempt(|state| {
        (state.kind() == Kind::String).then(|| {
            let span = state.span();
            Name {
                text: state.take_string().into_iter().filter_map(char::from_u32).collect(),
                span,
            }
        })
    });
    let linkage =
        when(|state| state.peek(1) == Kind::String).ignore_then(word("extern")).ignore_then(quoted);
    group((linkage.or_not(), keyword_form().or(type_first_form()), body()))
        .map(|(linkage, header, body)| Function { linkage, body, ..header })
}

/// A constructor if it has its owner's name; any other function needs a result type.
pub fn without_result<'t>(owner: Option<&Name>) -> impl Rule<'t, Function> {
    let head = name().build(move |name, span, state| {
        let kind = match owner {
            Some(owner) if owner.text == name.text || owner.text.is_empty() => {
                FunctionKind::Constructor
            }
            Some(owner) if matches!(name.text.as_str(), "constructor" | "init" | "__init__") => {
                state.fault(replace(
                    span,
                    format!("a constructor has the name of its class, `{}`", owner.text),
                    &owner.text,
                ));
                FunctionKind::Constructor
            }
            _ => {
                state.fault(advice::missing_result_type(state, &name));
                FunctionKind::Plain
            }
        };
        (kind, name)
    });
    let target = word("base").map(|_| true).or(token(Kind::This).map(|_| false));
    let delegation =
        token_if(|state| state.kind() == Kind::Colon && state.peek(2) == Kind::OpenParen)
            .ignore_then(
                target.or(always(foreign_base)).then(arguments().required("`(` and the arguments")),
            )
            .build(|(is_base, arguments), span, _| Delegation { is_base, arguments, span });
    group((head, parameters(ParameterStyle::Either), delegation.or_not(), body())).map(
        |((kind, name), parameters, delegation, body)| {
            let result = (kind == FunctionKind::Plain).then(|| Type::placeholder(name.span));
            Function { delegation, body, result, ..header(kind, name, parameters) }
        },
    )
}

pub fn parameters<'t>(style: ParameterStyle) -> impl Rule<'t, Vec<Parameter>> {
    list(Kind::OpenParen, parameter(style))
}

pub fn parameter<'t>(style: ParameterStyle) -> impl Rule<'t, Parameter> {
    let declared = custom(move |input: &mut Reader<'t, '_>| {
        let state = input.look();
        let (tokens, next) = (state.tokens, state.peek(1));
        let ends_parameter = |kind: Kind| {
            kind.is_closing()
                || matches!(kind, Kind::Comma | Kind::EQUALS | Kind::FatArrow | Kind::Arrow)
        };
        let is_type_first = tokens.type_end(state.at).is_some_and(|end| {
            tokens.kind(end) == Kind::Name && ends_parameter(tokens.kind(end + 1))
        });
        if state.kind() == Kind::Name && (ends_parameter(next) || next == Kind::Colon) {
            return Ok(input.step(|state| untyped_parameter(state, style)));
        }
        let misplaced = (style == ParameterStyle::NameFirst && is_type_first)
            .then(|| advice::type_before_name(state))
            .flatten();
        let is_name_first = match style {
            ParameterStyle::NameFirst => misplaced.is_none(),
            ParameterStyle::Either => !is_type_first,
            ParameterStyle::TypeFirst | ParameterStyle::Lambda => false,
        };
        if let Some(error) = misplaced {
            state.advise(error);
        }
        match is_name_first {
            true => input.parse(name().then(ty()).map(|(name, ty)| (name, Some(ty), true))),
            false => input.parse(ty().then(name()).map(|(ty, name)| (name, Some(ty), false))),
        }
    });
    let default = token(Kind::EQUALS).ignore_then(expression());
    let modifier = always(|state| {
        if let Some(error) = advice::parameter_modifier(state) {
            state.advise(error);
            state.advance();
        }
    });
    group((modifier.ignore_then(token(Kind::Ellipsis).or_not()), declared, default.or_not())).build(
        |(dots, (name, ty, is_name_first), default), span, _| Parameter {
            name,
            ty,
            default,
            is_rest: dots.is_some(),
            is_name_first,
            span,
        },
    )
}

/// A block, or `=> value`.
pub fn body_contents<'t>() -> impl Rule<'t, BodyKind> {
    let value = token(Kind::FatArrow).ignore_then(
        block().map(BodyKind::Block).or(bare_tuple(expression()).map(BodyKind::Expression)),
    );
    block().map(BodyKind::Block).or(value)
}

fn header(kind: FunctionKind, name: Name, parameters: Vec<Parameter>) -> Function {
    let type_parameters = Vec::new();
    Function {
        kind,
        name,
        linkage: None,
        is_keyword_form: false,
        type_parameters,
        parameters,
        result: None,
        delegation: None,
        body: None,
    }
}

/// The name and the parameters.
fn signature<'t>(style: ParameterStyle) -> impl Rule<'t, Function> {
    let property = when(|state| state.peek(1) == Kind::FatArrow).ignore_then(optional_name());
    let name = attempt(operator_name)
        .map(|name| (FunctionKind::Operator, name))
        .or(name().map(|name| (FunctionKind::Plain, name)));
    let callable =
        group((name, type_parameters(), parameters(style).required("`(` and the parameters"))).map(
            |((kind, name), type_parameters, parameters)| Function {
                type_parameters,
                ..header(kind, name, parameters)
            },
        );
    property.map(|name| header(FunctionKind::Property, name, Vec::new())).or(callable)
}

fn type_first_form<'t>() -> impl Rule<'t, Function> {
    result_type()
        .then(signature(ParameterStyle::TypeFirst))
        .map(|(result, function)| Function { result: Some(result), ..function })
}

fn keyword_form<'t>() -> impl Rule<'t, Function> {
    let keyword = token_if(|state| {
        state.kind() == Kind::Function
            && state.peek(1) == Kind::Name
            && state.peek(2) != Kind::FatArrow
    });
    let foreign_mark = attempt(|state| {
        let end = state
            .tokens
            .type_end(state.at + 1)
            .filter(|_| matches!(state.kind(), Kind::Colon | Kind::Arrow))?;
        matches!(state.tokens.kind(end), Kind::OpenBrace | Kind::Colon).then(|| {
            let message = format!(
                "the result type follows the parameters directly, with no `{}`",
                state.spelling()
            );
            let mark = state.advance();
            state.advise(replace(mark, message, ""));
        })
    });
    let result = when(|state| {
        let end = state.tokens.type_end(state.at);
        end.is_some_and(|end| !state.starts_line() || state.tokens.kind(end) == Kind::OpenBrace)
    })
    .ignore_then(result_type());
    let parts = keyword
        .then(signature(ParameterStyle::NameFirst).checked())
        .then_ignore(foreign_mark.or_not())
        .then(result.or_not());
    parts.build(|((keyword, (function, is_broken)), result), _, state| {
        // Who writes `def`, or leaves out the parameters' types, has not meant "no result".
        let is_foreign = is_broken || state.quote(keyword) != "function";
        Function {
            is_keyword_form: true,
            result: result.or(is_foreign.then(|| Type::placeholder(keyword))),
            ..function
        }
    })
}

fn operator_name(state: &mut State) -> Option<Name> {
    if !state.tokens.is_operator_name(state.at) {
        return None;
    }
    state.advance();
    let start = state.at;
    let text = match state.eat(Kind::OpenBracket) && state.eat(Kind::CloseBracket) {
        true if state.eat(Kind::EQUALS) => "[]=".into(),
        true => "[]".into(),
        false => state.take_name().text,
    };
    Some(Name { text, span: state.span_from(start) })
}

/// A lone name, or `name: type`.
fn untyped_parameter(state: &mut State, style: ParameterStyle) -> (Name, Option<Type>, bool) {
    let name = state.take_name();
    let type_span = state.eat(Kind::Colon).then(|| {
        let start = state.at;
        state.at = state.tokens.type_end(start).unwrap_or(start);
        state.span_from(start)
    });
    if style == ParameterStyle::Lambda && type_span.is_none() {
        return (name, None, false);
    }
    let ty = type_span.map_or("number".into(), |span| state.quote(span));
    let meant = if style == ParameterStyle::NameFirst {
        format!("{} {ty}", name.text)
    } else {
        format!("{ty} {}", name.text)
    };
    let span = name.span.to(state.previous_span());
    state.fault(match type_span {
        Some(_) => replace(span, format!("a parameter has no `:`; write `{meant}`"), &meant),
        None if name.text == "void" => replace(span, "a function without parameters has `()`", ""),
        None => Diagnostic::new(
            codes::UNEXPECTED_TOKEN,
            span,
            format!("the parameter `{}` needs a type and a name, as in `{meant}`", name.text),
        ),
    });
    (name, Some(Type::placeholder(span)), false)
}

/// `: super(…)`, or the name of the base class.
fn foreign_base(state: &mut State) -> bool {
    let span = state.advance();
    state.advise(replace(
        span,
        "the constructor of the base class is called as `: base(…)`",
        "base",
    ));
    true
}

fn body<'t>() -> impl Rule<'t, Option<Body>> {
    let throws = word("throws").then(result_type()).build(|_, span, state| {
        state.advise(replace(span, "Collie has no `throws`; any function may throw", ""));
    });
    let parsed = body_contents().or(indented_block().map(|block: Block| BodyKind::Block(block)));
    let body = attempt(defer).or(parsed.build(|kind, span, _| Body::parsed(kind, span)));
    let end = always(|state| {
        let is_block = state.tokens.kind(state.at.saturating_sub(1)) == Kind::CloseBrace;
        if !is_block || state.tokens.continues_with(state.at, Kind::Semicolon) {
            end_statement(state);
        }
    });
    throws.or_not().ignore_then(body.or_not()).then(end.checked()).build(
        |(body, ((), is_broken)), span, _| match is_broken {
            true => Some(Body::parsed(BodyKind::Block(Block::placeholder(span)), span)),
            false => body,
        },
    )
}

/// Skips a body whose end is plain to see.
fn defer(state: &mut State) -> Option<Body> {
    let (tokens, first) = (state.tokens, state.at);
    state.at = match state.kind() {
        _ if state.bodies == Bodies::Parse => return None,
        Kind::OpenBrace => tokens.closer(first)? + 1,
        Kind::FatArrow => tokens
            .find(first, |at| {
                tokens.kind(at) == Kind::Semicolon || (at > first + 1 && tokens.get(at).starts_line)
            })
            .filter(|&end| tokens.kind(end) == Kind::Semicolon)?,
        _ => return None,
    };
    Some(Body::deferred(tokens.clone(), first..state.at, state.span_from(first)))
}
