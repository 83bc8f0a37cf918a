//! Holds every character's classes and cases to ICU's. With `UPDATE_EXPECT=1`, rewrites `recent.rs`,
//! which must be done with the oldest Rust that the project supports.

use icu_casemap::CaseMapper;
use icu_properties::props::{
    GeneralCategory, GeneralCategoryGroup, Lowercase, Uppercase, WhiteSpace,
};
use icu_properties::{CodePointMapData, CodePointSetData};

use super::*;

/// Whether it is upper and lower case, and its upper and lower case.
type Cases = (bool, bool, String, String);

fn cases_by_icu(character: char) -> Cases {
    let (text, root) = (character.to_string(), "und".parse().unwrap());
    (
        CodePointSetData::new::<Uppercase>().contains(character),
        CodePointSetData::new::<Lowercase>().contains(character),
        CaseMapper::new().uppercase_to_string(&text, &root).into(),
        CaseMapper::new().lowercase_to_string(&text, &root).into(),
    )
}

fn category(character: char) -> GeneralCategory {
    CodePointMapData::<GeneralCategory>::new().get(character)
}

/// Without the vast ranges in which no character has a case.
fn characters_with_cases() -> impl Iterator<Item = char> {
    '\0'..='\u{1FFFF}'
}

#[test]
fn classes_are_those_of_the_stated_version() {
    let (major, minor, update) = collie_abi::UNICODE_VERSION;
    assert_eq!(unicode_properties::UNICODE_VERSION, (major.into(), minor.into(), update.into()));
    for character in '\0'..=char::MAX {
        let found =
            [collie_character_is_letter, collie_character_is_digit, collie_character_is_whitespace];
        let wanted = [
            GeneralCategoryGroup::Letter.contains(category(character)),
            category(character) == GeneralCategory::DecimalNumber,
            CodePointSetData::new::<WhiteSpace>().contains(character),
        ];
        assert_eq!(found.map(|test| test(character.into())), wanted, "{character:?}");
    }
}

#[test]
fn cases_are_those_of_the_stated_version() {
    if std::env::var_os("UPDATE_EXPECT").is_some() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/text/unicode/recent.rs");
        return std::fs::write(path, recent_cases()).unwrap();
    }
    for character in characters_with_cases() {
        let (code, text) = (u32::from(character), character.to_string());
        let found = (
            collie_character_is_upper(code),
            collie_character_is_lower(code),
            with_recent(text.to_uppercase(), |case| case.upper),
            with_recent(text.to_lowercase(), |case| case.lower),
        );
        assert_eq!(found, cases_by_icu(character), "U+{code:X}");
        let singles = [&found.2, &found.3].map(|text| only(text.chars()).map_or(code, u32::from));
        assert_eq!([collie_character_upper(code), collie_character_lower(code)], singles);
    }
}

fn recent_cases() -> String {
    let mut text = String::from(
        "//! Written by the tests beside it.\n\nuse super::Case;\n\n#[rustfmt::skip]\npub static RECENT: &[Case] = &[\n",
    );
    for it in characters_with_cases() {
        let by_rust = (
            it.is_uppercase(),
            it.is_lowercase(),
            it.to_uppercase().collect(),
            it.to_lowercase().collect(),
        );
        let wanted = cases_by_icu(it);
        if by_rust != wanted {
            let (is_upper, is_lower, upper, lower) = wanted;
            let (character, upper, lower) =
                (it.escape_unicode(), upper.escape_unicode(), lower.escape_unicode());
            text += &format!(
                "    Case {{ character: '{character}', is_upper: {is_upper}, is_lower: {is_lower}, upper: \"{upper}\", lower: \"{lower}\" }},\n"
            );
        }
    }
    text + "];\n"
}
