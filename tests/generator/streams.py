"""Cases that sweep long lists of doubles with a few other numbers among them, as `batch` likes."""

from .scope import Scope

STRAYS = ["0", "0", "3", "-7", str(2**47), str(2**62), str(2**70), "NaN", "Infinity", "-0.0"]
LISTS = ["a", "b", "c"]


class Stream(Scope):
    def source(self) -> str:
        name = f"sweep{self.seed}"
        lists = ", ".join(f"list[number] {each}" for each in LISTS)
        numbers = "number factor, number low, number high, number shift"
        body = "".join(self.update() for _ in range(self.pick(1, 1, 2, 3)))
        head = self.pick(
            "var i = low; i < high; i++",
            "var i = low; i <= high; i++",
            "var i = low; high > i && i < b.length; i++",
            "i : a.length",
        )
        made = "".join(self.filled(each) for each in LISTS)
        calls = "".join(self.call(name) for _ in range(4))
        return (
            f"none {name}({lists}, list[double] flat, {numbers}) {{\nfor ({head}) {{\n{body}}}\n}}\n"
            f'print("case {self.seed}");\n{{\n{made}'
            f"list[double] flat = list.filled(60 + Sys.args.length, 1.25);\n{calls}}}\n"
        )

    def filled(self, name: str) -> str:
        length = self.pick(50, 57, 60)
        strays = "".join(
            f"{name}[{self.random.randrange(length)}] = {self.pick(*STRAYS)};\n"
            for _ in range(self.pick(1, 1, 2, 4))
        )
        return (
            f"list[number] {name} = [];\n"
            f"for (k : {length} + Sys.args.length) {{ {name}.add(k * 0.75 - {self.pick(3, 20)}); }}\n"
            f"{strays}"
        )

    def call(self, name: str) -> str:
        lists = ", ".join(LISTS if self.chance(0.6) else [self.pick(*LISTS) for _ in LISTS])
        numbers = [
            self.pick("0.5", "-1.5", "2", "0"),
            self.pick(1, 1, 2, 9),
            self.pick(8, 9, 17, 40, 48, 49, 50, 70),
            self.pick(0, 1, -1, 7, 8, -9),
        ]
        unknown = ", ".join(f"{number} + Sys.args.length" for number in numbers)
        return (
            f"try {{\n{name}({lists}, flat, {unknown});\n}}\n"
            "catch (Exception e) {\nprint(e.message);\n}\n"
            + "".join(f"for (cell : {each}) {{ print(cell); }}\n" for each in [*LISTS, "flat"])
        )

    def update(self) -> str:
        if self.chance(0.15):
            return f"flat[{self.index()}] = double({self.value(2)});\n"
        return f"{self.element()} {self.pick('=', '+=', '-=', '*=')} {self.value(2)};\n"

    def value(self, depth: int) -> str:
        if depth == 0:
            return self.pick(*[self.element()] * 3, "factor", "0.25", "2", f"flat[{self.index()}]")
        left, right = self.value(depth - 1), self.value(0)
        return self.choose(
            (2, lambda: left),
            (6, lambda: f"({left} {self.pick('+', '-', '*', '/')} {right})"),
            (1, lambda: f"{self.pick('-', 'Math.abs')}({left})"),
        )

    def element(self) -> str:
        return f"{self.pick(*LISTS)}[{self.index()}]"

    def index(self) -> str:
        return self.pick(*["i"] * 6, "i - 1", "i + 1", "i + shift", "low", "shift")
