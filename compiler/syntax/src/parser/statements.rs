//! Statements and blocks.

use chumsky::prelude::*;
use collie_diagnostics::Diagnostic;

use super::combinators::*;
use super::declarations::{declaration, starts_declaration};
use super::expressions::{bare_tuple, expression, operator_chain};
use super::state::State;
use super::types::ty;
use super::variables::{foreign_variable, local_variables};
use super::{advice, loops, switch};
use crate::ast::{
    Block, Branch, Catch, Expression, ExpressionKind, Name, Statement, StatementKind, Try,
};
use crate::codes;
use crate::lexer::replace;
use crate::token::Kind;

pub fn statement<'t>() -> impl Rule<'t, Statement> {
    let kind = custom(|input: &mut Reader<'t, '_>| {
        let state = input.look();
        let next = state.peek(1);
        match state.kind() {
            Kind::OpenBrace => input.parse(block().map(StatementKind::Block)),
            Kind::Semicolon => input.parse(token(Kind::Semicolon).map(|_| StatementKind::Empty)),
            Kind::If | Kind::ElseIf => input.parse(if_statement()),
            Kind::While | Kind::Do | Kind::For => input.parse(loops::any_loop()),
            Kind::Switch => input.parse(switch::switch()),
            Kind::Try => input.parse(try_statement()),
            Kind::Break | Kind::Continue | Kind::Return | Kind::Throw => input.parse(jump()),
            Kind::Name if next == Kind::Name && state.is_word("using") => input.parse(using()),
            Kind::Name if state.tokens.continues_with(state.at + 1, Kind::Colon) => {
                input.parse(foreign_variable().or(labeled()))
            }
            _ => match advice::for_statement(state) {
                Some(error) => Ok(input.step(|state| reject(state, error))),
                None if starts_declaration(state) => {
                    input.parse(declaration(None).map(|declared| {
                        declared.map_or(StatementKind::Error, |declared| {
                            StatementKind::Declaration(Box::new(declared))
                        })
                    }))
                }
                None => input.parse(terminated(simple_statement()).map(|(value, is_broken)| {
                    match is_broken {
                        true => StatementKind::Error,
                        false => StatementKind::Expression(value),
                    }
                })),
            },
        }
    });
    isolated(kind).build(|kind, span, _| Statement { kind, span }).nested()
}

pub fn block<'t>() -> impl Rule<'t, Block> {
    enclosed(Kind::OpenBrace, statements_while(|_| true))
        .build(|statements, span, _| Block { statements, span })
}

pub fn required_block<'t>() -> impl Rule<'t, Block> {
    block().or(indented_block()).required("`{`")
}

/// Statements up to the end of the block, or until the condition fails.
pub fn statements_while<'t>(
    condition: impl Fn(&State<'t>) -> bool,
) -> impl Rule<'t, Vec<Statement>> {
    when(move |state| !state.is_at_block_end() && condition(state))
        .ignore_then(lazy!(statement()))
        .repeated()
        .collect()
}

/// What an `if` or a loop controls.
pub fn body<'t>() -> impl Rule<'t, Statement> {
    let present = when(|state| !state.is_at_block_end())
        .ignore_then(always(|state| state.warn(advice::stray_semicolon(state))))
        .ignore_then(lazy!(statement()));
    indented_block().or(present).required("a statement")
}

/// Reports and skips a `:` with indented lines under it.
pub fn indented_block<'t, Node: Placeholder>() -> impl Rule<'t, Node> {
    attempt(|state| {
        let start = state.at;
        (state.kind() == Kind::Colon).then(|| {
            let message =
                "a block stands in braces, `{ … }`; a `:` and indentation do not make one";
            state.fault(
                Diagnostic::new(codes::FOREIGN_SYNTAX, state.span(), message)
                    .with_label("write `{` here, and `}` after the block"),
            );
            state.skip_indented_lines();
            Node::placeholder(state.span_from(start))
        })
    })
}

/// The parenthesised expression after `if`, `while` or `switch`.
pub fn condition<'t>() -> impl Rule<'t, Expression> {
    custom(|input: &mut Reader<'t, '_>| {
        let state = input.look();
        let (keyword, start) = (state.previous_span(), state.at);
        let next = state.tokens.kind(state.tokens.after(start));
        let goes_on = matches!(next, Kind::Binary(_) | Kind::Dot) && !next.starts_expression();
        if state.kind() == Kind::OpenParen && !goes_on {
            if state.peek(2) == Kind::FatArrow {
                let message = "`=>` makes a lambda; to compare, write `>=`";
                state.fault(replace(state.tokens.span(start + 2), message, ">="));
                input.parse(enclosed(Kind::OpenParen, expression()))?;
                return Ok(Expression::placeholder(input.look().span_from(start)));
            }
            let (value, is_broken) =
                input.parse(enclosed(Kind::OpenParen, expression()).checked())?;
            return Ok(if is_broken { Expression::placeholder(value.span) } else { value });
        }
        let value = input.parse(expression())?;
        let state = input.look();
        let (keyword, written) = (state.quote(keyword), state.quote(value.span));
        let message = format!(
            "the condition of `{keyword}` stands in parentheses: write `{keyword} ({written}) {{ … }}`"
        );
        let error = Diagnostic::new(codes::FOREIGN_SYNTAX, value.span, message);
        state.fault(error.with_edit(value.span.before(), "(").with_edit(value.span.after(), ")"));
        Ok(value)
    })
}

/// An expression, or `a, b = b, a`.
pub fn simple_statement<'t>() -> impl Rule<'t, Expression> {
    multiple_assignment().or(expression())
}

pub fn multiple_assignment<'t>() -> impl Rule<'t, Expression> {
    let has_several_targets = when(|state| {
        let tokens = state.tokens;
        let is_end = |at| {
            matches!(
                tokens.kind(at),
                Kind::Assign(_) | Kind::Match | Kind::Semicolon | Kind::Step(_)
            )
        };
        let starts_line =
            |at| at > state.at && tokens.get(at).starts_line && tokens.kind(at - 1) != Kind::Comma;
        let comma = tokens
            .find(state.at, |at| tokens.kind(at) == Kind::Comma || is_end(at) || starts_line(at));
        let end = comma
            .filter(|&at| tokens.kind(at) == Kind::Comma)
            .and_then(|comma| tokens.find(comma, |at| is_end(at) || starts_line(at)));
        end.is_some_and(|at| tokens.kind(at) == Kind::EQUALS)
    });
    let sides = bare_tuple(operator_chain())
        .then_ignore(expect(Kind::EQUALS))
        .then(bare_tuple(expression()));
    has_several_targets.ignore_then(sides).build(|(target, value), span, _| Expression {
        kind: ExpressionKind::Assign {
            operator: None,
            target: Box::new(target),
            value: Box::new(value),
        },
        span,
    })
}

/// A rule and the end of its statement; also tells whether a mistake was met.
pub fn terminated<'t, Output>(inner: impl Rule<'t, Output>) -> impl Rule<'t, (Output, bool)> {
    inner.then_ignore(always(end_statement)).checked()
}

pub fn end_statement(state: &mut State) {
    if state.eat(Kind::Semicolon) {
        return;
    }
    if state.starts_line() || state.is_at_block_end() {
        return state.warn(advice::comment_like_division(state));
    }
    if state.kind() == Kind::Else {
        let error = state.describe_missing("`;`").with_edit(state.previous_span().after(), ";");
        return state.advise(error.with_hint("the statement before `else` ends with `;` too"));
    }
    let error =
        advice::for_token(state).unwrap_or_else(|| state.describe_missing("`;` or a line break"));
    state.fault(error);
    state.skip_statement();
}

fn reject(state: &mut State, error: Diagnostic) -> StatementKind {
    state.fault(error);
    state.skip_indented_lines();
    StatementKind::Error
}

fn if_statement<'t>() -> impl Rule<'t, StatementKind> {
    let branch = || condition().then(body()).map(|(condition, body)| Branch { condition, body });
    let else_if = attempt(|state| {
        state.is_recovering &= !state.starts_line();
        let is_pair = state.kind() == Kind::Else && state.peek(1) == Kind::If;
        (state.eat(Kind::ElseIf) || (is_pair && state.eat(Kind::Else) && state.eat(Kind::If)))
            .then_some(())
    });
    group((
        token(Kind::If).or(token(Kind::ElseIf)).ignore_then(branch()),
        else_if.ignore_then(branch()).repeated().collect::<Vec<_>>(),
        token(Kind::Else).ignore_then(body()).or_not(),
    ))
    .map(|(first, mut branches, otherwise)| {
        branches.insert(0, first);
        StatementKind::If { branches, otherwise: otherwise.map(Box::new) }
    })
}

fn labeled<'t>() -> impl Rule<'t, StatementKind> {
    let label = optional_name().then_ignore(token(Kind::Colon));
    label
        .then(body())
        .map(|(label, statement)| StatementKind::Labeled { label, statement: Box::new(statement) })
}

fn jump<'t>() -> impl Rule<'t, StatementKind> {
    let goes_on = || {
        when(|state| {
            !state.starts_line()
                && !state.kind().is_closing()
                && !matches!(state.kind(), Kind::Semicolon | Kind::Else)
        })
    };
    let label = || goes_on().ignore_then(optional_name()).or_not();
    let kind = choice((
        token(Kind::Return)
            .ignore_then(goes_on().ignore_then(bare_tuple(expression())).or_not())
            .map(StatementKind::Return),
        token(Kind::Break).ignore_then(label()).map(StatementKind::Break),
        token(Kind::Continue).ignore_then(label()).map(StatementKind::Continue),
        token(Kind::Throw).ignore_then(expression()).map(StatementKind::Throw),
    ));
    terminated(kind).build(|(kind, is_broken), span, _| match kind {
        StatementKind::Return(_) if is_broken => {
            StatementKind::Return(Some(Expression::placeholder(span)))
        }
        StatementKind::Throw(_) if is_broken => StatementKind::Throw(Expression::placeholder(span)),
        kind => kind,
    })
}

fn using<'t>() -> impl Rule<'t, StatementKind> {
    let import = word("using")
        .ignore_then(separated(name(), Kind::Dot))
        .then(token(Kind::As).ignore_then(name()).or_not());
    terminated(import).map(|((path, alias), _): ((Vec<Name>, _), _)| {
        match path.iter().any(|name| name.text.is_empty()) {
            true => StatementKind::Error,
            false => StatementKind::Using { path, alias },
        }
    })
}

fn try_statement<'t>() -> impl Rule<'t, StatementKind> {
    let resource = when(|state| !state.kind().is_closing()).ignore_then(local_variables());
    let resources = enclosed(
        Kind::OpenParen,
        resource.separated_by(token(Kind::Semicolon)).allow_trailing().collect(),
    );
    let finally = token(Kind::Finally).ignore_then(required_block());
    let parts = group((
        resources.or_not(),
        required_block(),
        catch().repeated().collect::<Vec<_>>(),
        finally.or_not(),
    ));
    token(Kind::Try).then(parts).build(
        |(keyword, (resources, body, catches, finally)), _, state| {
            if resources.is_none() && catches.is_empty() && finally.is_none() && state.faults == 0 {
                state.advise(Diagnostic::new(
                    codes::UNEXPECTED_TOKEN,
                    keyword,
                    "this `try` needs a `catch` or a `finally` after its block",
                ));
            }
            StatementKind::Try(Box::new(Try {
                resources: resources.unwrap_or_default(),
                body,
                catches,
                finally,
            }))
        },
    )
}

fn catch<'t>() -> impl Rule<'t, Catch> {
    let caught = || ty().then(optional_name().or_not());
    let bare = when(|state| state.kind() == Kind::Name)
        .ignore_then(missing("`(`").map(|_: Name| ()))
        .ignore_then(caught());
    let bare = bare.then_ignore(token(Kind::As).then(name()).or_not());
    token(Kind::Catch)
        .ignore_then(enclosed(Kind::OpenParen, caught()).or(bare).or_not())
        .then(required_block())
        .build(|(caught, body), span, _| {
            let (ty, name) = caught.unzip();
            Catch { ty, name: name.flatten(), body, span }
        })
}
