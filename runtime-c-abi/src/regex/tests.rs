//! Holds the classes of regular expressions to ICU's. With `UPDATE_EXPECT=1`, rewrites `changes.txt`.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use icu_casemap::CaseMapper;
use icu_properties::props::{
    GeneralCategory, GeneralCategoryGroup, GraphemeClusterBreak, Script, SentenceBreak, WordBreak,
};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, CodePointSetData, PropertyNamesLong, PropertyParser};
use regex_syntax::ast::parse::Parser;
use regex_syntax::hir::ClassUnicode;

use super::classes::{class_of, fingerprint};
use super::pattern::{Pattern, translate};

const CATEGORIES: &str = "L LC Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po S Sm Sc \
    Sk So Z Zs Zl Zp C Cc Cf Co Cn";
const BINARY_PROPERTIES: &str = "AHex Alpha Bidi_C Bidi_M CI Cased CWCF CWCM CWL CWT CWU Dash DI Dep \
    Dia Emoji EComp EMod EBase EPres ExtPict Ext Gr_Base Gr_Ext Hex IDSB IDST IDC IDS Ideo Join_C LOE \
    Lower Math NChar Pat_Syn Pat_WS QMark Radical RI STerm SD Term UIdeo Upper VS White_Space XIDC XIDS";

#[test]
fn classes_and_case_follow_the_unicode_of_the_runtime() {
    let (classes, partners) = (classes(), case_partners());
    if std::env::var_os("UPDATE_EXPECT").is_some() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/regex/changes.txt");
        return std::fs::write(path, changes(&classes, &partners)).unwrap();
    }
    for (name, mut wanted) in classes {
        assert!(rewritten(&name) == wanted, "{name} differs from ICU's");
        wanted.negate();
        let negated = format!("\\{}{}", name[1..2].to_uppercase(), &name[2..]);
        assert!(rewritten(&negated) == wanted, "{negated} differs from ICU's");
    }
    for (letter, wanted) in partners {
        let pattern = format!("(?i:{})", letter.escape_unicode());
        assert_eq!(rewritten(&pattern), wanted, "{pattern}");
    }
}

#[test]
fn only_what_is_unicode_is_rewritten() {
    for pattern in [r"(?-u)\w\d", r"(?-u:[\w])\s", r"(?i:a)\u{A7CE}", r"[[:alpha:]]\\w"] {
        assert_eq!(Pattern::read(pattern).unwrap().text, pattern);
    }
    assert_ne!(Pattern::read(r"((?-u))\w").unwrap().text, r"((?-u))\w");
}

fn by_engine(pattern: &str) -> Option<ClassUnicode> {
    translate(&Parser::new().parse(pattern).unwrap())
}

fn rewritten(pattern: &str) -> ClassUnicode {
    by_engine(&Pattern::read(pattern).unwrap().text).unwrap()
}

fn from_codes(ranges: impl Iterator<Item = RangeInclusive<u32>>) -> ClassUnicode {
    let parts = ranges.flat_map(|range| {
        let (first, last) = range.into_inner();
        [(first, last.min(0xD7FF)), (first.max(0xE000), last)]
    });
    let character = |code| char::from_u32(code).unwrap();
    let mut class = class_of(
        parts.filter(|(first, last)| first <= last).map(|(a, b)| (character(a), character(b))),
    );
    // This joins two ranges that only the surrogates lie between.
    class.negate();
    class.negate();
    class
}

/// Each class that the engine knows by name, with ICU's characters for it.
fn classes() -> Vec<(String, ClassUnicode)> {
    let mut named = BTreeMap::new();
    for name in CATEGORIES.split_whitespace() {
        let group = PropertyParser::<GeneralCategoryGroup>::new().get_strict(name).unwrap();
        let ranges = CodePointMapData::<GeneralCategory>::new().iter_ranges_for_group(group);
        named.insert(name.to_string(), from_codes(ranges));
    }
    for name in BINARY_PROPERTIES.split_whitespace() {
        let set = CodePointSetData::new_for_ecma262(name.as_bytes()).expect(name);
        named.insert(name.to_string(), from_codes(set.iter_ranges()));
    }
    macro_rules! add_values {
        ($prefix:literal, $property:ty, $ranges:expr) => {
            let map = CodePointMapData::<$property>::new();
            for value in map.iter_ranges().map(|it| it.value).collect::<BTreeSet<_>>() {
                let name = PropertyNamesLong::<$property>::new().get(value).unwrap();
                named.insert(format!("{}={name}", $prefix), from_codes($ranges(value)));
            }
        };
        ($prefix:literal, $property:ty) => {
            let map = CodePointMapData::<$property>::new();
            add_values!($prefix, $property, |value| map.iter_ranges_for_value(value));
        };
    }
    add_values!("sc", Script);
    add_values!("scx", Script, |it| ScriptWithExtensions::new().get_script_extensions_ranges(it));
    add_values!("gcb", GraphemeClusterBreak);
    add_values!("wb", WordBreak);
    add_values!("sb", SentenceBreak);
    let mut assigned = named["Cn"].clone();
    assigned.negate();
    named.insert("Assigned".into(), assigned);
    // As Unicode Technical Standard 18 defines it.
    let mut word = ClassUnicode::empty();
    ["Alpha", "M", "Nd", "Pc", "Join_C"].iter().for_each(|&part| word.union(&named[part]));
    let perl = [("w", word), ("d", named["Nd"].clone()), ("s", named["White_Space"].clone())];
    let all = named.into_iter().map(|(name, class)| (format!("p{{{name}}}"), class));
    let all = all.chain(perl.map(|(name, class)| (name.to_string(), class)));
    let all = all.map(|(name, class)| (format!("\\{name}"), class));
    all.filter(|(name, _)| by_engine(name).is_some()).collect()
}

/// Each character that has another case, with all that fold to the same one.
fn case_partners() -> Vec<(char, ClassUnicode)> {
    let mut by_fold = BTreeMap::<char, Vec<char>>::new();
    for letter in '\0'..=char::MAX {
        let folded = CaseMapper::new().simple_fold(letter);
        if folded != letter {
            by_fold.entry(folded).or_insert_with(|| vec![folded]).push(letter);
        }
    }
    let class = |letters: &[char]| class_of(letters.iter().map(|&it| (it, it)));
    by_fold.values().flat_map(|all| all.iter().map(|&letter| (letter, class(all)))).collect()
}

fn changes(classes: &[(String, ClassUnicode)], partners: &[(char, ClassUnicode)]) -> String {
    let without = |class: &ClassUnicode, other: &ClassUnicode| {
        let mut rest = class.clone();
        rest.difference(other);
        rest.iter().map(|range| (range.start() as u32, range.end() as u32)).collect::<Vec<_>>()
    };
    let mut text = String::new();
    for (letter, wanted) in partners {
        let known = by_engine(&format!("(?i:{})", letter.escape_unicode())).unwrap();
        for partner in without(wanted, &known).into_iter().flat_map(|(first, last)| first..=last) {
            text += &format!("case {:X} {partner:X}\n", *letter as u32);
        }
    }
    let mut seen = BTreeSet::new();
    for (name, wanted) in classes {
        let known = by_engine(name).unwrap();
        if known != *wanted && seen.insert(fingerprint(name, &known)) {
            text += &format!("{:016x} {name}", fingerprint(name, &known));
            for (sign, ranges) in [('+', without(wanted, &known)), ('-', without(&known, wanted))] {
                text.extend(
                    ranges.iter().map(|(first, last)| format!(" {sign}{first:X}-{last:X}")),
                );
            }
            text += "\n";
        }
    }
    text
}
