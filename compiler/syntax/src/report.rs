//! Collects the diagnostics of one file, so that one mistake gives one message.

use std::collections::BTreeMap;

use collie_diagnostics::{Diagnostic, Span};

use crate::codes;

/// Beyond this many, diagnostics are dropped: nobody reads them, and memory stays bounded.
const MAX_DIAGNOSTICS: usize = 1000;
/// How far to look for the ends of a line, so that one endless line costs no more than many short ones.
const MAX_LINE_REACH: usize = 400;

#[derive(Default)]
pub struct Report {
    /// Whether a string or comment has swallowed text, so that missing brackets are no news.
    pub is_cut_off: bool,
    diagnostics: Vec<Diagnostic>,
    /// It ends the reading of the file, and stands alone.
    too_deep: Option<Diagnostic>,
    /// For each line with a mended mistake, by its start: its end, and the index of the diagnostic.
    mended_lines: BTreeMap<usize, (usize, usize)>,
    /// The text that the parser has passed over after a mistake, in source order.
    skipped: Vec<Span>,
}

impl Report {
    /// Adds a mistake that does not confuse the reading of what follows.
    pub fn add(&mut self, diagnostic: Diagnostic) {
        if diagnostic.code == codes::TOO_DEEP {
            self.too_deep.get_or_insert(diagnostic);
        } else if self.diagnostics.len() < MAX_DIAGNOSTICS {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Adds a mistake that was mended by a guess, which silences the rest of its line. Look-alike
    /// characters on one line share a message.
    pub fn add_mended(&mut self, text: &str, diagnostic: Diagnostic) {
        if let Some(first) = self.mended_on_line(diagnostic.span) {
            let first = &mut self.diagnostics[first];
            if first.code == codes::LOOKALIKE && diagnostic.code == codes::LOOKALIKE {
                first.edits.extend(diagnostic.edits);
            }
        } else if self.diagnostics.len() < MAX_DIAGNOSTICS {
            let (before, after) = text.as_bytes().split_at(diagnostic.span.start as usize);
            let is_inside = |byte: &&u8| !matches!(byte, b'\n' | b'\r');
            let start = before.len()
                - before.iter().rev().take(MAX_LINE_REACH).take_while(is_inside).count();
            let end =
                before.len() + after.iter().take(MAX_LINE_REACH).take_while(is_inside).count();
            self.mended_lines.insert(start, (end, self.diagnostics.len()));
            self.diagnostics.push(diagnostic);
        }
    }

    /// Takes back the last mistake if it lies later on the line of this span, which is its real cause.
    pub fn withdraw_after(&mut self, span: Span) {
        let is_last =
            self.mended_on_line(span).is_some_and(|index| index + 1 == self.diagnostics.len());
        if is_last && self.diagnostics.pop_if(|last| last.span.start > span.start).is_some() {
            let count = self.diagnostics.len();
            self.mended_lines.retain(|_, &mut (_, index)| index < count);
        }
    }

    /// Notes that this text goes with a mistake before it, so that foreign syntax in it is no news.
    pub fn skip(&mut self, span: Span) {
        self.skipped.push(span);
    }

    /// In source order.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        if let Some(error) = self.too_deep {
            return vec![error];
        }
        let first_error = self
            .diagnostics
            .iter()
            .filter(|error| error.is_error())
            .map(|error| error.span.start)
            .min();
        self.diagnostics.retain(|diagnostic| {
            let start = diagnostic.span.start;
            let next = self.skipped.partition_point(|skipped| skipped.end <= start);
            let is_skipped = self.skipped.get(next).is_some_and(|skipped| skipped.start <= start);
            !is_skipped || diagnostic.code != codes::FOREIGN_SYNTAX || Some(start) == first_error
        });
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        self.diagnostics
    }

    fn mended_on_line(&self, span: Span) -> Option<usize> {
        let at = span.start as usize;
        let (_, &(end, index)) = self.mended_lines.range(..=at).next_back()?;
        (at <= end).then_some(index)
    }
}

/// Source text as a message quotes it: on one line, and cut short in the middle.
pub fn excerpt(text: &str) -> String {
    const KEPT: usize = 30;
    let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    if text.len() <= 3 * KEPT {
        return one_line(text);
    }
    let (start, end) = (
        &text[..text.floor_char_boundary(KEPT)],
        &text[text.ceil_char_boundary(text.len() - KEPT)..],
    );
    format!("{} … {}", one_line(start), one_line(end))
}
