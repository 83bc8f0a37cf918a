"""What a generated case has declared so far, and the random choices that it is made from."""

import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

Choice = TypeVar("Choice")

NUMBERS = "list[number]"
CLOSURE = "(number) -> number"
PAIR = "(number, string)"
UNION = "number | string | bool"
MAP = "map[number: number]"
SET = "set[number]"
MACHINE_TYPES = ["i64", "i32", "u32", "u8", "u64", "i8", "u16"]
BORDERS = [2**31, 2**32, 2**53, 2**62, 2**63, 2**64, 3037000500]
FRACTIONS = ["0.5", "1.5", "-2.25", "0.1", "3.0", "0.0", "-1.0"]
ODD_DOUBLES = ["NaN", "Infinity", "-0.0", "1e300", "9007199254740992.0", "9223372036854775808.0"]
DECIMALS = ["0.10", "2.5", "-1.25", "3.00", "92233720368547758.07", "0.001"]

# The most times that a statement may run.
MAX_REPEATS = 1500


@dataclass(frozen=True)
class Variable:
    name: str
    type: str
    is_counter: bool = False


@dataclass(frozen=True)
class Function:
    name: str
    parameters: list[str]
    result: str
    repeats: int


@dataclass
class Frame:
    """Where in a function the next statement goes."""

    variables: list[Variable]
    result: str | None = None
    labels: list[str] = field(default_factory=list)
    repeats: int = 1
    depth: int = 0


class Scope:
    """Each case draws its own mix of features. One that used them all would leave the optimiser
    nothing to prove."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.seed = seed
        self.names = 0
        self.most_repeats = 1
        self.frame = Frame([])
        self.functions: list[Function] = []
        self.record = f"Base{seed}"
        self.subclass = f"Derived{seed}"
        self.has_methods = False
        self.borders = self.random.choice([0, 0.03, 0.1, 0.3])
        self.doubles = self.random.choice([0, 0, 0.03, 0.3, 1])
        self.decimals = self.random.choice([0, 0, 0, 0, 0, 0.2])
        self.unknowns = self.random.choice([0, 0.1, 0.3])
        machine = self.random.choice(MACHINE_TYPES)
        elements = [machine, "integer", "double", "string", "bool", "number?", PAIR, UNION, CLOSURE]
        optional = [
            *elements,
            *("object", "array", "decimal", MAP, SET, NUMBERS, NUMBERS, f"list[{NUMBERS}]"),
            *(f"list[{element}]" for element in self.random.sample(elements, 4)),
            *(self.record, self.record, self.record, f"list[{self.record}]"),
        ]
        self.types = ["number"] * 3 + self.random.sample(optional, self.random.randint(1, 6))
        self.has_decimals = self.decimals > 0 or "decimal" in self.types
        self.has_records = any(self.record in each for each in self.types)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, *choices: Choice) -> Choice:
        return self.random.choice(choices)

    def choose(self, *choices: tuple[float, Callable[[], str]]) -> str:
        """Calls one of these, by weight."""
        weights = [weight for weight, _ in choices]
        return self.random.choices(choices, weights)[0][1]()

    def fresh(self, prefix: str) -> str:
        self.names += 1
        return f"{prefix}{self.seed}_{self.names}"

    def declare(self, type: str, is_counter: bool = False) -> str:
        name = self.fresh("i" if is_counter else "v")
        self.frame.variables.append(Variable(name, type, is_counter))
        return name

    def visible(self, type: str, to_assign: bool = False) -> list[str]:
        usable = (each for each in self.frame.variables if not (to_assign and each.is_counter))
        return [each.name for each in usable if each.type == type]

    def has(self, type: str) -> bool:
        return bool(self.visible(type))

    def variable(self, type: str) -> str:
        """Later ones are likelier, so that loops use their counters."""
        names = self.visible(type)
        return self.random.choices(names, range(1, len(names) + 1))[0]

    def can_repeat(self, times: int) -> bool:
        return self.frame.repeats * times <= MAX_REPEATS

    def note_repeats(self, times: int) -> None:
        self.most_repeats = max(self.most_repeats, self.frame.repeats * times)

    @contextmanager
    def nested(self, times: int = 1, label: str | None = None) -> Iterator[None]:
        """A block that runs up to so many times."""
        self.note_repeats(times)
        outer = self.frame
        labels = outer.labels + ([label] if label else [])
        repeats = outer.repeats * times
        self.frame = Frame([*outer.variables], outer.result, labels, repeats, outer.depth + 1)
        yield
        self.frame = outer

    def small(self) -> str:
        return str(self.random.randint(-3, 9))

    def whole(self) -> str:
        if not self.chance(self.borders):
            return self.small()
        border = self.random.choice(BORDERS) * self.random.choice([1, 1, -1])
        return str(border + self.random.randint(-3, 2))

    def fraction(self) -> str:
        return self.pick(*(ODD_DOUBLES if self.chance(self.borders) else FRACTIONS))
