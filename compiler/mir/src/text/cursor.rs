//! Reads the words, names, numbers and strings of one line.

use std::fmt;
use std::str::FromStr;

use super::names::{Dots, Name, bare_length, is_word_character};
use super::spelling;
use crate::ir::{Kind, Kinds, Position, Type};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    /// Counted from 1, as is the column.
    pub line: usize,
    pub column: usize,
    pub message: String,
}

pub type Parsed<T> = Result<T, ParseError>;

impl fmt::Display for ParseError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for ParseError {}

/// Always stands at the start of a token, so a copy serves as a place to report or to return to.
#[derive(Clone, Copy)]
pub struct Cursor<'t> {
    number: usize,
    line: &'t str,
    rest: &'t str,
}

/// The lines that hold more than a comment.
pub fn lines(text: &str) -> impl Iterator<Item = Cursor<'_>> {
    let start = |(line, number)| {
        let mut cursor = Cursor { number, line, rest: line };
        cursor.advance(0);
        cursor
    };
    text.lines().zip(1..).map(start).filter(|cursor| !cursor.is_at_end())
}

impl<'t> Cursor<'t> {
    pub fn error(&self, message: impl Into<String>) -> ParseError {
        let column = self.line[..self.line.len() - self.rest.len()].chars().count() + 1;
        ParseError { line: self.number, column, message: message.into() }
    }

    pub fn expected(&self, what: &str) -> ParseError {
        match self.rest.split_whitespace().next().filter(|_| !self.is_at_end()) {
            Some(found) => self.error(format!("expected {what}, found `{found}`")),
            None => self.error(format!("expected {what} before the end of the line")),
        }
    }

    pub fn is_at_end(&self) -> bool {
        self.rest.is_empty() || self.is_at("//")
    }

    pub fn finish(&self) -> Parsed<()> {
        if self.is_at_end() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    pub fn is_at(&self, sign: &str) -> bool {
        self.rest.starts_with(sign)
    }

    pub fn eat(&mut self, sign: &str) -> bool {
        let is_there = self.is_at(sign);
        self.advance(if is_there { sign.len() } else { 0 });
        is_there
    }

    pub fn expect(&mut self, sign: &str) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    /// The word that comes next, such as `v3`, `less.unsigned` or `-1.5e-7`. It may be empty.
    pub fn peek_word(&self) -> &'t str {
        let is_number = self.rest.starts_with(|first: char| first == '-' || first.is_ascii_digit());
        let is_part = |it: char| is_word_character(it) || it == '.' || (is_number && it == '-');
        &self.rest[..self.rest.find(|it| !is_part(it)).unwrap_or(self.rest.len())]
    }

    pub fn word(&mut self, what: &str) -> Parsed<&'t str> {
        let word = self.peek_word();
        if word.is_empty() {
            return Err(self.expected(what));
        }
        self.advance(word.len());
        Ok(word)
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.peek_word() == word && self.eat(word)
    }

    pub fn expect_word(&mut self, word: &str) -> Parsed<()> {
        if self.eat_word(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// The next word, if `read` makes something of it.
    pub fn word_as<T>(&mut self, what: &str, read: impl FnOnce(&str) -> Option<T>) -> Parsed<T> {
        let word = self.peek_word();
        let value = read(word).ok_or_else(|| self.expected(what))?;
        self.advance(word.len());
        Ok(value)
    }

    pub fn number<T: FromStr>(&mut self) -> Parsed<T> {
        self.word_as("a whole number in range", |word| word.parse().ok())
    }

    pub fn name(&mut self, dots: Dots) -> Parsed<Name<String>> {
        let text = if self.is_at("\"") {
            self.string()?
        } else {
            let text = &self.rest[..bare_length(self.rest, dots)];
            if text.is_empty() {
                return Err(self.expected("a name"));
            }
            self.advance(text.len());
            text.to_owned()
        };
        Ok(Name { text, copy: self.copy()? })
    }

    /// The number after `#` that tells things of one name apart.
    pub fn copy(&mut self) -> Parsed<u32> {
        if !self.eat("#") {
            return Ok(1);
        }
        let digits = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let copy = self.rest[..digits].parse().map_err(|_| self.expected("a number"))?;
        self.advance(digits);
        Ok(copy)
    }

    pub fn string(&mut self) -> Parsed<String> {
        let start = *self;
        let characters = self.code_points()?.into_iter().map(char::from_u32);
        characters.collect::<Option<_>>().ok_or_else(|| start.error("a name has to be Unicode"))
    }

    pub fn code_points(&mut self) -> Parsed<Vec<u32>> {
        let start = *self;
        let Some(mut rest) = self.rest.strip_prefix('"') else {
            return Err(self.expected("a string"));
        };
        let mut code_points = Vec::new();
        loop {
            let mut characters = rest.chars();
            let (code_point, after) = match characters.next() {
                None => return Err(start.error("this string has no closing quote")),
                Some('"') => break,
                Some('\\') => unescape(characters.as_str())
                    .ok_or_else(|| Cursor { rest, ..start }.error("unknown escape"))?,
                Some(character) => (character.into(), characters.as_str()),
            };
            code_points.push(code_point);
            rest = after;
        }
        self.rest = rest;
        self.advance(1);
        Ok(code_points)
    }

    /// Items with commas between them, inside these two brackets.
    pub fn list<T>(
        &mut self,
        brackets: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let (open, close) = brackets.split_at(1);
        self.expect(open)?;
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn ty(&mut self) -> Parsed<Type> {
        if self.eat("<") {
            let kinds = self.kinds()?;
            self.expect(">")?;
            Ok(Type::Tagged(kinds))
        } else if self.eat("compact.") {
            Ok(Type::Compact(self.kind()?))
        } else {
            self.word_as("a type", spelling::machine_type)
        }
    }

    pub fn kind(&mut self) -> Parsed<Kind> {
        self.word_as("a kind", spelling::kind)
    }

    pub fn kinds(&mut self) -> Parsed<Kinds> {
        let mut kinds = self.word_as("a kind", spelling::kinds)?;
        while self.eat("|") {
            kinds = kinds | self.word_as("a kind", spelling::kinds)?;
        }
        Ok(kinds)
    }

    /// `@file:line:column`, or `@line:column` in the file of the position before it.
    pub fn position(&mut self, before: Position) -> Parsed<Position> {
        self.expect("@")?;
        let first = self.number()?;
        self.expect(":")?;
        let second = self.number()?;
        Ok(match self.eat(":") {
            true => Position { file: first, line: second, column: self.number()? },
            false => Position { file: before.file, line: first, column: second },
        })
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }
}

/// The code point that follows a backslash, and the text after it.
fn unescape(text: &str) -> Option<(u32, &str)> {
    if let Some(digits) = text.strip_prefix("u{") {
        let (digits, after) = digits.split_once('}')?;
        return Some((u32::from_str_radix(digits, 16).ok()?, after));
    }
    let (meant, _) = spelling::ESCAPES.into_iter().find(|&(_, letter)| text.starts_with(letter))?;
    Some((meant.into(), &text[1..]))
}
