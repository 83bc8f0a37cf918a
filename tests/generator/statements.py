"""Statements. Every loop ends after a bounded number of rounds, whatever its body does."""

from .objects import Objects, element_type
from .scope import BORDERS, DECIMALS, MACHINE_TYPES, MAP, NUMBERS, SET, Variable

# A list grows beyond this only outside loops.
MAX_LENGTH = 12


class Statements(Objects):
    def statements(self, count: int) -> str:
        return "".join(self.statement() for _ in range(count))

    def block(self, ending: str = "") -> str:
        with self.nested():
            return f"{{\n{self.statements(self.random.randint(1, 3))}{ending}}}\n"

    def statement(self) -> str:
        nests = self.frame.depth < 5
        lists = [each for each in self.frame.variables if each.type.startswith("list[")]
        return self.choose(
            (3, self.declaration),
            (7, self.update),
            (3, self.assignment),
            (1, lambda: f"print({self.number(2)});\n"),
            (2.5 * bool(lists), self.list_change),
            (2 * self.has(self.record), self.record_change),
            (2 * self.has("string"), self.text_change),
            (3 * self.has(MAP), self.map_change),
            (3 * self.has(SET), self.set_change),
            (2 * self.has("decimal"), self.decimal_change),
            (2 * self.has("array"), self.dynamic_store),
            (1.5 * bool(self.callable(None)), lambda: f"{self.call(None, 2)};\n"),
            (1.5, self.jump),
            (2 * nests, self.branch),
            (1 * nests, self.guarded),
            (nests and self.can_repeat(12), self.converging_loop),
            (4 * (nests and self.can_repeat(2 * MAX_LENGTH)), self.loop),
        )

    def declaration(self, type: str | None = None) -> str:
        type = type or self.pick(*self.types)
        value = self.value(type, 2) if self.chance(0.6) else self.value(type, 0)
        return f"{type} {self.declare(type)} = {value};\n"

    def targets(self) -> list[str]:
        return self.visible("number", to_assign=True) + self.places()

    def update(self) -> str:
        targets = self.targets()
        if not targets:
            return self.declaration("number")
        target = self.pick(*targets)
        return self.choose(
            (5, lambda: f"{target} {self.pick('+=', '+=', '-=')} {self.number(2)};\n"),
            (2, lambda: f"{target} *= {self.pick(self.literal(), '3', '1000003')};\n"),
            (1, lambda: f"{target}{self.pick('++', '--')};\n"),
            (3, lambda: f"{target} = {self.number(3)};\n"),
            (1, lambda: f"{target} = {self.literal()};\n"),
            (0.3, lambda: f"{target} = {self.pick(self.fraction(), str(2**63))};\n"),
        )

    def assignment(self) -> str:
        type = self.pick(*self.types)
        names = self.visible(type, to_assign=True)
        if not names:
            return self.declaration(type)
        first, second = self.pick(*names), self.pick(*names)
        if first != second and self.chance(0.2):
            return f"{first}, {second} = {second}, {first};\n"
        operator = self.pick("=", "+=") if type in ("integer", "double", *MACHINE_TYPES) else "="
        return f"{first} {operator} {self.value(type, 2)};\n"

    def list_change(self) -> str:
        lists = [each for each in self.frame.variables if each.type.startswith("list[")]
        chosen = self.random.choice(lists)
        name, item = chosen.name, self.value(element_type(chosen.type), 1)
        is_once = self.frame.repeats == 1 and self.frame.result is None
        has_room = "" if is_once else f"if ({name}.length < {MAX_LENGTH}) "
        return self.choose(
            (4, lambda: f"{has_room}{{ {name}.add({item}); }}\n"),
            (1, lambda: f"{has_room}{{ {name}.insert(0, {item}); }}\n"),
            (3, lambda: f"{self.element(name)} = {item};\n"),
            (2, lambda: f"if ({name}.length > 1) {{ {name}.removeLast(); }}\n"),
            (0.5, lambda: f"{name}.removeAt(0);\n"),
            (0.2, lambda: f"{name}.clear();\n"),
            (0.5, lambda: f"{name}[0], {name}[-1] = {name}[-1], {name}[0];\n"),
            (chosen.type == NUMBERS, lambda: f"{name}.sort({self.pick('', '(a, b) => b - a')});\n"),
        )

    def record_change(self) -> str:
        return self.choose(
            (2, lambda: f"{self.member('next')} = {self.value(self.record, 1)};\n"),
            (0.5, lambda: f"{self.member('next')} = null;\n"),
            (1, lambda: f"{self.member('items')} = {self.value(NUMBERS, 1)};\n"),
            (1, lambda: f"{self.member('name')} {self.pick('=', '+=')} {self.text(0)}[:4];\n"),
            (1, lambda: f"print({self.variable(self.record)} == {self.value(self.record, 0)});\n"),
        )

    def text_change(self) -> str:
        return f"{self.variable('string')} += {self.text(1)}[:4];\n"

    def map_change(self) -> str:
        name, key = self.variable(MAP), self.number(1)
        return self.pick(f"{name}[{key}] = {self.number(1)};\n", f"{name}.remove({key});\n")

    def set_change(self) -> str:
        return f"{self.variable(SET)}.{self.pick('add', 'add', 'remove')}({self.number(1)});\n"

    def decimal_change(self) -> str:
        name, amount = self.variable("decimal"), f'decimal("{self.pick(*DECIMALS)}")'
        return self.pick(
            f"{name} {self.pick('+=', '-=')} {amount} * decimal({self.number(0)});\n",
            f"{name} = ({name} * {amount}).round({self.pick('0', '2', '4')});\n",
        )

    def dynamic_store(self) -> str:
        return f"{self.element(self.variable('array'))} = number({self.number(1)});\n"

    def jump(self) -> str:
        labels, result = self.frame.labels, self.frame.result
        jump = self.choose(
            (0.5, lambda: f'throw new Exception("thrown " + number({self.number(0)}))'),
            (3 * bool(labels), lambda: f"{self.pick('break', 'continue')} {self.pick(*labels)}"),
            (result not in (None, "none"), lambda: f"return {self.value(str(result), 2)}"),
        )
        is_rare = f"{self.number_leaf(0)} == {self.small()}"
        return f"if ({is_rare if 'throw' in jump else self.condition(1)}) {{ {jump}; }}\n"

    def branch(self) -> str:
        if self.chance(0.15):
            arms = "".join(f"{arm} {self.block()}" for arm in ("0, 2", "3..5", "default"))
            return f"switch (number({self.number(1)})) {{\n{arms}}}\n"
        first = f"if ({self.condition(2)}) {self.block()}"
        return first + (f"else {self.block()}" if self.chance(0.5) else "")

    def guarded(self, body: str | None = None) -> str:
        caught = "Exception" if body or self.chance(0.8) else "IndexException"
        text = f"try {body or self.block()}catch ({caught} e) {{\nprint(e.message);\n}}\n"
        if self.chance(0.2):
            with self.nested():
                text += f"finally {{\nprint({self.number_leaf(0)});\n}}\n"
        return text

    def loop(self) -> str:
        label = self.fresh("loop")
        lists = [each for each in self.frame.variables if each.type.startswith("list[")]
        chosen = self.random.choice(lists) if lists else None
        is_long = self.can_repeat(80) and self.chance(0.15)
        rounds = 70 if is_long else self.random.randint(0, 9)
        over_list = chosen is not None and self.chance(0.5)
        with self.nested(2 * MAX_LENGTH if over_list else rounds + 2, label):
            head = self.list_loop(chosen) if chosen and over_list else self.counted_loop(rounds)
            return f"{label}: {head} {self.block()}"

    def converging_loop(self) -> str:
        """Its test is on a value that the body changes, so a counter limits it too."""
        label, i = self.fresh("loop"), self.fresh("rounds")
        with self.nested(12, label):
            test, body = f"{self.condition(1)} && {i}++ < 10", self.block()
        loop = self.pick(f"while ({test}) {body}", f"do {body}while ({test});\n")
        return f"var {i} = 0;\n{label}: {loop}"

    def counted_loop(self, rounds: int) -> str:
        start = 0 if self.chance(0.6) else int(self.small())
        if self.chance(self.borders):
            start = self.random.choice(BORDERS) * self.random.choice([1, -1]) - rounds // 2

        def bound(value: int) -> str:
            if not self.chance(2 * self.unknowns):
                return str(value)
            return self.pick(f"Sys.args.length + {value}", f'integer("{value}")')

        low, high = bound(start), bound(start + rounds)
        if self.chance(0.3):
            return f"for ({self.declare('integer', is_counter=True)} : {low}, {high})"
        for type in MACHINE_TYPES:
            if type in self.types and self.chance(0.5):
                i, first = self.declare(type, is_counter=True), f"{type}.wrap(integer({low}))"
                return f"for ({type} {i} = {first}; {i} != {first} + {rounds}; {i}++)"
        i = self.declare("number", is_counter=True)
        is_exact = abs(start) < 2**40
        if is_exact and self.chance(self.unknowns):
            high = f'"{start + rounds}{self.pick("", "", ".5")}".toNumber()'
            return f"for (number {i} = {low}; {i} {self.pick('<', '<=')} {high}; {i}++)"
        step = self.pick("1", "2", "3", "1.5" if self.doubles and is_exact else "1")
        return self.pick(
            f"for (number {i} = {low}; {i} < {high}; {i}++)",
            f"for (number {i} = {low}; {i} <= {high}; {i} += {step})",
            f"for (number {i} = {low}; {i} != {high}; {i}++)",
            f"for (number {i} = {high}; {i} >= {low}; {i}--)",
            f"for (number {i} = {high}; {low} < {i}; {i} -= {step})",
        )

    def list_loop(self, items: Variable) -> str:
        """The body may shrink the list, or lengthen it up to `MAX_LENGTH`."""
        name, element = items.name, element_type(items.type)
        if self.chance(0.4):
            return f"for ({self.declare(element)}, {self.declare('integer', True)} : {name})"
        if self.chance(0.3):
            return f"for ({self.declare('integer', is_counter=True)} : {name}.length)"
        i = self.declare("number", is_counter=True)
        return self.pick(
            f"for (number {i} = 0; {i} < {name}.length; {i}++)",
            f"for (number {i} = 1; {i} <= {name}.length - 1; {i}++)",
            f"for (number {i} = {name}.length - 1; {i} >= 0; {i}--)",
        )
