"""Shrinks a failing program, by dropping statements and simplifying expressions."""

from collections.abc import Callable, Iterator


def reduce(source: str, still_fails: Callable[[str], bool]) -> str:
    """Repeats each kind of step until none of them leaves the failure in place."""
    before = None
    while source != before:
        before = source
        for steps in (without_statements, with_simpler_expressions):
            done = 0
            while step := next(
                ((at, text) for at, text in steps(source, done) if still_fails(text)), None
            ):
                done, source = step
    return source


def without_statements(source: str, done: int) -> Iterator[tuple[int, str]]:
    """From line `done` on: the program without a statement, or with a block's body in its place."""
    lines = source.splitlines(keepends=True)
    for start in range(done, len(lines)):
        if lines[start].strip() == "}":
            continue
        body_end = end = block_end(lines, start)
        while end < len(lines) and lines[end].split()[0] in ("else", "catch", "finally"):
            end = block_end(lines, end)
        yield start, "".join(lines[:start] + lines[end:])
        if body_end > start + 1:
            yield start, "".join(lines[:start] + lines[start + 1 : body_end - 1] + lines[end:])


def block_end(lines: list[str], start: int) -> int:
    depth = 0
    for index in range(start, len(lines)):
        depth += lines[index].endswith("{\n") - (lines[index].strip() == "}")
        if depth == 0:
            return index + 1
    return len(lines)


def with_simpler_expressions(source: str, done: int) -> Iterator[tuple[int, str]]:
    """From character `done` on: the program with 1 in place of a parenthesised operation."""
    for start in range(max(done, 1), len(source)):
        if source[start] == "(" and source[start - 1] in " ([":
            depth, end = 1, start + 1
            while depth:
                depth += {"(": 1, ")": -1}.get(source[end], 0)
                end += 1
            if source[end : end + 2] != " {":
                yield start, f"{source[:start]}1{source[end:]}"
