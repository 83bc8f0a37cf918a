"""Generates the programs of some seeds, runs them, and reports each line that differs."""

import argparse
import decimal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from itertools import zip_longest
from pathlib import Path
from random import Random

from .arithmetic import EXACT
from .cases import Case
from .method_cases import method_cases
from .operator_cases import comparison_case, constant_case, operator_case
from .programs import Program
from .sequence_cases import sequence_cases
from .table_cases import table_cases

SUITES: dict[str, Callable[[Random], Iterable[Case]]] = {
    "operators": lambda random: (operator_case(random) for _ in range(120)),
    "constants": lambda random: (constant_case(random) for _ in range(20)),
    "comparisons": lambda random: (comparison_case(random) for _ in range(30)),
    "methods": method_cases,
    "sequences": sequence_cases,
    "tables": table_cases,
}
LEVELS = {"O0": ["-O0"], "O2": ["-O2"], "aarch64": ["-O2", "--target", "aarch64"]}
SECONDS_PER_PROGRAM = 600


def main() -> int:
    parser = argparse.ArgumentParser(prog="python3 -m tests.oracle", description=__doc__)
    parser.add_argument("collie", help="the compiler")
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=1, help="how many seeds to try")
    parser.add_argument("--suites", nargs="+", choices=SUITES, default=list(SUITES))
    parser.add_argument("--levels", nargs="+", choices=LEVELS, default=list(LEVELS))
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the programs")
    options = parser.parse_args()
    decimal.setcontext(EXACT)
    sys.set_int_max_str_digits(0)

    compared = failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(options.first_seed, options.first_seed + options.seeds):
            for suite in options.suites:
                program = Program()
                for case in SUITES[suite](Random(f"{suite} {seed}")):
                    program.add(case)
                path = (options.keep or Path(scratch)) / f"{suite}_{seed}.collie"
                path.write_text(program.source(), encoding="utf-8")
                path.with_suffix(".input").write_text("\n".join([*program.input_lines, ""]))
                for level in options.levels:
                    found = differences(options.collie, LEVELS[level], path, program)
                    for difference in found:
                        print(f"{suite}, seed {seed}, {level}: {difference}", flush=True)
                    compared += len(program.expected)
                    failed += len(found)
    print(f"{compared} results compared, {failed} differences")
    return 1 if failed else 0


def differences(collie: str, flags: list[str], path: Path, program: Program) -> list[str]:
    with path.with_suffix(".input").open() as lines:
        run = subprocess.run(
            [collie, "run", "--verify", "--check-leaks", "--format", "short", *flags, path],
            stdin=lines,
            capture_output=True,
            encoding="utf-8",
            check=False,
            timeout=SECONDS_PER_PROGRAM,
        )
    printed = run.stdout.split("\n")[:-1]
    if run.returncode != 0:
        errors = "".join(line for line in run.stderr.splitlines(True) if ": warning" not in line)
        return [f"exit status {run.returncode} after {len(printed)} lines\n{errors}"]
    return [
        f"{origin}\n  expected {expected}\n  printed  {line}"
        for (expected, origin), line in (
            (wanted or (None, "a line too many"), line)
            for wanted, line in zip_longest(program.expected, printed)
        )
        if line != expected
    ]


if __name__ == "__main__":
    sys.exit(main())
