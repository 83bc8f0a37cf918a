"""The display forms of Collie, for Python values."""

import math
import struct
from decimal import Decimal


def display(value: object) -> str:
    match value:
        case None:
            return "null"
        case bool():
            return "true" if value else "false"
        case float():
            return float_text(value, Decimal(repr(value)))
        case Decimal():
            return decimal_text(value)
        case list():
            return f"[{', '.join(map(display, value))}]"
        case tuple():
            return f"({', '.join(map(display, value))})"
        case dict():
            return "{" + ", ".join(f"{display(k)}: {display(v)}" for k, v in value.items()) + "}"
    return str(value)


def decimal_text(value: Decimal) -> str:
    if not value.is_finite():
        return "NaN" if value.is_nan() else "+Infinity" if value > 0 else "-Infinity"
    whole, _, fraction = f"{value if value else Decimal(0):f}".partition(".")
    return f"{whole}.{fraction.rstrip('0') or '0'}"


def float_text(value: float, digits: Decimal) -> str:
    if value == 0:
        return repr(value)
    if not math.isfinite(value) or -7 < digits.adjusted() < 21:
        return decimal_text(digits)
    mantissa, _, exponent = f"{digits:e}".partition("e")
    return f"{mantissa.rstrip('0').rstrip('.')}e{exponent}"


def to_single(value: float) -> float:
    """The nearest 32-bit float."""
    try:
        return float(struct.unpack("f", struct.pack("f", value))[0])
    except OverflowError:
        return math.copysign(math.inf, value)


def single_digits(value: float) -> Decimal:
    """The shortest digits that read back as this 32-bit float."""
    if not math.isfinite(value) or value == 0:
        return Decimal(value)
    for places in range(9):
        nearest = Decimal(f"{value:.{places}e}")
        # Above a power of two the gap is wider, so the next digits up may fit though these do not.
        away = nearest + Decimal(1).scaleb(nearest.adjusted() - places).copy_sign(nearest)
        for digits in (nearest, away):
            if to_single(float(digits)) == value:
                return digits
    raise AssertionError(f"{value} is no 32-bit float")
