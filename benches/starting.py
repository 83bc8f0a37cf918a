"""Measures the size and the start of some small programs, beside C."""

import os
import statistics
from pathlib import Path

from .compiling import write_pair
from .languages import CLANG, run
from .measure import measure
from .report import table

C = '#include <stdio.h>\nint main() { puts("1267650600228229401496703205376"); }\n'
PROGRAMS = {
    "a line of text": 'print("1267650600228229401496703205376");\n',
    "100 factorial": "integer f = 1;\nfor (i : 1..100) f *= i;\nprint(f);\n",
    "a power": "using Collie.Sys;\nprint((2 + Sys.args.length) ** 100);\n",
    "a big quotient": "using Collie.Sys;\nprint((2 ** 100 + Sys.args.length) ~/ 3);\n",
}


def start_up(collie: str, folder: Path, runs: int) -> str:
    ours, theirs = str(folder / "start-collie"), str(folder / "start-c")
    rows = []
    for name, text in PROGRAMS.items():
        source, twin = write_pair(folder / "start", text, C)
        for flags in ["-O2", "-Os", "-O2 --dynamic"]:
            sizes = []
            # The host comes last, since its file is the one that is run.
            for target in [["--target", "aarch64"], []]:
                run(collie, "compile", source, "--strip", "-o", ours, *target, *flags.split())
                sizes.append(Path(ours).stat().st_size // 1024)
            linkage = [] if "--dynamic" in flags else ["-static"]
            run(CLANG, twin, "-s", "-o", theirs, flags.split()[0], *linkage)
            turns = [(seconds(ours), seconds(theirs)) for _ in range(100 * runs)]
            own, c = map(statistics.median, zip(*turns, strict=True))
            sizes.append(statistics.median_low(measure([ours]).kilobytes for _ in range(runs)))
            rows.append([name, f"`{flags}`", *map(str, sizes), f"{own / c:.2f}"])
    return table(
        ["Prints", "Options", "AArch64, KB", "x86-64, KB", "Resident, KB", "Time to C"], rows
    )


def seconds(program: str) -> float:
    """Its CPU time. It is started directly: any wrapper would take longer than the program."""
    silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    _, _, usage = os.wait4(os.posix_spawn(program, [program], {}, file_actions=silence), 0)
    return usage.ru_utime + usage.ru_stime
