//! Unicode's classes of characters, and upper and lower case.

mod recent;
#[cfg(test)]
mod tests;

use alloc::string::String;

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use self::recent::RECENT;
use super::Text;
use crate::Borrowed;

/// The case of a character that is too recent for the tables in Rust's own library.
struct Case {
    character: char,
    is_upper: bool,
    is_lower: bool,
    upper: &'static str,
    lower: &'static str,
}

fn recent_case(character: char) -> Option<&'static Case> {
    RECENT.binary_search_by_key(&character, |case| case.character).ok().map(|index| &RECENT[index])
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_character_is_letter(code_point: u32) -> bool {
    char::from_u32(code_point).is_some_and(|character| match character.is_ascii() {
        true => character.is_ascii_alphabetic(),
        false => character.general_category_group() == GeneralCategoryGroup::Letter,
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_character_is_digit(code_point: u32) -> bool {
    char::from_u32(code_point).is_some_and(|character| match character.is_ascii() {
        true => character.is_ascii_digit(),
        false => character.general_category() == GeneralCategory::DecimalNumber,
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_character_is_whitespace(code_point: u32) -> bool {
    char::from_u32(code_point).is_some_and(char::is_whitespace)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_character_is_upper(code_point: u32) -> bool {
    char::from_u32(code_point).is_some_and(|character| {
        recent_case(character).map_or(character.is_uppercase(), |case| case.is_upper)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_character_is_lower(code_point: u32) -> bool {
    char::from_u32(code_point).is_some_and(|character| {
        recent_case(character).map_or(character.is_lowercase(), |case| case.is_lower)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_character_upper(code_point: u32) -> u32 {
    recase_character(code_point, char::to_uppercase, |case| case.upper)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_character_lower(code_point: u32) -> u32 {
    recase_character(code_point, char::to_lowercase, |case| case.lower)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_upper(text: Borrowed<Text>) -> Text {
    recase(&text, u8::to_ascii_uppercase, |run| with_recent(run.to_uppercase(), |case| case.upper))
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_lower(text: Borrowed<Text>) -> Text {
    recase(&text, u8::to_ascii_lowercase, |run| with_recent(run.to_lowercase(), |case| case.lower))
}

fn recase_character<Cased: Iterator<Item = char>>(
    code_point: u32,
    convert: impl Fn(char) -> Cased,
    recent: impl Fn(&Case) -> &'static str,
) -> u32 {
    let single = char::from_u32(code_point).and_then(|character| match recent_case(character) {
        Some(case) => only(recent(case).chars()),
        None => only(convert(character)),
    });
    single.map_or(code_point, u32::from)
}

fn only(mut characters: impl Iterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.next().is_none())
}

/// Converts the characters that Rust's library has left as they were.
fn with_recent(text: String, convert: impl Fn(&Case) -> &'static str) -> String {
    let least = RECENT.first().map_or(char::MAX, |case| case.character);
    if text.chars().all(|character| character < least || recent_case(character).is_none()) {
        return text;
    }
    let mut converted = String::with_capacity(text.len());
    for character in text.chars() {
        match recent_case(character) {
            Some(case) => converted.push_str(convert(case)),
            None => converted.push(character),
        }
    }
    converted
}

fn recase(text: &Text, ascii: impl Fn(&u8) -> u8, unicode: impl Fn(&str) -> String) -> Text {
    if let Some(bytes) = text.as_ascii() {
        // SAFETY: it writes one byte for each.
        return unsafe {
            Text::written_by(bytes.len(), |target| {
                bytes.iter().enumerate().for_each(|(at, byte)| target.add(at).write(ascii(byte)));
                bytes.len()
            })
        };
    }
    // Case depends on context (a final sigma), so whole runs between lone surrogates are converted.
    let mut result = Text::default();
    let mut run = String::new();
    for code_point in text.code_points() {
        if let Some(character) = char::from_u32(code_point) {
            run.push(character);
        } else {
            result.append(&Text::from(&*unicode(&core::mem::take(&mut run))));
            result.append_code_point(code_point);
        }
    }
    result.append(&Text::from(&*unicode(&run)));
    result
}
