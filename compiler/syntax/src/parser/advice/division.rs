//! Advice on a `//` that was meant to divide.

use collie_diagnostics::{Diagnostic, Span};

use super::is_operand_end;
use crate::codes;
use crate::parser::state::State;
use crate::token::Kind;

/// For `half = n // 2;`, which is legal and almost surely wrong.
pub fn comment_like_division(state: &State) -> Option<Diagnostic> {
    let slashes = division_comment(state).filter(|_| state.faults == 0)?;
    let text = state.tokens.text[slashes.end as usize..].lines().next()?.split("//").next()?.trim();
    let text = text.trim_start_matches("= ");
    let follows_name = state.tokens.kind(state.at - 1) == Kind::Name
        && state.tokens.kind(state.at.saturating_sub(2)) != Kind::Dot;
    (text.ends_with(';') || (follows_name && text.bytes().all(|byte| byte.is_ascii_digit()))).then(
        || {
            Diagnostic::new(
                codes::COMMENT_LIKE_DIVISION,
                slashes,
                "`//` starts a comment, so nothing is divided here; floored division is `~/`",
            )
            .with_hint("write `~/` to divide, or end the statement with `;` before the comment")
            .with_edit(slashes, "~/")
        },
    )
}

/// The `//` of a comment that directly follows an operand and reads like code.
pub fn division_comment(state: &State) -> Option<Span> {
    let (tokens, previous) = (state.tokens, state.previous_span());
    if state.at == 0 || !state.starts_line() || !is_operand_end(tokens.kind(state.at - 1)) {
        return None;
    }
    let comment = *tokens
        .comments
        .get(tokens.comments.partition_point(|comment| comment.start < previous.end))?;
    let is_adjacent =
        matches!(tokens.text.get(previous.end as usize..comment.start as usize)?, "" | " ");
    let text = tokens.text[comment.range()].strip_prefix("//")?.trim_start_matches("= ").trim();
    let starts_with_operand =
        text.starts_with(|first: char| first.is_alphanumeric() || first == '(');
    let first_word_end =
        text.find(|character: char| !character.is_alphanumeric()).unwrap_or(text.len());
    let is_prose = text[first_word_end..].trim_start().starts_with(char::is_alphabetic);
    let is_code = text.contains([')', ']', ';']) || text.bytes().all(|byte| byte.is_ascii_digit());
    (is_adjacent && starts_with_operand && is_code && !is_prose)
        .then_some(Span { end: comment.start + 2, ..comment })
}
