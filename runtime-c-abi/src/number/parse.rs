//! Reads numbers whose syntax the library has checked.

use rug::Integer;

use super::{Number, integer};
use crate::Borrowed;
use crate::text::Text;

#[unsafe(no_mangle)]
pub extern "C" fn collie_integer_literal(digits: Borrowed<Text>) -> Number {
    collie_parse_integer(digits, 16)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_parse_integer(digits: Borrowed<Text>, radix: i64) -> Number {
    let digits = ascii(&digits);
    if let Ok(small) = i64::from_str_radix(digits, radix as u32) {
        return Number::small(small);
    }
    integer::check_bits((digits.len() as f64 * libm::log2(radix as f64)) as u64);
    let mut value = Integer::new();
    let terminated = [digits.as_bytes(), b"\0"].concat();
    // SAFETY: the integer is valid, and the digits are a C string.
    unsafe {
        gmp_mpfr_sys::gmp::mpz_set_str(value.as_raw_mut(), terminated.as_ptr().cast(), radix as i32)
    };
    Number::integer(value)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_parse_double(digits: Borrowed<Text>) -> f64 {
    ascii(&digits).parse().unwrap_or(f64::NAN)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_parse_float(digits: Borrowed<Text>) -> f32 {
    ascii(&digits).parse().unwrap_or(f32::NAN)
}

fn ascii(text: &Text) -> &str {
    // SAFETY: ASCII is UTF-8.
    unsafe { str::from_utf8_unchecked(text.as_ascii().unwrap_or_default()) }
}
