//! Finds where string literals end, and lexes the code inside interpolations.

use std::ops::Range;

use collie_diagnostics::Diagnostic;

use super::Lexer;
use super::unicode::lookalike;
use crate::token::Kind;
use crate::{MAX_NESTING, codes, too_deep};

pub const TRIPLE_QUOTE: &str = "\"\"\"";

/// Literal text between quotes and holes, with the index of its value.
pub struct Piece {
    pub text: Range<usize>,
    pub value: usize,
}

impl Lexer<'_> {
    pub(super) fn plain_string(&mut self) {
        let start = self.at;
        let is_single = self.peek().is_some_and(|quote| as_quote(quote) == Some('\''));
        self.quoted_text(false);
        let end = self.at as u32;
        if let Some(token) = self.tokens.list.last_mut() {
            (token.start, token.end) = (start as u32, end);
            token.kind = if is_single { Kind::Character } else { Kind::String };
        }
    }

    pub(super) fn interpolated_string(&mut self) {
        self.at += 1;
        self.push(Kind::InterpolationStart, self.at - 1);
        self.quoted_text(true);
        self.push(Kind::InterpolationEnd, self.at);
    }

    pub(super) fn raw_string(&mut self) {
        let start = self.at;
        let fence = if self.rest().starts_with(b"```") { "```" } else { "`" };
        let inside = &self.text[start + fence.len()..];
        let Some(mut length) = inside.find(fence) else {
            self.at = self.text.len();
            self.unterminated(start, fence);
            return self.push(Kind::Invalid, start);
        };
        // Of a longer run of backticks, the last three close the string.
        while fence.len() > 1 && inside[length + 1..].starts_with(fence) {
            length += 1;
        }
        self.at += length + 2 * fence.len();
        let value = inside[..length].replace("\r\n", "\n").replace('\r', "\n");
        self.push_string(Kind::String, start, value.chars().map(u32::from).collect());
    }

    pub(super) fn regex(&mut self) {
        let start = self.at;
        self.at += "re\"".len();
        loop {
            match self.rest() {
                [b'\\', b'"' | b'\\', ..] => self.at += 2,
                [b'"', ..] => break,
                [] | [b'\n' | b'\r', ..] => {
                    self.unterminated(start, "\"");
                    return self.push(Kind::Invalid, start);
                }
                _ => self.at += 1,
            }
        }
        self.at += 1;
        self.push(Kind::Regex, start);
    }

    /// Reads from quote to quote, and adds a string token for each piece of literal text.
    fn quoted_text(&mut self, has_holes: bool) {
        let start = self.at;
        let is_multiline = self.rest().starts_with(TRIPLE_QUOTE.as_bytes());
        let opening = self.peek().unwrap_or('"');
        if is_multiline {
            self.at += TRIPLE_QUOTE.len();
        } else {
            self.take_as_ascii();
        }
        let mut pieces = Vec::new();
        let stop = loop {
            let piece_start = self.at;
            let stop = self.skip_literal_text(opening, is_multiline, has_holes);
            pieces.push(Piece { text: piece_start..self.at, value: self.tokens.strings.len() });
            self.push_string(Kind::String, piece_start, Vec::new());
            match stop {
                Some('{') => self.hole(is_multiline),
                _ => break stop,
            }
        };
        match stop {
            None if is_multiline => self.unterminated(start, TRIPLE_QUOTE),
            None => {
                self.unterminated(start, if as_quote(opening) == Some('"') { "\"" } else { "'" })
            }
            Some(_) if is_multiline => {
                self.decode_multiline(start, &pieces);
                self.at += TRIPLE_QUOTE.len();
            }
            Some(_) => {
                for piece in pieces {
                    self.tokens.strings[piece.value] = self.unescape(piece.text);
                }
                self.take_as_ascii();
            }
        }
    }

    /// Stops at the closing quote or at a hole, which it returns, or where the string is cut off.
    fn skip_literal_text(
        &mut self,
        opening: char,
        is_multiline: bool,
        has_holes: bool,
    ) -> Option<char> {
        let mut is_escaped = false;
        while let Some(character) = self.peek() {
            let stops = match character {
                '\n' | '\r' if !is_multiline => return None,
                _ if is_escaped => false,
                '{' => has_holes,
                _ if is_multiline => self.rest().starts_with(TRIPLE_QUOTE.as_bytes()),
                _ if opening.is_ascii() => character == opening,
                _ => as_quote(character) == as_quote(opening),
            };
            if stops {
                return Some(character);
            }
            // The brace of `\u{…}` opens no hole.
            is_escaped =
                if is_escaped { self.rest().starts_with(b"u{") } else { character == '\\' };
            self.at += character.len_utf8();
        }
        None
    }

    /// Lexes `{value:format}`. A colon starts the format unless a `?` or `==?` is waiting for it.
    fn hole(&mut self, is_multiline: bool) {
        let start = self.at;
        self.at += 1;
        self.push(Kind::HoleStart, start);
        self.hole_depth += 1;
        if self.hole_depth > MAX_NESTING {
            self.report.add(too_deep(self.span_from(start)));
            self.report.is_cut_off = true;
            self.at = self.text.len();
        }
        let (mut brackets, mut conditionals, mut is_match) = (0u32, 0u32, false);
        loop {
            match self.rest() {
                [] => break,
                [b'\n' | b'\r', ..] if !is_multiline => break,
                [b'}', ..] if brackets == 0 => break,
                [b':', ..] if brackets == 0 && conditionals == 0 && !is_match => {
                    break self.format_specification();
                }
                _ => {}
            }
            let count = self.tokens.list.len();
            self.advance();
            let ends_type = matches!(self.rest(), [b':', ..]);
            match self.tokens.list.get(count).map(|token| token.kind) {
                Some(Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace) => brackets += 1,
                Some(Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace) => {
                    brackets = brackets.saturating_sub(1)
                }
                Some(Kind::Question) if brackets == 0 && !ends_type => conditionals += 1,
                Some(Kind::Colon) if brackets == 0 => conditionals = conditionals.saturating_sub(1),
                Some(Kind::Match) if brackets == 0 => is_match = true,
                _ => {}
            }
        }
        self.hole_depth -= 1;
        let end = self.at;
        if self.rest().starts_with(b"}") {
            self.at += 1;
        } else {
            let error = Diagnostic::new(
                codes::UNTERMINATED,
                self.span(start, start + 1),
                "this `{` in a string is never closed",
            )
            .with_hint("end the value with `}`, or write `\\{` for the brace itself");
            self.report.withdraw_after(error.span);
            self.cut_off(error);
        }
        self.push(Kind::HoleEnd, end);
    }

    fn format_specification(&mut self) {
        let start = self.at + 1;
        self.at += self
            .rest()
            .iter()
            .take_while(|byte| !matches!(byte, b'}' | b'"' | b'\n' | b'\r'))
            .count();
        self.push(Kind::HoleFormat, start);
    }

    fn push_string(&mut self, kind: Kind, start: usize, value: Vec<u32>) {
        self.push(kind, start);
        if let Some(token) = self.tokens.list.last_mut() {
            token.link = self.tokens.strings.len() as u32;
        }
        self.tokens.strings.push(value);
    }

    fn unterminated(&mut self, start: usize, quote: &str) {
        const REACH: usize = 1000;
        let end = self.text.floor_char_boundary(self.at.min(start + REACH));
        let line = self.text[start..end].lines().next().unwrap_or_default();
        let is_closing =
            |character: char| !character.is_ascii() && as_quote(character) == quote.chars().next();
        if let Some(offset) = line.rfind(is_closing).filter(|&offset| offset > 0) {
            let end = std::mem::replace(&mut self.at, start + offset);
            self.take_as_ascii();
            self.at = end;
        }
        let hint = match quote {
            "\"" | "'" => format!(
                "end it with {quote} on the same line; text of several lines stands between {TRIPLE_QUOTE}"
            ),
            _ => format!("end it with {quote}"),
        };
        let span = self.span(start, start + line.len());
        let message =
            format!("this string is unterminated: its closing quote, {quote}, is missing");
        self.cut_off(Diagnostic::new(codes::UNTERMINATED, span, message).with_hint(hint));
    }
}

/// The ASCII quote that a character is, or resembles.
fn as_quote(character: char) -> Option<char> {
    let ascii =
        lookalike(character).and_then(|(_, meant)| meant.chars().next()).unwrap_or(character);
    matches!(ascii, '"' | '\'').then_some(ascii)
}
