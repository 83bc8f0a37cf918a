"""Long runs of changes to maps and sets, against Python's `dict`, which keeps the same order."""

from collections.abc import Callable, Iterator
from random import Random

from .cases import Case, rows_of
from .display import display
from .sequence_cases import NUMBERS

# The key that each type makes of the number `n`, in Collie and in Python.
KEYS: dict[str, tuple[str, Callable[[int], object]]] = {
    "number": ("n % 2 == 0 ? n * 2 ** 60 : n / 2", lambda n: n / 2 if n % 2 else n * 2**60),
    "i64": ("i64(n) << 32", lambda n: n << 32),
    "string": ('"é" * (n % 20) + n', lambda n: "é" * (n % 20) + str(n)),
    "(number, string)": ("(n % 7, string(n ~/ 7))", lambda n: (n % 7, str(n // 7))),
}

# A positive step puts its key, and a negative one removes it.
BODY = """\
map[{type}: number] entries = {{}}; set[{type}] keys = set(); var answers = 0;
for (step, index : steps) {{
    var n = step.abs(); {type} key = {key};
    if (step > 0) entries[key] = entries.getOrDefault(key, 0) + index; else entries.remove(key);
    if (step > 0 ? keys.add(key) : keys.remove(key)) answers += index;
}}
print(entries, keys.toList() == entries.keys(), keys.length, answers);"""


def table_cases(random: Random) -> Iterator[Case]:
    for type_name, (key, key_of) in KEYS.items():
        runs = [[steps(random, length)] for length in (0, 9, 40, 100, 100, 1000, 1000, 5000)]
        body = BODY.format(type=type_name, key=key)
        yield Case({"steps": NUMBERS}, body, rows_of(replay(key_of), runs))


def steps(random: Random, length: int) -> list[int]:
    """The table grows, shrinks and grows again."""
    keys = random.choice([5, 60, 600])
    shares = [0.9, 0.02, 0.5, 0.7]
    return [
        random.randint(1, keys) * (1 if random.random() < shares[4 * index // length] else -1)
        for index in range(length)
    ]


def replay(key_of: Callable[[int], object]) -> Callable[[list[int]], str]:
    def line(steps: list[int]) -> str:
        entries: dict[object, int] = {}
        answers = 0
        for index, step in enumerate(steps):
            key = key_of(abs(step))
            answers += index if (key in entries) == (step < 0) else 0
            if step > 0:
                entries[key] = entries.get(key, 0) + index
            else:
                entries.pop(key, None)
        return f"{display(entries)} true {len(entries)} {answers}"

    return line
