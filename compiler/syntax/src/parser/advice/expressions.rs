//! Advice on a token that has no place in an expression.

use collie_diagnostics::Diagnostic;

use super::division::division_comment;
use super::{NO_OUT_PARAMETERS, foreign, is_operand_end};
use crate::ast::BinaryOperator;
use crate::codes;
use crate::lexer::replace;
use crate::parser::state::State;
use crate::token::Kind;

/// Explains a token that the grammar has no place for.
pub fn for_token(state: &State) -> Option<Diagnostic> {
    let (tokens, at) = (state.tokens, state.at.max(1));
    if let Some(comment) = division_comment(state) {
        let error = foreign(
            comment,
            "`//` starts a comment, which hides the rest of this line; floored division is `~/`",
        );
        return Some(error.with_label("write `~/`").with_edit(comment, "~/"));
    }
    let (span, previous) = (state.span(), tokens.kind(at - 1));
    let follows = |word| tokens.is_word(at - 1, word);
    let message = match state.kind() {
        _ if state.starts_line() => return None,
        _ if follows("lambda") => {
            return Some(foreign(
                state.previous_span(),
                "Collie has no `lambda`; write `x => x + 1`",
            ));
        }
        _ if follows("typeof") => {
            return Some(foreign(
                state.previous_span(),
                "Collie has no `typeof`; write `x.typeName()`, or test with `x is string`",
            ));
        }
        _ if follows("await") => {
            return Some(foreign(
                state.previous_span(),
                "Collie has no `await`; a call returns when it is done",
            ));
        }
        _ if follows("not") && tokens.kind(at.saturating_sub(2)) == Kind::Is => {
            "Collie has no `is not`; write `!(x is T)`, or `x != null`"
        }
        Kind::Name
            if state.is_word("in") || (state.is_word("not") && tokens.is_word(at + 1, "in")) =>
        {
            "`in` belongs to `for`; to test for an element, write `items.contains(item)`"
        }
        Kind::Name
            if ["out", "ref"]
                .iter()
                .any(|word| tokens.is_word(at.saturating_sub(2), word) || follows(word)) =>
        {
            NO_OUT_PARAMETERS
        }
        Kind::Name if tokens.kind(at.saturating_sub(2)) == Kind::Is => {
            "`is` declares no variable; after `x is T`, `x` itself has the type `T`"
        }
        Kind::Name if is_in_typed_pattern(state) => {
            "to take a tuple apart, write `var (a, b) = …`, or with types `int a, string b = …`"
        }
        Kind::Binary(BinaryOperator::Matches | BinaryOperator::NotMatches) => {
            let meant = state.spelling().replace('~', " ~");
            let message =
                format!("`{}` matches a regular expression; write `{meant}`", state.spelling());
            return Some(replace(span, message, &meant));
        }
        _ if previous == Kind::Dot && tokens.kind(at.saturating_sub(2)) == Kind::Number => {
            return Some(replace(
                state.previous_span(),
                "a digit must follow the point, as in `5.0`",
                ".0",
            ));
        }
        Kind::If if previous != Kind::Semicolon => {
            "`if` is a statement; to choose a value, write `condition ? a : b`"
        }
        Kind::For => "Collie has no comprehensions; write `items.filter(x => …).map(x => …)`",
        Kind::Switch => {
            "`switch` is a statement; to choose a value, write `x ==? 1: \"one\", 2: \"two\", \"other\"`"
        }
        Kind::Throw => "`throw` is a statement, and has no value; put it in an `if`",
        Kind::Function => "a function without a name is a lambda: write `(a, b) => a + b`",
        Kind::Colon if state.peek(1) == Kind::Colon || previous == Kind::Colon => {
            "Collie has no `::`; a member follows a `.`"
        }
        Kind::Binary(BinaryOperator::Multiply | BinaryOperator::Power)
            if matches!(previous, Kind::OpenParen | Kind::OpenBracket | Kind::Comma)
                && state.peek(1) == Kind::Name =>
        {
            return Some(replace(span, "items are spread with `...`, as in `f(...items)`", "..."));
        }
        Kind::Binary(BinaryOperator::Divide)
            if matches!(previous, Kind::EQUALS | Kind::OpenParen | Kind::Comma) =>
        {
            "a regular expression is written `re\"…\"`, not between slashes"
        }
        Kind::LESS if previous == Kind::EQUALS && tokens.touches_previous(at) => {
            return Some(replace(
                state.previous_span().to(span),
                "Collie has no `=<`; write `<=`",
                "<=",
            ));
        }
        Kind::OpenBrace if follows_else_with_condition(state) => {
            "`else` takes no condition; write `else if (…)`"
        }
        Kind::Ellipsis if previous == Kind::Name && state.peek(1) == Kind::Name => {
            "the dots of a rest parameter come first, as in `...number items`"
        }
        Kind::OpenBrace if tokens.kind(at.saturating_sub(2)) == Kind::New => {
            "Collie has no object initialisers; pass the values to a constructor, as in `new Point(x: 1)`"
        }
        Kind::OpenParen if tokens.kind(at.saturating_sub(2)) == Kind::Class => {
            "a base class follows `extends`, and parameters belong to a constructor inside the class"
        }
        Kind::Bang if state.peek(1) == Kind::Is => "Collie has no `!is`; write `!(x is T)`",
        Kind::Bang if tokens.touches_previous(at) => {
            "Collie has no postfix `!`; to take a value out of `T?`, write `x as T` or `x ?? other`"
        }
        Kind::EQUALS
            if matches!(previous, Kind::Binary(BinaryOperator::And | BinaryOperator::Or)) =>
        {
            "Collie has no `&&=` or `||=`; write `a = a && b`"
        }
        Kind::Binary(BinaryOperator::Greater) if previous == Kind::LESS => {
            "Collie has no `<>`; write `!=`"
        }
        Kind::Number if state.spelling().starts_with('.') => {
            "the members of a tuple are indexed: write `t[0]`, not `t.0`"
        }
        Kind::OpenBracket if previous == Kind::QuestionDot => {
            "Collie has no `?.[…]`; write `items?.get(index)`, or test for `null` first"
        }
        Kind::OpenBrace if tokens.is_word(at + 1, "get") => {
            "Collie has no `get` and `set`; declare a field, or a read-only property as `number area => …;`"
        }
        Kind::String if previous == Kind::String => {
            "a `,` or `+` is missing between two strings; a quote inside a string is written `\\\"`"
        }
        Kind::CloseParen | Kind::CloseBracket
            if state.context.lines_matter && state.faults == 0 && is_operand_end(previous) =>
        {
            let message = format!("this `{}` closes nothing", state.spelling());
            return Some(
                Diagnostic::new(codes::UNBALANCED_BRACKET, span, message)
                    .with_label("remove it")
                    .with_edit(span, ""),
            );
        }
        kind if kind.starts_expression() && previous == Kind::CloseParen => return cast(state),
        _ => return None,
    };
    Some(foreign(span, message))
}

/// For `new int[10]` and `new int[] {1, 2}`, with the index after it.
pub fn array_creation(state: &State) -> Option<(Diagnostic, usize)> {
    let tokens = state.tokens;
    let mut end = state.at + 2;
    while tokens.continues_with(end, Kind::OpenBracket) {
        end = tokens.closer(end)? + 1;
    }
    if end == state.at + 2 || tokens.kind(end) == Kind::OpenParen || state.peek(1) != Kind::Name {
        return None;
    }
    end = if tokens.continues_with(end, Kind::OpenBrace) { tokens.after(end) } else { end };
    let message = "Collie has lists instead of arrays: write `list.filled(size, 0)`, `[1, 2, 3]` or `list[int]()`";
    Some((foreign(state.span().to(tokens.span(end - 1)), message), end))
}

pub fn key_without_value(state: &State) -> Diagnostic {
    match state.kind() {
        Kind::Comma | Kind::CloseBrace => foreign(
            state.previous_span(),
            "braces make a map, `{key: value}`; a list is `[1, 2]`, and a set `set(1, 2)`",
        ),
        _ => state
            .describe_missing("`:`")
            .with_hint("a key that is computed stands in parentheses: `{(a + b): value}`"),
    }
}

/// For what follows an index or the end of a slice.
pub fn in_subscript(state: &State) -> Option<Diagnostic> {
    let message = match state.kind() {
        Kind::Comma => "an index is one value: write `grid[row][column]`",
        Kind::Colon => {
            "a slice has no step, and a conditional with three branches needs parentheses here; to reverse, call `reversed()`"
        }
        _ => return None,
    };
    Some(foreign(state.span(), message))
}

/// Whether this is the `a` of `(int a, int b) = …`.
fn is_in_typed_pattern(state: &State) -> bool {
    let close = state.at.checked_sub(2).and_then(|open| state.tokens.closer(open));
    close.is_some_and(|close| state.tokens.kind(close + 1) == Kind::EQUALS)
}

/// Whether `else (…)` stands just before here.
fn follows_else_with_condition(state: &State) -> bool {
    const REACH: usize = 200;
    let tokens = state.tokens;
    (state.at.saturating_sub(REACH)..state.at).any(|at| {
        tokens.kind(at) == Kind::Else
            && tokens.kind(at + 1) == Kind::OpenParen
            && tokens.after(at + 1) == state.at
    })
}

/// For `(int) x`.
fn cast(state: &State) -> Option<Diagnostic> {
    let open =
        state.at.checked_sub(3).filter(|&open| state.tokens.kind(open) == Kind::OpenParen)?;
    let is_call = open > 0 && state.tokens.kind(open - 1) == Kind::Name;
    let ty = state.tokens.spelling(open + 1);
    (!is_call && state.tokens.kind(open + 1) == Kind::Name).then(|| {
        foreign(
            state.span_from(open),
            &format!("a conversion is written `{ty}(value)` or `value as {ty}`"),
        )
    })
}
