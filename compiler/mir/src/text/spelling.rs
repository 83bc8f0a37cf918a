//! How types, constants and the operations that name nothing are written, in both directions.

use std::fmt::{self, Write};
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::ir::Signedness::{Signed, Unsigned};
use crate::ir::*;

/// Each character with the letter that stands for it after a backslash.
pub const ESCAPES: [(char, char); 5] =
    [('"', '"'), ('\\', '\\'), ('\n', 'n'), ('\r', 'r'), ('\t', 't')];

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Tagged(kinds) => write!(out, "<{kinds:?}>"),
            other => out.write_str(&word(other)),
        }
    }
}

/// Spells `FloatCompare(LessOrEqual)` as `float_compare.less_or_equal`.
pub fn word(item: impl fmt::Debug) -> String {
    let mut word = String::new();
    for character in format!("{item:?}").chars() {
        match character {
            '(' | ',' => word.push('.'),
            ')' | ' ' => {}
            _ if character.is_uppercase() && word.ends_with(char::is_alphanumeric) => {
                word.extend(['_', character.to_ascii_lowercase()]);
            }
            _ => word.push(character.to_ascii_lowercase()),
        }
    }
    word
}

/// The one of these that [`word`] spells so.
pub fn one_of<T: fmt::Debug>(choices: impl IntoIterator<Item = T>, spelt: &str) -> Option<T> {
    choices.into_iter().find(|choice| word(choice) == spelt)
}

pub fn machine_type(spelt: &str) -> Option<Type> {
    use Type::*;
    one_of([I64, Reference, Bool, F64, I32, I8, I16, F32, Pointer], spelt)
}

pub fn kind(spelt: &str) -> Option<Kind> {
    use Kind::*;
    match spelt.strip_prefix("scalar.") {
        Some(index) => index.parse().ok().map(Scalar),
        None => one_of([Small, Double, Reference, Big, Decimal, Null], spelt),
    }
}

pub fn kinds(spelt: &str) -> Option<Kinds> {
    let sets = [Kinds::NUMBER, Kinds::INTEGER, Kinds::ANY, Kinds::NONE];
    one_of(sets.into_iter().chain(Kinds::ANY.iter()), spelt)
}

pub fn quoted(code_points: impl Iterator<Item = u32>) -> String {
    let mut text = String::from('"');
    for code_point in code_points {
        let character = char::from_u32(code_point);
        match (ESCAPES.iter().find(|(meant, _)| Some(*meant) == character), character) {
            (Some(&(_, letter)), _) => text.extend(['\\', letter]),
            (None, Some(character)) if !character.is_control() => text.push(character),
            _ => _ = write!(text, "\\u{{{code_point:x}}}"),
        }
    }
    text + "\""
}

/// The shortest digits that give these bits back. A NaN keeps its sign and payload.
pub fn float(bits: u64) -> String {
    match f64::from_bits(bits) {
        value if value.is_nan() && bits != f64::NAN.to_bits() => format!("NaN.{bits:x}"),
        value => format!("{value:?}"),
    }
}

/// A constant that is written as one word.
pub fn constant(spelt: &str) -> Option<Constant> {
    if let Some(bits) = spelt.strip_prefix("NaN.") {
        return u64::from_str_radix(bits, 16).ok().map(Constant::Float);
    }
    match spelt {
        "null" => Some(Constant::Null),
        "vacant" => Some(Constant::Vacant),
        "true" | "false" => Some(Constant::Int((spelt == "true").into())),
        _ if spelt.bytes().all(|byte| byte == b'-' || byte.is_ascii_digit()) => {
            spelt.parse().ok().map(Constant::Int)
        }
        _ => spelt.parse().ok().map(|value: f64| Constant::Float(value.to_bits())),
    }
}

/// The word for an operation that names nothing of its module.
pub fn mnemonic(operation: Operation) -> String {
    match operation {
        Operation::Int(operation) => word(operation),
        Operation::IntCompare(condition, Signed) => word(condition),
        Operation::IntCompare(condition, Unsigned) => word(condition) + ".unsigned",
        Operation::Release(Cycles::Impossible) => "release".into(),
        Operation::Release(Cycles::Possible) => "release.cyclic".into(),
        other => word(other),
    }
}

/// The inverse of [`mnemonic`], but for the operations that name a kind.
pub fn plain_operation(spelt: &str) -> Option<Operation> {
    static BY_MNEMONIC: LazyLock<FxHashMap<String, Operation>> =
        LazyLock::new(|| plain_operations().into_iter().map(|it| (mnemonic(it), it)).collect());
    BY_MNEMONIC.get(spelt).copied()
}

fn plain_operations() -> Vec<Operation> {
    use {Condition as C, FloatOperation as F, IntOperation as I, NumberOperation as N};
    use {FloatUnary as U, Operation as O};
    let mut all = vec![O::Select, O::Refine, O::Indifferent, O::ScalarIndex, O::Negate];
    all.extend([O::ToDouble, O::TextLength, O::TextAt, O::Retain, O::KeepAlive]);
    all.extend([Cycles::Impossible, Cycles::Possible].map(O::Release));
    all.extend([I::Add, I::Subtract, I::Multiply].map(O::Overflowing));
    all.extend([I::Add, I::Subtract, I::Multiply, I::MultiplyHigh].map(O::Int));
    all.extend([I::ExactAdd, I::ExactSubtract, I::ExactMultiply].map(O::Int));
    all.extend([I::CountUp, I::CountDown, I::And, I::Or, I::Xor, I::ShiftLeft].map(O::Int));
    all.extend([F::Add, F::Subtract, F::Multiply, F::Divide].map(O::Float));
    all.extend([U::Negate, U::Absolute, U::SquareRoot, U::Truncate].map(O::FloatUnary));
    all.extend([N::Add, N::Subtract, N::Multiply, N::Divide, N::FloorDivide].map(O::Number));
    all.extend([N::Remainder, N::Power, N::And, N::Or, N::Xor].map(O::Number));
    all.extend([N::ShiftLeft, N::ShiftRight].map(O::Number));
    all.extend([Cast::Truncate, Cast::WholePart, Cast::Float, Cast::Bits].map(O::Cast));
    for sign in [Signed, Unsigned] {
        all.extend([I::Divide, I::Remainder, I::ShiftRight].map(|make| O::Int(make(sign))));
        let casts = [Cast::Extend, Cast::IntToFloat, Cast::FloatToInt];
        all.extend(casts.map(|make| O::Cast(make(sign))));
    }
    for test in [C::Equal, C::NotEqual, C::Less, C::LessOrEqual, C::Greater, C::GreaterOrEqual] {
        all.extend([Signed, Unsigned].map(|sign| O::IntCompare(test, sign)));
        all.extend([O::FloatCompare(test), O::NumberCompare(test)]);
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_operations_are_spelt_alike() {
        for operation in plain_operations() {
            assert_eq!(plain_operation(&mnemonic(operation)), Some(operation));
            assert_eq!(constant(&mnemonic(operation)), None);
        }
    }

    #[test]
    fn a_float_keeps_its_bits() {
        let values = [0.0, -0.0, 0.1, 1e-7, 1e300, 5e-324, f64::NEG_INFINITY, f64::NAN, -f64::NAN];
        for bits in values.map(f64::to_bits).into_iter().chain([0x7FF0_0000_0000_0001]) {
            assert_eq!(constant(&float(bits)), Some(Constant::Float(bits)));
        }
    }
}
