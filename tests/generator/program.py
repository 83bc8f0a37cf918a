"""Whole cases, each with its own classes, globals and functions, and programs of several cases."""

from .callbacks import Callbacks
from .kernels import Kernel
from .lifecycles import Lifecycle
from .scope import CLOSURE, NUMBERS, Frame, Function, Variable
from .statements import Statements
from .streams import Stream
from .sums import Sums
from .unions import Unions


def program(seeds: range) -> str:
    """Each line is a statement, or opens or closes a block, which is what `reduce` relies on."""
    lines = ["using Collie.Json;", "using Collie.Sys;"]
    depth = 0
    for line in "".join(map(case, seeds)).splitlines():
        depth -= line == "}"
        lines.append("    " * depth + line)
        depth += line.endswith("{")
    return "\n".join(lines) + "\n"


def case(seed: int) -> str:
    kinds: tuple[type[Case | Kernel | Stream | Lifecycle | Callbacks | Unions | Sums], ...] = (
        *(Case, Lifecycle, Case, Kernel, Case, Stream),
        *(Callbacks, Kernel, Case, Unions, Case, Sums),
    )
    return kinds[seed % len(kinds)](seed).source()


class Case(Statements):
    def source(self) -> str:
        parts = [self.classes()] if self.has_records else []
        parts += [
            self.first_value(self.pick(*self.types)) for _ in range(self.random.randint(0, 3))
        ]
        parts += [self.function() for _ in range(self.random.randint(0, 3))]
        body = self.main()
        if self.chance(0.7):
            parts.append(f"none case{self.seed}() {body}")
            body = f"{{\ncase{self.seed}();\n}}\n"
        # A `finally` block may throw too.
        body = f"try {{\n{self.guarded(body)}}}\ncatch (Exception e) {{\nprint(e.message);\n}}\n"
        return f'{"".join(parts)}print("case {self.seed}");\n{body}'

    def classes(self) -> str:
        base = (
            f"class {self.record} {{\nnumber x;\nnumber y = {self.literal()};\n{NUMBERS} items;\n"
            f'string name = "n";\n{self.record}? next;\n'
            f"{self.record}(number x, {NUMBERS} items) {{ this.x = x; this.items = items; }}\n"
            f"{self.method()}}}\n"
        )
        derived = (
            f"class {self.subclass} extends {self.record} {{\n"
            f"{self.subclass}(number x, {NUMBERS} items) : base(x, items) {{ y = x; }}\n"
            f"{self.method()}}}\n"
        )
        self.has_methods = True
        return base + derived

    def method(self) -> str:
        fields = [Variable(name, "number") for name in ("x", "y", "other")]
        outer, self.frame = self.frame, Frame([*fields, Variable("items", NUMBERS)], "number")
        body = "".join(self.update() for _ in range(self.random.randint(0, 2)))
        text = f"number mix(number other) {{\n{body}return {self.number(2)};\n}}\n"
        self.frame = outer
        return text

    def function(self) -> str:
        name, result = self.fresh("f"), self.pick(*self.types, "number", "none")
        types = [self.pick(*self.types) for _ in range(self.random.randint(1, 3))]
        outer, self.frame = self.frame, Frame([*self.frame.variables], result, depth=2)
        self.most_repeats = 1
        parameters = ", ".join(f"{type} {self.declare(type)}" for type in types)
        if result == "number" and self.chance(0.3):
            text = self.recursive(name, parameters, types)
        else:
            body = self.statements(self.random.randint(0, 4))
            ending = "" if result == "none" else f"return {self.value(result, 2)};\n"
            text = f"{self.result_type(result)} {name}({parameters}) {{\n{body}{ending}}}\n"
        self.functions.append(Function(name, types, result, 2 * self.most_repeats))
        self.frame = outer
        return text

    def recursive(self, name: str, parameters: str, types: list[str]) -> str:
        levels = self.random.randint(1, 6)
        passed = ", ".join(each.name for each in self.frame.variables[-len(types) :])
        with self.nested(levels + 1):
            level = self.declare("number", is_counter=True)
            base = f"if ({level} <= 0) {{ return {self.number(1)}; }}\n"
            body = self.statements(self.random.randint(0, 2))
            arguments = ", ".join(self.value(type, 1) for type in types)
            step = f"{self.number(1)} + {name}_step({level} - 1, {arguments}) * {self.whole()}"
        return (
            f"number {name}_step(number {level}, {parameters}) {{\n{base}{body}return {step};\n}}\n"
            f"number {name}({parameters}) {{ return {name}_step({levels}, {passed}); }}\n"
        )

    def result_type(self, type: str) -> str:
        return f"({type})" if type == CLOSURE else type

    def main(self) -> str:
        """An exception ends only its own part, and all that was computed is shown at the end."""
        with self.nested():
            with_values = "".join(self.first_value(type) for type in self.types)
            parts = (self.guarded(self.part()) for _ in range(self.random.randint(2, 4)))
            body = "".join(parts)
            return f"{{\n{with_values}{body}{''.join(map(self.show, self.frame.variables))}}}\n"

    def first_value(self, type: str) -> str:
        """It reads no variable and calls nothing, so that it cannot throw."""
        saved = self.frame, self.functions
        self.frame, self.functions = Frame([]), []
        value = self.value(type, 0)
        self.frame, self.functions = saved
        return f"{type} {self.declare(type)} = {value};\n"

    def part(self) -> str:
        with self.nested():
            body = self.statements(self.random.randint(0, 2)) + self.loop()
            own = [each for each in self.frame.variables[-3:] if each.type == "number"]
            return f"{{\n{body}{''.join(map(self.show, own))}}}\n"

    def show(self, variable: Variable) -> str:
        name = variable.name
        if variable.type == CLOSURE:
            return f"print({name}(1));\n"
        if CLOSURE in variable.type:
            return f"print({name}.length);\n"
        if variable.type == self.record:
            return f"print({name}.x, {name}.y, {name}.name, {name}.items.length);\n"
        if variable.type == NUMBERS and self.chance(0.7):
            return f"for (item : {name}) {{ print(item); }}\n"
        return f"print({name});\n"
