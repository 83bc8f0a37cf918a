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
    // The optimiser turns a square into a product, and `pow` is not always correctly rounded.
    if exponent == 2.0 { base * base } else { crate::math::pow(base, exponent) }
}

fn has_wrong_sign(remainder: f64, divisor: f64) -> bool {
    remainder != 0.0 && (remainder < 0.0) != (divisor < 0.0)
}
