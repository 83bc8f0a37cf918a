//! The display forms of numbers.

use alloc::vec::Vec;

use gmp_mpfr_sys::gmp;

use super::integer::Exact;
use super::{Number, View};
use crate::Borrowed;
use crate::text::Text;

/// Floats whose first digit has a place value of 10 to one of these powers show no exponent.
const PLAIN_EXPONENTS: core::ops::Range<i32> = -6..21;

#[unsafe(no_mangle)]
pub extern "C" fn collie_number_text(number: Borrowed<Number>) -> Text {
    match number.view() {
        View::Integer(integer) => integer_text(integer, 10),
        View::Double(value) | View::NonFinite(value) => float_text(value),
        View::Decimal { digits, scale } => decimal_text(digits, scale as usize),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_small_text(number: i64) -> Text {
    Text::from_latin1(itoa::Buffer::new().format(number).as_bytes())
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_append_small(mut left: Text, number: i64) -> Text {
    left.append_latin1(itoa::Buffer::new().format(number).as_bytes());
    left
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_double_text(bits: u64) -> Text {
    float_text(f64::from_bits(bits))
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_append_double(mut left: Text, bits: u64) -> Text {
    left.append(&collie_double_text(bits));
    left
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_float_text(number: f32) -> Text {
    float_text(number)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_integer_text(number: Borrowed<Number>, radix: i64) -> Text {
    integer_text(number.exact(), radix as i32)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_append_number(mut left: Text, number: Borrowed<Number>) -> Text {
    match number.view() {
        View::Integer(Exact::Small(small)) => {
            left.append_latin1(itoa::Buffer::new().format(small).as_bytes());
        }
        _ => left.append(&collie_number_text(number)),
    }
    left
}

/// The text of a machine number, on the stack.
#[derive(Default)]
pub struct Digits {
    bytes: [u8; 32],
    length: usize,
}

impl Digits {
    #[inline]
    pub fn of_integer(value: i64) -> Digits {
        let mut digits = Digits::default();
        digits.push(itoa::Buffer::new().format(value).as_bytes());
        digits
    }

    fn of_float(value: f64, shortest: impl FnOnce() -> Shortest) -> Digits {
        let mut text = Digits::default();
        if value.is_nan() {
            text.push(b"NaN");
            return text;
        }
        if value.is_sign_negative() {
            text.push(b"-");
        }
        if value.is_infinite() {
            text.push(if value > 0.0 { b"+Infinity" } else { b"Infinity" });
            return text;
        }
        let Shortest { digits, exponent } = shortest();
        let digits = Digits::of_integer(digits);
        let leading_exponent = exponent + digits.len() as i32 - 1;
        if PLAIN_EXPONENTS.contains(&leading_exponent) {
            write_plainly(&digits, exponent as isize, &mut |bytes| text.push(bytes));
            return text;
        }
        let (first, rest) = digits.split_at(1);
        let point: &[u8] = if rest.is_empty() { b"" } else { b"." };
        let marker: &[u8] = if leading_exponent < 0 { b"e" } else { b"e+" };
        for part in [first, point, rest, marker, &Digits::of_integer(leading_exponent.into())] {
            text.push(part);
        }
        text
    }

    #[inline]
    fn push(&mut self, bytes: &[u8]) {
        self.bytes[self.length..][..bytes.len()].copy_from_slice(bytes);
        self.length += bytes.len();
    }
}

impl core::ops::Deref for Digits {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

/// The magnitude of a finite float as `digits * 10^exponent`, with the fewest digits that read
/// back the same.
pub(super) struct Shortest {
    pub digits: i64,
    pub exponent: i32,
}

impl Shortest {
    pub fn of(value: impl zmij::Float) -> Shortest {
        let mut buffer = zmij::Buffer::new();
        let mut parts = buffer.format_finite(value).as_bytes().split(|&byte| byte == b'e');
        let (mantissa, written) =
            (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
        let value_of = |text: &[u8]| {
            let digits = text.iter().filter(|byte| byte.is_ascii_digit());
            digits.fold(0, |value, digit| value * 10 + i64::from(digit - b'0'))
        };
        let places = mantissa.iter().rev().position(|&byte| byte == b'.').unwrap_or(0);
        let sign = if written.starts_with(b"-") { -1 } else { 1 };
        let mut exponent = sign * value_of(written) as i32 - places as i32;
        let mut digits = value_of(mantissa);
        while digits != 0 && digits % 10 == 0 {
            digits /= 10;
            exponent += 1;
        }
        Shortest { digits, exponent }
    }
}

fn float_text(value: impl zmij::Float + Into<f64> + Copy) -> Text {
    // In this range, the crate's own form is the display form.
    if (1e-4..1e12).contains(&value.into().abs()) {
        return Text::from_latin1(zmij::Buffer::new().format_finite(value).as_bytes());
    }
    Text::from_latin1(&Digits::of_float(value.into(), || Shortest::of(value)))
}

fn integer_text(integer: Exact, radix: i32) -> Text {
    if let (Exact::Small(small), 10) = (integer, radix) {
        return Text::from_latin1(itoa::Buffer::new().format(small).as_bytes());
    }
    // SAFETY: GMP writes at most its estimate of the digits, a sign and a NUL.
    integer.with(|integer| unsafe {
        Text::written_by(gmp::mpz_sizeinbase(integer.as_raw(), radix) + 2, |target| {
            libc::strlen(gmp::mpz_get_str(target.cast(), radix, integer.as_raw()))
        })
    })
}

fn decimal_text(digits: Exact, scale: usize) -> Text {
    let signed = integer_text(digits, 10);
    let (sign, digits) = signed.bytes().split_at(usize::from(digits.sign().is_lt()));
    let mut text = Vec::with_capacity(signed.length().max(scale) + 3);
    text.extend_from_slice(sign);
    write_plainly(digits, -(scale as isize), &mut |bytes| text.extend_from_slice(bytes));
    Text::from_latin1(&text)
}

/// Writes `digits * 10^exponent` with a point, and no more zeros after it than one.
fn write_plainly(digits: &[u8], exponent: isize, write: &mut dyn FnMut(&[u8])) {
    let places = (-exponent).max(0) as usize;
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
    write(if whole.is_empty() { b"0" } else { whole });
    (0..exponent).for_each(|_| write(b"0"));
    write(b".");
    let Some(last) = fraction.iter().rposition(|&digit| digit != b'0') else { return write(b"0") };
    (fraction.len()..places).for_each(|_| write(b"0"));
    write(&fraction[..=last]);
}
