//! The building blocks of the grammar: single tokens, brackets, lists and recovery.

use chumsky::error::EmptyErr;
use chumsky::input::InputRef;
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;
use collie_diagnostics::{Diagnostic, Span};

use super::state::{Context, State};
use crate::ast::{
    Block, Expression, ExpressionKind, Name, Pattern, PatternKind, Statement, StatementKind, Type,
    TypeKind,
};
use crate::codes;
use crate::token::{Kind, Token};

pub type Extra<'t> = extra::Full<EmptyErr, SimpleState<State<'t>>, ()>;
pub type Reader<'t, 'parse> = InputRef<'t, 'parse, &'t [Token], Extra<'t>>;
pub type Outcome<Output> = Result<Output, EmptyErr>;

pub trait Rule<'t, Output>: Parser<'t, &'t [Token], Output, Extra<'t>> + Sized {
    /// Maps the output, with its span and the state after it.
    fn build<Node>(
        self,
        make: impl Fn(Output, Span, &mut State<'t>) -> Node,
    ) -> impl Rule<'t, Node> {
        custom(move |input: &mut Reader<'t, '_>| {
            let start = input.look().at;
            let output = input.parse(&self)?;
            let state = input.look();
            Ok(make(output, state.span_from(start), state))
        })
    }

    /// Also tells whether a mistake was met.
    fn checked(self) -> impl Rule<'t, (Output, bool)> {
        custom(move |input: &mut Reader<'t, '_>| {
            let faults = input.look().faults;
            let output = input.parse(&self)?;
            Ok((output, input.look().faults != faults))
        })
    }

    fn within(self, change: impl Fn(Context) -> Context) -> impl Rule<'t, Output> {
        custom(move |input: &mut Reader<'t, '_>| {
            let outer = input.look().context;
            input.look().context = change(outer);
            let output = input.parse(&self);
            input.look().context = outer;
            output
        })
    }

    /// Counts a level of nesting.
    fn nested(self) -> impl Rule<'t, Output>
    where
        Output: Placeholder,
    {
        custom(move |input: &mut Reader<'t, '_>| {
            let state = input.look();
            let outer_deepest = std::mem::replace(&mut state.deepest, state.depth);
            state.deepen();
            if state.is_abandoned {
                let placeholder = Output::placeholder(state.span());
                while input.next_ref().is_some() {}
                return Ok(placeholder);
            }
            state.depth += 1;
            let output = input.parse(&self);
            let state = input.look();
            state.depth -= 1;
            state.deepest = state.deepest.max(outer_deepest);
            output
        })
    }

    /// Reports its absence, and goes on.
    fn required(self, what: &'static str) -> impl Rule<'t, Output>
    where
        Output: Placeholder,
    {
        self.or(missing(what))
    }
}

impl<'t, Output, P: Parser<'t, &'t [Token], Output, Extra<'t>>> Rule<'t, Output> for P {}

/// Access to the state from inside a `custom` rule.
pub trait Cursor<'t> {
    /// The state, to look at; moving its position has no effect.
    fn look(&mut self) -> &mut State<'t>;

    /// Runs a function that consumes tokens through the state.
    fn step<Output>(&mut self, action: impl FnOnce(&mut State<'t>) -> Output) -> Output;
}

impl<'t> Cursor<'t> for Reader<'t, '_> {
    fn look(&mut self) -> &mut State<'t> {
        let offset = *self.cursor().inner();
        let state = &mut self.state().0;
        state.at = state.first + offset;
        state
    }

    fn step<Output>(&mut self, action: impl FnOnce(&mut State<'t>) -> Output) -> Output {
        let state = self.look();
        let start = state.at;
        let output = action(state);
        for _ in start..state.at {
            self.skip();
        }
        output
    }
}

/// What stands in the tree for something that could not be parsed.
pub trait Placeholder {
    fn placeholder(span: Span) -> Self;
}

macro_rules! placeholders {
    ($span:ident; $($node:ty => $value:expr),* $(,)?) => {$(
        impl Placeholder for $node {
            fn placeholder($span: Span) -> Self {
                $value
            }
        }
    )*};
}

placeholders! { span;
    Block => Block { statements: vec![Statement::placeholder(span)], span },
    Expression => Expression { kind: ExpressionKind::Error, span },
    Name => Name { text: String::new(), span },
    Pattern => Pattern { kind: PatternKind::Name(Name::placeholder(span)), span },
    Statement => Statement { kind: StatementKind::Error, span },
    Type => Type { kind: TypeKind::Error, span },
}

impl<Node> Placeholder for Option<Node> {
    fn placeholder(_: Span) -> Self {
        None
    }
}

impl<Node> Placeholder for Vec<Node> {
    fn placeholder(_: Span) -> Self {
        Vec::new()
    }
}

/// A rule that fails where the function gives nothing.
pub fn attempt<'t, Output>(
    action: impl Fn(&mut State<'t>) -> Option<Output>,
) -> impl Rule<'t, Output> {
    custom(move |input: &mut Reader<'t, '_>| input.step(&action).ok_or_else(EmptyErr::default))
}

/// A rule that never fails.
pub fn always<'t, Output>(action: impl Fn(&mut State<'t>) -> Output) -> impl Rule<'t, Output> {
    custom(move |input: &mut Reader<'t, '_>| Ok(input.step(&action)))
}

/// Consumes nothing, and fails unless the condition holds.
pub fn when<'t>(condition: impl Fn(&State<'t>) -> bool) -> impl Rule<'t, ()> {
    attempt(move |state| condition(state).then_some(()))
}

/// Consumes one token if the condition holds.
pub fn token_if<'t>(condition: impl Fn(&State<'t>) -> bool) -> impl Rule<'t, Span> {
    attempt(move |state| condition(state).then(|| state.advance()))
}

pub fn token<'t>(kind: Kind) -> impl Rule<'t, Span> {
    token_if(move |state| state.kind() == kind)
}

/// A word that is a keyword only here.
pub fn word<'t>(word: &'static str) -> impl Rule<'t, Span> {
    token_if(move |state| state.is_word(word))
}

pub fn expect<'t>(kind: Kind) -> impl Rule<'t, ()> {
    always(move |state| {
        if !state.eat(kind) {
            state.expected(&format!("`{}`", kind.symbol()));
        }
    })
}

pub fn missing<'t, Node: Placeholder>(what: &'static str) -> impl Rule<'t, Node> {
    always(move |state| {
        state.expected(what);
        Node::placeholder(state.previous_span().after())
    })
}

pub fn optional_name<'t>() -> impl Rule<'t, Name> {
    attempt(|state| (state.kind() == Kind::Name).then(|| state.take_name()))
}

pub fn name<'t>() -> impl Rule<'t, Name> {
    let keyword = attempt(|state| {
        if !state.tokens.is_wordlike(state.at) || state.starts_line() {
            return None;
        }
        let message = format!("`{}` is a keyword, so it cannot be a name", state.spelling());
        state.fault(
            Diagnostic::new(codes::UNEXPECTED_TOKEN, state.span(), message)
                .with_hint("choose another name"),
        );
        Some(state.take_name())
    });
    optional_name().or(keyword).required("a name")
}

/// A rule between brackets.
pub fn enclosed<'t, Output>(open: Kind, inner: impl Rule<'t, Output>) -> impl Rule<'t, Output> {
    bracketed(open, false, inner)
}

/// A rule between brackets, after which a comma would have been right too.
pub fn enclosed_list<'t, Output>(
    open: Kind,
    inner: impl Rule<'t, Output>,
) -> impl Rule<'t, Output> {
    bracketed(open, true, inner)
}

/// Items between brackets, separated by commas, with perhaps one more at the end.
pub fn list<'t, Item>(open: Kind, item: impl Rule<'t, Item>) -> impl Rule<'t, Vec<Item>> {
    enclosed_list(open, items(item, token(Kind::Comma)))
}

pub fn items<'t, Item>(
    item: impl Rule<'t, Item>,
    separator: impl Rule<'t, Span>,
) -> impl Rule<'t, Vec<Item>> {
    let item = when(|state| !state.kind().is_closing() && state.kind() != Kind::Semicolon)
        .ignore_then(item);
    item.separated_by(separator).allow_trailing().collect()
}

/// One item or more, separated by a token.
pub fn separated<'t, Item>(item: impl Rule<'t, Item>, separator: Kind) -> impl Rule<'t, Vec<Item>> {
    item.separated_by(token(separator)).at_least(1).collect()
}

/// Runs a statement or member: its mistakes stay inside it, and it consumes at least one token.
pub fn isolated<'t, Output>(inner: impl Rule<'t, Output>) -> impl Rule<'t, Output> {
    let inner = inner.within(|_| Context::STATEMENT);
    custom(move |input: &mut Reader<'t, '_>| {
        let state = input.look();
        let (start, faults) = (state.at, std::mem::take(&mut state.faults));
        state.is_recovering &= !state.starts_line();
        let output = input.parse(&inner);
        input.step(|state| {
            if std::mem::replace(&mut state.faults, faults) > 0 {
                state.count_broken_statement();
            }
            if state.at == start {
                state.at += usize::from(state.tokens.kind(start) != Kind::End);
                state.skip_statement();
            }
        });
        output
    })
}

fn bracketed<'t, Output>(
    open: Kind,
    is_list: bool,
    inner: impl Rule<'t, Output>,
) -> impl Rule<'t, Output> {
    custom(move |input: &mut Reader<'t, '_>| {
        let opener = input.look().at;
        input.parse(token(open))?;
        // A bracket that is never closed must not swallow the following lines.
        let lines_matter = input.look().tokens.closer(opener).is_none();
        let output =
            input.parse((&inner).within(|_| Context { lines_matter, is_colon_taken: false }))?;
        input.step(|state| state.close(opener, is_list));
        Ok(output)
    })
}
