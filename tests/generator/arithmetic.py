"""Numeric and logical expressions.

A product of two unbounded values is always reduced again, so that no loop squares a number.
"""

from .scope import DECIMALS, MACHINE_TYPES, Scope

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
MODULI = ("2", "3", "7", "10", "256", "-5", "1000000007", "9223372036854775807")


class Arithmetic(Scope):
    def value(self, type: str, depth: int) -> str:
        """An expression that converts to this type."""
        if type in MACHINE_TYPES:
            return self.machine(type, depth)
        makers = {"number": self.number, "integer": self.integer, "double": self.double}
        return makers.get(type, self.condition)(depth)

    def literal(self) -> str:
        if self.chance(self.decimals):
            return f'number(decimal("{self.pick(*DECIMALS)}"))'
        text = self.fraction() if self.chance(self.doubles) else self.whole()
        return f'"{text}".toNumber()' if self.chance(self.unknowns / 2) else text

    def number(self, depth: int) -> str:
        if depth <= 0:
            return self.number_leaf(0)

        def inner() -> str:
            return self.number(depth - self.random.randint(1, 2))

        def product() -> str:
            return f"(({inner()} * {inner()}) % {self.pick(*MODULI)})"

        return self.choose(
            (6, lambda: self.number_leaf(depth)),
            (8, lambda: f"({inner()} {self.pick('+', '-')} {inner()})"),
            (3, lambda: f"({inner()} * {self.literal()})"),
            (0 if self.has_decimals else 2, product),
            (2, lambda: f"({inner()} {self.pick('%', '~/')} {self.pick(*MODULI, '-1')})"),
            (1, lambda: f"(number({inner()}) {self.pick('%', '~/')} {inner()})"),
            (0.3 + self.doubles, lambda: f"({inner()} / {self.pick('2', '4', '-1', '3')})"),
            (0 if self.has_decimals else self.doubles, lambda: f"({inner()} / {inner()})"),
            (1, lambda: f"(-({inner()}))"),
            (1, lambda: f"number({inner()}).abs()"),
            (1, lambda: f"Math.{self.pick('min', 'max')}(number({inner()}), number({inner()}))"),
            (2, lambda: f"({self.condition(depth - 1)} ? number({inner()}) : number({inner()}))"),
            (2, lambda: self.integer(depth - 1)),
            (self.doubles + self.has("double"), lambda: f"number({self.double(depth - 1)})"),
            (2 * bool(self.callable("number")), lambda: self.call("number", depth)),
        )

    def number_leaf(self, depth: int) -> str:
        return self.choose(
            (2, self.literal),
            (6 * self.has("number"), lambda: self.variable("number")),
            (2 * self.has("integer"), lambda: self.variable("integer")),
        )

    def integer(self, depth: int) -> str:
        if depth <= 0:
            return self.integer_leaf()

        def inner() -> str:
            return self.integer(depth - self.random.randint(1, 2))

        def typed() -> str:
            return f"integer({inner()})"

        def rounded() -> str:
            return f"number({self.number(depth - 1)}).{self.pick('floor', 'round', 'truncate')}()"

        machine = [each for each in MACHINE_TYPES if self.has(each)]
        return self.choose(
            (4, self.integer_leaf),
            (4, lambda: f"({inner()} {self.pick('+', '-')} {inner()})"),
            (2, lambda: f"({inner()} * {self.whole()})"),
            (2, lambda: f"({typed()} {self.pick('%', '~/')} {self.pick(*MODULI, '-1')})"),
            (0.5, lambda: f"({typed()} {self.pick('%', '~/')} {typed()})"),
            (2, lambda: f"({typed()} {self.pick('&', '|', '^')} {inner()})"),
            (1, lambda: f"({typed()} {self.pick('<<', '>>')} {self.shift_count(depth)})"),
            (0.5, lambda: f"(({typed()} % 100) ** {self.pick('0', '2', '3', '10')})"),
            (0.5, lambda: f"(~{typed()})"),
            (1, rounded),
            (4 * bool(machine), lambda: f"integer({self.machine(self.pick(*machine), depth)})"),
            (2 * bool(self.callable("integer")), lambda: self.call("integer", depth)),
        )

    def integer_leaf(self) -> str:
        return self.choose(
            (2, self.whole),
            (3 * self.unknowns, lambda: f"(Sys.args.length + {self.whole()})"),
            (self.unknowns, lambda: f'integer("{self.whole()}")'),
            (6 * self.has("integer"), lambda: self.variable("integer")),
        )

    def shift_count(self, depth: int) -> str:
        if self.chance(0.7):
            return self.pick("0", "1", "3", "31", "32", "62", "63", "64")
        return f"(integer({self.integer(depth - 1)}) % 70)"

    def machine(self, type: str, depth: int) -> str:
        def inner() -> str:
            return self.machine(type, depth - 1)

        def operation() -> str:
            operator = self.pick("+", "-", "*", "&", "|", "^", "+", "*", "%", "~/")
            return f"({inner()} {operator} {self.pick(inner(), '1', '2', '7', '100')})"

        deep = depth > 0
        return self.choose(
            (5 * self.has(type), lambda: self.variable(type)),
            (1, lambda: f"{type}.wrap(integer({self.integer(depth - 1)}))"),
            (self.borders, lambda: f"{type}.{self.pick('MIN_VALUE', 'MAX_VALUE')}"),
            (0.5 * deep, lambda: f"{type}(Math.max(number({self.number(depth - 1)}), 0))"),
            (6 * deep, operation),
            (deep, lambda: f"({inner()} {self.pick('<<', '>>', '>>>')} {self.shift_count(depth)})"),
        )

    def double(self, depth: int) -> str:
        def inner() -> str:
            return self.double(depth - 1)

        deep = depth > 0
        return self.choose(
            (1, lambda: f"double({self.fraction()})"),
            (4 * self.has("double"), lambda: self.variable("double")),
            (2 * deep, lambda: f"double({self.number(depth - 1)})"),
            (4 * deep, lambda: f"({inner()} {self.pick('+', '-', '*', '/', '%')} {inner()})"),
            (deep, lambda: f"Math.sqrt({self.number(depth - 1)})"),
        )

    def condition(self, depth: int) -> str:
        def compare(left: str, right: str) -> str:
            return f"({left} {self.pick(*COMPARISONS)} {right})"

        def logic() -> str:
            operator = self.pick("&&", "||")
            return f"({self.condition(depth - 1)} {operator} {self.condition(depth - 1)})"

        def kind_test() -> str:
            return f"(number({self.number(depth)}) is {self.pick('integer', 'double')})"

        return self.choose(
            (5, lambda: compare(self.number_leaf(0), self.literal())),
            (4, lambda: compare(self.number(depth), self.number(depth - 1))),
            (2, lambda: f"({self.number_leaf(0)} % {self.pick('2', '3')} == 0)"),
            (0.5, kind_test),
            (3 * self.has("bool"), lambda: self.variable("bool")),
            (2 * (depth > 0), logic),
            (depth > 0, lambda: f"(!{self.condition(depth - 1)})"),
        )

    def callable(self, result: str | None) -> list[int]:
        """The functions that give this type, and are not too costly here."""
        return [
            index
            for index, function in enumerate(self.functions)
            if result in (None, function.result) and self.can_repeat(function.repeats)
        ]

    def call(self, result: str | None, depth: int) -> str:
        function = self.functions[self.random.choice(self.callable(result))]
        self.note_repeats(function.repeats)
        arguments = (self.value(type, depth - 1) for type in function.parameters)
        return f"{function.name}({', '.join(arguments)})"
