//! Unicode's classes of characters, and upper and lower case.

use alloc::string::String;

use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

use super::Text;
use crate::Borrowed;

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
    char::from_u32(code_point).is_some_and(char::is_uppercase)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_character_is_lower(code_point: u32) -> bool {
    char::from_u32(code_point).is_some_and(char::is_lowercase)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_character_upper(code_point: u32) -> u32 {
    recase_character(code_point, char::to_uppercase)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_character_lower(code_point: u32) -> u32 {
    recase_character(code_point, char::to_lowercase)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_upper(text: Borrowed<Text>) -> Text {
    recase(&text, u8::to_ascii_uppercase, str::to_uppercase)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_lower(text: Borrowed<Text>) -> Text {
    recase(&text, u8::to_ascii_lowercase, str::to_lowercase)
}

fn recase_character<Cased>(code_point: u32, convert: impl Fn(char) -> Cased) -> u32
where
    Cased: ExactSizeIterator<Item = char>,
{
    let single = char::from_u32(code_point).map(convert).filter(|cased| cased.len() == 1);
    single.and_then(|mut cased| cased.next()).map_or(code_point, u32::from)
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
