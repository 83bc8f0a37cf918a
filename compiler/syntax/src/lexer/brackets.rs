//! Links each opening bracket to its closing one, so that the parser can look past a group at once.

use crate::token::{Kind, Token};

/// How many unclosed brackets a closing one may pass over to find its own.
const MAX_UNCLOSED: usize = 8;

/// Braces are balanced already. A `(` or `[` stays unlinked if its statement ends first.
pub fn link(tokens: &mut [Token]) {
    let mut open: Vec<usize> = Vec::new();
    let is_inner = |token: &Token| matches!(token.kind, Kind::OpenParen | Kind::OpenBracket);
    for index in 0..tokens.len() {
        match tokens[index].kind {
            Kind::OpenParen
            | Kind::OpenBracket
            | Kind::OpenBrace
            | Kind::InterpolationStart
            | Kind::HoleStart => {
                open.push(index);
            }
            kind @ (Kind::CloseParen | Kind::CloseBracket) => {
                let mut candidates = open
                    .iter()
                    .rev()
                    .take(MAX_UNCLOSED)
                    .take_while(|&&opener| is_inner(&tokens[opener]));
                if let Some(depth) =
                    candidates.position(|&opener| tokens[opener].kind.closing() == Some(kind))
                {
                    let position = open.len() - depth - 1;
                    tokens[open[position]].link = index as u32;
                    open.truncate(position);
                }
            }
            kind @ (Kind::CloseBrace | Kind::HoleEnd | Kind::InterpolationEnd) => {
                let gives_way = |token: &Token| {
                    is_inner(token) || (kind == Kind::HoleEnd && token.kind == Kind::OpenBrace)
                };
                while open.pop_if(|&mut opener| gives_way(&tokens[opener])).is_some() {}
                if let Some(opener) =
                    open.pop_if(|&mut opener| tokens[opener].kind.closing() == Some(kind))
                {
                    tokens[opener].link = index as u32;
                }
            }
            Kind::Semicolon => {
                let holds_statements = |opener: usize| {
                    opener > 0 && matches!(tokens[opener - 1].kind, Kind::For | Kind::Try)
                };
                while open
                    .pop_if(|&mut opener| is_inner(&tokens[opener]) && !holds_statements(opener))
                    .is_some()
                {}
            }
            _ => {}
        }
    }
}
