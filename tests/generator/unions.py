"""Cases that pass numbers through a union of numeric types.

Each checks itself that a value stays the alternative that it was, since all levels could be wrong alike.
"""

from .scope import DECIMALS, Scope

KINDS = ("integer", "double", "decimal")


class Unions(Scope):
    def source(self) -> str:
        seed = self.seed
        self.union, self.check = f"Value{seed}", f"check{seed}"
        others = self.random.sample(["string", "bool", "none"], self.random.randint(0, 2))
        alternatives = [*KINDS, *others]
        self.random.shuffle(alternatives)
        body = "".join(self.statement() for _ in range(self.random.randint(4, 9)))
        return (
            f"type {self.union} = {' | '.join(alternatives)};\n"
            f"class Cell{seed} {{\n{self.union} value = 0;\n}}\n"
            f"{self.union} widen{seed}[T: Numeric](T value) {{ return value; }}\n"
            f"{self.union} hold{seed}(number value) {{ return value; }}\n"
            f"none {self.check}({self.union} value, string kind) {{\nprint(value);\n"
            'if (value.typeName() != kind) { printError(value, "is no", kind); Sys.exit(3); }\n}\n'
            f"number twice{seed}({self.union} value) {{\nswitch (value) {{\n"
            "is integer { return value * 2; }\nis double { return value + value; }\n"
            "is decimal { return value * 2; }\ndefault { return -1; }\n}\n}\n"
            f'print("case {seed}");\n{{\nvar cell = new Cell{seed}();\nlist[{self.union}] all = [];\n'
            f"{body}print(all, cell.value, all.toSet(), all.map(twice{seed}), all.clone(true));\n}}\n"
        )

    def statement(self) -> str:
        kind = self.pick(*KINDS)
        value, name = self.held(kind, 2), self.fresh("v")

        def checked(place: str) -> str:
            return f'{self.check}({place}, "{kind}");\n'

        def loop() -> str:
            return (
                f"{self.union} {name} = {value};\nfor ({self.random.randint(1, 70)}) {{\n"
                f"if ({name} is {kind}) {{ {name} = {name} * 2 + 1; }}\n}}\n{checked(name)}"
            )

        return self.choose(
            (2, lambda: f"{self.union} {name} = {value};\n{checked(name)}"),
            (2, lambda: f"cell.value = {value};\n{checked('cell.value')}"),
            (3, lambda: f"all.add({value});\n{checked('all[-1]')}"),
            (1, lambda: f"({self.union}, bool) {name} = ({value}, true);\n{checked(f'{name}[0]')}"),
            (1, lambda: f"print(all.indexOf({value}), twice{self.seed}({value}));\n"),
            (2, loop),
        )

    def held(self, kind: str, depth: int) -> str:
        """An expression of some static type, whose value is of this kind."""
        typed = self.typed(kind)

        def choice() -> str:
            other = self.held(self.pick(*KINDS), 0)
            chosen = self.held(kind, depth - 1)
            return f"(Sys.args.isEmpty() ? ({chosen} as {self.union}) : ({other} as {self.union}))"

        return self.choose(
            (2, lambda: typed),
            (2, lambda: f"number({typed})"),
            (1, lambda: f"(number({typed}) + Sys.args.length)"),
            (2, lambda: f"widen{self.seed}({self.pick(typed, f'number({typed})')})"),
            (2, lambda: f"hold{self.seed}({typed})"),
            (1, lambda: f"(({typed} as object) as {self.union})"),
            (2 * (depth > 0), choice),
        )

    def typed(self, kind: str) -> str:
        if kind == "decimal":
            return f'decimal("{self.pick(*DECIMALS)}")'
        text = self.whole() if kind == "integer" else self.fraction()
        return f'{kind}("{text}")' if self.chance(self.unknowns) else f"{kind}({text})"
