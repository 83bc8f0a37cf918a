//! Declarations of variables, and the patterns in them.

use chumsky::prelude::*;
use collie_diagnostics::Diagnostic;

use super::atoms::map_key;
use super::combinators::*;
use super::expressions::expression;
use super::statements::terminated;
use super::types::ty;
use crate::ast::{
    Attributes, Binding, Declaration, DeclarationKind, Declarator, Expression, MapPattern, Pattern,
    PatternKind, StatementKind, Type, Variables,
};
use crate::codes;
use crate::token::{Kind, Tokens};

/// A declaration with the end of its statement. After a mistake the names are still declared.
pub fn variable_statement<'t>() -> impl Rule<'t, Variables> {
    terminated(variables()).build(|(mut variables, is_broken), span, _| {
        if let Some(last) = variables.bindings.last_mut().filter(|_| is_broken) {
            last.values = vec![Expression::placeholder(span); last.declarators.len()];
        }
        variables
    })
}

/// A declaration in the header of `for` or `try`.
pub fn local_variables<'t>() -> impl Rule<'t, Declaration> {
    let start = when(|state| {
        matches!(state.kind(), Kind::Var | Kind::Const)
            || state.tokens.typed_name(state.at).is_some()
    });
    let absent = missing("a declaration such as `var name = value`")
        .map(|_: Type| Variables { is_const: false, bindings: Vec::new() });
    start.ignore_then(variables()).or(absent).build(|variables, span, _| Declaration {
        attributes: Attributes::default(),
        kind: DeclarationKind::Variables(variables),
        span,
    })
}

/// `x := 1` and `x: int = 1`, which would otherwise be taken for labels.
pub fn foreign_variable<'t>() -> impl Rule<'t, StatementKind> {
    let start = attempt(|state| {
        let (tokens, name) = (state.tokens, state.spelling());
        let equals = tokens.type_end(state.at + 2).unwrap_or(state.at + 2);
        (tokens.kind(equals) == Kind::EQUALS && !tokens.get(state.at + 2).starts_line).then(|| {
            let ty = if equals == state.at + 2 {
                "var".into()
            } else {
                state.quote(tokens.span(state.at + 2).to(tokens.span(equals - 1)))
            };
            let span = state.span().to(tokens.span(equals));
            let message = format!(
                "a declaration starts with its type, or with `var`: write `{ty} {name} = …`"
            );
            state.fault(
                Diagnostic::new(codes::FOREIGN_SYNTAX, span, message)
                    .with_edit(span, format!("{ty} {name} =")),
            );
            let name = state.take_name();
            state.skip_statement();
            Pattern { span: name.span, kind: PatternKind::Name(name) }
        })
    });
    start.build(|pattern, span, _| {
        let declarators = vec![Declarator { ty: None, has_prefix: true, pattern }];
        let bindings = vec![Binding { declarators, values: vec![Expression::placeholder(span)] }];
        let kind = DeclarationKind::Variables(Variables { is_const: false, bindings });
        StatementKind::Declaration(Box::new(Declaration {
            attributes: Attributes::default(),
            kind,
            span,
        }))
    })
}

/// A pattern, perhaps after `var` or a type. In a loop, `in` is no name.
pub fn declarator<'t>(is_in_loop: bool) -> impl Rule<'t, Declarator> {
    let typed = when(move |state| typed_name(state.tokens, state.at, is_in_loop).is_some())
        .ignore_then(ty())
        .map(Some);
    let prefix = token(Kind::Var).map(|_| None).or(typed);
    prefix.or_not().then(pattern()).map(|(prefix, pattern)| Declarator {
        has_prefix: prefix.is_some(),
        ty: prefix.flatten(),
        pattern,
    })
}

/// The index after what has the outline of a declarator.
pub fn declarator_end(tokens: &Tokens, at: usize, is_in_loop: bool) -> Option<usize> {
    let pattern = typed_name(tokens, at, is_in_loop)
        .unwrap_or(at + usize::from(tokens.kind(at) == Kind::Var));
    matches!(
        tokens.kind(pattern),
        Kind::Name | Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace
    )
    .then(|| tokens.after(pattern))
}

fn typed_name(tokens: &Tokens, at: usize, is_in_loop: bool) -> Option<usize> {
    tokens.typed_name(at).filter(|&name| {
        !is_in_loop || !tokens.is_loop_separator(name) || tokens.is_loop_separator(name + 1)
    })
}

fn variables<'t>() -> impl Rule<'t, Variables> {
    token(Kind::Const).or_not().then(separated(custom(binding), Kind::Comma)).map(
        |(keyword, mut bindings)| {
            let mut current = None;
            for declarator in bindings.iter_mut().flat_map(|binding| &mut binding.declarators) {
                match declarator.has_prefix {
                    true => current = Some(&declarator.ty),
                    false => declarator.ty = current.cloned().flatten(),
                }
            }
            Variables { is_const: keyword.is_some(), bindings }
        },
    )
}

fn binding<'t>(input: &mut Reader<'t, '_>) -> Outcome<Binding> {
    let declarators = input
        .parse(separated(declarator(false).then_ignore(foreign_suffix().or_not()), Kind::Comma))?;
    let mut values = Vec::new();
    let mut has_value = input.step(|state| state.eat(Kind::EQUALS));
    while has_value {
        values.push(input.parse(expression())?);
        has_value = input.step(|state| {
            let next = (state.kind() == Kind::Comma)
                .then(|| declarator_end(state.tokens, state.at + 1, false))
                .flatten();
            let starts_binding = next.is_some_and(|end| {
                let token = state.tokens.get(end);
                let is_whole = token.starts_line
                    || token.kind.is_closing()
                    || matches!(token.kind, Kind::Comma | Kind::Semicolon);
                token.kind == Kind::EQUALS
                    || (is_whole
                        && values.len() >= declarators.len()
                        && state.tokens.kind(end - 1) == Kind::Name)
            });
            !starts_binding && state.eat(Kind::Comma)
        });
    }
    Ok(Binding { declarators, values })
}

/// The `: int` of `var x: int`, and the `[]` of `int xs[]`.
fn foreign_suffix<'t>() -> impl Rule<'t, ()> {
    attempt(|state| {
        let (tokens, start) = (state.tokens, state.at);
        let (end, message) = match state.kind() {
            _ if state.starts_line() => return None,
            Kind::Colon => {
                let end = tokens.type_end(start + 1)?;
                let (ty, name) = (state.quote(tokens.span(start + 1).to(tokens.span(end - 1))), state.quote(state.previous_span()));
                (end, format!("the type comes before the name: write `{ty} {name}`"))
            }
            Kind::OpenBracket => {
                (tokens.closer(start)? + 1, "the brackets belong to the type, and hold no size: write `int[] name = list.filled(size, 0)`".into())
            }
            _ => return None,
        };
        state.at = end;
        state.fault(Diagnostic::new(codes::FOREIGN_SYNTAX, state.span_from(start), message));
        Some(())
    })
}

fn pattern<'t>() -> impl Rule<'t, Pattern> {
    let rest = || token(Kind::Ellipsis).ignore_then(name());
    let element = || {
        rest()
            .build(|name, span, _| Pattern { kind: PatternKind::Rest(name), span })
            .or(lazy!(pattern()))
    };
    let entry = choice((
        rest().map(MapPattern::Rest),
        when(|state| state.peek(1) != Kind::Colon)
            .ignore_then(optional_name())
            .map(MapPattern::Shorthand),
        map_key().then(lazy!(pattern())).map(|(key, pattern)| MapPattern::Entry(key, pattern)),
    ));
    choice((
        optional_name().map(PatternKind::Name),
        list(Kind::OpenParen, element()).map(PatternKind::Tuple),
        list(Kind::OpenBracket, element()).map(PatternKind::List),
        list(Kind::OpenBrace, entry).map(PatternKind::Map),
        name().map(PatternKind::Name),
    ))
    .build(|kind, span, _| Pattern { kind, span })
    .nested()
}
