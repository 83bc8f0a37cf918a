"""A case is a piece of Collie with rows of arguments, and the line that each row must print."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any


class Thrown(Exception):
    """The model's result is an exception of this Collie class."""


class Unspecified(Exception):
    """The language leaves the result open, so the row is dropped."""


@dataclass(frozen=True)
class Carrier:
    """How values of a Collie type get into a program: as source text, or as a line of input."""

    type_name: str
    literal: Callable[[Any], str]
    line: Callable[[Any], str]
    reader: str


@dataclass(frozen=True)
class Row:
    arguments: Sequence[Any]
    expected: str
    throws: bool = False


@dataclass(frozen=True)
class Case:
    parameters: dict[str, Carrier]
    body: str
    rows: Sequence[Row]
    # Whether the body means the same when its parameters are untyped constants.
    takes_constants: bool = False


def rows_of(model: Callable[..., str], argument_lists: Sequence[Sequence[Any]]) -> list[Row]:
    rows = []
    for arguments in argument_lists:
        try:
            rows.append(Row(arguments, model(*arguments)))
        except Thrown as thrown:
            rows.append(Row(arguments, str(thrown), throws=True))
        except Unspecified:
            pass
    return rows
