//! Random changes to a program: of its layout, of its meaning, and plain damage.

use std::ops::Range;

use collie_diagnostics::FileId;
use collie_syntax::token_spans;
use fastrand::Rng;

/// The words of a group can often stand for each other.
const GROUPS: &[&str] = &[
    "+ - * / ~/ % ** & | ^ &^ << >> >>> ?? .. ..<",
    "== != < <= > >= && || =~",
    "= += -= *= /= ~/= %= **= <<= |= ??=",
    ". ?.",
    "number integer decimal double float int long u8 i64 u64 byte word bit bool tribool char \
     character string object object? array Tuple function none var const number? list[number] \
     number|string (number,string) map[string:number] set[string] ()->none",
    "0 1 -1 2.5 64 256 4611686018427387904 9223372036854775808 1e308 NaN Infinity (10**30) true \
     false unset null 'a' \"\" \"𐍈\" [] [1,2] ({}) () (1,\"a\") (1..) (x=>x) this",
    "break continue return throw",
    "class interface",
    "static abstract private protected public",
    "is as",
];
const GAPS: &[&str] = &[
    " ",
    "\n",
    "\n\n\n",
    "\t",
    " // c\n",
    "\n// c\n",
    "/* c */",
    " /* c */\n",
    "\n/* c */ ",
    "/*\n * c\n */",
    ",",
    ";",
];
const DEBRIS: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\"",
    "'",
    "`",
    "\"\"\"",
    "@\"{",
    "re\"",
    "/*",
    "//",
    "\\",
    "\\u{",
    "#",
    "@",
    "?",
    ":",
    "==?",
    "=>",
    "->",
    "...",
    "<",
    ">",
    "0x",
    "1e",
    "；",
    "（",
    "“",
    "你",
    "🐕",
    "\u{200B}",
    "\u{202E}",
    "\u{301}",
    "\0",
    "\n",
    " if ",
    " else ",
    " for ",
    " switch ",
    " case ",
    " def ",
    " new ",
    " enum ",
    " try ",
    " operator ",
    " using ",
];

pub struct Mutator<'a> {
    pub text: String,
    /// Another program, to take parts from.
    pub donor: &'a str,
    pub rng: Rng,
}

impl Mutator<'_> {
    pub fn repeat(&mut self, at_most: usize, change: fn(&mut Self)) {
        for _ in 0..self.rng.usize(1..=at_most) {
            change(self);
        }
    }

    /// Puts white space or a comment before a token, and keeps it only if the program still parses.
    pub fn change_layout(&mut self) {
        let (at, gap) = (tokens(&mut self.rng, &self.text, 1).start, one_of(&mut self.rng, GAPS));
        self.text.insert_str(at, gap);
        if !collie_syntax::parse(FileId::default(), &self.text).diagnostics.is_empty() {
            self.text.replace_range(at..at + gap.len(), "");
        }
    }

    /// A change after which the program mostly still parses.
    pub fn change_meaning(&mut self) {
        let (rng, text) = (&mut self.rng, &self.text);
        let (place, replacement) = match rng.u8(..10) {
            0 => (line(rng, text), ""),
            1 => (empty(line(rng, text)), &text[line(rng, text)]),
            2 => (empty(line(rng, text)), &self.donor[line(rng, self.donor)]),
            _ => {
                let place = tokens(rng, text, 1);
                (place.clone(), similar_token(rng, text, &text[place]))
            }
        };
        let replacement = replacement.to_owned();
        self.text.replace_range(place, &replacement);
    }

    pub fn damage(&mut self) {
        let (rng, text) = (&mut self.rng, &self.text);
        let offset = text.floor_char_boundary(rng.usize(..=text.len()));
        let (place, replacement) = match rng.u8(..12) {
            0 => (offset..text.len(), String::new()),
            1 => (offset..text.ceil_char_boundary(offset + 3), String::new()),
            2 | 3 => (tokens(rng, text, 3), String::new()),
            4 | 5 => (tokens(rng, text, 3), self.donor[tokens(rng, self.donor, 8)].to_owned()),
            6 => {
                let place = tokens(rng, text, 4);
                (place.clone(), text[place].repeat(rng.usize(2..60)))
            }
            7 | 8 => (offset..offset, one_of(rng, DEBRIS).to_owned()),
            _ => (empty(tokens(rng, text, 1)), one_of(rng, DEBRIS).to_owned()),
        };
        self.text.replace_range(place, &replacement);
    }
}

/// A word of the same group, a value, or another name in the text.
fn similar_token<'a>(rng: &mut Rng, text: &'a str, token: &'a str) -> &'a str {
    let group_of =
        |token: &str| GROUPS.iter().find(|group| group.split(' ').any(|word| word == token));
    let is_value =
        token.starts_with(|first: char| first.is_alphanumeric() || "\"'@".contains(first));
    let group = match group_of(token) {
        None if is_value && rng.bool() => group_of("0"),
        None if is_value => {
            let spans = token_spans(FileId::default(), text);
            let words = spans.iter().map(|span| &text[span.range()]);
            let names: Vec<&str> =
                words.filter(|word| word.starts_with(char::is_alphabetic)).collect();
            return rng.choice(names).unwrap_or(token);
        }
        group => group,
    };
    group.map_or(token, |group| one_of(rng, &group.split(' ').collect::<Vec<_>>()))
}

/// A run of tokens.
fn tokens(rng: &mut Rng, text: &str, at_most: usize) -> Range<usize> {
    let spans = token_spans(FileId::default(), text);
    let first = rng.usize(..spans.len().max(1));
    let run = spans.into_iter().skip(first).take(rng.usize(1..=at_most));
    run.reduce(|run, span| run.to(span)).unwrap_or_default().range()
}

fn line(rng: &mut Rng, text: &str) -> Range<usize> {
    let at = tokens(rng, text, 1).start;
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    start..text[at..].find('\n').map_or(text.len(), |length| at + length + 1)
}

fn empty(range: Range<usize>) -> Range<usize> {
    range.start..range.start
}

fn one_of<'a>(rng: &mut Rng, words: &[&'a str]) -> &'a str {
    words[rng.usize(..words.len())]
}
