//! The names by which the text refers to things. The MIR's own names may repeat and may hold any
//! character, so a repeat gets a number (`area#2`), and an odd name gets quotes.

use std::fmt;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::cursor::{Cursor, Parsed};
use super::spelling::quoted;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Name<T> {
    pub text: T,
    /// Counted from 1, which is not written.
    pub copy: u32,
}

/// Whether a dot is part of a name without quotes. After a layout's name it leads to a slot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dots {
    Inside,
    End,
}

pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The bytes of the name without quotes at the start of a text, such as `map[string, i64?].get`.
pub fn bare_length(text: &str, dots: Dots) -> usize {
    let (mut depth, mut length) = (0, 0);
    for (offset, character) in text.char_indices() {
        match character {
            '[' if offset > 0 => depth += 1,
            ']' if depth > 0 => depth -= 1,
            '?' if offset > 0 => {}
            '.' if offset > 0 && dots == Dots::Inside => {}
            _ if is_word_character(character) || (depth > 0 && !character.is_control()) => {}
            _ => break,
        }
        if depth == 0 {
            length = offset + character.len_utf8();
        }
    }
    length
}

/// A name as it is written, with quotes if it needs them.
pub fn spell(name: &str, dots: Dots) -> String {
    let is_bare = !name.is_empty() && bare_length(name, dots) == name.len();
    if is_bare { name.to_owned() } else { quoted(name.chars().map(u32::from)) }
}

/// Numbers the repeats among these spellings.
pub fn distinguish(spellings: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut copies = FxHashMap::default();
    let number = |text: String| {
        let copy = *copies.entry(text.clone()).and_modify(|copy| *copy += 1).or_insert(1);
        Name { text, copy }.to_string()
    };
    spellings.into_iter().map(number).collect()
}

impl<T: fmt::Display> fmt::Display for Name<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.copy {
            1 => write!(out, "{}", self.text),
            copy => write!(out, "{}#{copy}", self.text),
        }
    }
}

/// The things of one sort that the parser has seen declared.
pub struct Scope<T> {
    /// What they are called in messages.
    sort: &'static str,
    dots: Dots,
    known: FxHashMap<Name<String>, T>,
}

impl<T: Copy> Scope<T> {
    pub fn new(sort: &'static str, dots: Dots) -> Self {
        Scope { sort, dots, known: FxHashMap::default() }
    }

    /// Reads the name of a new thing, and gives it without its number.
    pub fn declare(&mut self, cursor: &mut Cursor<'_>, thing: T) -> Parsed<String> {
        let start = *cursor;
        let name = cursor.name(self.dots)?;
        match self.known.insert(name.clone(), thing) {
            None => Ok(name.text),
            Some(_) => Err(start.error(format!("the {} `{name}` is declared twice", self.sort))),
        }
    }

    /// Reads the name of a declared thing.
    pub fn find(&self, cursor: &mut Cursor<'_>) -> Parsed<T> {
        let start = *cursor;
        let name = cursor.name(self.dots)?;
        let found = self.known.get(&name).copied();
        found.ok_or_else(|| start.error(format!("there is no {} `{name}`", self.sort)))
    }
}
