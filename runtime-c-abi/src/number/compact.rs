//! The rare cases of numbers that a list keeps in one word, as `collie_abi::layout::compact` lays down.

use core::cell::Cell;
use core::mem::ManuallyDrop;

use collie_abi::layout::{Value, compact, tag};
use rug::Integer;

use super::Number;
use super::bits::collie_low_bits;
use crate::Borrowed;
use crate::state::PerThread;

/// Until some word points to an object, a list is freed without a look at its words.
pub static HAS_POINTERS: PerThread<Cell<bool>> = PerThread::new(Cell::new(false));

#[unsafe(no_mangle)]
pub extern "C" fn collie_compress(number: Number, holds_doubles: bool) -> u64 {
    let Value { tag, bits } = ManuallyDrop::new(number).0;
    let is_plain = (bits as i64) < compact::FIRST as i64;
    let is_short = (bits as i64) << compact::PREFIX_BITS >> compact::PREFIX_BITS == bits as i64;
    let boxed = || Number::integer(Integer::from(u128::from(bits) | 1 << 64));
    let (prefix, pointer) = match tag {
        tag::SMALL if holds_doubles && is_short => {
            return compact::INTEGER | bits & compact::PAYLOAD;
        }
        tag::SMALL
            if !holds_doubles && (is_plain || bits & !compact::PAYLOAD == compact::INTEGER) =>
        {
            return bits;
        }
        tag::DOUBLE if holds_doubles => return if is_plain { bits } else { compact::LAST_NAN },
        tag::SMALL => (compact::BOXED_SMALL, ManuallyDrop::new(boxed()).0.bits),
        tag::DOUBLE => (compact::BOXED_DOUBLE, ManuallyDrop::new(boxed()).0.bits),
        _ => (compact::BIG, bits),
    };
    HAS_POINTERS.set(true);
    prefix | pointer
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_expand(word: u64, holds_doubles: bool) -> Number {
    let big = || -> Borrowed<Number> {
        ManuallyDrop::new(Number(Value { tag: tag::BIG, bits: word & compact::PAYLOAD }))
    };
    match word & !compact::PAYLOAD {
        compact::BIG => Number::clone(&big()),
        compact::BOXED_SMALL => Number::small(collie_low_bits(big()) as i64),
        compact::BOXED_DOUBLE => Number::double(f64::from_bits(collie_low_bits(big()))),
        _ if !holds_doubles => Number::small(word as i64),
        compact::INTEGER => {
            Number::small((word as i64) << compact::PREFIX_BITS >> compact::PREFIX_BITS)
        }
        _ => Number::double(f64::from_bits(word)),
    }
}
