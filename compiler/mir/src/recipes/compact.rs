//! Decodes a number that a list keeps in one word, as [`collie_abi::layout::compact`] lays down.
//! Each takes the word as an `I64`.

use collie_abi::layout::compact::{FIRST, INTEGER, PAYLOAD, PREFIX_BITS};

use super::IntegerCode;
use crate::ir::Condition::{GreaterOrEqual, Less};
use crate::ir::IntOperation::{And, Or, ShiftLeft, ShiftRight, Subtract};
use crate::ir::Signedness::{Signed, Unsigned};

/// Whether the word is an element of the list's usual kind, as it stands.
pub fn is_plain<C: IntegerCode>(code: &mut C, word: C::Word) -> C::Word {
    let first = code.constant_like(word, FIRST as i64);
    code.test(Less, Signed, word, first)
}

/// Whether its [`payload`] is a counted pointer.
pub fn is_pointer<C: IntegerCode>(code: &mut C, word: C::Word) -> C::Word {
    let offset = code.operate_with(Subtract, word, FIRST as i64);
    let limit = code.constant_like(word, (INTEGER - FIRST) as i64);
    code.test(Less, Unsigned, offset, limit)
}

/// Whether, among doubles, it holds a [`short_integer`].
pub fn is_short_integer<C: IntegerCode>(code: &mut C, word: C::Word) -> C::Word {
    let least = code.constant_like(word, INTEGER as i64);
    code.test(GreaterOrEqual, Signed, word, least)
}

pub fn payload<C: IntegerCode>(code: &mut C, word: C::Word) -> C::Word {
    code.operate_with(And, word, PAYLOAD as i64)
}

/// The payload, read as signed.
pub fn short_integer<C: IntegerCode>(code: &mut C, word: C::Word) -> C::Word {
    let raised = code.operate_with(ShiftLeft, word, PREFIX_BITS.into());
    code.operate_with(ShiftRight(Signed), raised, PREFIX_BITS.into())
}

/// The word for an integer among doubles. It has to be its own [`short_integer`].
pub fn of_short_integer<C: IntegerCode>(code: &mut C, integer: C::Word) -> C::Word {
    let payload = payload(code, integer);
    code.operate_with(Or, payload, INTEGER as i64)
}
