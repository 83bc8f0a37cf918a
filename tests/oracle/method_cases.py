"""The methods of numbers: classes, rounding, number theory and format specs."""

import decimal
import math
from collections.abc import Callable, Iterator
from decimal import Decimal
from random import Random

from .arithmetic import convert, is_finite
from .cases import Case, Thrown, Unspecified
from .display import display
from .numeric_types import DECIMAL, DOUBLE, FLOAT, INTEGER, MACHINE, NUMBER, NumericType, Value
from .operator_cases import Builder

ROUNDINGS = {
    "Down": decimal.ROUND_DOWN,
    "Up": decimal.ROUND_UP,
    "Floor": decimal.ROUND_FLOOR,
    "Ceiling": decimal.ROUND_CEILING,
    "HalfUp": decimal.ROUND_HALF_UP,
    "HalfEven": decimal.ROUND_HALF_EVEN,
}
PLACES = [-20, -2, -1, 0, 1, 2, 2, 3, 9, 17, 18, 19, 40]


def method_cases(random: Random) -> Iterator[Case]:
    def case(types: list[NumericType], shown: str, answers: Callable[..., list[object]]) -> Case:
        """The variable after the last type is a number of places."""
        builder = Builder(random)
        for kind in types:
            builder.variable(kind)
        if f"v{len(types)}" in shown:
            builder.small_variable(NUMBER, PLACES)
        return builder.case(f"print({shown});", lambda *row: " ".join(map(display, answers(*row))))

    for kind in [NUMBER, DECIMAL, DOUBLE, FLOAT, INTEGER, random.choice(MACHINE)]:
        for shown, answers in methods_of(kind):
            yield case([kind], shown, answers)
    for name, mode in ROUNDINGS.items():
        yield case([DECIMAL, DECIMAL], f"v0.divide(v1, v2, Rounding.{name})", quotient(mode))
    yield case([DECIMAL], "v0.sqrt(v1)", square_root)
    yield case([INTEGER] * 2, "v0.gcd(v1), v0.lcm(v1)", lambda *n: [math.gcd(*n), math.lcm(*n)])
    yield case([INTEGER] * 3, "v0.modPow(v1, v2)", modular_power)
    yield case(
        [INTEGER],
        "v0.abs().isqrt(), v0.bitLength(), v0.popCount(), v0.toString(2), v0.toString(16)",
        lambda n: [math.isqrt(abs(n)), n.bit_length(), n.bit_count(), f"{n:b}", f"{n:x}"],
    )
    for spec in random.sample(["d", "+d", "08d", "<12d", "*^13d", ",d", "#x", "020X", "#o"], 4):
        yield case([INTEGER], f'@"[{{v0:{spec}}}]"', formatted_integer(spec))
    for spec in random.sample([".0f", ".2f", "+.1f", "012.3f", ",.2f", "<9.1f", ".1%"], 4):
        yield case([NUMBER], f'@"[{{v0:{spec}}}]"', formatted_digits(spec))


def methods_of(kind: NumericType) -> list[tuple[str, Callable[..., list[object]]]]:
    def classes(x: Value) -> list[object]:
        is_whole = is_finite(x) and x == int(x)
        is_big = is_whole and not -(2**63) <= x < 2**63
        is_nan = Decimal(x).is_nan()
        return [is_whole, is_finite(x) and not is_whole, is_big, is_nan, is_finite(x), x > 0, x < 0]

    def integers(x: Value) -> list[object]:
        if not is_finite(x):
            raise Thrown("OverflowException")
        nearest = int(rounded(Decimal(x), 0, decimal.ROUND_HALF_UP))
        return [nearest, math.floor(x), math.ceil(x), int(x), int(x), (x > 0) - (x < 0)]

    def alike(x: Value, digits: Decimal) -> str:
        held = {int: INTEGER, float: DOUBLE, Decimal: DECIMAL}[type(x)]
        return kind.show(convert(held if kind == NUMBER else kind, digits))

    def to_places(x: Value, places: int) -> list[object]:
        modes = [ROUNDINGS[name] for name in ("HalfUp", "Floor", "Ceiling", "Down")]
        if not is_finite(x):
            return [x] * len(modes)
        return [alike(x, rounded(kind.digits(x), places, mode)) for mode in modes]

    def fixed(x: Value, places: int) -> list[object]:
        if places < 0:
            raise Thrown("IndexException")
        return [written(kind.digits(x), f".{places}f") if is_finite(x) else x]

    def parts(x: Value) -> list[object]:
        if not is_finite(x):
            raise Unspecified
        magnitude = -x if x < 0 else x + 0
        magnitude = kind.wrap(magnitude) if isinstance(magnitude, int) else magnitude
        return [kind.show(magnitude), alike(x, kind.digits(x) % 1 or Decimal(0))]

    def calls(names: str, arguments: str = "") -> str:
        return ", ".join(f"v0.{name}({arguments})" for name in names.split())

    return [
        (calls("isInteger isDecimal isBigInteger isNaN isFinite isPositive isNegative"), classes),
        (calls("round floor ceil truncate integerPart sign"), integers),
        (calls("round floor ceil truncate", "v1"), to_places),
        (calls("toFixed", "v1"), fixed),
        (calls("abs decimalPart"), parts),
    ]


def rounded(value: Decimal, places: int, mode: str) -> Decimal:
    return value.quantize(Decimal(1).scaleb(-places), mode)


def written(digits: Decimal, spec: str) -> str:
    with decimal.localcontext(rounding=decimal.ROUND_HALF_UP):
        return format(digits, spec)


def quotient(mode: str) -> Callable[[Decimal, Decimal, int], list[object]]:
    def answers(dividend: Decimal, divisor: Decimal, places: int) -> list[object]:
        exact = dividend / divisor
        return [rounded(exact, places, mode) if exact.is_finite() else exact]

    return answers


def square_root(value: Decimal, places: int) -> list[object]:
    root = value.sqrt(decimal.Context(prec=1000, traps=[]))
    return [rounded(root, places, decimal.ROUND_HALF_EVEN) if root.is_finite() else root]


def modular_power(base: int, exponent: int, modulus: int) -> list[object]:
    if modulus <= 0 or (exponent < 0 and math.gcd(base, modulus) != 1):
        raise Thrown("ArithmeticException")
    return [pow(base, exponent, modulus)]


def formatted_integer(spec: str) -> Callable[[int], list[object]]:
    return lambda value: [f"[{value:{spec}}]"]


def formatted_digits(spec: str) -> Callable[[Value], list[object]]:
    def answers(value: Value) -> list[object]:
        if not is_finite(value):
            raise Unspecified
        return [f"[{written(NUMBER.digits(value), spec)}]"]

    return answers
