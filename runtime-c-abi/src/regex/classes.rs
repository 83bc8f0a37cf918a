//! What Unicode has changed between the version of the engine's tables and the runtime's own.
//!
//! The tests write `changes.txt` and check it. A line holds a class's fingerprint, its name, and the
//! ranges that it has gained (`+A7CE-A7CF`) and lost (`-295-295`). The fingerprint saves knowing the
//! many ways to spell a name. A line `case 1 2` says that two characters now differ only in case.

use alloc::format;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

const CHANGES: &str = include_str!("changes.txt");

pub struct Change {
    pub added: ClassUnicode,
    pub removed: ClassUnicode,
}

/// How a class has changed that is written so, and has these characters in the engine's tables.
pub fn change_of(written: &str, class: &ClassUnicode) -> Change {
    let key = format!("{:016x} ", fingerprint(written, class));
    let line = CHANGES.lines().find_map(|line| line.strip_prefix(&key)).unwrap_or_default();
    let ranges = |sign: char| {
        let marked = line.split(' ').filter_map(|word| word.strip_prefix(sign)?.split_once('-'));
        class_of(marked.map(|(first, last)| (character(first), character(last))))
    };
    Change { added: ranges('+'), removed: ranges('-') }
}

/// The characters outside the class that differ from one in it only in case, unknown to the engine.
pub fn new_case_partners(class: &ClassUnicode) -> ClassUnicode {
    let contains =
        |wanted| class.iter().any(|range| (range.start()..=range.end()).contains(&wanted));
    let pairs = CHANGES.lines().map_while(|line| line.strip_prefix("case ")?.split_once(' '));
    let pairs = pairs.map(|(known, partner)| (character(known), character(partner)));
    let reached = pairs.filter(|&(known, partner)| contains(known) && !contains(partner));
    class_of(reached.map(|(_, partner)| (partner, partner)))
}

pub fn class_of(ranges: impl IntoIterator<Item = (char, char)>) -> ClassUnicode {
    ClassUnicode::new(ranges.into_iter().map(|(first, last)| ClassUnicodeRange::new(first, last)))
}

/// FNV-1a over the bounds of the ranges. A script and its extensions may have had the same characters
/// and grown apart since, so those are told apart by the `x` that only `scx` and its long name have.
pub fn fingerprint(written: &str, class: &ClassUnicode) -> u64 {
    let is_extensions =
        written.split_once(['=', ':']).is_some_and(|(name, _)| name.contains(['x', 'X']));
    let bounds = class.iter().flat_map(|range| [range.start(), range.end()]);
    bounds.fold(0xCBF2_9CE4_8422_2325 ^ u64::from(is_extensions) << 32, |hash, bound| {
        (hash ^ u64::from(bound)).wrapping_mul(0x100_0000_01B3)
    })
}

fn character(hexadecimal: &str) -> char {
    let code = u32::from_str_radix(hexadecimal, 16).ok();
    code.and_then(char::from_u32).expect("the table holds code points")
}
