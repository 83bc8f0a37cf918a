"""The numeric types, and values of them that lie close to where representations change."""

import math
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from .cases import Carrier
from .display import decimal_text, display, float_text, single_digits, to_single

Value = int | float | Decimal


@dataclass(frozen=True)
class NumericType:
    name: str
    family: str
    low: float = -math.inf
    high: float = math.inf

    @property
    def is_whole(self) -> bool:
        return self.family in ("machine", "pattern", "restricted", "integer")

    @property
    def is_float(self) -> bool:
        return self.family == "float"

    @property
    def width(self) -> int:
        return int(self.high - self.low).bit_length()

    def holds(self, other: "NumericType") -> bool:
        return self.low <= other.low and other.high <= self.high

    def wrap(self, value: int) -> int:
        if self.family not in ("machine", "pattern"):
            return value
        return (value - int(self.low)) % (1 << self.width) + int(self.low)

    def digits(self, value: Value) -> Decimal:
        """The decimal that the value displays as."""
        if isinstance(value, float):
            return single_digits(value) if self == FLOAT else Decimal(repr(value))
        return Decimal(value)

    def show(self, value: Value) -> str:
        return float_text(value, self.digits(value)) if isinstance(value, float) else display(value)

    def carrier(self) -> Carrier:
        if self == NUMBER:
            return Carrier(self.name, number_literal, number_line, "anyNumber()")
        parser = "integer" if self.is_whole else "double" if self.is_float else "decimal"
        return Carrier(self.name, literal, literal, f"{parser}(line()) as {self.name}")

    def sample(self, random: Random) -> Value:
        if self == NUMBER:
            return random.choice([INTEGER, INTEGER, DOUBLE, DECIMAL]).sample(random)
        if self == DECIMAL:
            return sample_decimal(random)
        if self.is_float:
            return to_single(sample_double(random)) if self == FLOAT else sample_double(random)
        if self != INTEGER and random.random() < 0.3:
            return int(random.choice([self.low, self.low + 1, self.high - 1, self.high]))
        value = sample_integer(random)
        return value if self.low <= value <= self.high else random.randint(*self.bounds())

    def bounds(self) -> tuple[int, int]:
        return int(self.low), int(self.high)


INTEGER = NumericType("integer", "integer")
DECIMAL = NumericType("decimal", "decimal")
NUMBER = NumericType("number", "number")
FLOAT = NumericType("float", "float")
DOUBLE = NumericType("double", "float")
MACHINE = [
    *(NumericType(f"i{n}", "machine", -(2 ** (n - 1)), 2 ** (n - 1) - 1) for n in (8, 16, 32, 64)),
    *(NumericType(f"u{n}", "machine", 0, 2**n - 1) for n in (8, 16, 32, 64)),
]
PATTERNS = [
    NumericType(name, "pattern", 0, 2**n - 1)
    for name, n in (("bit", 1), ("byte", 8), ("word", 16), ("dword", 32))
]
RESTRICTED = [
    NumericType(name, "restricted", 1 - 2**n, 0)
    for name, n in (("-short", 16), ("-int", 32), ("-long", 64))
]
BORDERS = [2**n for n in (7, 8, 15, 16, 24, 31, 32, 53, 62, 63, 64, 127, 128)] + [10**18, 10**19]
SPECIAL_DOUBLES = [0.0, -0.0, math.inf, -math.inf, math.nan, 5e-324, 1.7976931348623157e308]
AWKWARD_DOUBLES = [0.1, 0.5, 2.5, 2.675, 0.49999999999999994, 1e21, 1e-7, 1e23, 123.456]


def sample_type(random: Random) -> NumericType:
    general = [NUMBER, NUMBER, NUMBER, INTEGER, INTEGER, DECIMAL, DECIMAL, DOUBLE, DOUBLE, FLOAT]
    return random.choice(random.choice([general] * 5 + [MACHINE] * 3 + [PATTERNS, RESTRICTED]))


def sample_integer(random: Random) -> int:
    magnitude = random.choices(
        [
            random.randint(0, 3),
            random.randint(0, 100),
            random.choice(BORDERS) + random.randint(-2, 2),
            math.isqrt(random.choice(BORDERS)) + random.randint(-1, 1),
            random.getrandbits(random.choice([30, 60, 64, 200, 1100])),
        ],
        weights=[3, 3, 6, 1, 2],
    )[0]
    return random.choice([-1, 1]) * magnitude


def sample_double(random: Random) -> float:
    border = float(random.choice(BORDERS))
    return random.choice([-1, 1]) * random.choice(
        [
            random.choice(SPECIAL_DOUBLES),
            random.choice(AWKWARD_DOUBLES),
            random.choice([math.nextafter(border, 0), border, math.nextafter(border, math.inf)]),
            random.randint(0, 40) / 4,
            random.randint(0, 100_000) / 1000,
            math.ldexp(random.random(), random.randint(-80, 80)),
        ]
    )


def sample_decimal(random: Random) -> Decimal:
    if random.random() < 0.05:
        return Decimal(random.choice(["NaN", "Infinity", "-Infinity"]))
    return Decimal(f"{sample_integer(random)}e-{random.choice([0, 0, 1, 1, 2, 3, 9, 18, 19, 40])}")


def literal(value: Value) -> str:
    return display(value).removeprefix("+")


def number_literal(value: Value) -> str:
    return f'decimal("{decimal_text(value)}")' if isinstance(value, Decimal) else literal(value)


def number_line(value: Value) -> str:
    return f"d{decimal_text(value)}" if isinstance(value, Decimal) else literal(value)
