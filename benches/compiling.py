"""Measures the compiler itself: against clang, and against itself on ten times the source."""

import re
from collections import defaultdict
from pathlib import Path

from .languages import CLANG
from .measure import Measurement, compare
from .report import table

# One function of 20 lines, whose constants vary so that no two are alike.
FUNCTION = """\
{number} step{index}({items}, {number} limit) {{
    {var} total = {index};
    for ({var} i = 0; i < {length}; i++) {{
        {var} item = items[i];
        if (item % {modulus} == 0) {{
            total += item * {factor};
        }} else if (item > limit) {{
            total -= item;
        }} else {{
            items[i] = (item + total) % 1000;
        }}
    }}
    while (total > limit) {{
        total = total {quotient} {modulus};
    }}
    {print}
    return total % 1000;
}}

"""
COLLIE = {
    "number": "number",
    "var": "var",
    "items": "list[number] items",
    "length": "items.length",
    "quotient": "~/",
    "print": "print(total);",
}
C = {
    "number": "long",
    "var": "long",
    "items": "long *items, long length",
    "length": "length",
    "quotient": "/",
    "print": 'printf("%ld\\n", total);',
}
C_HEADERS = "#include <stdio.h>\n#include <stdlib.h>\n"
# No folder can be made there, so every run compiles all of the program.
UNCACHED = ["env", "XDG_CACHE_HOME=/dev/null/cache"]


def write_programs(folder: Path, lines: int) -> tuple[str, str]:
    """A Collie program of about so many lines, and its twin in C."""
    count = lines // 20

    def functions(words: dict[str, str]) -> str:
        varied = ({"index": i, "modulus": 2 + i % 11, "factor": 3 + i % 97} for i in range(count))
        return "".join(FUNCTION.format(**words, **constants) for constants in varied)

    collie = (
        f"using Collie.Sys;\n{functions(COLLIE)}"
        "var limit = Sys.args[0].toNumber();\nvar items = list.filled(limit, 7);\n"
        + "".join(f"limit += step{i}(items, limit);\n" for i in range(count))
    )
    c = (
        f"{C_HEADERS}{functions(C)}int main(int argc, char **argv) {{\n"
        "long length = atol(argv[1]), limit = length, *items = calloc(length, sizeof(long));\n"
        + "".join(f"limit += step{i}(items, length, limit);\n" for i in range(count))
        + "}\n"
    )
    return write_pair(folder / f"lines{lines}", collie, c)


def write_pair(stem: Path, collie: str, c: str) -> tuple[str, str]:
    stem.with_suffix(".collie").write_text(collie)
    stem.with_suffix(".c").write_text(c)
    return f"{stem}.collie", f"{stem}.c"


def against_clang(collie: str, folder: Path, lines: int, runs: int) -> str:
    one = write_pair(folder / "one", "print(42);\n", C_HEADERS + 'int main() { puts("42"); }\n')
    many = write_programs(folder, lines)
    output = ["-O2", "-o", str(folder / "compiled")]
    tasks = {
        "compile and link one line": (["compile", one[0], *output], [one[1], *output]),
        f"check {lines:,} lines": (["check", many[0]], ["-fsyntax-only", many[1]]),
        f"compile and link {lines:,} lines": (["compile", many[0], *output], [many[1], *output]),
    }
    rows = []
    for task, (ours, theirs) in tasks.items():
        best = compare({"collie": [*UNCACHED, collie, *ours], "c": [CLANG, *theirs]}, runs)
        own, clang = best["collie"].seconds, best["c"].seconds
        rows.append([task, f"{1000 * clang:.0f}", f"{1000 * own:.0f}", f"{own / clang:.2f}"])
    return table(["Task", "clang, ms", "collie, ms", "Ratio"], rows)


def scaling(collie: str, folder: Path, lines: int, runs: int) -> str:
    sizes = [lines // 10, lines]
    options = ["--timings", "-o", str(folder / "compiled")]
    commands = {
        f"{n:,}": [*UNCACHED, collie, "compile", write_programs(folder, n)[0], *options]
        for n in sizes
    }
    small, large = map(stages, compare(commands, runs).values())
    rows = [
        [stage, f"{small[stage]:.1f}", f"{cost:.1f}", f"{cost / max(small[stage], 0.1):.1f}"]
        for stage, cost in large.items()
    ]
    return table(["Stage", *(f"{size} lines" for size in commands), "Ratio"], rows)


def stages(run: Measurement) -> dict[str, float]:
    timings = re.findall(r"^\s*(\S+)\s+([\d.]+) ms$", run.errors, re.MULTILINE)
    costs: dict[str, float] = defaultdict(float)
    for stage, milliseconds in timings:
        # LLVM's stages are timed apart only in a program too short to be split among threads.
        costs[f"{stage.partition('-')[0]}, ms"] += float(milliseconds)
    return costs | {"peak memory, MB": run.kilobytes / 1024}
