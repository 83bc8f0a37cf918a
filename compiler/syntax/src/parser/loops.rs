//! `while`, `do` and the forms of `for`.

use chumsky::prelude::*;
use collie_diagnostics::Diagnostic;

use super::combinators::*;
use super::declarations::starts_declaration;
use super::expressions::expression;
use super::state::State;
use super::statements::{body, condition, end_statement, multiple_assignment, simple_statement};
use super::variables::{declarator, declarator_end, local_variables};
use crate::ast::{Declarator, Expression, For, ForEach, Statement, StatementKind};
use crate::codes;
use crate::lexer::replace;
use crate::token::Kind;

pub fn any_loop<'t>() -> impl Rule<'t, StatementKind> {
    let while_loop = token(Kind::While).ignore_then(condition()).then(body());
    let test = token(Kind::While)
        .ignore_then(condition())
        .then_ignore(always(end_statement))
        .required("`while`");
    let do_loop = token(Kind::Do).ignore_then(body()).then(test);
    let forever =
        token(Kind::Bang).ignore_then(body()).map(|body| StatementKind::Forever(Box::new(body)));
    choice((
        while_loop
            .map(|(condition, body)| StatementKind::While { condition, body: Box::new(body) }),
        do_loop.map(|(body, condition)| StatementKind::DoWhile { body: Box::new(body), condition }),
        token(Kind::For).ignore_then(choice((
            forever,
            three_part_loop(),
            attempt(with_commas).then_ignore(body()),
            each_loop(),
            always(without_parentheses),
        ))),
    ))
}

fn three_part_loop<'t>() -> impl Rule<'t, StatementKind> {
    let has_semicolon = when(|state| {
        let tokens = state.tokens;
        let end = || {
            tokens.find(state.at + 1, |at| matches!(tokens.kind(at), Kind::Semicolon | Kind::For))
        };
        state.kind() == Kind::OpenParen
            && end().is_some_and(|at| tokens.kind(at) == Kind::Semicolon)
    });
    let is_present = when(|state| state.kind() != Kind::Semicolon);
    let variables = when(starts_declaration)
        .ignore_then(local_variables())
        .map(|declared| StatementKind::Declaration(Box::new(declared)));
    let initializer = variables
        .or(simple_statement().map(StatementKind::Expression))
        .build(|kind, span, _| Statement { kind, span });
    let header = group((
        items(initializer, token(Kind::Comma)).then_ignore(expect(Kind::Semicolon)),
        is_present.ignore_then(expression()).or_not().then_ignore(expect(Kind::Semicolon)),
        multiple_assignment().map(|step| vec![step]).or(items(expression(), token(Kind::Comma))),
    ));
    has_semicolon.ignore_then(enclosed(Kind::OpenParen, header)).then(body()).map(
        |((initializers, condition, steps), body)| {
            StatementKind::For(Box::new(For { initializers, condition, steps, body }))
        },
    )
}

fn each_loop<'t>() -> impl Rule<'t, StatementKind> {
    let variable = token(Kind::Const).or_not().ignore_then(declarator(true));
    let variables =
        when(has_variables).ignore_then(separated(variable, Kind::Comma)).then(always(separator));
    let header = group((
        variables.or_not(),
        expression(),
        token(Kind::Comma).ignore_then(expression()).or_not(),
    ));
    enclosed(Kind::OpenParen, header).checked().then(body()).build(
        |(((variables, source, end), is_broken), body), _, state| {
            let (variables, uses_in): (Vec<Declarator>, bool) = variables.unwrap_or_default();
            if let Some(third) = variables.get(2) {
                let error = Diagnostic::new(
                    codes::UNEXPECTED_TOKEN,
                    third.pattern.span,
                    "a `for` loop has at most two variables",
                );
                state.advise(
                    error.with_hint("to take a tuple apart, write `for ((a, b, c) : tuples)`"),
                );
            }
            let (source, end) = if is_broken {
                (Expression::placeholder(source.span), None)
            } else {
                (source, end)
            };
            StatementKind::ForEach(Box::new(ForEach { variables, uses_in, source, end, body }))
        },
    )
}

fn has_variables(state: &State) -> bool {
    let (tokens, mut at) = (state.tokens, state.at);
    loop {
        at += usize::from(tokens.kind(at) == Kind::Const);
        let Some(end) = declarator_end(tokens, at, true) else { return false };
        // `for (c ? a : b)` counts.
        let is_conditional = end > at + 2
            && tokens.kind(end - 2) == Kind::Question
            && !tokens.touches_previous(end - 2);
        if tokens.kind(end) != Kind::Comma {
            return !is_conditional && tokens.is_loop_separator(end);
        }
        at = end + 1;
    }
}

/// Consumes the `:` or `in`, and tells whether it was the word.
fn separator(state: &mut State) -> bool {
    if state.is_word("of") {
        state.advise(replace(
            state.span(),
            "Collie has no `of`; write `for (item : items)` or `for (item in items)`",
            "in",
        ));
    }
    let is_word = state.kind() == Kind::Name;
    if state.tokens.is_loop_separator(state.at) {
        state.advance();
    } else {
        state.expected("`:`");
    }
    is_word
}

/// Reports and skips `(var i = 0, i < n, i++)`.
fn with_commas(state: &mut State) -> Option<StatementKind> {
    let tokens = state.tokens;
    let close = tokens.closer(state.at).filter(|_| state.kind() == Kind::OpenParen)?;
    let variable_end = declarator_end(tokens, state.at + 1, true)?;
    (tokens.kind(variable_end) == Kind::EQUALS).then(|| {
        let message =
            "a counting loop has three parts with `;` between them: `for (var i = 0; i < n; i++)`";
        state.fault(Diagnostic::new(
            codes::UNEXPECTED_TOKEN,
            state.span().to(tokens.span(close)),
            message,
        ));
        state.at = close + 1;
        StatementKind::Error
    })
}

fn without_parentheses(state: &mut State) -> StatementKind {
    let error = match state.kind() {
        Kind::OpenBrace => {
            replace(state.previous_span(), "a loop without an end is written `for! { … }`", "for!")
        }
        _ => Diagnostic::new(
            codes::FOREIGN_SYNTAX,
            state.previous_span(),
            "the header of `for` stands in parentheses",
        )
        .with_hint(
            "write `for (item : items) { … }`, or `for (i : 10) { … }` to count from 0 to 9",
        ),
    };
    state.fault(error);
    state.skip_indented_lines();
    StatementKind::Error
}
