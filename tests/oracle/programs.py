"""Writes cases out as a program, once for each stage that may compute them.

The checker folds untyped constants, the optimiser folds typed variables and narrows lists of
literals to raw values, and what is read from the input is left to the general code at run time.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from .cases import Case, Row

FOLDED_ROWS = 2
LISTED_ROWS = 8
LONGEST_LITERAL = 1000

READERS = """\
string line() { return input() as string; }
list[number] numbers() { return line().split().map(word => word.toNumber()); }
string text() { return string.fromCodePoints(numbers()); }
number anyNumber() {
    string spelled = line();
    if (spelled.startsWith("d")) return decimal(spelled[1:]);
    return spelled.toNumber();
}
"""


@dataclass
class Program:
    functions: list[str] = field(default_factory=list)
    input_lines: list[str] = field(default_factory=list)
    # For each line of output: what it must be, and where it comes from.
    expected: list[tuple[str, str]] = field(default_factory=list)

    def source(self) -> str:
        declarations = (f"none case{n}() {{\n{body}\n}}\n" for n, body in enumerate(self.functions))
        calls = (f"case{n}();\n" for n in range(len(self.functions)))
        return "".join([READERS, *declarations, *calls])

    def add(self, case: Case) -> None:
        short = [row for row in case.rows if len(declared(case, row)) <= LONGEST_LITERAL]
        for row in short[:FOLDED_ROWS]:
            self.add_function(case, "folded", [row], declared(case, row) + guarded(case))
        if case.takes_constants:
            for row in [row for row in short if not row.throws][:LISTED_ROWS]:
                self.add_function(case, "constant", [row], declared(case, row, "const") + case.body)
        if short:
            self.add_listed(case, short[-LISTED_ROWS:])
        self.add_read(case)

    def add_listed(self, case: Case, rows: Sequence[Row]) -> None:
        lists = elements = ""
        for column, (name, carrier) in enumerate(case.parameters.items()):
            literals = ", ".join(carrier.literal(row.arguments[column]) for row in rows)
            lists += f"list[{carrier.type_name}] {name}Column = [{literals}];\n"
            elements += f"{carrier.type_name} {name} = {name}Column[row]; "
        loop = f"for (row : {len(rows)}) {{ {elements}{guarded(case)} }}"
        self.add_function(case, "listed", rows, lists + loop)

    def add_read(self, case: Case) -> None:
        parameters = case.parameters.items()
        reads = "".join(f"{kind.type_name} {name} = {kind.reader}; " for name, kind in parameters)
        loop = f"for ({len(case.rows)}) {{ {reads}{guarded(case)} }}"
        self.add_function(case, "read", case.rows, loop)
        for row in case.rows:
            pairs = zip(case.parameters.values(), row.arguments, strict=True)
            self.input_lines += (carrier.line(value) for carrier, value in pairs)

    def add_function(self, case: Case, form: str, rows: Sequence[Row], body: str) -> None:
        self.functions.append(body)
        for row in rows:
            self.expected.append((row.expected, f"{form}: {declared(case, row)}{case.body}"))


def declared(case: Case, row: Row, keyword: str | None = None) -> str:
    return "".join(
        f"{keyword or carrier.type_name} {name} = {carrier.literal(value)}; "
        for (name, carrier), value in zip(case.parameters.items(), row.arguments, strict=True)
    )


def guarded(case: Case) -> str:
    return f"try {{ {case.body} }} catch (Exception e) {{ print(e.typeName()); }}"
