//! `switch` and its arms.

use chumsky::prelude::*;
use collie_diagnostics::{Diagnostic, Span};

use super::combinators::*;
use super::expressions::expression_before_colon;
use super::state::State;
use super::statements::{block, condition, indented_block, required_block, statements_while};
use super::types::ty;
use crate::ast::{Block, StatementKind, SwitchArm, SwitchPattern};
use crate::codes;
use crate::token::Kind;

pub fn switch<'t>() -> impl Rule<'t, StatementKind> {
    let arm = when(|state| !state.is_at_block_end()).ignore_then(isolated(arm()));
    let arms = enclosed(Kind::OpenBrace, arm.repeated().collect::<Vec<_>>())
        .or(indented_block())
        .required("`{`");
    token(Kind::Switch).ignore_then(condition()).then(arms).build(|(subject, arms), _, state| {

        if let Some(first) = arms.iter().find_map(|(_, foreign)| *foreign) {
            let message = "a `switch` arm is written `value { … }`, with no `case`, `:` or `break`";
            let hint = "write `switch (x) { 1, 2 { … } default { … } }`; an arm never falls through to the next";
            state.advise(Diagnostic::new(codes::FOREIGN_SYNTAX, first, message).with_hint(hint));
            return StatementKind::Error;
        }
        StatementKind::Switch { subject, arms: arms.into_iter().map(|(arm, _)| arm).collect() }
    })
}

/// Also gives the place of a `case` or `:`, which is reported once for the whole `switch`.
fn arm<'t>() -> impl Rule<'t, (SwitchArm, Option<Span>)> {
    let pattern = choice((
        word("default").map(SwitchPattern::Default),
        token(Kind::Is)
            .ignore_then(ty())
            .then(optional_name().or_not())
            .map(|(ty, name)| SwitchPattern::Is(ty, name)),
        expression_before_colon().map(SwitchPattern::Value),
    ));
    let patterns = when(|state| state.kind() != Kind::OpenBrace)
        .ignore_then(pattern)
        .separated_by(token(Kind::Comma))
        .allow_trailing()
        .at_least(1);
    let patterns = patterns.collect::<Vec<_>>().required("a value or `default`");

    let until_next_case = statements_while(|state| !is_at_case(state) && !state.is_word("default"));
    let foreign_body =
        block().then_ignore(token(Kind::Break).then(token(Kind::Semicolon)).or_not());
    let foreign_body =
        foreign_body.or(until_next_case.build(|statements, span, _| Block { statements, span }));
    let colon = token(Kind::Colon).or(token(Kind::FatArrow)).or(token(Kind::Arrow));
    let body = colon.map(Some).then(foreign_body).or(required_block().map(|body| (None, body)));
    group((token_if(is_at_case).or_not(), patterns, body)).build(
        |(case, patterns, (colon, body)), span, _| {
            (SwitchArm { patterns, body, span }, case.or(colon))
        },
    )
}

fn is_at_case(state: &State) -> bool {
    state.is_word("case") && state.peek(1).starts_expression() && state.peek(1) != Kind::OpenBrace
}
