//! Tells the kinds of declaration apart, and reads what stands before them.

use chumsky::prelude::*;
use collie_diagnostics::Span;

use super::atoms::arguments;
use super::combinators::*;
use super::state::State;
use super::statements::terminated;
use super::types::{ty, type_parameters};
use super::variables::variable_statement;
use super::{advice, classes, functions};
use crate::ast::{Alias, Annotation, Attributes, Declaration, DeclarationKind, Modifier, Name};
use crate::token::Kind;

pub fn starts_declaration(state: &State) -> bool {
    matches!(state.kind(), Kind::At | Kind::Modifier(_)) || classify(state, false).is_some()
}

/// Gives nothing after a mistake that leaves no name to declare. The owner is the name of the
/// enclosing type.
pub fn declaration<'t>(owner: Option<&Name>) -> impl Rule<'t, Option<Declaration>> {
    let kind = custom(move |input: &mut Reader<'t, '_>| {
        let Some(form) = classify(input.look(), owner.is_some()) else {
            input.step(|state| {
                state.fault(advice::not_a_declaration(state, owner.is_some()));
                state.skip_indented_lines();
            });
            return Ok(None);
        };
        Ok(Some(match form {
            Form::Variables => DeclarationKind::Variables(input.parse(variable_statement())?),
            Form::Function => DeclarationKind::Function(input.parse(functions::function())?),
            Form::Untyped => {
                DeclarationKind::Function(input.parse(functions::without_result(owner))?)
            }
            Form::Class => DeclarationKind::Class(classes::class(input)?),
            Form::Enum => DeclarationKind::Enum(classes::enumeration(input)?),
            Form::Extension => DeclarationKind::Extension(input.parse(classes::extension())?),
            Form::Alias => DeclarationKind::Alias(input.parse(alias())?),
        }))
    });
    attributes().then(kind).build(|(attributes, kind), span, _| {
        kind.map(|kind| Declaration { attributes, kind, span })
    })
}

pub fn attributes<'t>() -> impl Rule<'t, Attributes> {
    let arguments =
        when(|state| state.tokens.touches_previous(state.at)).ignore_then(lazy!(arguments()));
    let annotation = token(Kind::At).ignore_then(name()).then(arguments.or_not()).build(
        |(name, arguments), span, _| {
            Attribute::Annotation(Annotation {
                name,
                arguments: arguments.unwrap_or_default(),
                span,
            })
        },
    );
    let modifier = attempt(|state| match state.kind() {
        Kind::Modifier(modifier) => Some(Attribute::Modifier(modifier, state.advance())),
        _ => None,
    });
    let written = always(|state| documentation(state))
        .then(annotation.or(modifier).repeated().collect::<Vec<_>>());
    written.build(|(leading, written), _, state| {
        let documentation =
            leading.or_else(|| documentation(state).filter(|_| !written.is_empty()));
        let mut attributes = Attributes { documentation, ..Attributes::default() };
        for attribute in written {
            match attribute {
                Attribute::Annotation(annotation) => attributes.annotations.push(annotation),
                Attribute::Modifier(modifier, span) => attributes.modifiers.push((modifier, span)),
            }
        }
        attributes
    })
}

enum Attribute {
    Annotation(Annotation),
    Modifier(Modifier, Span),
}

enum Form {
    Variables,
    Function,
    /// A constructor, or a function that lacks its result type.
    Untyped,
    Class,
    Enum,
    Extension,
    Alias,
}

fn classify(state: &State, is_member: bool) -> Option<Form> {
    let (tokens, at) = (state.tokens, state.at);
    let names_something = tokens.continues_with(at + 1, Kind::Name);
    Some(match state.kind() {
        Kind::Var | Kind::Const => Form::Variables,
        Kind::Class | Kind::Interface => Form::Class,
        Kind::Enum => Form::Enum,
        Kind::Name if state.peek(1) == Kind::String && state.is_word("extern") => Form::Function,
        Kind::Name
            if names_something
                && state.is_word("type")
                && matches!(state.peek(2), Kind::EQUALS | Kind::OpenBracket) =>
        {
            Form::Alias
        }
        Kind::Name
            if state.is_word("extend") && classes::extension_has_parameters(state).is_some() =>
        {
            Form::Extension
        }
        Kind::Name if state.peek(1) == Kind::OpenParen && (is_member || tokens.heads_block(at)) => {
            Form::Untyped
        }
        _ => match tokens.declared_name(at)? {
            name if tokens.is_function_name(name) || tokens.kind(name + 1) == Kind::FatArrow => {
                Form::Function
            }
            name if tokens.typed_name(at) == Some(name) => Form::Variables,
            _ => Form::Function,
        },
    })
}

fn alias<'t>() -> impl Rule<'t, Alias> {
    let alias = group((
        word("type").ignore_then(name()),
        type_parameters(),
        expect(Kind::EQUALS).ignore_then(ty()),
    ));
    terminated(alias).map(|((name, type_parameters, ty), _)| Alias { name, type_parameters, ty })
}

/// The `///` lines or the `/** */` comment before the next token.
fn documentation(state: &State) -> Option<String> {
    let tokens = state.tokens;
    let (start, end) =
        (if state.at == 0 { 0 } else { state.previous_span().end }, state.span().start);
    let comments =
        &tokens.comments[..tokens.comments.partition_point(|comment| comment.start < end)];
    let mut lines = Vec::new();
    for comment in &comments[comments.partition_point(|comment| comment.start < start)..] {
        let text = &tokens.text[comment.range()];
        if let Some(line) = text.strip_prefix("///").filter(|line| !line.starts_with('/')) {
            lines.push(line);
        } else if let Some(inside) =
            text.strip_prefix("/**").and_then(|rest| rest.strip_suffix("*/"))
        {
            lines.extend(
                inside
                    .lines()
                    .map(|line| line.trim_start().strip_prefix('*').unwrap_or(line.trim_start())),
            );
        }
    }
    let lines: Vec<&str> =
        lines.into_iter().map(|line| line.strip_prefix(' ').unwrap_or(line).trim_end()).collect();
    (!lines.is_empty()).then(|| lines.join("\n").trim().to_owned())
}
