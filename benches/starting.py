"""Measures the size and the start of a program that prints one big integer, beside C."""

import os
import statistics
import time
from pathlib import Path

from .compiling import write_pair
from .languages import CLANG, run
from .measure import measure
from .report import table

C = '#include <stdio.h>\nint main() { puts("1267650600228229401496703205376"); }\n'
COLLIE = "using Collie.Sys;\nprint((2 + Sys.args.length) ** 100);\n"


def start_up(collie: str, folder: Path, runs: int) -> str:
    source, twin = write_pair(folder / "start", COLLIE, C)
    ours, theirs = str(folder / "start-collie"), str(folder / "start-c")
    rows = []
    for flags in ["-O2 --dynamic", "-O2 --static", "-Os --dynamic", "-Os --static"]:
        run(collie, "compile", source, "--strip", "-o", ours, *flags.split())
        run(CLANG, twin, "-s", "-o", theirs, *flags.removesuffix("--dynamic").split())
        turns = [(seconds(ours), seconds(theirs)) for _ in range(100 * runs)]
        own, c = map(statistics.median, zip(*turns, strict=True))
        sizes = [Path(ours).stat().st_size // 1000, measure([ours]).kilobytes]
        rows.append([f"`{flags}`", *map(str, sizes), f"{1e6 * own:.0f}", f"{own / c:.2f}"])
    return table(["Options", "Stripped, KB", "Resident, KB", "Time, µs", "Ratio to C"], rows)


def seconds(program: str) -> float:
    """Starts it directly: any wrapper would take longer than the program."""
    silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    start = time.perf_counter()
    os.waitpid(os.posix_spawn(program, [program], {}, file_actions=silence), 0)
    return time.perf_counter() - start
