//! Recognises the keywords of other languages, and reads them as Collie's own.
//!
//! They are all legal names, so each is taken for a keyword only where no name could stand.

use collie_diagnostics::{Diagnostic, Span};

use crate::ast::{BinaryOperator, Modifier};
use crate::codes;
use crate::report::Report;
use crate::token::{Kind, Tokens};

pub fn translate(tokens: &mut Tokens, report: &mut Report) {
    for index in 0..tokens.list.len() {
        if tokens.list[index].kind == Kind::Name
            && let Some((kind, meant, advice)) = habit(tokens, index)
        {
            let message = format!("Collie has no `{}`; {advice}", tokens.spelling(index));
            report.add_mended(&tokens.text, replace(tokens.span(index), message, meant));
            tokens.list[index].kind = kind;
        }
    }
}

/// The error for foreign syntax that a plain replacement mends.
pub fn replace(span: Span, message: impl Into<String>, meant: &str) -> Diagnostic {
    let label = if meant.is_empty() { "remove this".into() } else { format!("write `{meant}`") };
    Diagnostic::new(codes::FOREIGN_SYNTAX, span, message).with_label(label).with_edit(span, meant)
}

/// The token that a word stands for, its spelling, and the advice.
fn habit(tokens: &Tokens, index: usize) -> Option<(Kind, &'static str, &'static str)> {
    let next = tokens.get(index + 1);
    let heads_declaration =
        matches!(next.kind, Kind::Class | Kind::Interface | Kind::Enum | Kind::Modifier(_));
    if next.starts_line || !(next.kind.starts_expression() || heads_declaration) {
        return None;
    }
    let previous =
        || index.checked_sub(1).map_or(Kind::Semicolon, |previous| tokens.kind(previous));
    let starts_statement = || match previous() {
        Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace | Kind::Modifier(_) => true,
        Kind::OpenParen => index > 1 && matches!(tokens.kind(index - 2), Kind::For | Kind::Try),
        Kind::Comma => false,
        _ => tokens.get(index).starts_line,
    };
    let names_something = next.kind == Kind::Name && !tokens.is_word(index + 1, "in");
    let has_operand = names_something
        || matches!(
            next.kind,
            Kind::Number | Kind::True | Kind::False | Kind::This | Kind::New | Kind::Bang
        );
    let after_group = || tokens.kind(tokens.after(index + 1));
    let heads_block =
        || next.kind == Kind::OpenParen && matches!(after_group(), Kind::OpenBrace | Kind::Colon);
    let is_spaced_group = || next.kind == Kind::OpenParen && !tokens.touches_previous(index + 1);
    let follows_operand = || {
        use Kind::*;
        !tokens.get(index).starts_line
            && matches!(
                previous(),
                Name | Number
                    | String
                    | Character
                    | CloseParen
                    | CloseBracket
                    | True
                    | False
                    | Null
            )
    };
    let joins_operands = || {
        follows_operand()
            && (has_operand
                || next.kind == Kind::String
                || (is_spaced_group() && !heads_function(tokens, index)))
    };
    Some(match tokens.spelling(index) {
        "sealed" | "final" | "internal" | "partial" | "data" | "open"
            if heads_declaration && starts_statement() =>
        {
            (Kind::Modifier(Modifier::Public), "", "leave it out")
        }
        "elif" | "elsif" | "elseif"
            if starts_statement() && (has_operand || heads_block() || is_spaced_group()) =>
        {
            (Kind::ElseIf, "else if", "write `else if`")
        }
        "foreach" if starts_statement() && is_loop_header(tokens, index + 1) => {
            (Kind::For, "for", "write `for (item : items)`")
        }
        "let" | "val" | "auto"
            if starts_statement() && (names_something || is_pattern(tokens, index + 1)) =>
        {
            (Kind::Var, "var", "declare a variable with `var`, or a constant with `const`")
        }
        "final" | "readonly"
            if starts_statement()
                && names_something
                && tokens.kind(index + 2) != Kind::OpenParen =>
        {
            (Kind::Const, "const", "write `const`")
        }
        "def" | "fn" | "func" | "fun"
            if starts_statement()
                && names_something
                && tokens.kind(index + 2) == Kind::OpenParen =>
        {
            (
                Kind::Function,
                "function",
                "declare a function as `number add(number a, number b) { … }`, or with `function`",
            )
        }
        "struct" | "record"
            if names_something
                && tokens.kind(index + 2) == Kind::OpenBrace
                && starts_statement() =>
        {
            (Kind::Class, "class", "write `class`")
        }
        "override" if starts_statement() && starts_member(tokens, index + 1) => {
            (Kind::Modifier(Modifier::Public), "@override", "write `@override`, or leave it out")
        }
        "virtual" if starts_statement() && starts_member(tokens, index + 1) => {
            (Kind::Modifier(Modifier::Public), "", "leave it out, as every method is virtual")
        }
        "raise" if starts_statement() && has_operand => (Kind::Throw, "throw", "write `throw`"),
        "except" if starts_statement() && (names_something || next.kind == Kind::OpenBrace) => {
            (Kind::Catch, "catch", "write `catch (Exception e) { … }`")
        }
        "and" if joins_operands() => (Kind::Binary(BinaryOperator::And), "&&", "write `&&`"),
        "or" if joins_operands() => (Kind::Binary(BinaryOperator::Or), "||", "write `||`"),
        "not"
            if has_operand
                && previous() != Kind::Is
                && !tokens.spelling(index + 1).ends_with("bool") =>
        {
            (Kind::Bang, "!", "write `!`")
        }
        _ => return None,
    })
}

/// Whether the word is the name in `bool or (bool a) { … }`.
fn heads_function(tokens: &Tokens, index: usize) -> bool {
    let first = tokens.get(index - 1);
    first.starts_line
        || matches!(tokens.kind(tokens.after(index + 1)), Kind::OpenBrace | Kind::FatArrow)
}

fn is_loop_header(tokens: &Tokens, open: usize) -> bool {
    let is_separator = |index| tokens.is_word(index, "in") || tokens.is_word(index, "of");
    let has_block = tokens.kind(tokens.after(open)) == Kind::OpenBrace;
    tokens.kind(open) == Kind::OpenParen
        && (has_block || is_separator(open + 2) || is_separator(open + 3))
}

fn is_pattern(tokens: &Tokens, open: usize) -> bool {
    !tokens.touches_previous(open)
        && tokens.closer(open).is_some_and(|close| tokens.kind(close + 1) == Kind::EQUALS)
}

fn starts_member(tokens: &Tokens, index: usize) -> bool {
    tokens.kind(index) == Kind::Name
        && matches!(tokens.kind(index + 1), Kind::Name | Kind::OpenBracket | Kind::Question)
}
