"""Random expressions of operators and conversions, over all numeric types."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from random import Random

from . import arithmetic as model
from .cases import Case, Thrown, rows_of
from .display import display
from .numeric_types import (
    DECIMAL,
    INTEGER,
    MACHINE,
    NUMBER,
    PATTERNS,
    NumericType,
    Value,
    sample_type,
)

ROWS = 60


@dataclass(frozen=True)
class Expression:
    text: str
    type: NumericType
    evaluate: Callable[[Sequence[Value]], Value]


@dataclass
class Builder:
    """Makes one expression, and collects its variables with a way to sample each."""

    random: Random
    types: list[NumericType] = field(default_factory=list)
    samplers: list[Callable[[Random], Value]] = field(default_factory=list)

    def variable(
        self, kind: NumericType, sampler: Callable[[Random], Value] | None = None
    ) -> Expression:
        index = len(self.types)
        self.types.append(kind)
        self.samplers.append(sampler or kind.sample)
        return Expression(f"v{index}", kind, lambda values: values[index])

    def small_variable(self, kind: NumericType, choices: Sequence[int]) -> Expression:
        fitting = [n for n in choices if kind.low <= n <= kind.high]
        return self.variable(kind, lambda random: model.convert(kind, random.choice(fitting)))

    def expression(self, depth: int) -> Expression:
        if depth == 0:
            return self.variable(sample_type(self.random))
        left = self.expression(depth - 1)
        steps = [self.arithmetic] * 5 + [self.conversion] * 2 + [self.power, self.negation]
        if left.type.family in ("machine", "pattern", "integer", "number"):
            steps += [self.bitwise, self.shift, self.complement, self.wrapping]
        return self.random.choice(steps)(left)

    def arithmetic(self, left: Expression) -> Expression:
        symbol = self.random.choice(["+", "-", "*", "/", "~/", "%"])
        while True:
            other = self.random.choice([left.type, sample_type(self.random)])
            if result := model.arithmetic_type(symbol, left.type, other):
                operation = partial(model.arithmetic, symbol, result)
                return binary(symbol, result, operation, left, self.variable(other))

    def power(self, left: Expression) -> Expression:
        result = model.arithmetic_type("**", left.type, left.type) or left.type
        exponent = self.small_variable(left.type, [-2, -1, 0, 1, 2, 2, 3, 5, 9])
        return binary("**", result, partial(model.arithmetic, "**", result), left, exponent)

    def bitwise(self, left: Expression) -> Expression:
        symbol = self.random.choice(list(model.BITWISE))
        family = {"machine": MACHINE, "pattern": PATTERNS}.get(left.type.family, [left.type])
        other = self.random.choice([kind for kind in family if model.wider(left.type, kind)])
        result = model.wider(left.type, other) or other
        right = self.variable(other, INTEGER.sample if other == NUMBER else None)
        return binary(symbol, result, partial(model.bitwise, symbol, result), left, right)

    def shift(self, left: Expression) -> Expression:
        symbols = ["<<", ">>", ">>>"] if left.type.family == "machine" else ["<<", ">>"]
        symbol = self.random.choice(symbols)
        counts = [-1, 0, 1, 2, 7, 8, 15, 16, 31, 32, 33, 62, 63, 64, 65, 127, 256]
        count = self.small_variable(self.random.choice([NUMBER, INTEGER, *MACHINE]), counts)
        return binary(symbol, left.type, partial(model.shift, symbol, left.type), left, count)

    def negation(self, operand: Expression) -> Expression:
        result = model.arithmetic_type("-", operand.type, operand.type) or operand.type
        return unary("(-{})", result, lambda x: model.arithmetic("*", result, x, -1), operand)

    def complement(self, operand: Expression) -> Expression:
        return unary("(~{})", operand.type, lambda x: operand.type.wrap(~model.whole(x)), operand)

    def conversion(self, operand: Expression) -> Expression:
        target = sample_type(self.random)

        def convert(value: Value) -> Value:
            if target == DECIMAL and isinstance(value, float) and not value.is_integer():
                return operand.type.digits(value)
            return model.convert(target, value)

        return unary(f"({{}} as {target.name})", target, convert, operand)

    def wrapping(self, operand: Expression) -> Expression:
        kind = self.random.choice(MACHINE + PATTERNS)
        return unary(f"{kind.name}.wrap({{}})", kind, lambda x: kind.wrap(model.whole(x)), operand)

    def case(self, body: str, line: Callable[..., str], takes_constants: bool = False) -> Case:
        parameters = {f"v{index}": kind.carrier() for index, kind in enumerate(self.types)}
        arguments = [[sample(self.random) for sample in self.samplers] for _ in range(ROWS)]
        return Case(parameters, body, rows_of(line, arguments), takes_constants)

    def value_case(self, expression: Expression, takes_constants: bool = False) -> Case:
        def line(*values: Value) -> str:
            value = expression.evaluate(values)
            kind = {int: "integer", float: "double", Decimal: "decimal"}[type(value)]
            return expression.type.show(value) + (f" {kind}" if expression.type == NUMBER else "")

        shown = "result, result.typeName()" if expression.type == NUMBER else "result"
        return self.case(f"var result = {expression.text}; print({shown});", line, takes_constants)


def operator_case(random: Random) -> Case:
    builder = Builder(random)
    return builder.value_case(builder.expression(random.choice([1, 1, 2, 3])))


def constant_case(random: Random) -> Case:
    """One operator on the kinds of `number` that have literals."""

    def sample(random: Random) -> Value:
        value = NUMBER.sample(random)
        return sample(random) if isinstance(value, Decimal) else value

    builder = Builder(random)
    left = builder.variable(NUMBER, sample)
    if random.random() < 0.4:
        step = random.choice([builder.power, builder.bitwise, builder.negation, builder.complement])
        return builder.value_case(step(left), takes_constants=True)
    symbol = random.choice(["+", "-", "*", "/", "~/", "%"])
    operation = partial(model.arithmetic, symbol, NUMBER)
    expression = binary(symbol, NUMBER, operation, left, builder.variable(NUMBER, sample))
    return builder.value_case(expression, takes_constants=True)


def comparison_case(random: Random) -> Case:
    """All comparisons of two types, on values that are often equal or all but equal."""
    types = sample_type(random), sample_type(random)

    def pair() -> tuple[Value, Value]:
        left = types[0].sample(random)
        try:
            near = types[1] if types[1] != NUMBER else sample_type(random)
            right = model.convert(near, left)
        except Thrown:
            right = types[1].sample(random)
        return left, random.choice([right, right, types[1].sample(random)])

    def line(left: Value, right: Value) -> str:
        answers = [model.compare(symbol, left, right) for symbol in model.COMPARISONS]
        return " ".join(map(display, [*answers, True]))

    comparisons = ", ".join(f"a {symbol} b" for symbol in model.COMPARISONS)
    body = f"print({comparisons}, a != b || a.hashCode() == b.hashCode());"
    parameters = {"a": types[0].carrier(), "b": types[1].carrier()}
    return Case(parameters, body, rows_of(line, [pair() for _ in range(ROWS)]))


def unary(
    template: str, result: NumericType, operation: Callable[[Value], Value], operand: Expression
) -> Expression:
    return Expression(
        template.format(operand.text), result, lambda values: operation(operand.evaluate(values))
    )


def binary(
    symbol: str,
    result: NumericType,
    operation: Callable[[Value, Value], Value],
    left: Expression,
    right: Expression,
) -> Expression:
    return Expression(
        f"({left.text} {symbol} {right.text})",
        result,
        lambda values: operation(left.evaluate(values), right.evaluate(values)),
    )
