//! The cursor over the tokens and comments of the text, from which all output is copied.

use collie_diagnostics::Span;
use collie_syntax::ast::Module;
use collie_syntax::token_spans;
use pretty::{Arena, DocAllocator, DocBuilder};

use crate::strings::is_text_block;

pub type Doc<'a> = DocBuilder<'a, Arena<'a>>;

pub const INDENT: isize = 4;

/// What stands between two tokens, if no comment does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    None,
    Space,
    /// Nothing, or a line break if the group does not fit.
    Soft,
    /// A space, or a line break if the group does not fit.
    Line,
    Break,
    /// A line break, and an empty line if the text has one.
    Paragraph,
    /// Nothing, at the start of the file.
    Start,
}

pub struct Printer<'a> {
    pub arena: &'a Arena<'a>,
    pub text: &'a str,
    /// Those that are not printed yet.
    pub comments: &'a [Span],
    /// The last token that was printed, which is empty at the start of the file.
    pub previous: &'a str,
    tokens: Vec<Span>,
    next: usize,
    /// The token just printed, unless white space has followed it.
    neighbour: Option<Span>,
}

impl<'a> Printer<'a> {
    pub fn new(arena: &'a Arena<'a>, text: &'a str, module: &'a Module) -> Self {
        let mut tokens = token_spans(module.span.file, text);
        tokens.push(module.span.after());
        Self {
            arena,
            text,
            comments: &module.comments,
            previous: "",
            tokens,
            next: 0,
            neighbour: None,
        }
    }

    /// The next token, which is empty at the end of the file.
    pub fn peek(&self) -> &'a str {
        &self.text[self.span().range()]
    }

    pub fn span(&self) -> Span {
        self.tokens[self.next]
    }

    pub fn is_at_closer(&self) -> bool {
        matches!(self.peek(), ")" | "]" | "}" | "")
    }

    /// Whether the next token starts before this offset.
    pub fn is_before(&self, offset: u32) -> bool {
        self.span().start < offset
    }

    /// Copies the next token.
    pub fn token(&mut self) -> Doc<'a> {
        let (span, spelling) = (self.span(), self.peek());
        let gap = self.gap(if self.would_merge() { Gap::Space } else { Gap::None });
        self.advance();
        (self.previous, self.neighbour) = (spelling, Some(span));
        gap + self.lines_of_token(spelling)
    }

    /// Copies the next token and adds a space.
    pub fn word(&mut self) -> Doc<'a> {
        self.token() + self.space()
    }

    /// Copies the next token between spaces.
    pub fn infix(&mut self) -> Doc<'a> {
        self.space() + self.word()
    }

    /// Copies the tokens before an offset, each with a space after it.
    pub fn words_before(&mut self, offset: u32) -> Doc<'a> {
        self.repeat(|printer| printer.is_before(offset), Self::word)
    }

    /// Copies the tokens before an offset, with nothing between them.
    pub fn tokens_before(&mut self, offset: u32) -> Doc<'a> {
        self.repeat(|printer| printer.is_before(offset), Self::token)
    }

    /// A `,` or `;`, whether or not the text has it. It moves in front of a comment that ends a line.
    pub fn separator(&mut self, symbol: &'static str) -> Doc<'a> {
        if self.peek() == symbol && !self.has_line_comment() {
            return self.token();
        }
        self.skip(symbol);
        self.previous = symbol;
        self.arena.text(symbol)
    }

    /// Drops the next token if it is this one.
    pub fn skip(&mut self, symbol: &str) -> bool {
        (self.peek() == symbol).then(|| self.advance()).is_some()
    }

    pub fn space(&mut self) -> Doc<'a> {
        self.gap(Gap::Space)
    }

    pub fn line(&mut self) -> Doc<'a> {
        self.gap(Gap::Line)
    }

    /// All that stands before the next token.
    pub fn gap(&mut self, gap: Gap) -> Doc<'a> {
        if gap != Gap::None {
            self.neighbour = None;
        }
        match self.take_comments() {
            // After `return`, a line break would end the statement.
            [] if gap == Gap::Space && is_text_block(self.peek()) && self.previous != "return" => {
                self.space_before_text_block()
            }
            [] => self.white_space(gap, self.span().start),
            comments => self.gap_with_comments(gap, comments),
        }
    }

    pub fn nil(&self) -> Doc<'a> {
        self.arena.nil()
    }

    pub fn optional<Node>(
        &mut self,
        node: Option<Node>,
        print: impl FnOnce(&mut Self, Node) -> Doc<'a>,
    ) -> Doc<'a> {
        node.map_or(self.nil(), |node| print(self, node))
    }

    pub fn each<Node>(
        &mut self,
        nodes: impl IntoIterator<Item = Node>,
        mut print: impl FnMut(&mut Self, Node) -> Doc<'a>,
    ) -> Doc<'a> {
        nodes.into_iter().fold(self.nil(), |doc, node| doc + print(self, node))
    }

    pub fn repeat(
        &mut self,
        goes_on: impl Fn(&Self) -> bool,
        mut print: impl FnMut(&mut Self) -> Doc<'a>,
    ) -> Doc<'a> {
        let mut doc = self.nil();
        while goes_on(self) && !self.peek().is_empty() {
            doc += print(self);
        }
        doc
    }

    fn advance(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    /// Whether the next token needs the space that parts it from the last, as in `- -x` and `- 1`.
    fn would_merge(&self) -> bool {
        let Some(left) = self.neighbour.filter(|left| left.end < self.span().start) else {
            return false;
        };
        let (left, right) = (&self.text[left.range()], self.peek());
        let tokens = token_spans(self.span().file, &format!("{left}{right}"));
        let is_number = right.starts_with(|first: char| first.is_ascii_digit() || first == '.');
        tokens.first().is_some_and(|first| first.range().len() != left.len())
            || (left == "-" && (is_number || right == "Infinity"))
    }
}
