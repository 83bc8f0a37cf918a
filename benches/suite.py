"""The benchmark programs, their sizes, and the input files that two of them read."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Benchmark:
    """A folder of `programs/`. Its argument is the size, or a file that is made from the size."""

    name: str
    kind: str
    size: int
    quick_size: int
    write_input: Callable[[Path, int], None] | None = None

    def argument(self, folder: Path, is_quick: bool) -> str:
        size = self.quick_size if is_quick else self.size
        if self.write_input is None:
            return str(size)
        path = folder / f"{self.name}.input"
        self.write_input(path, size)
        return str(path)


def write_records(path: Path, count: int) -> None:
    records = [
        {"id": i, "name": f"user {i}", "score": i % 1000 / 8, "tags": ["a", "bc"], "on": i % 2 == 0}
        for i in range(count)
    ]
    path.write_text(json.dumps(records))


def write_log(path: Path, megabytes: int) -> None:
    levels = ["INFO", "INFO", "DEBUG", "ERROR", "WARNING"]
    lines = (f"{levels[i % 5]} sensor {i} reports {'x' * (i % 61)}\n" for i in range(18_000))
    block = "".join(lines)[:1_000_000].rpartition("\n")[0] + "\n"
    with path.open("w") as file:
        file.writelines([block] * megabytes)


SUITE = [
    Benchmark("fib", "recursion", 41, 20),
    Benchmark("queens", "recursion", 12, 6),
    Benchmark("sieve", "integer loops", 10_000_000, 1000),
    Benchmark("collatz", "integer loops", 2_000_000, 1000),
    Benchmark("crc32", "integer loops", 150, 1),
    Benchmark("mandelbrot", "floating point", 1400, 30),
    Benchmark("spectral_norm", "floating point", 2500, 30),
    Benchmark("matrix", "nested lists", 700, 20),
    Benchmark("gauss", "nested lists", 1400, 20),
    Benchmark("nbody", "small objects", 8_000_000, 1000),
    Benchmark("vectors", "small objects", 100_000_000, 10_000),
    Benchmark("binary_trees", "allocation", 18, 8),
    Benchmark("shapes", "virtual calls", 150_000, 10),
    Benchmark("closures", "closures", 20_000, 10),
    Benchmark("edit_distance", "strings", 15_000, 100),
    Benchmark("text_building", "strings", 4000, 3),
    Benchmark("word_frequencies", "maps", 8_000_000, 1000),
    Benchmark("integer_map", "maps", 12_000_000, 1000),
    Benchmark("sorting", "sorting", 3_000_000, 1000),
    Benchmark("factorial", "big integers", 100_000, 100),
    Benchmark("pi_digits", "big integers", 8000, 50),
    Benchmark("money", "decimals", 30_000_000, 1000),
    Benchmark("json", "library", 50_000, 100, write_records),
    Benchmark("read_lines", "library", 100, 1, write_log),
]
