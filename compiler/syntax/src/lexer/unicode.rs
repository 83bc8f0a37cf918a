//! Characters beyond ASCII: names, wide spaces, look-alike punctuation and invisible characters.

use collie_diagnostics::Diagnostic;
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

use super::Lexer;
use crate::codes;
use crate::token::Kind;

/// The form in which names are compared.
pub fn normalize_name(spelling: &str) -> String {
    if spelling.is_ascii() {
        return spelling.to_owned();
    }
    spelling.chars().filter(|&character| invisible_name(character).is_none()).nfc().collect()
}

impl Lexer<'_> {
    pub(super) fn unusual_character(&mut self) {
        let start = self.at;
        let Some(character) = self.peek() else { return };
        if let Some(name) = invisible_name(character) {
            return self.invisible_character(character, name);
        }
        if is_xid_start(character) {
            let kind = self.rest_of_unicode_word(start);
            return self.push(kind, start);
        }
        match lookalike(character) {
            Some((_, "\"" | "'")) => self.plain_string(),
            Some(_) => self.lookalike_token(),
            None if character.is_whitespace() => self.at += character.len_utf8(),
            None => {
                self.at += character.len_utf8();
                let message = format!(
                    "`{character}` (U+{:04X}) means nothing outside a string",
                    u32::from(character)
                );
                let hint = match character {
                    '\\' => {
                        "remove it; a statement goes on by itself after an operator or inside brackets"
                    }
                    '$' => "remove it; a name is made of letters, digits and `_`",
                    _ => "remove it, or put it in quotes",
                };
                self.mend(
                    Diagnostic::new(codes::UNEXPECTED_CHARACTER, self.span_from(start), message)
                        .with_hint(hint),
                );
                if !character.is_ascii() {
                    self.push(Kind::Invalid, start);
                }
            }
        }
    }

    /// Reads on through a word, and through any invisible characters that hide in it.
    pub(super) fn rest_of_unicode_word(&mut self, start: usize) -> Kind {
        while let Some(character) = self.peek() {
            match invisible_name(character) {
                Some(name) => self.invisible_character(character, name),
                None if is_xid_continue(character) => self.at += character.len_utf8(),
                None => break,
            }
        }
        Kind::of_word(normalize_name(&self.text[start..self.at]).as_bytes())
    }

    /// Steps over the next character, and reports it if it only looks like ASCII.
    pub(super) fn take_as_ascii(&mut self) {
        let start = self.at;
        let Some(character) = self.peek() else { return };
        self.at += character.len_utf8();
        if let Some((description, meant)) = lookalike(character) {
            let code_point = u32::from(character);
            let message = format!(
                "`{character}` is {description} (U+{code_point:04X}); write `{meant}` instead"
            );
            let span = self.span_from(start);
            let error = Diagnostic::new(codes::LOOKALIKE, span, message)
                .with_hint("outside strings and comments, punctuation is ASCII")
                .with_label(format!("write `{meant}`"))
                .with_edit(span, meant);
            self.mend(error);
        }
    }

    /// Looks everywhere, in strings and comments too.
    pub(super) fn warn_of_bidirectional_controls(&mut self) {
        if self.text.is_ascii() {
            return;
        }
        for (start, character) in
            self.text.char_indices().filter(|&(_, character)| is_bidirectional(character))
        {
            let code_point = u32::from(character);
            let message = format!(
                "the bidirectional control character U+{code_point:04X} can make code read differently from how it runs"
            );
            let warning = Diagnostic::new(
                codes::BIDIRECTIONAL_CONTROL,
                self.span(start, start + character.len_utf8()),
                message,
            )
            .with_hint(format!("remove it, or in a string write `\\u{code_point:04X}`"));
            self.report.add(warning);
        }
    }

    fn invisible_character(&mut self, character: char, name: &str) {
        let start = self.at;
        self.at += character.len_utf8();
        let span = self.span_from(start);
        let message =
            format!("an invisible character, {name} (U+{:04X}), stands here", u32::from(character));
        let hint = match character {
            '\0' => {
                "remove it; if the file is UTF-16 with no byte-order mark, pass `--encoding utf-16le` or `utf-16be`"
            }
            _ => "remove it",
        };
        self.mend(
            Diagnostic::new(codes::LOOKALIKE, span, message).with_hint(hint).with_edit(span, ""),
        );
    }

    /// Reads the token that the next characters would make if they were ASCII.
    fn lookalike_token(&mut self) {
        const LONGEST_PUNCTUATION: usize = 4;
        let start = self.at;
        let ascii_of = |character: char| {
            lookalike(character).map_or(character.to_string(), |(_, meant)| meant.into())
        };
        let pieces: Vec<String> =
            self.text[start..].chars().take(LONGEST_PUNCTUATION).map(ascii_of).collect();
        let Some((kind, mut length)) = Kind::of_punctuation(pieces.concat().as_bytes()) else {
            while self.peek().is_some_and(|next| self.at == start || next.is_numeric()) {
                self.take_as_ascii();
            }
            return self.push(Kind::Invalid, start);
        };
        for piece in &pieces {
            if length > 0 {
                length = length.saturating_sub(piece.len());
                self.take_as_ascii();
            }
        }
        self.push(kind, start);
    }
}

/// What the character is, and the ASCII that it resembles.
pub fn lookalike(character: char) -> Option<(&'static str, &'static str)> {
    const PRINTABLE: &str = r##"!"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\]^_`abcdefghijklmnopqrstuvwxyz{|}~"##;
    const FULL_WIDTH: &str = "a full-width character";
    Some(match character {
        '！'..='～' => (FULL_WIDTH, &PRINTABLE[character as usize - '！' as usize..][..1]),
        '。' => (FULL_WIDTH, "."),
        '、' => (FULL_WIDTH, ","),
        '【' => (FULL_WIDTH, "["),
        '】' => (FULL_WIDTH, "]"),
        '《' | '〈' => (FULL_WIDTH, "<"),
        '》' | '〉' => (FULL_WIDTH, ">"),
        '「' | '」' => (FULL_WIDTH, "\""),
        '“' | '”' | '„' => ("a curly quote, or full-width quote", "\""),
        '‘' | '’' => ("a curly quote, or full-width quote", "'"),
        '−' => ("a minus sign", "-"),
        '‐'..='―' => ("a dash", "-"),
        '×' => ("a multiplication sign", "*"),
        '÷' => ("a division sign", "/"),
        '≤' => ("a less-than-or-equal sign", "<="),
        '≥' => ("a greater-than-or-equal sign", ">="),
        '≠' => ("a not-equal sign", "!="),
        '…' => ("an ellipsis", "..."),
        '\u{37E}' => ("a Greek question mark", ";"),
        _ => return None,
    })
}

fn invisible_name(character: char) -> Option<&'static str> {
    Some(match character {
        '\0' => "the null character",
        '\u{AD}' => "a soft hyphen",
        '\u{200B}' => "a zero-width space",
        '\u{200C}' => "a zero-width non-joiner",
        '\u{200D}' => "a zero-width joiner",
        '\u{200E}' | '\u{200F}' | '\u{61C}' => "a direction mark",
        '\u{2028}' | '\u{2029}' | '\u{85}' => "a Unicode line separator",
        '\u{2060}'..='\u{2064}' => "a word joiner",
        '\u{FE00}'..='\u{FE0F}' => "a variation selector",
        '\u{FEFF}' => "a byte-order mark, or zero-width no-break space",
        '\u{34F}' | '\u{115F}' | '\u{1160}' | '\u{180E}' | '\u{3164}' | '\u{FFA0}' => "a filler",
        _ if is_bidirectional(character) => "a bidirectional control",
        _ if character.is_control() && !character.is_whitespace() => "a control character",
        _ => return None,
    })
}

fn is_bidirectional(character: char) -> bool {
    matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_follow_the_unicode_of_the_runtime() {
        assert_eq!(unicode_ident::UNICODE_VERSION, collie_abi::UNICODE_VERSION);
        assert_eq!(unicode_normalization::UNICODE_VERSION, collie_abi::UNICODE_VERSION);
        assert_eq!(unicode_width::UNICODE_VERSION, collie_abi::UNICODE_VERSION);
    }
}
