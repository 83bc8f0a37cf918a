"""Measures what a pass of the optimiser gains, on a program of the kind that it is for."""

import sys
from pathlib import Path

from .languages import run
from .measure import compare
from .report import table

HERE = Path(__file__).resolve().parent

# The pass, the program, what that does, and its full and its quick size.
CASES = [
    ("unroll", "passes/life.collie", "Conway's Life", 2000, 2),
    ("batch", "programs/gauss/main.collie", "Gaussian elimination", 1400, 20),
    ("select", "passes/tolerances.collie", "a Monte Carlo count", 50_000_000, 1000),
    ("select", "passes/clusters.collie", "k-means", 1500, 2),
]


def gains(collie: str, folder: Path, runs: int, is_quick: bool) -> str:
    rows = []
    for name, source, title, full, quick in CASES:
        commands = {}
        for build, flags in [("with", []), ("without", ["--disable-pass", name])]:
            program = folder / f"{build}-pass"
            run(collie, "compile", HERE / source, "-o", program, *flags)
            commands[build] = [str(program), str(quick if is_quick else full)]
        best = compare(commands, runs)
        if best["with"].output != best["without"].output:
            sys.exit(f"{source}: the output changes without `{name}`")
        rows.append([f"`{name}`: {title}", f"{best['without'].seconds / best['with'].seconds:.2f}"])
    return table(["Pass and program", "Time without it"], rows)
