"""Operations on strings and lists, against Python's `str` and `list`."""

from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from random import Random
from typing import Any

from .cases import Carrier, Case, Thrown, rows_of
from .display import display
from .numeric_types import NUMBER

ROWS = 60
# Strings are stored with 1, 2 or 4 bytes per character.
ALPHABETS = ["ab", "aB, \t", "aéÿß\0 ", "a中\uffeeé ", "a𐍈😀\uffee,"]

TEXT = Carrier(
    "string",
    lambda text: '"' + "".join(f"\\u{{{ord(letter):X}}}" for letter in text) + '"',
    lambda text: " ".join(str(ord(letter)) for letter in text),
    "text()",
)
NUMBERS = Carrier("list[number]", display, lambda items: " ".join(map(str, items)), "numbers()")

Model = Callable[..., object]


def sequence_cases(random: Random) -> Iterator[Case]:
    """In each expression, `a` and `b` are sequences, `i` and `j` indices, and `n` is a count."""

    def texts() -> list[str]:
        alphabet = random.choice(ALPHABETS)
        first = "".join(random.choices(alphabet, k=random.choice([0, 1, 2, 5, 9, 17, 70])))
        other = "".join(random.choices(random.choice(ALPHABETS), k=random.randint(0, 2)))
        return [first, random.choice([other, first[2:4], first[-3:], first])]

    def lists() -> list[list[int]]:
        pool = random.choice([range(3), range(-50, 50), [0, -1, 2**63, -(2**64)]])
        first = random.choices(pool, k=random.choice([0, 1, 2, 3, 5, 9, 17, 70]))
        return [first, random.choice([first[2:4], first[:], random.choices(pool, k=2)])]

    def case(carrier: Carrier, pair: Callable[[], Sequence[Any]], code: str, model: Model) -> Case:
        def row() -> list[Any]:
            a, b = pair()
            i, j = (random.randint(-len(a) - 2, len(a) + 2) for _ in range(2))
            return [a, b, i, j, random.randint(0, 12)]

        parameters = {"a": carrier, "b": carrier} | dict.fromkeys("ijn", NUMBER.carrier())
        rows = rows_of(lambda *row: display(model(*row)), [row() for _ in range(ROWS)])
        return Case(parameters, code if code.endswith(";") else f"print({code});", rows)

    for code, model in (SHARED | ON_TEXT).items():
        yield case(TEXT, texts, code, model)
    for code, model in (SHARED | ON_LISTS).items():
        yield case(NUMBERS, lists, code, model)


def element(items: Sequence[Any], index: int) -> Any:
    if not -len(items) <= index < len(items):
        raise Thrown("IndexException")
    return items[index]


def end_of(end: int) -> int | None:
    """Collie's end of -1 includes the last element."""
    return None if end == -1 else end + 1 if end < 0 else end


def cut(items: Any, start: int, end: int) -> tuple[Any, Any, Any]:
    first = start + len(items) if start < 0 else start
    limit = end + len(items) + 1 if end < 0 else end
    if not 0 <= first <= limit <= len(items):
        raise Thrown("IndexException")
    return items[:first], items[first:limit], items[limit:]


def split_at(items: Any, index: int) -> tuple[Any, Any]:
    before, after, _ = cut(items, index, -1)
    return before, after


def find(items: Sequence[Any], part: Sequence[Any]) -> int:
    return next((at for at in range(len(items) + 1) if items[at : at + len(part)] == part), -1)


def without(items: list[int], index: int) -> tuple[int, list[int]]:
    rest = items[:]
    element(items, index)
    return rest.pop(index), rest


SHARED: dict[str, Model] = {
    "(a[i], a.last(), a.head())": lambda a, b, i, j, n: (element(a, i), a[-1], a[0]),
    "a.get(i)": lambda a, b, i, j, n: a[i] if -len(a) <= i < len(a) else None,
    "(a[i:j], a[i:], a[:j])": lambda a, b, i, j, n: (a[i : end_of(j)], a[i:], a[: end_of(j)]),
    "a.slice(i, j)": lambda a, b, i, j, n: cut(a, i, j)[1],
    "a.replaced(i, j, b)": lambda a, b, i, j, n: cut(a, i, j)[0] + b + cut(a, i, j)[2],
    "a.removed(i, j)": lambda a, b, i, j, n: cut(a, i, j)[0] + cut(a, i, j)[2],
    "a.inserted(i, b)": lambda a, b, i, j, n: split_at(a, i)[0] + b + split_at(a, i)[1],
    "a.splitAt(i)": lambda a, b, i, j, n: split_at(a, i),
    "(a.take(n), a.drop(n), a.reversed())": lambda a, b, i, j, n: (a[:n], a[n:], a[::-1]),
    "(a + b, (a + b).length, b * n)": lambda a, b, i, j, n: (a + b, len(a + b), b * n),
    "(a == b, a < b, a >= b)": lambda a, b, i, j, n: (a == b, a < b, a >= b),
    "(a.indexOf(b), a.isEmpty())": lambda a, b, i, j, n: (find(a, b), not a),
}
ON_TEXT: dict[str, Model] = {
    "(a.contains(b), a.startsWith(b), a.endsWith(b), a.lastIndexOf(b), a.indexOf(b, i))": (
        lambda a, b, i, j, n: (b in a, a.startswith(b), a.endswith(b), a.rfind(b), a.find(b, i))
    ),
    '(a.replace(b, "中"), a.replace(b, ""), a.count(b))': (
        lambda a, b, i, j, n: (a.replace(b, "中"), a.replace(b, ""), a.count(b))
    ),
    "(a.split(b), a.split())": lambda a, b, i, j, n: (a.split(b) if b else list(a), a.split()),
    "(a.trim(), a.trimLeft(), a.trimRight(), a.strip())": (
        lambda a, b, i, j, n: (a.strip(" \t"), a.lstrip(" \t"), a.rstrip(" \t"), a.strip())
    ),
    '(a.padLeft(n, "😀"), a.padRight(n), a.resized(n))': (
        lambda a, b, i, j, n: (a.rjust(n, "😀"), a.ljust(n), a[:n].ljust(n))
    ),
    "(a.toUpper(), a.toLower(), a.sorted())": (
        lambda a, b, i, j, n: (a.upper(), a.lower(), "".join(sorted(a)))
    ),
    "(0..<a.length).map(k => b + a[k:k + n]).sorted()": lambda a, b, i, j, n: sorted(
        b + a[k : k + n] for k in range(len(a))
    ),
    "(a.toUtf8(), string.fromUtf8(a.toUtf8()), a.toNotRecommendedCharArray().length)": (
        lambda a, b, i, j, n: (list(a.encode()), a, len(a.encode("utf-16-le")) // 2)
    ),
    "((a + b)[a.length:] == b, (a + b)[a.length:].hashCode() == b.hashCode())": (
        lambda a, b, i, j, n: (True, True)
    ),
    "string kept = a; for (n) a += b; print((a, kept, a.length, a.get(j)));": (
        lambda a, b, i, j, n: (s := a + b * n, a, len(s), s[j] if -len(s) <= j < len(s) else None)
    ),
    'string odd = ""; for (k : a.length) odd += a[k % 2 == 0 ? k : -k]; print(odd);': (
        lambda a, b, i, j, n: "".join(a[-k if k % 2 else k] for k in range(len(a)))
    ),
}
ON_LISTS: dict[str, Model] = {
    "(a.sorted(), a.sortBy(x => x % 3), a.sorted((x, y) => y % 5 - x % 5))": (
        lambda a, b, i, j, n: (
            sorted(a),
            sorted(a, key=lambda x: x % 3),
            sorted(a, key=lambda x: -(x % 5)),
        )
    ),
    "(a.first(), a.min(), a.max(), a.sum())": (
        lambda a, b, i, j, n: (element(a, 0), min(a), max(a), sum(a))
    ),
    "(a.distinct(), a.zip(b), a.resized(n, 7))": lambda a, b, i, j, n: (
        list(dict.fromkeys(a)),
        list(zip(a, b, strict=False)),
        [item for item, _ in zip_longest(a[:n], range(n), fillvalue=7)],
    ),
    "a.lazy().filter(x => x % 2 == 0).map(x => x * x).drop(1).step(2).take(n).toList()": (
        lambda a, b, i, j, n: [x * x for x in a if x % 2 == 0][1::2][:n]
    ),
    "var item = a.removeAt(i); print((item, a));": lambda a, b, i, j, n: without(a, i),
    "a.insert(i, n); a.addFirst(j); a.concat(a); print(a);": (
        lambda a, b, i, j, n: [j, *split_at(a, i)[0], n, *split_at(a, i)[1]] * 2
    ),
    "([i..j], [i..<j], [i, i + n + 1..j], [i, i - n - 1..<j], (i..j).length)": (
        lambda a, b, i, j, n: (
            list(range(i, j + 1)),
            list(range(i, j)),
            list(range(i, j + 1, n + 1)),
            list(range(i, j, -n - 1)),
            len(range(i, j + 1)),
        )
    ),
}
