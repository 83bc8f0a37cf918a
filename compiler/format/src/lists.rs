//! Brackets, and items with commas between them.

use pretty::DocAllocator;

use crate::printer::{Doc, Gap, INDENT, Printer};

/// How the items of a list that does not fit on one line are laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// One on each line.
    Column,
    /// As many on each line as fit.
    Filled,
    /// All on the line of the opening bracket, where the last one breaks by itself.
    Hugged,
    /// As a column, for a tuple of one member, whose comma is part of its meaning.
    Single,
}

impl<'a> Printer<'a> {
    /// Brackets around something that gets lines of its own if it does not fit.
    pub fn bracketed(&mut self, gap: Gap, inside: impl FnOnce(&mut Self) -> Doc<'a>) -> Doc<'a> {
        let open = self.token();
        let inside = self.gap(gap) + inside(self) + self.gap(gap);
        (open + inside.nest(INDENT) + self.token()).group()
    }

    /// Statements or members between braces.
    pub fn braces<Item>(
        &mut self,
        items: &[Item],
        gap: Gap,
        print: impl FnMut(&mut Self, &Item) -> Doc<'a>,
    ) -> Doc<'a> {
        let open = self.token();
        let inside = self.lines(items, gap, print);
        let end = match items.is_empty() && !self.has_line_comment() {
            true if self.has_comment_in(0, self.span().start) => self.space(),
            true => self.nil(),
            false => self.gap(gap),
        };
        open + (inside + end).nest(INDENT) + self.token()
    }

    /// Items that each start a line, without the stray `;` among them. The gap is before the first.
    pub fn lines<Item>(
        &mut self,
        items: &[Item],
        mut gap: Gap,
        mut print: impl FnMut(&mut Self, &Item) -> Doc<'a>,
    ) -> Doc<'a> {
        let doc = self.each(items, |printer, item| {
            while printer.skip(";") {}
            printer.gap(std::mem::replace(&mut gap, Gap::Paragraph)) + print(printer, item)
        });
        while self.skip(";") {}
        doc
    }

    /// Items between brackets. On several lines, they get a trailing comma.
    pub fn list<Item>(
        &mut self,
        items: &[Item],
        layout: Layout,
        mut print: impl FnMut(&mut Self, &Item) -> Doc<'a>,
    ) -> Doc<'a> {
        match layout {
            _ if items.is_empty() => self.token() + self.gap(Gap::None).nest(INDENT) + self.token(),
            Layout::Hugged => {
                let doc = self.token() + self.separated(items, Gap::Space, print);
                self.skip(",");
                doc + self.token()
            }
            Layout::Single => self.bracketed(Gap::Soft, |printer| {
                printer.each(items, &mut print) + printer.separator(",")
            }),
            Layout::Filled => self.bracketed(Gap::Soft, |printer| {
                printer.filled(items, print) + printer.trailing_comma()
            }),
            Layout::Column => self.bracketed(Gap::Soft, |printer| {
                printer.separated(items, Gap::Line, print) + printer.trailing_comma()
            }),
        }
    }

    pub fn separated<Item>(
        &mut self,
        items: &[Item],
        gap: Gap,
        mut print: impl FnMut(&mut Self, &Item) -> Doc<'a>,
    ) -> Doc<'a> {
        self.each(items.iter().enumerate(), |printer, (index, item)| match index {
            0 => print(printer, item),
            _ => printer.separator(",") + printer.gap(gap) + print(printer, item),
        })
    }

    /// Items that go on to the next line only when this one is full.
    pub fn filled<Item>(
        &mut self,
        items: &[Item],
        mut print: impl FnMut(&mut Self, &Item) -> Doc<'a>,
    ) -> Doc<'a> {
        self.each(items.iter().enumerate(), |printer, (index, item)| match index {
            0 => print(printer, item),
            _ => printer.separator(",") + (printer.line() + print(printer, item)).group(),
        })
    }

    pub fn trailing_comma(&mut self) -> Doc<'a> {
        self.skip(",");
        self.arena.text(",").flat_alt(self.nil())
    }
}
