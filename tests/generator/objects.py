"""Expressions that make and read lists, instances, closures, text and dynamic values."""

from collections.abc import Callable

from .arithmetic import Arithmetic
from .scope import MACHINE_TYPES

NUMBERS = "list[number]"
CLOSURE = "(number) -> number"
PAIR = "(number, string)"
MAP = "map[number: number]"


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
            return self.new_list(type.removeprefix("list[")[:-1], depth)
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
                (1, lambda: f"{source}.reversed()"),
                (1, lambda: f"({source} + {self.variable(NUMBERS)})[:12]"),
            )

        return self.choose(
            (3, listed),
            (element in ("number", "integer"), filled),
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
        deep = depth > 0

        def of(type: str, pattern: str, weight: float = 2) -> tuple[float, Callable[[], str]]:
            def make() -> str:
                argument = self.number(depth - 1) if "{1}" in pattern else ""
                return pattern.format(self.variable(type), argument)

            return weight * self.has(type), make

        return self.choose(
            (8, lambda: plain),
            (5 * bool(places), lambda: self.pick(*places)),
            (0.3 * bool(assignable), lambda: f"({self.pick(*assignable)}{self.pick('++', '--')})"),
            (3 * self.has("list[integer]"), lambda: self.element(self.variable("list[integer]"))),
            (3 * self.has("array"), lambda: f"({self.element(self.variable('array'))} as number)"),
            of(NUMBERS, "{0}.length", 1),
            of(NUMBERS, "{0}.sum()", 0.3),
            of("string", "{0}.length", 1),
            of("number?", "({0} ?? 1)"),
            of("object", "({0} as number)"),
            of(PAIR, "{0}[0]"),
            of(MAP, "{0}.getOrDefault({1}, 0)", 4 * deep),
            of(CLOSURE, "{0}({1})", 6 * deep),
            of(self.record, "{0}.mix({1})", 6 * (deep and self.has_methods)),
            of(self.record, "({0}.next?.x ?? 0)", 1),
        )
