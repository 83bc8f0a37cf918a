"""Times commands side by side."""

import subprocess
import sys
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Measurement:
    seconds: float
    cpu_seconds: float
    kilobytes: int
    output: str
    errors: str


def measure(command: list[str]) -> Measurement:
    """One run. A child of Python would start with Python's own peak, so GNU time reports memory."""
    start = time.perf_counter()
    result = subprocess.run(
        ["time", "--format=%U %S %M", *command], capture_output=True, text=True, check=False
    )
    seconds = time.perf_counter() - start
    errors, _, usage = result.stderr.rstrip().rpartition("\n")
    if result.returncode != 0:
        sys.exit(f"failed: {' '.join(command)}\n{errors}")
    user, system, kilobytes = usage.split()
    return Measurement(seconds, float(user) + float(system), int(kilobytes), result.stdout, errors)


def compare(commands: dict[str, list[str]], runs: int) -> dict[str, Measurement]:
    """Each command's fastest run. They take turns, so that a busy moment is shared among them."""
    rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(runs)]
    return {
        name: min((each[name] for each in rounds), key=lambda run: run.seconds) for name in commands
    }
