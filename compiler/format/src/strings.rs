//! Moves strings of several lines without changing their values.

use collie_syntax::after_margin;
use pretty::DocAllocator;

use crate::WIDTH;
use crate::printer::{Doc, INDENT, Printer};

impl<'a> Printer<'a> {
    pub fn lines_of_token(&self, token: &'a str) -> Doc<'a> {
        let Some((first, rest)) = token.split_once('\n') else { return self.arena.text(token) };
        let prefix = &first[..usize::from(first.starts_with('@'))];
        if !is_text_block(token) {
            let lines = rest.split('\n').map(|line| self.unindented(line));
            return self.arena.text(first) + self.arena.concat(lines);
        }
        let lines = contents(rest).map(|line| match line {
            "" => self.unindented(""),
            text => self.arena.hardline() + text,
        });
        self.arena.text(prefix) + (self.arena.text(QUOTES) + self.arena.concat(lines)).align()
    }

    /// A space before a `"""` string, or a line break if that keeps its lines further from the
    /// margin. They cannot move by themselves, as they have to stand below the opening quotes.
    pub fn space_before_text_block(&self) -> Doc<'a> {
        let (first, rest) = self.peek().split_once('\n').unwrap_or_default();
        let widest = contents(rest).map(|line| line.chars().count()).max().unwrap_or(0);
        let (arena, needed) = (self.arena, usize::from(first.starts_with('@')) + widest);
        arena.column(move |column| {
            let gap = arena.nesting(move |nesting| {
                let stays = column + 1 + needed <= WIDTH || column < nesting + INDENT as usize;
                if stays { arena.space() } else { arena.hardline() }.into_doc()
            });
            gap.into_doc()
        })
    }
}

/// Whether the token is a `"""` string of several lines.
pub fn is_text_block(token: &str) -> bool {
    token.trim_start_matches('@').starts_with(QUOTES) && token.contains('\n')
}

/// The lines after the opening quotes, up to and with the closing ones, without their margin.
fn contents(lines: &str) -> impl Iterator<Item = &str> {
    let margin = lines.rsplit('\n').next().unwrap_or_default().trim_end_matches(QUOTES);
    let content = |line| after_margin(line, margin, true);
    lines.split('\n').map(move |line| content(line).map_or(line.trim_start(), |at| &line[at..]))
}

const QUOTES: &str = "\"\"\"";
