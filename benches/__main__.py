"""Builds the benchmarks, checks their outputs, and prints time and memory as ratios to C."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from . import building, compiling, editing, passes, report, starting
from .languages import CLANG, SOURCES, build, run
from .measure import Measurement, compare, measure
from .suite import SUITE, Benchmark

HERE = Path(__file__).resolve().parent
BOOK = HERE.parent / "book/src/measurements"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python3 -m benches", description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", help="parts of names or kinds, or a topic from the README")
    add("--languages", default=",".join(SOURCES), help="default: %(default)s")
    add("--runs", type=int, default=5, help="of each program; the fastest counts")
    add("--quick", action="store_true", help="one run at tiny sizes, to check the outputs")
    add("--book", action="store_true", help="also write the tables and the chart into the book")
    add("--collie", default=str(HERE.parent / "target/release/collie"), help="the compiler")
    options = parser.parse_args()
    options.languages = list(dict.fromkeys(["c", *options.languages.split(",")]))
    for unknown in set(options.languages) - set(SOURCES):
        parser.error(f"unknown language: {unknown}")
    if options.quick:
        options.runs = 1
    return options


def run_benchmark(
    benchmark: Benchmark, options: argparse.Namespace, folder: Path
) -> dict[str, Measurement]:
    argument = benchmark.argument(folder, options.quick)
    commands = {
        language: [*command, argument]
        for language in options.languages
        if (command := build(benchmark.name, language, options.collie, folder))
    }
    best = compare(commands, options.runs)
    for language, result in best.items():
        if result.output != best["c"].output:
            outputs = f"{result.output[:200]!r}, but C prints {best['c'].output[:200]!r}"
            sys.exit(f"{benchmark.name}: {language} prints {outputs}")
    times = ", ".join(f"{language} {result.seconds:.2f} s" for language, result in best.items())
    print(f"{benchmark.name}: {times}", file=sys.stderr)
    return best


def compare_representations(options: argparse.Namespace, folder: Path) -> str:
    """Runs the kernels of `representations/` with each model of `number`."""
    models = {"raw": "C types", "pair": "Two words", "tagged": "Tagged word", "nan": "NaN boxing"}
    for model in models:
        header = HERE / f"representations/{model}.h"
        run(CLANG, "-O2", "-include", header, header.with_name("kernels.c"), "-o", folder / model)
    rows = []
    for kernel in measure([str(folder / "raw")]).output.split():
        size = "1" if options.quick else "100"
        best = compare(
            {model: [str(folder / model), kernel, size] for model in models}, options.runs
        )
        if len({result.output for result in best.values()}) > 1:
            sys.exit(f"{kernel}: the models of `number` disagree")
        rows.append([kernel, *(f"{it.seconds / best['raw'].seconds:.2f}" for it in best.values())])
    return report.table(["Kernel", *models.values()], rows)


def measure_all(options: argparse.Namespace, folder: Path) -> Iterator[tuple[str, str]]:
    """Gives the name and text of each table or chart, as soon as it is ready."""

    def is_chosen(name: str) -> bool:
        return not options.names or any(part in name for part in options.names)

    chosen = [each for each in SUITE if is_chosen(f"{each.name} {each.kind}")]
    if results := {each: run_benchmark(each, options, folder) for each in chosen}:
        yield "time.md", report.time_table(results)
        yield "memory.md", report.memory_table(results)
        yield "time.svg", report.chart(results)
    if is_chosen("compiling"):
        arguments = (options.collie, folder, 400 if options.quick else 10_000, options.runs)
        yield "compiling.md", compiling.against_clang(*arguments)
        yield "scaling.md", compiling.scaling(*arguments)
    if is_chosen("applications") and options.quick:
        yield (
            "outputs.md",
            building.check_outputs(options.collie, folder, "go" in options.languages),
        )
    elif is_chosen("applications") and "go" in options.languages:
        yield "applications.md", building.against_go(options.collie, folder, options.runs)
    if is_chosen("editing"):
        lines = 100 if options.quick else 5000
        yield "editing.md", editing.latency(options.collie, folder, lines, options.runs)
    if is_chosen("passes"):
        yield "passes.md", passes.gains(options.collie, folder, options.runs, options.quick)
    if is_chosen("starting"):
        yield "starting.md", starting.start_up(options.collie, folder, options.runs)
    if is_chosen("representations"):
        yield "representations.md", compare_representations(options, folder)


def main() -> None:
    options = parse_options()
    has_results = False
    with tempfile.TemporaryDirectory() as folder:
        for name, text in measure_all(options, Path(folder)):
            has_results = True
            if name.endswith(".md"):
                print(f"## {name.removesuffix('.md').capitalize()}\n\n{text}", flush=True)
            if options.book:
                BOOK.mkdir(exist_ok=True)
                (BOOK / name).write_text(text)
    if not has_results:
        sys.exit(f"no benchmark matches {' or '.join(options.names)}")


if __name__ == "__main__":
    main()
