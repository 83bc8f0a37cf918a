//! Fills the gap between two tokens: white space, empty lines and comments.

use collie_diagnostics::Span;
use pretty::{DocAllocator, DocBuilder};

use crate::printer::{Doc, Gap, INDENT, Printer};

impl<'a> Printer<'a> {
    /// Takes the comments before the next token, except those inside a string.
    pub fn take_comments(&mut self) -> &'a [Span] {
        let comments = self.pending_comments();
        let end = self.span().end;
        let inside = self.comments.iter().take_while(|comment| comment.start < end).count();
        self.comments = &self.comments[inside..];
        comments
    }

    /// Whether a comment that is not printed yet starts within these offsets.
    pub fn has_comment_in(&self, start: u32, end: u32) -> bool {
        let first = self.comments.partition_point(|comment| comment.start < start);
        self.comments.get(first).is_some_and(|comment| comment.start < end)
    }

    /// Whether there are comments before the next token, and a line break among them.
    pub fn has_line_comment(&self) -> bool {
        self.spans_lines(self.pending_comments())
    }

    /// The gap before what starts at this offset.
    pub fn white_space(&self, gap: Gap, offset: u32) -> Doc<'a> {
        match gap {
            Gap::None | Gap::Start => self.nil(),
            Gap::Space => self.arena.space(),
            Gap::Soft => self.arena.line_(),
            Gap::Line => self.arena.line(),
            Gap::Paragraph if self.breaks_before(offset) > 1 => {
                self.unindented("") + self.arena.hardline()
            }
            Gap::Break | Gap::Paragraph => self.arena.hardline(),
        }
    }

    pub fn gap_with_comments(&self, gap: Gap, comments: &[Span]) -> Doc<'a> {
        if !self.spans_lines(comments) {
            return self.inline_comments(gap, comments);
        }
        let is_in_block = matches!(gap, Gap::Break | Gap::Paragraph | Gap::Start);
        let inner = if is_in_block { Gap::Paragraph } else { Gap::Break };
        let (mut doc, mut must_break) = (self.nil(), false);
        for (index, &comment) in comments.iter().enumerate() {
            let is_first = index == 0 && matches!(self.previous, "{" | "");
            doc += match must_break || self.breaks_before(comment.start) > 0 {
                _ if is_first && self.previous.is_empty() => self.nil(),
                true => self.white_space(if is_first { Gap::Break } else { inner }, comment.start),
                false => self.arena.space(),
            };
            let next = comments.get(index + 1).copied().unwrap_or(self.span());
            must_break = !self.text[comment.range()].starts_with("/*")
                || self.breaks_before(next.start) > 0
                || (next == self.span() && self.is_at_closer());
            doc += self.comment(comment, must_break);
        }
        let last = if self.is_at_closer() { Gap::Break } else { inner };
        doc += self.white_space(if must_break { last } else { Gap::Space }, self.span().start);
        let keeps_column = self.is_at_closer()
            || matches!(self.peek(), "{" | "else" | "catch" | "finally" | "while");
        match gap {
            Gap::None | Gap::Space if !keeps_column => (doc + self.weightless("")).nest(INDENT),
            _ => doc,
        }
    }

    /// A line break, then text from the first column.
    pub fn unindented(&self, line: &'a str) -> Doc<'a> {
        (self.arena.hardline() + self.weightless("") + line).nest(isize::MIN)
    }

    fn pending_comments(&self) -> &'a [Span] {
        let count = self.comments.iter().take_while(|comment| comment.end <= self.span().start);
        &self.comments[..count.count()]
    }

    fn spans_lines(&self, comments: &[Span]) -> bool {
        let is_beside_break = |comment: &Span| {
            self.breaks_before(comment.start) > 0 || !self.text[comment.range()].starts_with("/*")
        };
        comments.iter().any(is_beside_break)
            || (!comments.is_empty() && self.breaks_before(self.span().start) > 0)
    }

    /// Comments between two tokens of one line stay with the second, unless that is punctuation.
    fn inline_comments(&self, gap: Gap, comments: &[Span]) -> Doc<'a> {
        let is_trailing = self.is_at_closer() || matches!(self.peek(), "," | ";");
        let texts = comments.iter().map(|&comment| self.comment(comment, is_trailing));
        let texts = self.arena.intersperse(texts, " ");
        let white_space = self.white_space(gap, comments[0].start);
        let is_tight = matches!(gap, Gap::None | Gap::Soft);
        let is_opened =
            self.previous.is_empty() || (is_tight && matches!(self.previous, "(" | "["));
        let space = if is_opened { "" } else { " " };
        match is_trailing {
            true => self.weightless(space) + texts + white_space,
            false => white_space + if gap == Gap::None { space } else { "" } + texts + " ",
        }
    }

    /// A comment at the end of a line takes no room, so that it never causes code to be broken.
    fn comment(&self, span: Span, ends_line: bool) -> Doc<'a> {
        let mut lines = self.text[span.range()].split('\n').map(str::trim_end);
        let first = lines.next().unwrap_or_default();
        let first = if ends_line { self.weightless(first) } else { self.arena.text(first) };
        let has_stars = lines.clone().all(|line| line.trim_start().starts_with('*'));
        lines.fold(first, |doc, line| match has_stars {
            true => doc + self.arena.hardline() + " " + line.trim_start(),
            false => doc + self.unindented(line),
        })
    }

    /// Text of no width. After a line break it also fixes the indentation, which `pretty` takes
    /// from what follows the break.
    fn weightless(&self, text: &'a str) -> Doc<'a> {
        let text = self.arena.alloc(pretty::Doc::BorrowedText(text));
        DocBuilder(self.arena, pretty::Doc::RenderLen(0, text).into())
    }

    /// How many line breaks there are in the white space before an offset.
    fn breaks_before(&self, offset: u32) -> usize {
        let before = &self.text[..offset as usize];
        before[before.trim_end().len()..].matches('\n').count()
    }
}
