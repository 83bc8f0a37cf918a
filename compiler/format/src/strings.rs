//! Moves strings of several lines without changing their values.

use collie_syntax::after_margin;
use pretty::DocAllocator;

use crate::printer::{Doc, Printer};

impl<'a> Printer<'a> {
    pub fn lines_of_token(&self, token: &'a str) -> Doc<'a> {
        let Some((first, rest)) = token.split_once('\n') else { return self.arena.text(token) };
        let prefix = &first[..usize::from(first.starts_with('@'))];
        if !first[prefix.len()..].starts_with(QUOTES) {
            let lines = rest.split('\n').map(|line| self.unindented(line));
            return self.arena.text(first) + self.arena.concat(lines);
        }
        let margin = rest.rsplit('\n').next().unwrap_or_default().trim_end_matches(QUOTES);
        let lines = rest.split('\n').map(|line| {
            match after_margin(line, margin, true).map_or(line.trim_start(), |at| &line[at..]) {
                "" => self.unindented(""),
                text => self.arena.hardline() + text,
            }
        });
        self.arena.text(prefix) + (self.arena.text(QUOTES) + self.arena.concat(lines)).align()
    }
}

const QUOTES: &str = "\"\"\"";
