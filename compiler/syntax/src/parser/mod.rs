//! The grammar, as `chumsky` rules over tokens.
//!
//! A rule may fail only before it has consumed a token. From then on it reports what is wrong to
//! the [`State`], puts a placeholder in the tree and goes on. Where the first token does not
//! decide, a rule looks ahead (`lookahead.rs`). So nothing is parsed twice.

/// Builds a rule only when it runs, which lets rules call each other in circles.
macro_rules! lazy {
    ($rule:expr) => {
        chumsky::primitive::custom(
            move |input: &mut $crate::parser::combinators::Reader<'t, '_>| input.parse($rule),
        )
    };
}

mod advice;
mod atoms;
mod classes;
mod combinators;
mod declarations;
mod expressions;
mod functions;
mod literals;
mod lookahead;
mod loops;
mod postfix;
mod precedence;
mod state;
mod statements;
mod switch;
mod types;
mod variables;

use std::ops::Range;
use std::sync::Arc;

use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use crate::ast::{BodyKind, Expression, Statement};
use crate::report::Report;
use crate::token::{Kind, Tokens};
use combinators::{Placeholder, Rule, when};
use state::State;

/// What to do with the bodies of functions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bodies {
    Parse,
    Defer,
}

pub fn parse_module(tokens: &Arc<Tokens>, bodies: Bodies, report: &mut Report) -> Vec<Statement> {
    let module = when(|state| state.kind() != Kind::End)
        .ignore_then(statements::statement())
        .repeated()
        .collect();
    run(module, State::new(tokens, 0, bodies, report), tokens.list.len())
        .unwrap_or_else(|| vec![Statement::placeholder(tokens.span(0))])
}

/// Parses the deferred body that these tokens make up.
pub fn parse_body(tokens: &Arc<Tokens>, range: Range<usize>) -> BodyKind {
    let mut report = Report::default();
    let state = State::new(tokens, range.start, Bodies::Parse, &mut report);
    let body = run(functions::body_contents(), state, range.end);
    body.unwrap_or_else(|| BodyKind::Expression(Expression::placeholder(tokens.span(range.start))))
}

/// Gives nothing if the text is nested too deeply, or is full of mistakes.
fn run<'t, Output>(rule: impl Rule<'t, Output>, state: State<'t>, end: usize) -> Option<Output> {
    let input = &state.tokens.list[state.first..end];
    let mut state = SimpleState(state);
    let output = rule.lazy().parse_with_state(input, &mut state).into_output();
    output.filter(|_| !state.is_abandoned)
}
