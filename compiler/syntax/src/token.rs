//! Tokens, and the table of them that the lexer hands to the parser.

use collie_diagnostics::{FileId, Span};

use crate::ast::{BinaryOperator, Modifier, StepOperator};

/// A lexed file. The last token is [`Kind::End`].
#[derive(Debug)]
pub struct Tokens {
    pub file: FileId,
    pub text: String,
    pub list: Vec<Token>,
    /// The values of the string tokens.
    pub strings: Vec<Vec<u32>>,
    pub comments: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    /// Whether a line break stands between it and the token before.
    pub starts_line: bool,
    /// The width of the white space that its line starts with.
    pub indentation: u16,
    pub start: u32,
    pub end: u32,
    /// The index of a string's value, or of the token that closes an opening bracket (0 if none does).
    pub link: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An identifier, or a word that is a keyword only in some places, such as `type` and `in`.
    Name,
    Number,
    String,
    /// Text in single quotes.
    Character,
    Regex,
    InterpolationStart,
    InterpolationEnd,
    HoleStart,
    /// The `.2f` of `{x:.2f}`.
    HoleFormat,
    HoleEnd,
    /// A literal that the lexer has reported.
    Invalid,

    As,
    Break,
    Catch,
    Class,
    Const,
    Continue,
    Do,
    Else,
    /// `elif` and its kin, once reported.
    ElseIf,
    Enum,
    False,
    Finally,
    For,
    Function,
    If,
    Infinity,
    Interface,
    Is,
    Modifier(Modifier),
    NaN,
    New,
    Null,
    Return,
    Switch,
    This,
    Throw,
    True,
    Try,
    Unset,
    Var,
    While,

    OpenParen,
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Colon,
    At,
    Dot,
    QuestionDot,
    Question,
    Ellipsis,
    Range {
        is_inclusive: bool,
    },
    Arrow,
    FatArrow,
    Bang,
    Tilde,
    /// `==?`, `=?` or `?=`
    Match,
    Step(StepOperator),
    Binary(BinaryOperator),
    Assign(Option<BinaryOperator>),
    End,
}

impl Tokens {
    /// The token at an index; beyond the last one, the end of the file.
    pub fn get(&self, index: usize) -> &Token {
        &self.list[index.min(self.list.len() - 1)]
    }

    pub fn kind(&self, index: usize) -> Kind {
        self.get(index).kind
    }

    pub fn span(&self, index: usize) -> Span {
        let token = self.get(index);
        Span { file: self.file, start: token.start, end: token.end }
    }

    pub fn spelling(&self, index: usize) -> &str {
        &self.text[self.span(index).range()]
    }

    pub fn is_word(&self, index: usize, word: &str) -> bool {
        self.kind(index) == Kind::Name && self.spelling(index) == word
    }

    /// Whether it is a token of this kind, on the line of the token before.
    pub fn continues_with(&self, index: usize, kind: Kind) -> bool {
        self.kind(index) == kind && !self.get(index).starts_line
    }

    /// Whether nothing stands between it and the token before.
    pub fn touches_previous(&self, index: usize) -> bool {
        index > 0 && self.get(index - 1).end == self.get(index).start
    }

    /// The index of the token that closes the bracket at this index.
    pub fn closer(&self, index: usize) -> Option<usize> {
        let token = self.get(index);
        (token.kind.closing().is_some() && token.link != 0).then_some(token.link as usize)
    }

    /// The index after a token, or after the whole group that it opens.
    pub fn after(&self, index: usize) -> usize {
        self.closer(index).unwrap_or(index) + 1
    }
}

impl Kind {
    pub const EQUALS: Self = Self::Assign(None);
    pub const MINUS: Self = Self::Binary(BinaryOperator::Subtract);
    pub const PLUS: Self = Self::Binary(BinaryOperator::Add);
    pub const PIPE: Self = Self::Binary(BinaryOperator::BitOr);
    pub const LESS: Self = Self::Binary(BinaryOperator::Less);

    pub fn of_word(word: &[u8]) -> Self {
        match word {
            b"abstract" => Self::Modifier(Modifier::Abstract),
            b"as" => Self::As,
            b"break" => Self::Break,
            b"catch" => Self::Catch,
            b"class" => Self::Class,
            b"const" => Self::Const,
            b"continue" => Self::Continue,
            b"do" => Self::Do,
            b"else" => Self::Else,
            b"enum" => Self::Enum,
            b"false" => Self::False,
            b"finally" => Self::Finally,
            b"for" => Self::For,
            b"function" => Self::Function,
            b"if" => Self::If,
            b"Infinity" => Self::Infinity,
            b"interface" => Self::Interface,
            b"is" | b"instanceof" => Self::Is,
            b"NaN" => Self::NaN,
            b"new" => Self::New,
            b"null" => Self::Null,
            b"private" => Self::Modifier(Modifier::Private),
            b"protected" => Self::Modifier(Modifier::Protected),
            b"public" => Self::Modifier(Modifier::Public),
            b"return" => Self::Return,
            b"static" => Self::Modifier(Modifier::Static),
            b"switch" => Self::Switch,
            b"this" => Self::This,
            b"throw" => Self::Throw,
            b"true" => Self::True,
            b"try" => Self::Try,
            b"unset" => Self::Unset,
            b"var" => Self::Var,
            b"while" => Self::While,
            _ => Self::Name,
        }
    }

    /// The longest punctuation that the bytes start with, and its length.
    pub fn of_punctuation(bytes: &[u8]) -> Option<(Self, usize)> {
        use BinaryOperator::*;
        let compound = |operator, length: usize| match bytes.get(length) {
            Some(b'=') => (Self::Assign(Some(operator)), length + 1),
            _ => (Self::Binary(operator), length),
        };
        Some(match bytes {
            [b'(', ..] => (Self::OpenParen, 1),
            [b')', ..] => (Self::CloseParen, 1),
            [b'[', ..] => (Self::OpenBracket, 1),
            [b']', ..] => (Self::CloseBracket, 1),
            [b'{', ..] => (Self::OpenBrace, 1),
            [b'}', ..] => (Self::CloseBrace, 1),
            [b',', ..] => (Self::Comma, 1),
            [b';', ..] => (Self::Semicolon, 1),
            [b':', ..] => (Self::Colon, 1),
            [b'@', ..] => (Self::At, 1),
            [b'.', b'.', b'.', ..] => (Self::Ellipsis, 3),
            [b'.', b'.', b'<', ..] => (Self::Range { is_inclusive: false }, 3),
            [b'.', b'.', ..] => (Self::Range { is_inclusive: true }, 2),
            [b'.', ..] => (Self::Dot, 1),
            [b'?', b'.', b'0'..=b'9', ..] => (Self::Question, 1),
            [b'?', b'.', ..] => (Self::QuestionDot, 2),
            [b'?', b'?', ..] => compound(Coalesce, 2),
            [b'?', b'=', ..] | [b'=', b'?', ..] => (Self::Match, 2),
            [b'?', ..] => (Self::Question, 1),
            [b'=', b'=', b'?', ..] => (Self::Match, 3),
            [b'=', b'=', ..] => (Self::Binary(Equal), 2),
            [b'=', b'>', ..] => (Self::FatArrow, 2),
            [b'=', b'~', ..] => (Self::Binary(Matches), 2),
            [b'=', ..] => (Self::EQUALS, 1),
            [b'!', b'=', ..] => (Self::Binary(NotEqual), 2),
            [b'!', b'~', ..] => (Self::Binary(NotMatches), 2),
            [b'!', ..] => (Self::Bang, 1),
            [b'~', b'/', ..] => compound(FloorDivide, 2),
            [b'~', ..] => (Self::Tilde, 1),
            [b'+', b'+', ..] => (Self::Step(StepOperator::Increment), 2),
            [b'+', ..] => compound(Add, 1),
            [b'-', b'-', ..] => (Self::Step(StepOperator::Decrement), 2),
            [b'-', b'>', ..] => (Self::Arrow, 2),
            [b'-', ..] => compound(Subtract, 1),
            [b'*', b'*', ..] => compound(Power, 2),
            [b'*', ..] => compound(Multiply, 1),
            [b'/', ..] => compound(Divide, 1),
            [b'%', ..] => compound(Remainder, 1),
            [b'&', b'&', ..] => (Self::Binary(And), 2),
            [b'&', b'^', ..] => compound(BitAndNot, 2),
            [b'&', ..] => compound(BitAnd, 1),
            [b'|', b'|', ..] => (Self::Binary(Or), 2),
            [b'|', ..] => compound(BitOr, 1),
            [b'^', ..] => compound(BitXor, 1),
            [b'<', b'<', ..] => compound(ShiftLeft, 2),
            [b'<', b'=', ..] => (Self::Binary(LessOrEqual), 2),
            [b'<', ..] => (Self::LESS, 1),
            [b'>', b'>', b'>', ..] => compound(ShiftRightUnsigned, 3),
            [b'>', b'>', ..] => compound(ShiftRight, 2),
            [b'>', b'=', ..] => (Self::Binary(GreaterOrEqual), 2),
            [b'>', ..] => (Self::Binary(Greater), 1),
            _ => return None,
        })
    }

    /// For an opening bracket, the kind that closes it.
    pub fn closing(self) -> Option<Self> {
        match self {
            Self::OpenParen => Some(Self::CloseParen),
            Self::OpenBracket => Some(Self::CloseBracket),
            Self::OpenBrace => Some(Self::CloseBrace),
            Self::InterpolationStart => Some(Self::InterpolationEnd),
            Self::HoleStart => Some(Self::HoleEnd),
            _ => None,
        }
    }

    /// Whether it closes a bracket or ends the file, so that no construct goes on past it.
    pub fn is_closing(self) -> bool {
        use Kind::*;
        matches!(
            self,
            CloseParen | CloseBracket | CloseBrace | HoleFormat | HoleEnd | InterpolationEnd | End
        )
    }

    pub fn starts_expression(self) -> bool {
        use Kind::*;
        let is_literal =
            matches!(self, Number | String | Character | Regex | InterpolationStart | Invalid);
        is_literal
            || matches!(self, Name | True | False | Null | Unset | Infinity | NaN | This | New)
            || matches!(
                self,
                OpenParen
                    | OpenBracket
                    | OpenBrace
                    | Bang
                    | Tilde
                    | Step(_)
                    | Self::MINUS
                    | Self::PLUS
            )
    }

    /// How messages spell the punctuation that the grammar insists on.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::OpenParen => "(",
            Self::CloseParen => ")",
            Self::OpenBracket => "[",
            Self::CloseBracket => "]",
            Self::OpenBrace | Self::HoleStart => "{",
            Self::CloseBrace | Self::HoleEnd => "}",
            Self::Semicolon => ";",
            Self::Colon => ":",
            Self::FatArrow => "=>",
            Self::EQUALS => "=",
            Self::While => "while",
            _ => "\"",
        }
    }
}
