//! The elementary functions, which give the same bits on every CPU and with every C library.
//!
//! A C library's do not: they use fused multiply-add where the CPU has it. These use only operations that
//! IEEE 754 defines exactly, and Rust never fuses them. The compiler calls them by names that LLVM does
//! not know, so it cannot fold them with the C library of the machine that compiles.
//!
//! The `libm` crate is as portable, but its `exp`, `pow` and others round the wrong way for up to one
//! argument in ten, so that `exp(1)` is not `E`. Those are therefore worked out here to some 60 bits, and
//! rounded once.

mod circular;
mod exponential;
mod pair;
#[cfg(test)]
mod tests;

pub use exponential::pow;

macro_rules! export {
    ($($name:ident($($parameter:ident),*) = $function:path;)*) => {$(
        #[unsafe(no_mangle)]
        pub extern "C" fn $name($($parameter: f64),*) -> f64 {
            $function($($parameter),*)
        }
    )*};
}

export! {
    collie_exp(number) = exponential::exp;
    collie_log(number) = exponential::log;
    collie_log2(number) = exponential::log2;
    collie_log10(number) = exponential::log10;
    collie_sin(number) = circular::sin;
    collie_cos(number) = circular::cos;
    collie_tan(number) = circular::tan;
    collie_asin(number) = circular::asin;
    collie_acos(number) = circular::acos;
    collie_atan(number) = circular::atan;
    collie_atan2(y, x) = circular::atan2;
    collie_hypot(x, y) = circular::hypot;
    collie_cbrt(number) = libm::cbrt;
    collie_sinh(number) = libm::sinh;
    collie_cosh(number) = libm::cosh;
    collie_tanh(number) = libm::tanh;
}

/// Adding it to a double below 2⁵¹ rounds that to an integer, which is then in the low bits of the sum.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// The nearest integer, as a double and as an integer. It must fit 32 bits.
#[inline(always)]
fn nearest(number: f64) -> (f64, i32) {
    let sum = number + ROUNDER;
    (sum - ROUNDER, sum.to_bits() as i32)
}

/// The exponent is that of a normal double.
#[inline(always)]
const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}
