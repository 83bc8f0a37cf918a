"""Turns measurements into Markdown tables and an SVG chart."""

import math
from statistics import geometric_mean

from .languages import SOURCES, title
from .measure import Measurement
from .suite import Benchmark

Results = dict[Benchmark, dict[str, Measurement]]

COLOURS = {"collie": "#d55e00", "go": "#56b4e9", "java": "#999999", "node": "#009e73"}


def table(header: list[str], rows: list[list[str]]) -> str:
    """The first column is aligned left, and the others right."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    rule = ["-" * widths[0]] + ["-" * (width - 1) + ":" for width in widths[1:]]

    def line(cells: list[str]) -> str:
        rest = (cell.rjust(width) for cell, width in zip(cells[1:], widths[1:], strict=True))
        return f"| {' | '.join([cells[0].ljust(widths[0]), *rest])} |\n"

    return "".join(map(line, [header, rule, *rows]))


def ratios(results: Results, language: str, quantity: str) -> dict[Benchmark, float]:
    return {
        benchmark: getattr(runs[language], quantity) / getattr(runs["c"], quantity)
        for benchmark, runs in results.items()
        if language in runs
    }


def ratio_table(results: Results, quantity: str, unit: str, per_unit: float) -> str:
    """C's own figure, and every other language's as a multiple of it."""
    columns = {language: ratios(results, language, quantity) for language in SOURCES}
    columns = {language: column for language, column in columns.items() if column}
    del columns["c"]
    rows = [
        [f"{benchmark.name} ({benchmark.kind})", f"{getattr(runs['c'], quantity) / per_unit:.2f}"]
        + [f"{column[benchmark]:.2f}" if benchmark in column else "" for column in columns.values()]
        for benchmark, runs in results.items()
    ]
    means = [f"**{geometric_mean(column.values()):.2f}**" for column in columns.values()]
    header = ["Program", f"C, {unit}", *map(title, columns)]
    return table(header, [*rows, ["**geometric mean**", "", *means]])


def time_table(results: Results) -> str:
    return ratio_table(results, "seconds", "s", 1)


def memory_table(results: Results) -> str:
    return ratio_table(results, "kilobytes", "MB", 1024)


def chart(results: Results) -> str:
    """A row of dots for each program, on a logarithmic scale of time relative to C."""
    left, octave, top, row = 150, 80, 56, 20
    bottom = top + row * len(results)

    def x(ratio: float) -> float:
        return round(left + octave * (math.log2(min(max(ratio, 0.25), 32)) + 2), 1)

    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for ratio in (0.25, 0.5, 1, 2, 4, 8, 16, 32):
        colour = "black" if ratio == 1 else "#ddd"
        parts.append(f'<path d="M{x(ratio)} {top - 10}V{bottom - 10}" stroke="{colour}"/>')
        parts.append(f'<text x="{x(ratio)}" y="{top - 16}" text-anchor="middle">{ratio}×</text>')
    heights = {benchmark: top + row * index for index, benchmark in enumerate(results)}
    for benchmark, y in heights.items():
        parts.append(f'<text x="10" y="{y + 4}">{benchmark.name}</text>')
    for index, (language, colour) in reversed(list(enumerate(COLOURS.items()))):
        dots = [(x(r), heights[b]) for b, r in ratios(results, language, "seconds").items()]
        if dots:
            legend = left + 240 + 80 * index
            parts.append(f'<text x="{legend + 10}" y="18">{title(language)}</text>')
            for cx, cy in [*dots, (legend, 14)]:
                parts.append(f'<circle cx="{cx}" cy="{cy}" r="5" fill="{colour}"/>')
    parts.append('<text x="10" y="18">Time as a multiple of C\'s; less is faster</text>')
    size = f'viewBox="0 0 {x(32) + 24} {bottom}" font-family="sans-serif" font-size="13"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>\n"])
