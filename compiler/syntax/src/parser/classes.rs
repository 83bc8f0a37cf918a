//! Classes, interfaces, enums and extensions.

use chumsky::prelude::*;

use super::atoms::arguments;
use super::combinators::*;
use super::declarations::{attributes, declaration};
use super::expressions::expression;
use super::functions::{ParameterStyle, parameters};
use super::state::State;
use super::statements::indented_block;
use super::types::{ty, type_parameters};
use crate::ast::{
    Argument, Class, Declaration, Enum, EnumCase, ExpressionKind, Extension, Members, Name, Type,
};
use crate::lexer::replace;
use crate::token::Kind;

pub fn class<'t>(input: &mut Reader<'t, '_>) -> Outcome<Class> {
    let is_interface = token(Kind::Interface).map(|_| true).or(token(Kind::Class).map(|_| false));
    let colon = token_if(|state| {
        state.kind() == Kind::Colon && !state.tokens.get(state.at + 1).starts_line
    })
    .build(|_, span, state| {
        state.advise(replace(
            span,
            "a base class follows `extends`, and interfaces follow `implements`",
            "extends",
        ));
        span
    });
    let extends = word("extends")
        .or(colon)
        .ignore_then(separated(ty(), Kind::Comma))
        .or_not()
        .map(Option::unwrap_or_default);
    let (is_interface, name, type_parameters, extends, implements) =
        input.parse(group((is_interface, name(), type_parameters(), extends, implements())))?;
    let members = input.parse(members(&name))?;
    Ok(Class { is_interface, name, type_parameters, extends, implements, members })
}

pub fn enumeration<'t>(input: &mut Reader<'t, '_>) -> Outcome<Enum> {
    let (name, properties, value_type, implements) = input.parse(group((
        token(Kind::Enum).ignore_then(name()),
        parameters(ParameterStyle::Either).or_not().map(Option::unwrap_or_default),
        token(Kind::Colon).ignore_then(ty()).or_not(),
        implements(),
    )))?;
    let cases = when(is_at_case)
        .ignore_then(case())
        .separated_by(token(Kind::Comma))
        .allow_trailing()
        .collect();
    let after_cases = when(|state| {
        state.kind() == Kind::Semicolon || (state.starts_line() && !is_at_case(state))
    });
    let inside = cases.then(after_cases.ignore_then(member_list(&name)).or_not());
    let body = enclosed_list(Kind::OpenBrace, inside).map(Some).required("`{`");
    let (body, span) = input.parse(body.build(|body, span, _| (body, span)))?;
    let (cases, declarations) = body.unwrap_or_default();
    let members = Members { declarations: declarations.unwrap_or_default(), span };
    Ok(Enum { name, properties, value_type, implements, cases, members })
}

pub fn extension<'t>() -> impl Rule<'t, Extension> {
    let keyword = when(|state| extension_has_parameters(state) == Some(true))
        .ignore_then(word("extend"))
        .ignore_then(type_parameters());
    let head = keyword.or(word("extend").map(|_| Vec::new()));
    group((head, ty(), implements(), lazy!(members(&Name::default())))).map(
        |(type_parameters, target, implements, members)| Extension {
            type_parameters,
            target,
            implements,
            members,
        },
    )
}

/// If the word `extend` starts an extension here, whether type parameters follow it.
pub fn extension_has_parameters(state: &State) -> Option<bool> {
    let tokens = state.tokens;
    let is_target = |at| {
        tokens.type_end(at).is_some_and(|end| {
            tokens.kind(end) == Kind::OpenBrace || tokens.is_word(end, "implements")
        })
    };
    let has_parameters =
        state.peek(1) == Kind::OpenBracket && is_target(tokens.after(state.at + 1));
    (has_parameters || (!tokens.get(state.at + 1).starts_line && is_target(state.at + 1)))
        .then_some(has_parameters)
}

fn implements<'t>() -> impl Rule<'t, Vec<Type>> {
    word("implements")
        .ignore_then(separated(ty(), Kind::Comma))
        .or_not()
        .map(Option::unwrap_or_default)
}

fn members<'t>(owner: &Name) -> impl Rule<'t, Members> {
    let unexpected = always(|state| {
        state.expected("`{`");
        if !state.starts_line() {
            state.skip_indented_lines();
        }
        Vec::new()
    });
    choice((enclosed(Kind::OpenBrace, member_list(owner)), indented_block(), unexpected))
        .build(|declarations, span, _| Members { declarations, span })
}

fn member_list<'t>(owner: &Name) -> impl Rule<'t, Vec<Declaration>> {
    let member =
        token(Kind::Semicolon).map(|_| None).or(isolated(lazy!(declaration(Some(owner)))).nested());
    let members =
        when(|state| !state.is_at_block_end()).ignore_then(member).repeated().collect::<Vec<_>>();
    members.map(|members| members.into_iter().flatten().collect())
}

/// Whether a case follows, and not a member.
fn is_at_case(state: &State) -> bool {
    let (tokens, mut at) = (state.tokens, state.at);
    while tokens.kind(at) == Kind::At {
        at = if tokens.kind(at + 2) == Kind::OpenParen { tokens.after(at + 2) } else { at + 2 };
    }
    state.kind() != Kind::End && tokens.kind(at) == Kind::Name && tokens.typed_name(at).is_none()
}

fn case<'t>() -> impl Rule<'t, EnumCase> {
    let value = token(Kind::EQUALS).ignore_then(expression());
    group((attributes(), name(), arguments().or_not(), value.or_not())).build(
        |(attributes, name, arguments, value), span, _| {
            let arguments = arguments.into_iter().flatten().map(with_assignment_as_name).collect();
            EnumCase { attributes, name, arguments, value, span }
        },
    )
}

/// Reads `label = "low"` as `label: "low"`.
fn with_assignment_as_name(argument: Argument) -> Argument {
    match (&argument.name, &argument.value.kind) {
        (None, ExpressionKind::Assign { operator: None, target, value })
            if target.as_name().is_some() =>
        {
            Argument { name: target.as_name().cloned(), value: (**value).clone() }
        }
        _ => argument,
    }
}
