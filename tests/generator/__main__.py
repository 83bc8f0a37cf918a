"""Generates well-typed programs, and checks that -O2 on both targets computes what -O0 does."""

import argparse
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from .program import program
from .reduce import reduce

LEVELS = {
    "O0": ["-O0"],
    "O1": ["-O1"],
    "O2": ["-O2"],
    "O3": ["-O3"],
    "Os": ["-Os"],
    "g": ["-O2", "-g"],
    "aarch64": ["-O2", "--target", "aarch64"],
    "x86_64": ["-O2", "--target", "x86_64"],
}
EMULATORS = {"aarch64": ["qemu-aarch64"], "x86_64": ["qemu-x86_64"]}


@dataclass(frozen=True)
class Failure:
    level: str
    kind: str
    detail: str


def limit_memory() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (4 << 30, 4 << 30))


def outcome(collie: str, source: str, level: str) -> str | Failure:
    """What the program prints. It catches every exception, so any other end is a failure."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.collie").write_text(source)
        options = ["--verify", "--check-leaks", "--format", "short", *LEVELS[level]]
        steps = {
            "compiling": ([collie, "compile", "case.collie", *options], 600),
            "running": ([*EMULATORS.get(level, []), "./case"], 20),
        }
        for step, (command, seconds) in steps.items():
            try:
                result = subprocess.run(
                    command,
                    cwd=folder,
                    capture_output=True,
                    text=True,
                    errors="replace",
                    timeout=seconds,
                    preexec_fn=limit_memory,
                    check=False,
                )
            except subprocess.TimeoutExpired:
                return Failure(level, f"{step} does not end", "")
            if result.returncode != 0:
                lines = [line for line in result.stderr.splitlines() if "warning[" not in line]
                is_rejected = step == "compiling" and "internal" not in result.stderr.lower()
                kind = "rejected" if is_rejected else f"{step} ends with {result.returncode}"
                return Failure(level, kind, "\n".join(lines[:6]))
        return result.stdout


def check(collie: str, source: str, levels: list[str]) -> Failure | None:
    expected = outcome(collie, source, "O0")
    if isinstance(expected, Failure):
        return expected
    for level in (level for level in levels if level != "O0"):
        actual = outcome(collie, source, level)
        if isinstance(actual, Failure):
            return actual
        for wanted, line in zip_longest(expected.splitlines(), actual.splitlines()):
            if wanted != line:
                return Failure(
                    level, "wrong output", f"{line!s:.200}, but -O0 gives {wanted!s:.200}"
                )
    return None


def narrow_down(collie: str, seeds: range, failure: Failure, reduces: bool) -> str:
    """The smallest program found that fails in the same way."""

    def still_fails(source: str) -> bool:
        found = check(collie, source, [failure.level])
        return found is not None and (found.level, found.kind) == (failure.level, failure.kind)

    alone = (program(range(seed, seed + 1)) for seed in seeds)
    source = next(filter(still_fails, alone), program(seeds))
    return reduce(source, still_fails) if reduces and failure.kind != "rejected" else source


def main() -> None:
    parser = argparse.ArgumentParser("python3 -m tests.generator", description=__doc__)
    add = parser.add_argument
    add("--collie", default="collie", help="the compiler")
    add("--seed", type=int, default=0, help="of the first case")
    add("--cases", type=int, default=100)
    add("--batch", type=int, default=5, help="cases in one program")
    add("--levels", default="O2,aarch64", help=f"to compare with O0, of {', '.join(LEVELS)}")
    add("--failures", type=Path, default=Path("target/generated"), help="where they are kept")
    add("--no-reduce", action="store_true", help="keep a failing case as it is")
    add("--print", action="store_true", help="only print the program")
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.cases)
    if options.print:
        print(program(seeds), end="")
        return
    collie = str(Path(options.collie).resolve()) if "/" in options.collie else options.collie

    failures = 0
    for start in range(0, len(seeds), options.batch):
        batch = seeds[start : start + options.batch]
        if failure := check(collie, program(batch), options.levels.split(",")):
            failures += 1
            path = options.failures / f"case{batch.start}.collie"
            print(f"{path} at {failure.level}: {failure.kind}\n{failure.detail}", flush=True)
            options.failures.mkdir(parents=True, exist_ok=True)
            path.write_text(narrow_down(collie, batch, failure, not options.no_reduce))
    print(f"{len(seeds)} cases, {failures} failing programs")
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
