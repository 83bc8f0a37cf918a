"""Checks Collie.Json against Python's json, on seeded documents and on mutations of them."""

import argparse
import json
import math
import random
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path

DOCUMENTS_PER_BATCH = 5000
MAX_EXPONENT = 10_000
ESCAPES = r"\" \\ \/ \b \f \n \r \t \u0000 \u00E9 \ud800 \udf48 \ud83d\ude00 \uFFFF"
STRING_PIECES = [*"abc é二𐍈/\x7f\u2028", *ESCAPES.split()]
NOISE = [*'{}[],:"\\-+.eE019 \t\n\r\f\0\x1f\xa0/u٣', "true", "null", "NaN", "Infinity"]


def digits(generator: random.Random) -> str:
    count = generator.choice([1, 1, 2, 3, 8, 15, 16, 17, 18, 19, 20, 40])
    return "".join(generator.choices("0123456789", k=count))


def number(generator: random.Random) -> str:
    text = generator.choice(["", "-"]) + str(int(digits(generator)))
    if generator.random() < 0.5:
        text += "." + digits(generator)
    if generator.random() < 0.3:
        exponent = generator.choice([0, 1, 7, 22, 23, 290, 308, 324, 400])
        text += generator.choice(["e", "E", "e+", "e-", "E-0"]) + str(exponent)
    return text


def string(generator: random.Random) -> str:
    return '"' + "".join(generator.choices(STRING_PIECES, k=generator.randrange(5))) + '"'


def document(generator: random.Random, depth: int) -> str:
    parts = range(generator.randrange(5))
    match generator.randrange(6 if depth else 4):
        case 0:
            text = generator.choice(["true", "false", "null"])
        case 1:
            text = string(generator)
        case 2 | 3:
            text = number(generator)
        case 4:
            text = "[" + ",".join(document(generator, depth - 1) for _ in parts) + "]"
        case _:
            members = (f"{string(generator)}:{document(generator, depth - 1)}" for _ in parts)
            text = "{" + ",".join(members) + "}"
    return generator.choice(["", "", " ", "\r\n\t"]) + text + generator.choice(["", "", " "])


def mutated(generator: random.Random, text: str) -> str:
    for _ in range(generator.randrange(3)):
        at = generator.randrange(len(text) + 1)
        inserted = generator.choice(["", generator.choice(NOISE)])
        text = text[:at] + inserted + text[at + generator.randrange(2) :]
    return text


def read(text: str, decimals: bool) -> str:
    """What the text holds, in a form that is equal only for equal values of equal types."""

    def fraction(written: str) -> float | tuple[int, int]:
        if not decimals and math.isfinite(float(written)):
            return float(written)
        if abs(int(written.lower().partition("e")[2] or 0)) > MAX_EXPONENT:
            raise ValueError(written)
        numerator, denominator = Decimal(written).as_integer_ratio()
        return numerator, denominator

    def refuse(written: str) -> None:
        raise ValueError(written)

    try:
        return repr(json.loads(text, parse_float=fraction, parse_constant=refuse))
    except ValueError:
        return "error"


def check_batch(program: Path, seed: int) -> None:
    generator = random.Random(seed)
    texts = [mutated(generator, document(generator, 4)) for _ in range(DOCUMENTS_PER_BATCH)]
    lines = "".join(" ".join(str(ord(letter)) for letter in text) + "\n" for text in texts)
    output = subprocess.check_output([program], input=lines, encoding="utf-8", timeout=120)
    for text, line in zip(texts, output.split("\n")[:-1], strict=True):
        for decimals, answer in zip([False, True], line.split(" "), strict=True):
            expected = read(text, decimals)
            if read(answer, decimals) != expected or (expected == "error") != (answer == "error"):
                sys.exit(f"seed {seed}: {text!r} gives {answer}, but holds {expected}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("collie", help="the compiler")
    parser.add_argument("--seed", type=int, default=1, help="of the first batch")
    parser.add_argument("--minutes", type=float, default=0, help="go on for so long")
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(__file__).with_name("echo.collie"), Path(folder, "echo")
        subprocess.check_call([options.collie, "compile", "--check-leaks", source, "-o", program])
        deadline, batches = time.monotonic() + 60 * options.minutes, 0
        while batches == 0 or time.monotonic() < deadline:
            check_batch(program, options.seed + batches)
            batches += 1
    print(f"{batches * DOCUMENTS_PER_BATCH} documents agree")


if __name__ == "__main__":
    main()
