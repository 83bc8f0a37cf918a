//! Prepares a source line for display, so that marks line up under it on any terminal.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

/// Lines of up to this many bytes are shown whole.
const MAX_LINE_LENGTH: usize = 200;
/// How many bytes of a longer line are shown before the place of interest.
const LEAD: usize = 60;

/// The part of one line that is shown.
pub struct Excerpt {
    pub text: String,
    /// For each character of `text`, the offset in the file that it stands for.
    offsets: Vec<usize>,
}

impl Excerpt {
    pub fn new(source: &str, line: Range<usize>, focus: usize) -> Self {
        let start = if line.len() <= MAX_LINE_LENGTH {
            line.start
        } else {
            focus.saturating_sub(LEAD).clamp(line.start, line.end)
        };
        let start = source.floor_char_boundary(start);
        let end = source.floor_char_boundary(line.end.min(start + MAX_LINE_LENGTH));

        let before = (start > line.start).then_some((line.start, '…'));
        let inside = source[start..end]
            .char_indices()
            .map(|(offset, character)| (start + offset, character));
        let inside = inside.filter_map(|(offset, character)| match character {
            _ if offset == focus && character.width() == Some(0) => {
                Some((offset, char::REPLACEMENT_CHARACTER))
            }
            // Terminals disagree on the width of joined emoji, but not on that of their parts.
            '\u{200D}' | '\u{FE0E}' | '\u{FE0F}' | '\u{1F3FB}'..='\u{1F3FF}' => None,
            _ => Some((offset, visible(character))),
        });
        // The last character is there to be pointed at when something is missing at the end.
        let after = (end, if end < line.end { '…' } else { ' ' });
        let (offsets, text) = before.into_iter().chain(inside).chain([after]).unzip();
        Self { text, offsets }
    }

    pub fn length(&self) -> usize {
        self.offsets.len()
    }

    /// The characters, at least one, that stand for these bytes of the file.
    pub fn characters(&self, bytes: Range<usize>) -> Range<usize> {
        let index =
            |offset| self.offsets.partition_point(|&other| other < offset).min(self.length() - 1);
        let start = index(bytes.start);
        start..index(bytes.end).max(start + 1)
    }
}

/// Replaces a character that would move the cursor or reorder the line.
pub fn visible(character: char) -> char {
    match character {
        '\t' => '\t',
        '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}
