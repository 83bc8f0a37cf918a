"""Cases of sums over bounded loops, whose addends grow from one call to the next.

Each sum is compared with limits of every size, so a range that is inferred too narrow shows.
"""

from .scope import Scope

ADDENDS = [1, 3, 17, 1000, 2**20, 2**40, 2**55, 2**58, 2**61]
LIMITS = [15, 255, 4095, 2**16, 2**24, 2**32, 2**44, 2**56, 2**60, 2**63 - 1]


class Sums(Scope):
    def source(self) -> str:
        name, kind = f"sums{self.seed}", self.pick("integer", "number")
        body = "".join(self.loop(3, ["step"]) for _ in range(self.random.randint(1, 2)))
        tests = ", ".join(f"a > {limit}, b < -{limit}" for limit in LIMITS)
        steps = sorted(self.random.sample(ADDENDS, self.random.randint(1, 3)))
        calls = "".join(f"{name}({self.pick('', '', '-')}{step});\n" for step in steps)
        return (
            f"none {name}({kind} step) {{\n{kind} a = {self.pick(0, 0, 2**59)};\n{kind} b = 0;\n"
            f'{body}print(a, b, {tests});\n}}\nprint("case {self.seed}");\n{calls}'
        )

    def loop(self, depth: int, terms: list[str]) -> str:
        index, count = self.fresh("i"), self.pick(1, 2, 3, 7, 12)
        terms = [*terms, index]
        body = "".join(self.statement(depth, terms) for _ in range(self.random.randint(1, 3)))
        start, step = f"integer {index} = 0;\n", f"{index}++;\n"
        return self.pick(
            f"for ({index} : {count}) {{\n{body}}}\n",
            f"{start}while ({index} < {count}) {{\n{step}{body}}}\n",
            f"{start}while (true) {{\nif ({index} >= {count}) break;\n{step}{body}}}\n",
            f"{start}while (!({index} >= {count})) {{\n{step}{body}}}\n",
            f"for (integer {index} = {count}; {index} > 0; {index} -= 2) {{\n{body}}}\n",
        )

    def statement(self, depth: int, terms: list[str]) -> str:
        if depth > 1 and self.chance(0.4):
            return self.loop(depth - 1, terms)
        term = self.pick(*terms, "step", "a", f"step * {terms[-1]}", str(self.pick(*ADDENDS)))
        update = self.pick(f"a += {term};\n", f"a = {term} + a;\n", f"b -= {term};\n")
        test = f"{terms[-1]} % {self.pick(2, 3)} == 0"
        return self.pick(
            update,
            update,
            f"if ({test}) {{\n{update}}}\n",
            f"if ({test}) {{\n{update}continue;\n}}\n",
        )
