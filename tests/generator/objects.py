"""Expressions that make and read lists, instances, closures, text and dynamic values."""

from .arithmetic import Arithmetic
from .scope import CLOSURE, MACHINE_TYPES, MAP, NUMBERS, PAIR, SET, UNION

# How a value of each type gives a number. `{1}` is another number.
READINGS = {
    "number?": ["({0} ?? 1)"],
    "bool": ["({0} ? 1 : 0)"],
    "string": ["{0}.length", "number({0}[-1])", '{0}.indexOf("b")'],
    "object": ["({0} as number)", "(({0} + {1}) as number)"],
    "array": ["({0}[0] as number)", "({0}[-1] as number)"],
    NUMBERS: ["{0}.length", "{0}.sum()", "{0}.indexOf({1})", "{0}.reduce(0, (a, b) => b - a)"],
    PAIR: ["{0}[0]"],
    UNION: ["({0} is number ? {0} as number : 2)", "string({0}).length"],
    MAP: ["{0}.getOrDefault({1}, 0)", "{0}.length"],
    SET: ["({0}.contains({1}) ? 1 : 0)", "{0}.length"],
    CLOSURE: ["{0}({1})"],
}


class Objects(Arithmetic):
    def value(self, type: str, depth: int) -> str:
        if type in ("number", "integer", "double", "bool", *MACHINE_TYPES):
            return super().value(type, depth)
        rows = f"list[{type}]"
        return self.choose(
            (2 if depth >= 0 else 0.1, lambda: self.create(type, depth - 1)),
            (4 * self.has(type), lambda: self.variable(type)),
            (2 * (depth >= 0 and self.has(rows)), lambda: self.element(self.variable(rows))),
            (2 * (depth > 0 and bool(self.callable(type))), lambda: self.call(type, depth)),
            (type == NUMBERS and self.has(self.record), lambda: self.member("items")),
            (type == self.record and self.has(type), self.neighbour),
        )

    def create(self, type: str, depth: int) -> str:
        if type.startswith("list["):
            return self.new_list(element_type(type), depth)
        if type == "string":
            return self.text(depth)
        if type == "array":
            return self.variable(NUMBERS) if self.has(NUMBERS) else self.new_list("number", 0)
        if type == CLOSURE:
            return self.closure()
        number = f"number({self.number(depth)})"
        if type == self.record:
            class_name = self.pick(self.record, self.record, self.subclass)
            return f"new {class_name}({number}, {self.value(NUMBERS, depth)})"
        if type == PAIR:
            return f"({number}, {self.text(depth)})"
        if type == "decimal":
            return f"decimal({number})"
        if type == UNION:
            return self.pick(number, number, self.text(depth), self.condition(depth))
        if type == SET:
            return f"set[number]({number}, {self.literal()})"
        if type == MAP:
            return f"{{({number}): {self.number(depth)}}}"
        return "null" if type == "number?" and self.chance(0.3) else number

    def new_list(self, element: str, depth: int) -> str:
        def listed() -> str:
            items = (self.value(element, depth) for _ in range(self.random.randint(1, 5)))
            return f"list[{element}]({', '.join(items)})"

        def filled() -> str:
            return f"list.filled({self.random.randint(1, 9)}, {element}({self.value(element, 0)}))"

        def derived() -> str:
            source = self.variable(NUMBERS)
            return self.choose(
                (1, lambda: f"{source}.map({self.closure()})"),
                (1, lambda: f"{source}.filter(x => x > {self.literal()})"),
                (1, lambda: f"{source}[{self.pick('1:', ':3', '-2:', ':')}]"),
                (1, lambda: f"{source}.{self.pick('reversed()', 'clone(true)', 'distinct()')}"),
                (0.5, lambda: f"[{self.number(0)}, ...{source}][:12]"),
                (1, lambda: f"({source} + {self.variable(NUMBERS)})[:12]"),
            )

        return self.choose(
            (3, listed),
            (element in ("number", "integer", "double", *MACHINE_TYPES), filled),
            (2 * (element == "number" and self.has(NUMBERS) and self.can_repeat(20)), derived),
        )

    def closure(self) -> str:
        """It may assign what it captures. It calls nothing, so that no call leads back to it."""
        functions, self.functions = self.functions, []
        with self.nested():
            variables = self.frame.variables
            variables[:] = [each for each in variables if each.type in ("number", "integer")]
            targets = self.visible("number", to_assign=True)
            parameter = self.declare("number")
            body = f"number({self.number(2)})"
            if targets and self.chance(0.4):
                body = f"{{ {self.pick(*targets)} += {self.number(0)}; return {body}; }}"
        self.functions = functions
        return f"((number {parameter}) => {body})"

    def text(self, depth: int) -> str:
        def known() -> str:
            return self.variable("string")

        return self.choose(
            (2, lambda: self.pick('"ab"', '"xyz"', '"né"', '"日本"', '"a𐍈b"')),
            (2, lambda: f"string({self.number(depth)})[:6]"),
            (2 * self.has("string"), lambda: f"({known()} + {known()})[-8:]"),
            (self.has("string"), lambda: f'@"<{{{self.element(known())}}}>"'),
            (self.has(PAIR), lambda: f"{self.variable(PAIR)}[1]"),
            (self.has(self.record), lambda: self.member("name")),
        )

    def element(self, sequence: str) -> str:
        """Mostly in range, and sometimes just outside."""
        counters = [each.name for each in self.frame.variables if each.is_counter]
        index = self.choose(
            (2, lambda: self.pick("0", "0", "-1", "1", f"{sequence}.length - 1")),
            (2, lambda: f"integer({self.integer_leaf()}) % {sequence}.length"),
            (5 * bool(counters), lambda: self.pick(*counters[-2:])),
            (bool(counters), lambda: f"{counters[-1]} {self.pick('+', '-')} 1"),
        )
        return f"{sequence}[{index}]"

    def member(self, name: str) -> str:
        return f"{self.variable(self.record)}.{name}"

    def neighbour(self) -> str:
        return f"({self.member('next')} ?? {self.variable(self.record)})"

    def places(self) -> list[str]:
        """Elements and fields that hold a `number`."""
        places = []
        if self.has(NUMBERS):
            places += [self.element(self.variable(NUMBERS))] * 2
        if self.has(f"list[{NUMBERS}]"):
            places += [self.element(self.element(self.variable(f"list[{NUMBERS}]")))] * 2
        if self.has(f"list[{self.record}]"):
            places.append(f"{self.element(self.variable(f'list[{self.record}]'))}.x")
        if self.has(self.record):
            places += [self.member("x"), self.member("y"), self.element(self.member("items"))]
        return places

    def number_leaf(self, depth: int) -> str:
        plain = super().number_leaf(depth)
        places = self.places()
        assignable = self.visible("number", to_assign=True)
        others = [each for each in self.frame.variables if each.type not in ("number", "integer")]

        def read_other() -> str:
            chosen = self.random.choice(others)
            return self.read(chosen.type, chosen.name, depth)

        return self.choose(
            (8, lambda: plain),
            (5 * bool(places), lambda: self.pick(*places)),
            (0.3 * bool(assignable), lambda: f"({self.pick(*assignable)}{self.pick('++', '--')})"),
            (5 * bool(others), read_other),
        )

    def read(self, type: str, value: str, depth: int) -> str:
        """A number that depends on a value of any type."""
        if type == self.record:
            calls = ["{0}.mix({1})"] * 2 if self.has_methods else []
            patterns = ["({0}.next?.x ?? 0)", "{0}.name.length", *calls]
        elif type.startswith("list[") and type != NUMBERS:
            return self.read(element_type(type), self.element(value), depth)
        else:
            patterns = READINGS.get(type, ["number({0})"])
        pattern = self.pick(*patterns)
        other = self.number(depth - 1) if depth > 0 and "{1}" in pattern else self.literal()
        return pattern.format(value, other)


def element_type(list_type: str) -> str:
    return list_type.removeprefix("list[")[:-1]
