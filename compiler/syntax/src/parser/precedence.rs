//! Arranges a flat run of binary operators by precedence, and insists on parentheses where a reader
//! could doubt.

use std::iter::Peekable;
use std::vec;

use collie_diagnostics::{Diagnostic, Span};

use super::state::State;
use crate::ast::{BinaryOperator, Expression, ExpressionKind, Link, Type};
use crate::codes;

/// An operator, with what stands to its right.
pub enum Infix {
    Binary(Link),
    Range { is_inclusive: bool, span: Span, end: Option<Expression> },
    Is(Type),
}

pub fn arrange(first: Expression, rest: Vec<Infix>, state: &mut State) -> Expression {
    if rest.is_empty() {
        return first;
    }
    Arranger { rest: rest.into_iter().peekable(), state }.climb(first, None)
}

/// Reports `-a ** b`.
pub fn signed_base(base: Span, whole: Span, state: &mut State) {
    let sign_length = state.tokens.text[base.range()].chars().next().map_or(0, char::len_utf8);
    let unsigned = Span { start: base.start + sign_length as u32, ..whole };
    state.fault(two_readings(state, "a sign before the base of `**`", whole, base, unsigned));
}

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Logic,
    Comparison,
    Coalesce,
    Range,
    Bits,
    Sum,
    Product,
}

struct Arranger<'a, 't> {
    rest: Peekable<vec::IntoIter<Infix>>,
    state: &'a mut State<'t>,
}

impl Arranger<'_, '_> {
    /// Applies the operators that bind tighter than `outer`.
    fn climb(&mut self, mut left: Expression, outer: Option<Level>) -> Expression {
        let mut previous = None;
        while let Some(infix) =
            self.rest.next_if(|infix| Some(infix.level()) > outer && !self.state.is_abandoned)
        {
            let (level, start) = (infix.level(), left.span);
            // Levels that only fall are few; anything else can go on without end.
            if previous.replace(level).is_some_and(|previous| previous <= level) {
                self.state.deepen();
            }
            let (kind, end) = match infix {
                Infix::Is(ty) => {
                    let end = ty.span;
                    (ExpressionKind::Is(Box::new(left), Box::new(ty)), end)
                }
                Infix::Range { is_inclusive, span, end } => {
                    let end = end.map(|end| Box::new(self.climb(end, Some(level))));
                    let last = end.as_ref().map_or(span, |end| end.span);
                    (ExpressionKind::Range { start: Box::new(left), end, is_inclusive }, last)
                }
                Infix::Binary(link) => {
                    let rest = self.links(link, level);
                    if let Some(error) = doubt(self.state, &left, &rest) {
                        self.state.fault(error);
                    }
                    let end = rest.last().map_or(start, |link| link.operand.span);
                    (ExpressionKind::Binary { first: Box::new(left), rest }, end)
                }
            };
            left = Expression { kind, span: start.to(end) };
        }
        left
    }

    fn links(&mut self, first: Link, level: Level) -> Vec<Link> {
        let (mut links, mut next) = (Vec::with_capacity(1), Some(Infix::Binary(first)));
        while let Some(Infix::Binary(link)) = next {
            links.push(Link { operand: self.climb(link.operand, Some(level)), ..link });
            next = self
                .rest
                .next_if(|infix| matches!(infix, Infix::Binary(_)) && infix.level() == level);
        }
        links
    }
}

impl Infix {
    fn level(&self) -> Level {
        match self {
            Self::Binary(link) => level(link.operator),
            Self::Range { .. } => Level::Range,
            Self::Is(_) => Level::Comparison,
        }
    }
}

fn level(operator: BinaryOperator) -> Level {
    use BinaryOperator::*;
    match operator {
        Power | Multiply | Divide | FloorDivide | Remainder => Level::Product,
        Add | Subtract => Level::Sum,
        BitAnd | BitOr | BitXor | BitAndNot | ShiftLeft | ShiftRight | ShiftRightUnsigned => {
            Level::Bits
        }
        Coalesce => Level::Coalesce,
        Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | Matches | NotMatches => {
            Level::Comparison
        }
        And | Or => Level::Logic,
    }
}

fn may_be_neighbours(left: BinaryOperator, right: BinaryOperator) -> bool {
    use BinaryOperator::*;
    match (level(left), level(right)) {
        (Level::Logic, Level::Logic) | (Level::Bits, Level::Bits) => left == right,
        (Level::Comparison, Level::Comparison) => matches!(
            (left, right),
            (Equal, Equal)
                | (Less | LessOrEqual, Less | LessOrEqual)
                | (Greater | GreaterOrEqual, Greater | GreaterOrEqual)
        ),
        (Level::Bits, other) | (other, Level::Bits) => {
            !matches!(other, Level::Sum | Level::Product | Level::Comparison)
        }
        _ => true,
    }
}

/// An operator with the operands directly beside it.
#[derive(Clone, Copy)]
struct Application {
    left: Span,
    operator: BinaryOperator,
    right: Span,
}

fn applications<'a>(
    first: &'a Expression,
    rest: &'a [Link],
) -> impl Iterator<Item = Application> + 'a {
    let lefts = std::iter::once(first).chain(rest.iter().map(|link| &link.operand));
    lefts.zip(rest).map(|(left, link)| Application {
        left: left.span,
        operator: link.operator,
        right: link.operand.span,
    })
}

/// The first two operators in or directly under a chain that may not stand side by side.
fn doubt(state: &State, first: &Expression, rest: &[Link]) -> Option<Diagnostic> {
    let inner = |operand: &Expression, wants_last: bool| match &operand.kind {
        ExpressionKind::Binary { first, rest } if wants_last => applications(first, rest).last(),
        ExpressionKind::Binary { first, rest } => applications(first, rest).next(),
        _ => None,
    };
    let mut previous = inner(first, true);
    for (current, link) in applications(first, rest).zip(rest) {
        let pairs = [
            previous.map(|previous| (previous, current)),
            inner(&link.operand, false).map(|next| (current, next)),
        ];
        if let Some((left, right)) = pairs
            .into_iter()
            .flatten()
            .find(|(left, right)| !may_be_neighbours(left.operator, right.operator))
        {
            return Some(mixed_operators(state, left, right));
        }
        previous = Some(current);
    }
    None
}

fn mixed_operators(state: &State, left: Application, right: Application) -> Diagnostic {
    let what = format!("`{}` with `{}`", left.operator.symbol(), right.operator.symbol());
    // Of the operand that both share, the tighter operator knows the true extent.
    let middle = Span {
        start: left.right.start.max(right.left.start),
        end: left.right.end.min(right.left.end),
        ..left.right
    };
    let whole = left.left.to(right.left).to(left.right).to(right.right);
    let error = two_readings(
        state,
        &what,
        whole,
        Span { end: middle.end, ..whole },
        Span { start: middle.start, ..whole },
    );
    match (level(left.operator), level(right.operator)) {
        (Level::Comparison, Level::Comparison) => {
            error.with_note("comparisons chain in one direction only, as in `0 <= i < n`; to test both, join them with `&&`")
        }
        _ => error,
    }
}

fn two_readings(state: &State, what: &str, whole: Span, first: Span, second: Span) -> Diagnostic {
    let reading = |group: Span| {
        let outside = |start, end| {
            let span = Span { start, end, ..whole };
            let text = &state.tokens.text[span.range()];
            let space = |is_there: bool| if is_there { " " } else { "" };
            format!(
                "{}{}{}",
                space(text.starts_with(char::is_whitespace)),
                state.quote(span),
                space(text.ends_with(char::is_whitespace))
            )
        };
        format!(
            "`{}({}){}`",
            outside(whole.start, group.start),
            state.quote(group),
            outside(group.end, whole.end)
        )
    };
    let message =
        format!("{what} needs parentheses: write {} or {}", reading(first), reading(second));
    Diagnostic::new(codes::NEEDS_PARENTHESES, whole, message)
        .with_label("this can be read in two ways")
}
