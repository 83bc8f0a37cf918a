//! Decodes the backslash escapes of a string.

use std::ops::Range;

use collie_diagnostics::Diagnostic;

use super::Lexer;
use crate::codes;

const HIGH_SURROGATES: Range<u32> = 0xD800..0xDC00;
const LOW_SURROGATES: Range<u32> = 0xDC00..0xE000;

impl Lexer<'_> {
    pub(super) fn unescape(&mut self, range: Range<usize>) -> Vec<u32> {
        let mut value = Vec::with_capacity(range.len());
        let mut at = range.start;
        while let Some(character) = self.text[at..range.end].chars().next() {
            let (code_point, length) = match character {
                '\\' => escape(&self.text[at..range.end])
                    .unwrap_or_else(|| self.invalid_escape(at..range.end)),
                _ => (u32::from(character), character.len_utf8()),
            };
            at += length;
            match value.last_mut() {
                Some(high)
                    if HIGH_SURROGATES.contains(high) && LOW_SURROGATES.contains(&code_point) =>
                {
                    *high = 0x10000
                        + ((*high - HIGH_SURROGATES.start) << 10)
                        + (code_point - LOW_SURROGATES.start);
                }
                _ => value.push(code_point),
            }
        }
        value
    }

    /// Reports the escape that the range starts with, and reads it as a plain backslash.
    fn invalid_escape(&mut self, range: Range<usize>) -> (u32, usize) {
        let written: String = self.text[range.clone()].chars().take(2).collect();
        let span = self.span(range.start, range.start + written.len());
        let error = |message: String| Diagnostic::new(codes::INVALID_ESCAPE, span, message);
        let error = match written.as_str() {
            "\\u" => error("this `\\u` escape is malformed".into())
                .with_hint("write four hexadecimal digits, as in `\\u00E9`, or up to 10FFFF in braces, as in `\\u{1F415}`"),
            "\\x" => error("`\\x` is not an escape".into()).with_hint("write the code in braces after `\\u`, as in `\\u{1B}`"),
            _ => error(format!("`{written}` is not an escape"))
                .with_note(r#"the escapes are \n \r \t \0 \e \\ \" \' \{ \} \uXXXX and \u{X…}"#)
                .with_hint("write `\\\\` for a backslash, or put the text between backticks, where nothing is an escape")
                .with_edit(span.before(), "\\"),
        };
        self.mend(error);
        (u32::from('\\'), 1)
    }
}

/// The code point of the escape that the text starts with, and its length.
fn escape(text: &str) -> Option<(u32, usize)> {
    const LONGEST_BRACED: usize = "\\u{00000000}".len();
    let hexadecimal =
        |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
    let character = match text.as_bytes().get(1..)? {
        [b'n', ..] => b'\n',
        [b'r', ..] => b'\r',
        [b't', ..] => b'\t',
        [b'0', ..] => 0,
        [b'e', ..] => 0x1B,
        [itself @ (b'\\' | b'"' | b'\'' | b'{' | b'}'), ..] => *itself,
        [b'u', b'{', ..] => {
            let end = text.bytes().take(LONGEST_BRACED).position(|byte| byte == b'}')?;
            return hexadecimal(&text[3..end])
                .filter(|&code| code <= u32::from(char::MAX))
                .map(|code| (code, end + 1));
        }
        [b'u', ..] => return Some((hexadecimal(text.get(2..6)?)?, 6)),
        _ => return None,
    };
    Some((u32::from(character), 2))
}
