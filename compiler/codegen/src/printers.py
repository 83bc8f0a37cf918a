"""Shows Collie values in gdb. Programs built with `-g` carry this script.

Layouts come from the program's DWARF: the type of `collie_layouts` has a member for each index
that an object's header can hold, and for the tag of each unboxed type.
"""

import struct
import sys
from collections.abc import Iterator
from typing import Any

import gdb  # type: ignore[import-not-found,import-untyped,unused-ignore]

MAX_DEPTH = 6


def limit() -> int:
    """The most elements or characters that the user wants to see."""
    return int(gdb.parameter("print elements") or sys.maxsize)


def read(address: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, size))


def layouts() -> Any:
    return gdb.lookup_static_symbol("collie_layouts").type


def big_integer(address: int) -> int:
    """GMP's `mpz_t`: a capacity, a signed count of limbs, and their address."""
    _, size, limbs = struct.unpack("<iiQ", read(address, 16))
    magnitude = int.from_bytes(read(limbs, 8 * abs(size)), "little") if size else 0
    return -magnitude if size < 0 else magnitude


def show_decimal(digits: int, scale: int) -> str:
    whole, fraction = divmod(abs(digits), 10**scale)
    places = str(fraction).zfill(scale).rstrip("0") or "0"
    return f"{'-' if digits < 0 else ''}{whole}.{places}"


def show_big_decimal(address: int) -> str:
    """A header and the digits, then the scale and a float that is 0 for a finite number."""
    scale, special = struct.unpack("<If", read(address + 24, 8))
    return show_double(special) if special else show_decimal(big_integer(address + 8), scale)


def show_double(real: float) -> str:
    return {"inf": "+Infinity", "-inf": "-Infinity", "nan": "NaN"}.get(repr(real), repr(real))


def show_tagged(value: Any, path: tuple[int, ...]) -> str:
    bits = int(value["integer"])
    match str(value["kind"]).removeprefix("collie_"):
        case "small":
            return str(bits)
        case "big":
            return str(big_integer(bits + 8))
        case "real":
            return show_double(float(value["real"]))
        case "small_decimal":
            return show_decimal(bits, int(value["scale"]))
        case "big_decimal":
            return show_big_decimal(bits)
        case "null":
            return "null"
        case "reference":
            return show_object(value["reference"], path)
        case _:
            ty = layouts()[f"tag{int(value['kind'])}"].type
            return show(gdb.Value(struct.pack("<q", bits)[: ty.sizeof], ty), path)


def show_compact(word: int, holds_doubles: bool) -> str:
    """A list's element in one word, whose top 16 bits mark the rare cases."""
    prefix, payload = word >> 48, word % 2**48
    if prefix == 0x7FFC:
        return str(big_integer(payload + 8))
    if prefix in (0x7FFD, 0x7FFE):
        word, holds_doubles = big_integer(payload + 8), prefix == 0x7FFE
    elif prefix == 0x7FFF and holds_doubles:
        word, holds_doubles = payload - (payload >> 47 << 48), False
    number = struct.unpack("<d" if holds_doubles else "<q", struct.pack("<Q", word % 2**64))[0]
    return show_double(number) if holds_doubles else str(number)


def show_text(text: Any) -> str:
    length, shift = int(text["length"]), int(text["shift"])
    shown = min(length, limit())
    content = read(int(text.address) + text.type.sizeof, shown << shift)
    characters = "".join(map(chr, struct.unpack(f"<{shown}{'BHI'[shift]}", content)))
    return quote(characters, '"') + ("..." if shown < length else "")


def quote(text: str, mark: str) -> str:
    escapes = {"\\": r"\\", mark: "\\" + mark, "\n": r"\n", "\r": r"\r", "\t": r"\t", "\0": r"\0"}
    return mark + "".join(escapes.get(each) or printable(each) for each in text) + mark


def printable(character: str) -> str:
    """The character, or its escape where the locale lacks it."""
    try:
        character.encode(gdb.target_charset())
    except UnicodeError:
        return f"\\u{{{ord(character):X}}}"
    return character


def show_rows(items: Any, path: tuple[int, ...]) -> Iterator[str]:
    for index in range(min(int(items["length"]), limit())):
        yield show(items["collie_rows"][index], path)
    if int(items["length"]) > limit():
        yield "..."


def show_entries(table: Any, path: tuple[int, ...]) -> Iterator[str]:
    """A set or a map of the library, in which the hash of a removed row lacks its top bit."""
    names = [name for name in ("rowHashes", "rowKeys", "rowValues") if table.type.has_key(name)]
    for row_hash, *entry in zip(
        *(show_rows(target_of(table[n]), path) for n in names), strict=False
    ):
        if row_hash == "...":
            yield row_hash
        elif int(row_hash) & 1 << 31:
            yield ": ".join(entry)


def target_of(pointer: Any) -> Any:
    """The object as its own type, or None if it belongs to the runtime."""
    index = str(int(pointer["collie_layout"]))
    return pointer.cast(layouts()[index].type).dereference() if layouts().has_key(index) else None


def show_object(pointer: Any, path: tuple[int, ...]) -> str:
    """`path` holds the addresses of the objects that are being shown around this one."""
    if int(pointer) == 0:
        return "null"
    if int(pointer) in path or len(path) > MAX_DEPTH:
        return "..."
    path += (int(pointer),)
    target = target_of(pointer)
    if target is None:
        return f"<object at {int(pointer):#x}>"
    if target.type.name == "string":
        return show_text(target)
    fields = target.type.fields()[1:]
    if any(field.name == "collie_rows" for field in fields):
        return f"[{', '.join(show_rows(target, path))}]"
    if target.type.name.endswith(".cell") and len(fields) == 1:
        return show(target[fields[0]], path)
    if target.type.has_key("rowHashes"):
        return f"{{{', '.join(show_entries(target, path))}}}"
    shown = (f"{field.name}: {show(target[field], path)}" for field in fields)
    return f"{target.type.name}({', '.join(shown)})"


def names_of(value: Any) -> list[str]:
    """The name of the value's type, and of those that it is an alias for."""
    types = [value.type]
    while types[-1].code == gdb.TYPE_CODE_TYPEDEF:
        types.append(types[-1].target())
    return [each.name for each in types]


def show(value: Any, path: tuple[int, ...]) -> str:
    names = names_of(value)
    if "collie_value" in names:
        return show_tagged(value, path)
    if "collie_reference" in names:
        return show_object(value, path)
    if {"collie_compact_small", "collie_compact_double"} & set(names):
        return show_compact(int(value), "collie_compact_double" in names)
    if "collie_row" in names:
        return f"({', '.join(show(value[field], path) for field in value.type.fields())})"
    if value.type.code == gdb.TYPE_CODE_CHAR:
        return quote(chr(min(int(value), sys.maxunicode)), "'")
    if value.type.code == gdb.TYPE_CODE_FLT and value.type.sizeof == 8:
        return show_double(float(value))
    return str(int(value)) if value.type.code == gdb.TYPE_CODE_INT else str(value)


class Printer:
    def __init__(self, value: Any) -> None:
        self.value = value

    def to_string(self) -> str:
        try:
            return show(self.value, ())
        except (gdb.error, KeyError):
            return "<optimized out>"


class Element(gdb.Function):  # type: ignore[misc,unused-ignore]
    """$at(list, index, ...) is an element of a list, or of lists inside it. -1 is the last."""

    def invoke(self, value: Any, *indices: Any) -> Any:
        for index in map(whole_number, indices):
            items = list_in(value)
            length = int(items["length"])
            if not -length <= index < length:
                raise gdb.GdbError(f"index {index} is out of range for length {length}")
            value = items["collie_rows"][index % length]
        return value


def out_of_cell(value: Any) -> Any:
    """A variable that a lambda changes is kept in a cell."""
    if not str(value.type.name).endswith(".cell"):
        return value
    cell = target_of(value)
    return cell[cell.type.fields()[1]]


def whole_number(value: Any) -> int:
    value = out_of_cell(value)
    if "collie_value" not in names_of(value):
        return int(value)
    if str(value["kind"]) != "collie_small":
        raise gdb.GdbError("an index is a small integer")
    return int(value["integer"])


def list_in(value: Any) -> Any:
    value = out_of_cell(value)
    if "collie_value" in names_of(value) and str(value["kind"]) == "collie_reference":
        value = value["reference"]
    target = target_of(value) if "collie_reference" in names_of(value) and int(value) else None
    if target is None or not target.type.has_key("collie_rows"):
        raise gdb.GdbError("only a list can be indexed")
    return target


def find_printer(value: Any) -> Printer | None:
    # Left to itself, gdb 13 crashes on a character that the locale lacks.
    ours = {"collie_value", "collie_reference", "collie_row", "character"}
    ours |= {"collie_compact_small", "collie_compact_double"}
    return Printer(value) if ours & set(names_of(value)) else None


if hasattr(sys, "set_int_max_str_digits"):
    sys.set_int_max_str_digits(0)
(gdb.current_objfile() or gdb).pretty_printers.append(find_printer)
Element("at")
