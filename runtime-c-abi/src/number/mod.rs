//! Numbers of every kind: how they are stored, made and released.

pub mod arithmetic;
pub mod bits;
pub mod compact;
pub mod compare;
pub mod convert;
mod decimal;
pub mod display;
pub mod double;
mod integer;
mod limbs;
pub mod parse;
pub mod power;
mod rounding;
pub mod tens;
pub mod theory;

use core::ptr::NonNull;

use collie_abi::layout::{self, Value, index, tag};
use rug::Integer;

use crate::memory::object::{Object, new_header};
use crate::memory::{free, heap};
use crate::process::exit;
use integer::Exact;

/// An owned number of any kind.
#[repr(transparent)]
pub struct Number(Value);

/// What a number holds.
#[derive(Clone, Copy)]
enum View<'a> {
    Integer(Exact<'a>),
    Double(f64),
    /// `digits / 10^scale`.
    Decimal {
        digits: Exact<'a>,
        scale: u32,
    },
    /// A decimal that is an infinity or NaN.
    NonFinite(f64),
}

/// A `layout::Big`, as Rust works on it.
#[repr(C)]
struct Big {
    header: u64,
    digits: Integer,
    scale: u32,
    non_finite: f32,
}

const _: () = assert!(size_of::<Big>() == size_of::<layout::Big>());

/// 10 to this power is within the limit on integers.
const MAX_SCALE: u64 = 1_000_000_000;

/// # Safety
/// It is a big integer or decimal that nothing refers to.
pub unsafe fn destroy(object: Object) {
    // SAFETY: by the caller's promise.
    unsafe {
        limbs::release(object.pointer::<Big>().read().digits);
        heap::deallocate(object.pointer(), size_of::<Big>());
    }
}

impl Number {
    fn small(value: i64) -> Number {
        Number(Value { tag: tag::SMALL, bits: value as u64 })
    }

    fn double(value: f64) -> Number {
        Number(Value { tag: tag::DOUBLE, bits: value.to_bits() })
    }

    #[inline]
    fn integer(value: Integer) -> Number {
        match integer::to_small(&value) {
            Some(small) => Number::small(small),
            None => Number::big(tag::BIG, value, 0, 0.0),
        }
    }

    fn small_decimal(digits: i64, scale: u64) -> Number {
        let scale = u64::from(checked_scale(scale));
        Number(Value { tag: tag::SMALL_DECIMAL | scale << tag::SCALE_SHIFT, bits: digits as u64 })
    }

    fn decimal(digits: Integer, scale: u64) -> Number {
        match integer::to_small(&digits) {
            Some(small) => Number::small_decimal(small, scale),
            None => Number::big(tag::BIG_DECIMAL, digits, checked_scale(scale), 0.0),
        }
    }

    fn non_finite_decimal(value: f64) -> Number {
        Number::big(tag::BIG_DECIMAL, Integer::new(), 0, value as f32)
    }

    #[inline]
    fn big(tag: u64, digits: Integer, scale: u32, non_finite: f32) -> Number {
        let layout = if tag == tag::BIG { index::BIG_INTEGER } else { index::BIG_DECIMAL };
        let big = heap::allocate(size_of::<Big>()).cast();
        // SAFETY: the block is new, and of this size.
        unsafe { big.write(Big { header: new_header(layout), digits, scale, non_finite }) };
        Number(Value { tag, bits: big.as_ptr() as u64 })
    }

    #[inline(always)]
    fn view(&self) -> View<'_> {
        let Value { tag, bits } = self.0;
        if let Some(object) = self.object() {
            // SAFETY: this reference keeps the object alive, and only a sole owner changes it.
            let (digits, scale, non_finite) = unsafe {
                let big = object.pointer::<Big>().as_ptr();
                (Exact::Big(&(*big).digits), (*big).scale, (*big).non_finite)
            };
            return match tag {
                tag::BIG => View::Integer(digits),
                _ if non_finite != 0.0 => View::NonFinite(non_finite.into()),
                _ => View::Decimal { digits, scale },
            };
        }
        let digits = Exact::Small(bits as i64);
        match tag {
            tag::SMALL => View::Integer(digits),
            tag::DOUBLE => View::Double(f64::from_bits(bits)),
            _ => View::Decimal { digits, scale: (tag >> tag::SCALE_SHIFT) as u32 },
        }
    }

    /// The value of an argument that the table of functions declares as an integer.
    #[inline(always)]
    fn exact(&self) -> Exact<'_> {
        match self.view() {
            View::Integer(exact) => exact,
            _ => unreachable!("compiled code passes an integer"),
        }
    }

    /// The digits of a big number that nothing else refers to, not even the other operand.
    #[inline]
    fn sole_digits(&mut self, other: &Number) -> Option<&mut Integer> {
        let object = self.object().filter(|object| object.count() == 1 && self.0 != other.0)?;
        // SAFETY: this is the only reference, and it is borrowed mutably.
        Some(unsafe { &mut object.pointer::<Big>().as_mut().digits })
    }

    #[inline(always)]
    fn object(&self) -> Option<Object> {
        // SAFETY: the bits under an odd tag point to an object.
        (self.0.tag & 1 == 1)
            .then(|| unsafe { Object::new(NonNull::new_unchecked(self.0.bits as *mut Big)) })
    }
}

impl Clone for Number {
    fn clone(&self) -> Number {
        if let Some(object) = self.object() {
            object.retain();
        }
        Number(self.0)
    }
}

impl Drop for Number {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(object) = self.object() {
            free::release_leaf(object);
        }
    }
}

fn checked_scale(scale: u64) -> u32 {
    if scale > MAX_SCALE {
        exit::too_large("a decimal has at most 1000000000 places");
    }
    scale as u32
}
