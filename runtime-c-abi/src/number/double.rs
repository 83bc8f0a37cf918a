//! The operations on doubles that are not single instructions.

#[unsafe(no_mangle)]
pub extern "C" fn collie_double_floor_divide(left: f64, right: f64) -> f64 {
    if right == 0.0 || left.is_infinite() {
        return left / right;
    }
    // Taking the remainder off first keeps the two results consistent, as in Python.
    let truncated = libm::fmod(left, right);
    let borrow = if has_wrong_sign(truncated, right) { 1.0 } else { 0.0 };
    let quotient = (left - truncated) / right - borrow;
    if quotient == 0.0 {
        return 0.0f64.copysign(left / right);
    }
    let floor = libm::floor(quotient);
    if quotient - floor > 0.5 { floor + 1.0 } else { floor }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_double_remainder(left: f64, right: f64) -> f64 {
    let truncated = libm::fmod(left, right);
    if has_wrong_sign(truncated, right) { truncated + right } else { truncated.copysign(right) }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_double_power(base: f64, exponent: f64) -> f64 {
    unsafe extern "C" {
        safe fn pow(base: f64, exponent: f64) -> f64;
    }
    // The optimiser turns a square into a product, and `pow` is not always correctly rounded.
    if exponent == 2.0 { base * base } else { pow(base, exponent) }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_cbrt(number: f64) -> f64 {
    // Unlike the C library's, this one is correctly rounded.
    libm::cbrt(number)
}

/// Exports functions of the C library, which are both faster and nearer than the `libm` crate's.
macro_rules! from_c_library {
    ($($name:ident = $function:ident($($parameter:ident),*);)*) => {$(
        #[unsafe(no_mangle)]
        pub extern "C" fn $name($($parameter: f64),*) -> f64 {
            unsafe extern "C" {
                safe fn $function($($parameter: f64),*) -> f64;
            }
            $function($($parameter),*)
        }
    )*};
}

from_c_library! {
    collie_exp = exp(number);
    collie_log = log(number);
    collie_log2 = log2(number);
    collie_log10 = log10(number);
    collie_sin = sin(number);
    collie_cos = cos(number);
    collie_tan = tan(number);
    collie_asin = asin(number);
    collie_acos = acos(number);
    collie_atan = atan(number);
    collie_sinh = sinh(number);
    collie_cosh = cosh(number);
    collie_tanh = tanh(number);
    collie_atan2 = atan2(y, x);
    collie_hypot = hypot(x, y);
}

fn has_wrong_sign(remainder: f64, divisor: f64) -> bool {
    remainder != 0.0 && (remainder < 0.0) != (divisor < 0.0)
}
