"""Cases like numeric kernels: tight loops over lists, with indices that are linear in a counter.

They show their numbers mostly by `toFixed`, which lets the optimiser take doubles for integers.
"""

from .scope import Scope

LISTS = ["a", "b", "grid[row]", "grid[0]", "holder.cells"]
WHOLES = ["0", "0", "0", "1", "2", "3", "-1", "100", str(2**52), str(2**62)]


class Kernel(Scope):
    def source(self) -> str:
        self.wholes = self.random.sample(WHOLES, self.random.randint(1, 3))
        self.fractions = self.pick([], ["0.5"], ["0.5", "-0.0", "1.25"])
        name, holder, counter = (
            f"kernel{self.seed}",
            f"Holder{self.seed}",
            self.pick("number", "int"),
        )
        parameters = (
            f"list[number] a, list[number] b, list[list[number]] grid, {holder} holder, "
            f"{holder}? other, {counter} row, {counter} low, {counter} high, {counter} step"
        )
        loops = "".join(self.loop(counter) for _ in range(self.random.randint(1, 2)))
        calls = "".join(self.call(name) for _ in range(3))
        shown = "".join(
            f"for (cell : {items}) {{ print({self.shown('cell')}); }}\n"
            for items in ("a", "b", "grid[1]", "holder.cells")
        )
        return (
            f"class {holder} {{\nlist[number] cells = {self.filled()};\nnumber total = 0;\n}}\n"
            f"none {name}({parameters}) {{\nnumber sum = {self.pick(*self.wholes)};\n{loops}"
            f"print({self.shown('sum')}, {self.shown('holder.total')});\n}}\n"
            f'print("case {self.seed}");\n{{\n'
            f"list[number] a = {self.filled()};\nlist[number] b = {self.filled()};\n"
            f"var grid = [{self.filled()}, {self.pick('b', self.filled())}];\n"
            f"var holder = new {holder}();\n{calls}{shown}}}\n"
        )

    def filled(self) -> str:
        return f"list.filled({self.pick(8, 12, 12)} + Sys.args.length, number({self.constant()}))"

    def constant(self) -> str:
        return self.pick(*self.wholes, *self.fractions)

    def shown(self, value: str) -> str:
        if self.seed % 3 == 0:
            return value
        return f"({value}).toFixed(3)"

    def call(self, name: str) -> str:
        numbers = [
            self.pick(0, 1, 1, -1, 2),
            self.pick(0, 1, 1, 2, -1),
            self.pick(0, 4, 6, 7, 8, 12),
            self.pick(1, 1, 2, 3),
        ]
        unknown = ", ".join(f"int({number} + Sys.args.length)" for number in numbers)
        lists = f"a, {self.pick('a', 'b', 'b')}, grid, holder, {self.pick('holder', 'null')}"
        return f"try {{\n{name}({lists}, {unknown});\n}}\ncatch (Exception e) {{\nprint(e.message);\n}}\n"

    def loop(self, counter: str) -> str:
        head = self.pick(
            "i = low; i < high; i++",
            "i = low; i <= high; i += step",
            "i = high; i >= low; i--",
            "i = high; i > low; i -= step",
            "i = low; i < high && i < b.length; i++",
            "i = 0; i < a.length && i < 20; i++",
        )
        body = "".join(self.statement() for _ in range(self.random.randint(1, 3)))
        return f"for ({counter} {head}) {{\n{body}}}\n"

    def statement(self) -> str:
        condition = self.pick("i > 1", "row > 0", "i % 2 == 0", f"{self.element()} > 0.25")
        return self.choose(
            (6, self.update),
            (2, lambda: f"if ({condition}) {{\n{self.update()}}}\n"),
            (0.5, lambda: f"if ({condition}) {{ {self.pick('break', 'continue')}; }}\n"),
            (1, lambda: f"if (other != null && {condition}) {{ sum += other.cells[i]; }}\n"),
            (0.4, lambda: f"if (i == 3) {{ {self.pick('grid[0]', 'holder.cells')} = a; }}\n"),
            (0.3, lambda: f"if (i == 3) {{ b.{self.pick('removeLast()', 'add(0)')}; }}\n"),
        )

    def update(self) -> str:
        target = self.pick(self.element(), self.element(), "sum", "holder.total")
        return f"{target} {self.pick('=', '+=', '-=')} {self.value(2)};\n"

    def value(self, depth: int) -> str:
        if depth == 0:
            return self.pick(self.element(), self.element(), self.constant(), "holder.total")
        left, right = self.value(depth - 1), self.value(0)
        return self.choose(
            (2, lambda: left),
            (3, lambda: f"({left} {self.pick('+', '-')} {right})"),
            (2, lambda: f"({left} {self.pick('*', '*', '/')} {self.constant()})"),
            (0.5, lambda: f"({left} * {right} % 1000003)"),
            (0.5, lambda: f"-({left})"),
            (0.5, lambda: f"Math.max({left}, {right})"),
        )

    def element(self) -> str:
        index = self.pick(
            *["i"] * 6, "i - 1", "i + 1", "i + row", "high - i", "i * step", "low", "2", "-i"
        )
        return f"{self.pick(*LISTS)}[{index}]"
