"""The operators and conversions on numbers, in terms of `int`, `float`, `Decimal` and `Fraction`."""

import decimal
import math
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .cases import Thrown, Unspecified
from .display import to_single
from .numeric_types import DECIMAL, DOUBLE, FLOAT, INTEGER, NUMBER, NumericType, Value

Operation = Callable[[Any, Any], Any]

ARITHMETIC: dict[str, Operation] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "~/": operator.floordiv,
    "%": operator.mod,
    "**": operator.pow,
}
BITWISE: dict[str, Operation] = {
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "&^": lambda left, right: left & ~right,
}
COMPARISONS: dict[str, Operation] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
# Wide enough that no sum or product of sampled values is rounded.
EXACT = decimal.Context(prec=20_000, traps=[])


def arithmetic_type(symbol: str, left: NumericType, right: NumericType) -> NumericType | None:
    """`None` if the two do not combine."""
    if left.is_float or right.is_float:
        return None if DECIMAL in (left, right) else FLOAT if left == right == FLOAT else DOUBLE
    if DECIMAL in (left, right):
        return DECIMAL
    if NUMBER in (left, right) or symbol == "/":
        return NUMBER
    return wider(left, right) if left.family == right.family == "machine" else INTEGER


def wider(left: NumericType, right: NumericType) -> NumericType | None:
    return left if left.holds(right) else right if right.holds(left) else None


def arithmetic(symbol: str, result: NumericType, left: Value, right: Value) -> Value:
    if result == DECIMAL or (result == NUMBER and Decimal in (type(left), type(right))):
        if repr(right) == "-0.0":
            raise Unspecified
        return to_decimal(decimal_arithmetic(symbol, to_decimal(left), to_decimal(right)))
    if isinstance(left, int) and isinstance(right, int):
        return integer_arithmetic(symbol, result, left, right)
    value = double_arithmetic(symbol, to_double(left), to_double(right))
    if result == FLOAT and symbol == "~/" and abs(value) > 2**22:
        raise Unspecified
    return to_single(value) if result == FLOAT else value


def bitwise(symbol: str, result: NumericType, left: Value, right: Value) -> Value:
    return result.wrap(BITWISE[symbol](whole(left), whole(right)))


def shift(symbol: str, result: NumericType, value: Value, count: Value) -> Value:
    bits = whole(value) % 2**result.width if symbol == ">>>" else whole(value)
    if whole(count) < 0:
        raise Thrown("ArithmeticException")
    return result.wrap(bits << whole(count) if symbol == "<<" else bits >> whole(count))


def compare(symbol: str, left: Value, right: Value) -> bool:
    if Decimal in (type(left), type(right)):
        left, right = to_decimal(left), to_decimal(right)
    return bool(COMPARISONS[symbol](left, right))


def convert(target: NumericType, value: Value) -> Value:
    if target == NUMBER:
        return value
    if target == DECIMAL:
        return to_decimal(value)
    if target.is_float:
        rounded = to_double(value) if target == DOUBLE else nearest_single(value)
        if is_finite(value) and not math.isfinite(rounded):
            raise Thrown("OverflowException")
        return rounded
    if not is_finite(value) or not target.low <= int(value) <= target.high:
        raise Thrown("OverflowException")
    return int(value)


def is_finite(value: Value) -> bool:
    return Decimal(value).is_finite()


def whole(value: Value) -> int:
    if not isinstance(value, int):
        raise Unspecified
    return value


def to_decimal(value: Value) -> Decimal:
    is_fractional_double = isinstance(value, float) and not value.is_integer()
    return (Decimal(repr(value)) if is_fractional_double else Decimal(value)) or Decimal(0)


def to_double(value: Value | Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def nearest_single(value: Value) -> float:
    """Rounds once: a double that falls on a tie first steps toward the true value."""
    double = to_double(value)
    if math.isfinite(double) and Fraction(double) != Fraction(value):
        toward = math.inf if Fraction(value) > Fraction(double) else -math.inf
        if math.frexp(double)[0] * 2**25 % 1 == 0:
            double = math.nextafter(double, toward)
    return to_single(double)


def integer_arithmetic(symbol: str, result: NumericType, left: int, right: int) -> Value:
    if right == 0 and symbol in ("/", "~/", "%"):
        if result != NUMBER:
            raise Thrown("ArithmeticException")
        return double_arithmetic(symbol, to_double(left), 0.0)
    if symbol == "/":
        return left // right if left % right == 0 else to_double(Fraction(left, right))
    if symbol == "**" and right < 0:
        if result != NUMBER:
            raise Thrown("ArithmeticException")
        return double_arithmetic(symbol, to_double(left), float(right))
    return result.wrap(ARITHMETIC[symbol](left, right))


def double_arithmetic(symbol: str, left: float, right: float) -> float:
    if right == 0 and symbol in ("/", "~/", "%"):
        return math.nan if symbol == "%" else left * math.copysign(math.inf, right)
    if symbol == "**":
        return exact_power(left, right)
    if symbol == "~/" and not abs(left / right) < 2**51:
        # Here Python's floored quotient is not always the nearest double.
        raise Unspecified
    return float(ARITHMETIC[symbol](left, right))


def exact_power(base: float, exponent: float) -> float:
    """Only the powers that need no rounding are the same in every mathematics library."""
    if base == 0 or not math.isfinite(base) or not exponent.is_integer():
        raise Unspecified
    power = Fraction(base) ** int(exponent)
    if to_double(power) != power:
        raise Unspecified
    return float(power)


def decimal_arithmetic(symbol: str, left: Decimal, right: Decimal) -> Decimal:
    if symbol == "**":
        if not left.is_finite() or right < 0 or right != int(right):
            raise Unspecified
        return left**right if right else Decimal(1)
    if symbol in ("+", "-", "*"):
        return Decimal(ARITHMETIC[symbol](left, right))
    if right == 0:
        return Decimal("NaN") if symbol == "%" else left / Decimal(0)
    if not (left.is_finite() and right.is_finite()):
        if symbol != "/":
            raise Unspecified
        return left / right
    quotient = Fraction(left) / Fraction(right)
    if symbol == "/":
        terminates = pow(10, quotient.denominator.bit_length(), quotient.denominator) == 0
        precision = EXACT.prec if terminates else max(34, len(str(int(abs(quotient)))))
        return decimal.Context(prec=precision).divide(left, right)
    floored = Decimal(math.floor(quotient))
    return floored if symbol == "~/" else left - floored * right
