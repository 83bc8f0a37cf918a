"""Cases whose constructors throw, or hand out `this` before all fields have values.

The half-built instances are then cloned, compared, hashed and displayed, which reads all their slots.
"""

from .scope import Scope


class Lifecycle(Scope):
    def source(self) -> str:
        self.leaked, self.state = f"leaked{self.seed}", f"State{self.seed}"
        self.part = f"Part{self.seed}"
        self.fields = self.draw_fields(self.random.randint(2, 5))
        self.own_fields = self.draw_fields(self.random.randint(0, 2))
        made = "".join(self.construction() for _ in range(self.random.randint(2, 5)))
        uses = "".join(self.guarded(self.use("each")) for _ in range(self.random.randint(2, 5)))
        return (
            f"enum {self.state} {{ Draft, Live, Gone }}\n"
            f"class {self.part} {{\nnumber size;\n{self.part}(number n) {{ size = n; }}\n}}\n"
            f"list[{self.record}] {self.leaked} = [];\n{self.base()}{self.derived()}"
            f'print("case {self.seed}");\n{made}for (each : {self.leaked}.take(6)) {{\n{uses}}}\n'
            f"{self.leaked}.clear();\n"
        )

    def draw_fields(self, count: int) -> list[tuple[str, str, str]]:
        """The type, name and value of each. The first kinds have no default, so they start unset."""
        kinds = [
            (self.state, f"n > 1 ? {self.state}.Live : {self.state}.Gone"),
            ("(number, string)", '(n, @"t{n}")'),
            ("number | string", 'n > 1 ? n : "s"'),
            ("double | bool", "double(n)"),
            (self.part, f"new {self.part}(n)"),
            (f"({self.part}, {self.state})", f"(new {self.part}(n), {self.state}.Live)"),
            ("object", self.pick("n", "[n]", '"o"')),
            ("number", f"n + {self.pick(self.whole(), self.fraction())}"),
            ("string", '@"v{n}"'),
            ("list[number]", "[n, 2]"),
            ("map[string: number]", "{k: n}"),
            (f"{self.record}?", self.pick("this", "null", f"{self.leaked}.get(0)")),
        ]
        chosen = self.random.choices(kinds, k=count)
        return [(type, self.fresh("m"), value) for type, value in chosen]

    def base(self) -> str:
        declared = "".join(f"{type} {name};\n" for type, name, _ in self.fields)
        return (
            f"class {self.record} {{\n{declared}{self.record}? copy;\n"
            f"{self.record}(number n) {{\n{self.constructor_body(self.fields)}}}\n"
            f"none peek() {{\n{self.reading('this', self.fields)}}}\n{self.own_clone(self.record)}}}\n"
        )

    def derived(self) -> str:
        declared = "".join(f"{type} {name};\n" for type, name, _ in self.own_fields)
        return (
            f"class {self.subclass} extends {self.record} {{\n{declared}"
            f"{self.subclass}(number n) : base(n) {{\n{self.constructor_body(self.own_fields)}}}\n"
            f"none peek() {{\n{self.reading('this', self.fields + self.own_fields)}}}\n}}\n"
        )

    def own_clone(self, type: str) -> str:
        if not self.chance(0.25):
            return ""
        result = self.pick("this", f"base.clone(deep) as {type}", f"base.clone(false) as {type}")
        return f'{type} clone(bool deep) {{\nprint("cloning", deep);\nreturn {result};\n}}\n'

    def constructor_body(self, fields: list[tuple[str, str, str]]) -> str:
        steps = [f"{name} = {value};\n" for _, name, value in fields]
        steps += [self.interruption() for _ in range(self.random.randint(0, 3))]
        self.random.shuffle(steps)
        return "".join(steps)

    def interruption(self) -> str:
        condition = f"n {self.pick('==', '>', '<')} {self.small()}"
        copy = f"this.clone({self.pick('true', 'false')}) as {self.record}"
        return self.choose(
            (3, lambda: f"{self.leaked}.add(this);\n"),
            (3, lambda: f'if ({condition}) {{ throw new Exception(@"refused {{n}}"); }}\n'),
            (2, lambda: f"copy = {copy};\n"),
            (1, lambda: f"{self.leaked}.add({copy});\n"),
            (3, lambda: self.guarded(self.use("this"))),
            (1, lambda: f"if ({condition}) {{\n{self.use('this')}}}\n"),
        )

    def construction(self) -> str:
        argument = self.small() + self.pick("", " + Sys.args.length")
        made = f"new {self.pick(self.record, self.subclass)}({argument})"
        return self.guarded(self.pick(f"{self.leaked}.add({made});\n", f"print({made});\n"))

    def use(self, instance: str) -> str:
        other = f"{instance}.clone({self.pick('true', 'false')})"
        return self.choose(
            (2, lambda: f"{instance}.peek();\n"),
            (2, lambda: self.reading(instance, self.fields)),
            (2, lambda: self.reading(f"({other} as {self.record})", self.fields)),
            (2, lambda: f"print({self.pick(instance, other, f'[{instance}].clone(true)')});\n"),
            (2, lambda: f"print({instance}.valueEquals({other}));\n"),
            (1, lambda: f"print([{instance}, {other}].toSet(referenceEquals: false).length);\n"),
            (1, lambda: f"print({instance}.toJson().length);\n"),
            (1, lambda: f"print(({instance} as object).{self.pick(*self.fields)[1]});\n"),
        )

    def reading(self, instance: str, fields: list[tuple[str, str, str]]) -> str:
        # The checker refuses a plain read in a constructor that it can see is too early.
        return f"print([{instance}][0].{self.pick(*fields)[1]});\n"

    def guarded(self, body: str) -> str:
        return f"try {{\n{body}}}\ncatch (Exception e) {{\nprint(e.message);\n}}\n"
