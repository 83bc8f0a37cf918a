//! The layout of `"""` strings: aligned quotes, and the margin that they set.

use std::ops::Range;

use collie_diagnostics::Diagnostic;
use unicode_width::UnicodeWidthStr;

use super::strings::{Piece, TRIPLE_QUOTE};
use super::{Lexer, TAB_WIDTH};
use crate::codes;

/// Quotes further right than this are not measured, so that a long line is not read again and again.
const MAX_COLUMN: usize = 10_000;

impl<'a> Lexer<'a> {
    /// Gives the pieces their values. The lexer stands at the closing quotes.
    pub(super) fn decode_multiline(&mut self, opening: usize, pieces: &[Piece]) {
        if !self.text[opening..self.at].contains(['\n', '\r']) {
            return self.quotes_on_one_line(opening);
        }
        let margin = self.text_before(self.at);
        if !margin.chars().all(char::is_whitespace)
            || !are_aligned(self.text_before(opening), margin)
        {
            return self.misaligned_quotes(opening);
        }
        for (number, piece) in pieces.iter().enumerate() {
            let (is_first, is_last) = (number == 0, number + 1 == pieces.len());
            let lines = lines_of(self.text, piece.text.clone());
            let mut value = Vec::new();
            for (index, line) in lines.iter().cloned().enumerate() {
                let ends_piece = index + 1 == lines.len();
                if is_first && index == 0 {
                    if ends_piece || !self.text[line.clone()].trim().is_empty() {
                        return self.text_beside_quotes(line);
                    }
                } else if index == 0 {
                    value.extend(self.unescape(line));
                } else if !(is_last && ends_piece) {
                    if !(is_first && index == 1) {
                        value.push(u32::from('\n'));
                    }
                    let Some(start) = after_margin(&self.text[line.clone()], margin, !ends_piece)
                    else {
                        return self.text_left_of_margin(line);
                    };
                    value.extend(self.unescape(line.start + start..line.end));
                }
            }
            self.tokens.strings[piece.value] = value;
        }
    }

    /// The text from the start of a line up to an offset in it.
    fn text_before(&self, offset: usize) -> &'a str {
        let before =
            &self.text[self.text.floor_char_boundary(offset.saturating_sub(MAX_COLUMN))..offset];
        before.rsplit(['\n', '\r']).next().unwrap_or_default().trim_start_matches('\u{FEFF}')
    }

    fn misaligned_quotes(&mut self, opening: usize) {
        let (before_opening, before_closing) =
            (self.text_before(opening), self.text_before(self.at));
        let column = before_opening.chars().count() + 1;
        let quotes = |at: usize| self.span(at, at + TRIPLE_QUOTE.len());
        let message =
            format!("the closing `\"\"\"` must align with the opening one, in column {column}");
        let hint = match before_closing.trim().is_empty() {
            true => {
                "move the opening quotes to a line of their own, above the text and the closing quotes"
            }
            false => {
                "put the closing quotes on a line of their own, directly below the opening ones"
            }
        };
        let error = Diagnostic::new(codes::MISALIGNED_STRING, quotes(self.at), message)
            .with_label(format!("these are in column {}", before_closing.chars().count() + 1))
            .with_related(quotes(opening), format!("these are in column {column}"))
            .with_hint(hint);
        self.report.add(error);
    }

    fn quotes_on_one_line(&mut self, opening: usize) {
        let message = "the closing `\"\"\"` must align with the opening one, on a later line";
        let span = self.span(opening, self.at + TRIPLE_QUOTE.len());
        let hint = "text of one line stands between `\"`; documentation is a `///` comment above the declaration";
        self.report.add(Diagnostic::new(codes::MISALIGNED_STRING, span, message).with_hint(hint));
    }

    fn text_beside_quotes(&mut self, line: Range<usize>) {
        let message = "the text of a `\"\"\"` string starts on the line after the quotes";
        let error =
            Diagnostic::new(codes::MISALIGNED_STRING, self.span(line.start, line.end), message)
                .with_hint("move it to the next line, and align it with the quotes");
        self.report.add(error);
    }

    fn text_left_of_margin(&mut self, line: Range<usize>) {
        let start = line.end - self.text[line.clone()].trim_start().len();
        let message = "this text stands left of the margin; align it with the `\"\"\"` quotes";
        let error = Diagnostic::new(codes::MISALIGNED_STRING, self.span(start, line.end), message)
            .with_related(self.span(self.at, self.at + TRIPLE_QUOTE.len()), "the margin is here")
            .with_hint("indent every line of the text at least as far as the quotes");
        self.report.add(error);
    }
}

/// Where the text starts in a line of a `"""` string, unless that is left of the margin.
/// A whole line of white space may be shorter than the margin.
pub fn after_margin(line: &str, margin: &str, is_whole: bool) -> Option<usize> {
    if line.starts_with(margin) {
        return Some(margin.len());
    }
    let (wanted, mut column) = (width(margin, TAB_WIDTH), 0);
    for (offset, character) in line.char_indices() {
        column = match character {
            _ if column >= wanted => return Some(offset),
            '\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
            _ if character.is_whitespace() => {
                column + line[offset..offset + character.len_utf8()].width().max(1)
            }
            _ => return None,
        };
    }
    (is_whole || column >= wanted).then_some(line.len())
}

fn are_aligned(before_opening: &str, before_closing: &str) -> bool {
    let same_width =
        |tab_width| width(before_opening, tab_width) == width(before_closing, tab_width);
    before_opening.chars().count() == before_closing.chars().count()
        || same_width(TAB_WIDTH)
        || same_width(2 * TAB_WIDTH)
}

fn width(text: &str, tab_width: usize) -> usize {
    let mut runs = text.split('\t');
    let first = runs.next().unwrap_or_default().width();
    runs.fold(first, |column, run| (column / tab_width + 1) * tab_width + run.width())
}

/// Splits at `\n`, `\r\n` and `\r`.
fn lines_of(text: &str, range: Range<usize>) -> Vec<Range<usize>> {
    let (mut lines, mut start) = (Vec::new(), range.start);
    while let Some(length) = text[start..range.end].find(['\n', '\r']) {
        lines.push(start..start + length);
        start += length + if text[start + length..].starts_with("\r\n") { 2 } else { 1 };
    }
    lines.push(start..range.end);
    lines
}
