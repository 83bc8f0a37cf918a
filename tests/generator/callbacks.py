"""Cases whose `equals`, `hashCode`, `compareTo`, `toString`, `clone` and iterator the library calls.

Each may change fields, globals and the very container at work, or throw, so the optimiser must not
keep across a library call what it knew before.
"""

from .scope import Scope


class Callbacks(Scope):
    def source(self) -> str:
        seed = self.seed
        self.item, self.items, self.table = f"Item{seed}", f"items{seed}", f"table{seed}"
        self.total, self.calls, self.numbers = f"total{seed}", f"calls{seed}", f"numbers{seed}"
        self.is_hashing = f"isHashing{seed}"
        keys = ", ".join(self.new_item() for _ in range(self.random.randint(2, 7)))
        rounds = "".join(self.round() for _ in range(self.random.randint(2, 5)))
        return (
            f"number {self.total} = 0;\nnumber {self.calls} = 0;\nbool {self.is_hashing} = false;\n"
            f"list[number] {self.numbers} = [1, 2, 3];\nlist[{self.item}] {self.items} = [];\n"
            f"map[{self.item}: number] {self.table} = {{}};\n{self.item_class()}{self.walk_class()}"
            f'print("case {seed}");\n{self.items} = [{keys}];\n{rounds}'
            f"print({self.items}.map(each => (each.key, each.seen)), {self.table}.values());\n"
        )

    def item_class(self) -> str:
        item = self.item
        return (
            f"class {item} implements Comparable {{\nconst number key;\nnumber seen = 0;\n"
            f"{item}(number key) {{ this.key = key; }}\n"
            # How often a table calls `equals` depends on its random seed.
            f"bool equals(object? other) {{\nif (!{self.is_hashing}) {{\n{self.effects()}}}\n"
            f"return other is {item} && other.key == key;\n}}\n"
            f"integer hashCode() {{\n{self.effects()}return key.hashCode();\n}}\n"
            f"integer compareTo({item} other) {{\n{self.effects()}return key.compareTo(other.key);\n}}\n"
            f'string toString() {{\n{self.effects()}return @"<{{key}}>";\n}}\n'
            f"{item} clone(bool deep) {{\n{self.effects()}"
            f"return {self.pick('this', f'new {item}(key)')};\n}}\n}}\n"
        )

    def walk_class(self) -> str:
        walk = f"Walk{self.seed}"
        return (
            f"class {walk} implements Iterable[{self.item}], Iterator[{self.item}] {{\n"
            f"number seen = 0;\nnumber at = 0;\n"
            f"Iterator[{self.item}] iterator() {{ return this; }}\n"
            f"bool hasNext() {{ return at < Math.min({self.items}.length, 8); }}\n"
            f"{self.item} next() {{\n{self.effects()}return {self.items}[at++];\n}}\n}}\n"
        )

    def new_item(self) -> str:
        return f"new {self.item}({self.fraction() if self.chance(self.doubles) else self.whole()})"

    def effects(self) -> str:
        return "".join(self.effect() for _ in range(self.pick(0, 1, 1, 2)))

    def effect(self) -> str:
        amount = self.pick("1", "1", self.whole(), self.fraction(), str(2**62))
        drastic = self.pick(
            f"{self.items}.clear()",
            f"{self.items}.add({self.new_item()})",
            f"{self.items} = {self.items}.drop(1)",
            f"{self.items}.addFirst({self.items}.removeLast())",
            f"{self.table}.clear()",
            f"{self.numbers}.clear()",
            f"{self.numbers} = [{amount}]",
            f"{self.numbers}.addAll(list.filled(40, number({amount})))",
            'throw new Exception("in the middle")',
        )
        return self.choose(
            (2, lambda: f"{self.total} += {amount};\n"),
            (2, lambda: f"seen += {amount};\n"),
            (1, lambda: f"{self.numbers}[0] = {amount};\n"),
            (4, lambda: f"if (++{self.calls} == {self.random.randint(1, 25)}) {{ {drastic}; }}\n"),
        )

    def round(self) -> str:
        """A loop that reads before and after the call what the callback may change."""
        is_hashing = self.chance(0.35)
        operation = self.hashing() if is_hashing else self.operation()
        read = f"{self.total} + {self.numbers}[i % 3] + {self.items}[0].seen"
        return (
            f"{self.is_hashing} = {str(is_hashing).lower()};\n"
            f"try {{\nfor (i : {self.random.randint(1, 4)}) {{\nvar before = {read};\n"
            f"print({operation});\nprint(before, {read});\n}}\n}}\n"
            "catch (Exception e) {\nprint(e.message);\n}\n"
        )

    def operation(self) -> str:
        items, item, walk = self.items, self.new_item(), f"new Walk{self.seed}()"
        return self.pick(
            f"{items}.indexOf({item})",
            f"{items}.lastIndexOf({item})",
            f"{items}.remove({item})",
            f"{items} == {items}.reversed()",
            f"({items}[0], i) < ({item}, i)",
            f"{items}.sorted().map(each => each.key)",
            f"{items}.sortBy(each => (each, i)).length",
            f"{items}.binarySearch({item})",
            f"{items}.{self.pick('min', 'max')}().key",
            f"{items}.join()",
            f'@"{{{items}}} {{{self.total}}}"',
            f"{items}.clone(true).length",
            f"({self.numbers}, {items}, {self.numbers}).clone(true)[2].length",
            f"({items} as object).contains({item})",
            f"{walk}.map(each => each.key).sum()",
            f"{walk}.filter(each => each != {item}).count()",
        )

    def hashing(self) -> str:
        table, item = self.table, self.pick(self.new_item(), f"{self.items}[-1]")
        return self.pick(
            f"{table}[{item}] = i",
            f"{table}.getOrPut({item}, () => {self.total})",
            f"{table}.remove({item})",
            f"{table}.clone(true).length",
            f"{self.items}.distinct().length",
            f"{self.items}.groupBy(each => (each, 1)).length",
        )
