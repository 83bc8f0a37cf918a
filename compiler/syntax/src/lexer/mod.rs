//! Turns text into tokens, and mends what it can so that the parser sees what was meant.

mod braces;
mod brackets;
mod escapes;
mod foreign;
mod habits;
mod margin;
mod strings;
mod unicode;

use collie_diagnostics::{Diagnostic, FileId, Span};

use crate::codes;
use crate::report::Report;
use crate::token::{Kind, Token, Tokens};

pub use habits::replace;
pub use margin::after_margin;
pub use unicode::normalize_name;

const TAB_WIDTH: usize = 4;

pub fn lex(file: FileId, text: &str, report: &mut Report) -> Tokens {
    let list = Vec::with_capacity(text.len() / 5);
    let tokens =
        Tokens { file, text: text.to_owned(), list, strings: Vec::new(), comments: Vec::new() };
    let mut lexer =
        Lexer { text, at: 0, starts_line: true, indentation: 0, hole_depth: 0, tokens, report };
    lexer.preamble();
    while lexer.at < text.len() {
        lexer.advance();
    }
    lexer.starts_line = true;
    lexer.push(Kind::End, text.len());
    lexer.warn_of_bidirectional_controls();

    let mut tokens = lexer.tokens;
    braces::balance(&mut tokens, report);
    brackets::link(&mut tokens.list);
    habits::translate(&mut tokens, report);
    tokens
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    starts_line: bool,
    indentation: u16,
    /// How many interpolations are open.
    hole_depth: u32,
    tokens: Tokens,
    report: &'a mut Report,
}

impl<'a> Lexer<'a> {
    fn preamble(&mut self) {
        self.at = self.text.len() - self.text.trim_start_matches('\u{FEFF}').len();
        if self.rest().starts_with(b"#!") {
            self.line_comment();
        }
        self.measure_indentation();
    }

    /// Reads one token, comment or piece of white space.
    fn advance(&mut self) {
        let start = self.at;
        match self.rest() {
            [] => {}
            [b' ' | b'\t' | b'\x0B' | b'\x0C', ..] => self.at += 1,
            [b'\n' | b'\r', ..] => {
                self.at += 1;
                self.starts_line = true;
                self.measure_indentation();
            }
            [b'r', b'e', b'"', ..] => self.regex(),
            [b'@', b'"', ..] => self.interpolated_string(),
            [b'$' | b'f', b'"', ..] => self.foreign_interpolated_string(),
            [b'r', b'"', ..] => self.foreign_raw_string(),
            [b'\'', b'\'', b'\'', ..] => self.foreign_multiline_string(),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => self.word(),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number(),
            [b'"' | b'\'', ..] => self.plain_string(),
            [b'`', ..] => self.raw_string(),
            [b'/', b'/', ..] => self.line_comment(),
            [b'/', b'*', ..] => self.block_comment(),
            [b'#', ..] => self.foreign_comment(),
            [b'=' | b'!', b'=', b'=', ..] => self.strict_equality(),
            rest => match Kind::of_punctuation(rest) {
                Some((kind, length)) => {
                    self.at += length;
                    self.push(kind, start);
                }
                None => self.unusual_character(),
            },
        }
    }

    fn measure_indentation(&mut self) {
        let (mut width, bytes) = (0, self.text.as_bytes());
        while let Some(&byte @ (b' ' | b'\t')) = bytes.get(self.at) {
            width += if byte == b' ' { 1 } else { TAB_WIDTH };
            self.at += 1;
        }
        self.indentation = u16::try_from(width).unwrap_or(u16::MAX);
    }

    fn word(&mut self) {
        let (start, bytes) = (self.at, self.text.as_bytes());
        while let Some(b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_') = bytes.get(self.at) {
            self.at += 1;
        }
        let kind = match bytes.get(self.at) {
            Some(0x80..) => self.rest_of_unicode_word(start),
            _ => Kind::of_word(&bytes[start..self.at]),
        };
        self.push(kind, start);
    }

    /// Takes in any letters that follow, for the parser to reject.
    fn number(&mut self) {
        let start = self.at;
        let is_hexadecimal = matches!(self.rest(), [b'0', b'x' | b'X', ..]);
        let mut may_have_point = !matches!(self.rest(), [b'0', b'a'..=b'z' | b'A'..=b'Z', ..]);
        loop {
            self.at += match self.rest() {
                [b'.', b'0'..=b'9', ..] if std::mem::take(&mut may_have_point) => 2,
                [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] if !is_hexadecimal => 3,
                [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_', ..] => 1,
                _ => break,
            };
        }
        self.push(Kind::Number, start);
    }

    fn line_comment(&mut self) {
        let start = self.at;
        self.skip_to_line_end();
        self.tokens.comments.push(self.span_from(start));
    }

    fn block_comment(&mut self) {
        let (start, mut depth) = (self.at, 0);
        loop {
            match self.rest() {
                [b'/', b'*', ..] => (depth, self.at) = (depth + 1, self.at + 2),
                [b'*', b'/', ..] => (depth, self.at) = (depth - 1, self.at + 2),
                [byte, ..] => {
                    self.starts_line |= matches!(byte, b'\n' | b'\r');
                    self.at += 1;
                }
                [] => {
                    let error = Diagnostic::new(
                        codes::UNTERMINATED,
                        self.span(start, start + 2),
                        "this comment is never closed",
                    )
                    .with_hint(
                        "end it with `*/`; comments nest, so each `/*` inside it needs a `*/` too",
                    );
                    self.cut_off(error);
                    break;
                }
            }
            if depth == 0 {
                break;
            }
        }
        self.tokens.comments.push(self.span_from(start));
    }

    fn skip_to_line_end(&mut self) {
        let bytes = self.rest();
        let mut length = 0;
        while length < bytes.len() && !matches!(bytes[length], b'\n' | b'\r') {
            length += 1;
        }
        self.at += length;
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }

    /// Adds the token from `start` to here.
    fn push(&mut self, kind: Kind, start: usize) {
        let (starts_line, indentation) = (std::mem::take(&mut self.starts_line), self.indentation);
        let (start, end) = (start as u32, self.at as u32);
        self.tokens.list.push(Token { kind, starts_line, indentation, start, end, link: 0 });
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.tokens.file, start: start as u32, end: end as u32 }
    }

    fn span_from(&self, start: usize) -> Span {
        self.span(start, self.at)
    }

    fn mend(&mut self, diagnostic: Diagnostic) {
        self.report.add_mended(self.text, diagnostic);
    }

    /// Reports something that runs to the end of the file, and so may have taken closing brackets with it.
    fn cut_off(&mut self, diagnostic: Diagnostic) {
        self.mend(diagnostic);
        self.report.is_cut_off = true;
    }
}
