"""Teaches gdb to show a program's values as the program's own `print` writes them.

A program that is built with `-g` carries this text, and embedded.c wraps it in triple single
quotes, so it may have none of its own. It only reads memory, and so works on a core file.

Offsets, sizes and flags come from the DWARF of debug_types.c, which calls a type `ipl.KIND<...>`.
The few rules that DWARF cannot state are marked with the runtime's header that has them, and
tests/cli/debugging.txt compares the outcome with `print`.
"""
from __future__ import annotations

import decimal
import itertools
import math
import re
import struct
from typing import Any, Callable, Iterable, Iterator

import gdb  # type: ignore[import]
import gdb.printing  # type: ignore[import]

ABSENT = 4  # dynamic.h. It is also what debug_values.c leaves of a value that is not kept.
TAG_MASK = 15  # variant.h
BITMAP_KEYS = 64  # tree.h
FIRST_OTHER_CASE = 1 << 32  # other_cases.h

MAX_DEPTH = 100  # Whatever `print max-depth` says, so that Python's own stack is enough.
MAX_SUMMARY_ITEMS = 20  # For an argument in a backtrace.
MAX_CHARACTER_SIZE = 4
FLOAT32_DIGITS = 9

TYPE_NAME = re.compile(r"ipl\.(\w+)(?:<(.*)>)?$")
# What an exported function calls: see entries.c. gdb may write `host.call` as `host[call]`.
LIBRARY_GATEWAY = re.compile(r"ipl_library_call|host[.\[]call\b")
ESCAPES = {code: f"\\x{code:02x}" for code in [*range(32), 127]}
ESCAPES.update(zip(b'\\"\n\t\r\b', ["\\\\", '\\"', "\\n", "\\t", "\\r", "\\b"]))


# Whether a value of each kind can be a pointer, and whether it can be none. A kind that is not here
# is always one. If a user follows it, or takes an address, gdb shows the result in its own way.
FORMS: dict[str, list[bool]] = {
    **dict.fromkeys(["record", "tuple", "option"], [True, False]),
    **dict.fromkeys(["float", "decimal128", "double", "float32", "int_or_nan"], [False]),
    **dict.fromkeys(["enum", "variant", "dynamic"], [False]),
}
SCALARS = {"float", "decimal128", "double", "float32", "int_or_nan", "enum", ""}


class Invalid(Exception):
    """Memory holds what no value of its type could."""


def classify(value: gdb.Value) -> tuple[str, str]:
    """Gives the kind and the name of the value's type, which are empty if it is not ours."""
    described = value.type
    is_pointer = described.code == gdb.TYPE_CODE_PTR
    if is_pointer:
        described = described.target()
    if is_pointer and described.name == "char" and str(described) == "const volatile char":
        return "char", ""
    found = TYPE_NAME.match(described.name or "")
    if not found or is_pointer not in FORMS.get(found[1], [True]):
        return "", ""
    return found[1], found[2] or ""


def word_of(value: gdb.Value) -> int | None:
    """Gives the word of a value that is no scalar, or None for a record that is held as fields."""
    if value.type.code == gdb.TYPE_CODE_PTR:
        return int(value)
    kind, _ = classify(value)
    if kind == "option":
        return word_of(value["value"])
    if kind == "dynamic":
        return int(value["string"]) % (1 << 64)
    return int(value["word"]) if kind == "variant" else None


def is_absent(value: gdb.Value) -> bool:
    return classify(value)[0] not in SCALARS and word_of(value) == ABSENT


def fields_of(value: gdb.Value) -> list[tuple[str, gdb.Value]]:
    whole = value.dereference() if value.type.code == gdb.TYPE_CODE_PTR else value
    return [(field.name, whole[field]) for field in whole.type.fields()]


def pointer(address: int, pointer_type: gdb.Type) -> gdb.Value:
    return gdb.Value(address).cast(pointer_type)


def first_word(address: int) -> int:
    return int.from_bytes(gdb.selected_inferior().read_memory(address, 8), "little", signed=True)


def choose(value: gdb.Value, table: str, index: int) -> gdb.Field:
    """Looks in one of the tables of types that a variant or a dynamic value is described with."""
    choices = value.type[table].type.target().fields()
    if not 0 <= index < len(choices):
        raise Invalid
    return choices[index]


def open_variant(value: gdb.Value) -> tuple[str, gdb.Value]:
    """Gives the name of the case, and a pointer to its data. See variant.h."""
    word = int(value["word"])
    if "case" in value.type.keys():
        index = int(value["case"])
    else:
        index = word >> 1 if word & 1 else first_word(word)
    case = choose(value, "cases", index)
    return case.name, pointer(word & ~TAG_MASK, case.type)


def open_dynamic(value: gdb.Value) -> gdb.Value | None:
    """Gives what the value holds, with its own type, or None for null. See dynamic.h."""
    tags = {field.enumval: field.name for field in value.type["tag"].type.fields()}
    tag = tags.get(int(value["tag"]))
    if tag is None:
        raise Invalid
    if tag != "string":
        return value[tag]
    address = int(value["string"])
    if address == 0:
        return None
    header = first_word(address)
    if header >= 0:
        return value["string"]
    return pointer(address, choose(value, "shapes", ~header).type)


def object_fields(whole: gdb.Value) -> list[tuple[str, gdb.Value]]:
    """Gives the fields that have been set, in the order of ipl_next_field."""
    layers = [fields_of(whole)]
    while layers[-1] and layers[-1][0][0] == "ipl.base":
        layers.append(fields_of(layers[-1].pop(0)[1]))
    own = layers[0]
    inherited = [field for layer in reversed(layers[1:]) for field in layer]
    annex = open_dynamic(inherited[0][1]) if inherited and inherited[0][0] == "ipl.annex" else None
    if annex is not None:
        own = list({**dict(fields_of(annex)), **dict(own)}.items())
    return [(name, part) for name, part in inherited + own
            if not name.startswith("ipl.") and not is_absent(part)]


def cells(cell: gdb.Value) -> Iterator[gdb.Value]:
    """Only stray memory can make a list a ring, but with no limit on items that would never end."""
    seen = set()
    while int(cell) != 0:
        if int(cell) in seen:
            raise Invalid
        seen.add(int(cell))
        yield cell["head"]
        cell = cell["tail"]


def row(first: gdb.Value, length: int) -> Iterator[gdb.Value]:
    if length < 0:
        raise Invalid
    return ((first + index).dereference() for index in range(length))


def start_of(array: gdb.Value) -> gdb.Value:
    return array.address.cast(array.type.target().pointer())


def entries(node: gdb.Value, above: float = math.inf) -> Iterator[tuple[gdb.Value, gdb.Value]]:
    """Gives each key of a tree, and the word that has its value if it is a map's. See tree.h."""
    if int(node) == 0:
        return
    height, count = int(node["height"]), int(node["count"])
    if height >= above or count == 0:
        raise Invalid
    width = 2 + int(node["is_wide"])
    for index in range(count):
        entry = start_of(node["words"]) + index * width
        last = entry[width - 1]
        if height > 0:
            yield from entries(pointer(int(last["bits"]), node.type), height)
        elif int(node["has_bitmaps"]):
            base, bitmap = int(entry["bits"]) * BITMAP_KEYS, int(last["bits"])
            for bit in (bit for bit in range(BITMAP_KEYS) if bitmap >> bit & 1):
                yield key_from(base + bit, entry["key"].type), last
        else:
            yield entry[int(node["is_keyed"])]["key"], last


def key_from(word: int, key_type: gdb.Type) -> gdb.Value:
    return gdb.Value(word.to_bytes(8, "little", signed=True)[:key_type.sizeof], key_type)


ITEMS: dict[str, Callable[[gdb.Value], Iterator[gdb.Value]]] = {
    "list": cells,
    "set": lambda tree: (key for key, _ in entries(tree)),
    "array": lambda array: row(array["items"], int(array["length"])),
    "fixed_array": lambda array: row(start_of(array["items"]), int(array["length"])),
    "variant": lambda variant: (part for _, part in fields_of(open_variant(variant)[1])),
}


def text_of(value: gdb.Value) -> tuple[int, int]:
    """Gives the address and the size of a string's text. A view has the size after the address."""
    if classify(value)[0] == "string":
        return int(value["bytes"]), int(value["size"])
    return int(value), first_word(int(value.address) + value.type.sizeof)


def is_in_view(value: gdb.Value) -> bool:
    """Whether the address of some text is still beside its size. One from `$1` may not be."""
    return value.address is not None and first_word(int(value.address)) == int(value)


def read_text(value: gdb.Value, limit: float) -> tuple[str, bool]:
    """Gives at most that many characters, and whether they are all."""
    address, size = text_of(value)
    if size < 0:
        raise Invalid
    wanted = int(min(size, (limit + 1) * MAX_CHARACTER_SIZE))
    if wanted == 0:
        return "", True
    read = gdb.selected_inferior().read_memory
    read(address + size - 1, 1)  # If the size is stray, gdb would abort in finding room for it.
    text = bytes(read(address, wanted)).decode(errors="replace")
    return (text, True) if len(text) <= limit else (text[:int(limit)], False)


def exact(value: gdb.Value) -> decimal.Decimal:
    if classify(value)[0] == "decimal128":
        return decimal.Decimal(value.format_string(raw=True))
    (name, units), = fields_of(value)
    return decimal.Decimal(f"{int(units)}e-{name.removeprefix('times_1e')}")


def show_decimal(value: gdb.Value) -> str:
    whole, _, fraction = f"{exact(value):f}".partition(".")
    return f"{whole}.{fraction.rstrip('0') or '0'}"


def show_float32(number: float) -> str:
    if not math.isfinite(number):
        return repr(number).replace("nan", "NaN").replace("inf", "Infinity")
    for digits in range(1, FLOAT32_DIGITS):
        nearest = float(f"{number:.{digits}g}")
        try:
            if struct.pack("f", nearest) == struct.pack("f", number):
                return repr(nearest)
        except OverflowError:
            continue
    return repr(float(f"{number:.{FLOAT32_DIGITS}g}"))


def show_enum(value: gdb.Value, name: str) -> str:
    for case in value.type.fields():
        if case.enumval == int(value):
            return f"{name}.{case.name}"
    if int(value) < FIRST_OTHER_CASE:
        raise Invalid
    return f"<a value of {name} that is none of its cases>"


def show_closure(value: gdb.Value) -> str:
    block = gdb.block_for_pc(int(value["code"]))
    while block and block.superblock and not block.superblock.is_static:
        block = block.superblock
    if not block or not block.function:
        raise Invalid
    function = block.function
    if function.name.endswith(".closure"):
        return f"<function {function.name.removesuffix('.closure')}>"
    return f"<function {function.name} at {function.symtab.filename}:{function.line}>"


class Writer:
    """Writes one value. As in gdb, the limit on items is for all its collections together."""

    def __init__(self, items: float, characters: float, depth: float) -> None:
        self.items_left = items
        self.characters = characters
        self.depth_left = min(depth, MAX_DEPTH)
        self.open_addresses: set[int] = set()
        self.open_variants = 0

    def show(self, value: gdb.Value) -> str:
        try:
            kind, name = classify(value)
            if value.is_optimized_out or is_absent(value):
                return "<optimized out>"
            return self.show_leaf(value, kind, name) or self.show_nested(value, kind, name)
        except (gdb.MemoryError, Invalid, OverflowError):
            return "<invalid>"

    def show_leaf(self, value: gdb.Value, kind: str, name: str) -> str | None:
        if kind in ("string", "char"):
            if kind == "char" and not is_in_view(value):
                return str(value.format_string(raw=True, address=False))
            text, is_whole = read_text(value, self.characters)
            return f'"{text.translate(ESCAPES)}"{"" if is_whole else "..."}'
        if kind == "dynamic":
            held = open_dynamic(value)
            return "null" if held is None else self.show(held)
        spellings: dict[str, Callable[[], str]] = {
            "": lambda: str(value.format_string(raw=True)),
            "int_or_nan": lambda: "nan" if int(value) == -(1 << 63) else str(int(value)),
            "float": lambda: show_decimal(value),
            "decimal128": lambda: show_decimal(value),
            "double": lambda: repr(float(value)),
            "float32": lambda: show_float32(float(value)),
            "enum": lambda: show_enum(value, name),
            "function": lambda: show_closure(value),
        }
        if kind == "option" and word_of(value) == 0:
            return "None"
        if kind == "variant" and not fields_of(open_variant(value)[1]):
            return f"{name}.{open_variant(value)[0]}"
        return spellings[kind]() if kind in spellings else None

    def show_nested(self, value: gdb.Value, kind: str, name: str) -> str:
        if self.depth_left <= 0:
            return "{...}"
        self.depth_left -= 1
        try:
            return str(getattr(self, f"show_{kind}")(value, name))
        finally:
            self.depth_left += 1

    def join(self, items: Iterable[Any], show: Callable[[Any], str] | None = None) -> str:
        shown = []
        try:
            for item in items:
                if self.items_left <= 0:
                    shown.append("...")
                    break
                self.items_left -= 1
                shown.append((show or self.show)(item))
                if shown[-1] == "<invalid>":
                    break
        except (gdb.MemoryError, Invalid):
            shown.append("<invalid>")
        return ", ".join(shown)

    def once(self, mutable: gdb.Value, show: Callable[[], str]) -> str:
        """Only what is mutable can be within itself."""
        if int(mutable) in self.open_addresses:
            return "..."
        self.open_addresses.add(int(mutable))
        try:
            return show()
        finally:
            self.open_addresses.remove(int(mutable))

    def show_list(self, value: gdb.Value, _: str) -> str:
        return f"[{self.join(cells(value))}]"

    def show_option(self, value: gdb.Value, _: str) -> str:
        content = self.show(value["value"])
        return f"Some ({content})" if content.startswith("Some ") else f"Some {content}"

    def show_set(self, value: gdb.Value, _: str) -> str:
        return f"{{|{self.join(ITEMS['set'](value))}|}}"

    def show_map(self, value: gdb.Value, _: str) -> str:
        shown = self.join(entries(value["entries"]),
                          lambda entry: f"{self.show(entry[0])} = {self.show(entry[1]['value'])}")
        if not value["has_fallback"]:
            return f"<{shown}>"
        return f"<{shown}{' | ' if shown else '|'}default: {self.show(value['fallback'])}>"

    def show_record(self, value: gdb.Value, _: str) -> str:
        shown = "".join(f"{name} = {self.show(part)}; " for name, part in fields_of(value))
        return f"{{ {shown}}}"

    def show_tuple(self, value: gdb.Value, _: str) -> str:
        return f"({', '.join(self.show(part) for _, part in fields_of(value))})"

    def show_variant(self, value: gdb.Value, name: str) -> str:
        """A case within another counts as an item, or a large tree would be written whole."""
        case, data = open_variant(value)
        if self.open_variants > 0:
            if self.items_left <= 0:
                return "..."
            self.items_left -= 1
        self.open_variants += 1
        try:
            return f"{name}.{case}{self.show_tuple(data, '')}"
        finally:
            self.open_variants -= 1

    def show_array(self, value: gdb.Value, _: str) -> str:
        items = ITEMS["array"](value)
        return f"[|{self.once(value, lambda: self.join(items))}|]"

    def show_fixed_array(self, value: gdb.Value, _: str) -> str:
        items = ITEMS["fixed_array"](value)
        return f"[{self.once(value, lambda: self.join(items))}]"

    def show_object(self, value: gdb.Value, name: str) -> str:
        shown = self.once(value, lambda: self.join(
            object_fields(value), lambda field: f"{field[0]}: {self.show(field[1])}"))
        return f"{name}{{{shown}}}"


def writer_for_settings() -> Writer:
    """From gdb 13 on, the options of one `print` command count too."""
    options = gdb.print_options() if hasattr(gdb, "print_options") else {}
    items = options.get("max_elements", gdb.parameter("print elements")) or math.inf
    depth = options.get("max_depth", gdb.parameter("print max-depth"))
    return Writer(min(items, MAX_SUMMARY_ITEMS) if options.get("summary") else items,
                  options.get("max_characters") or items,
                  math.inf if depth is None or depth < 0 else depth)


def encodable(text: str) -> str:
    charset = gdb.target_charset() if hasattr(gdb, "target_charset") else "ascii"
    return text.encode(charset, "backslashreplace").decode(charset)


class ValuePrinter:
    def __init__(self, value: gdb.Value) -> None:
        self.value = value

    def to_string(self) -> str:
        return encodable(writer_for_settings().show(self.value))


class Printers(gdb.printing.PrettyPrinter):  # type: ignore[misc]
    def __call__(self, value: gdb.Value) -> ValuePrinter | None:
        """With a format, as in `print/x`, the value is left to gdb."""
        kind, _ = classify(value)
        has_format = hasattr(gdb, "print_options") and "format" in gdb.print_options()
        return ValuePrinter(value) if kind and not has_format else None


class Open(gdb.Function):  # type: ignore[misc]
    """$ipl(VALUE) gives a part of a value in the form that gdb's expressions can use.

    A float becomes a number, a string or a time its text, and a dynamic value whatever it
    holds. $ipl(VALUE, N) does the same for item N of a list, a set, an array or a case's data.
    """

    def invoke(self, value: gdb.Value, index: gdb.Value | None = None) -> gdb.Value | str:
        try:
            opened = self.open(value)
            return opened if index is None else self.open(self.item(opened, int(index)))
        except Invalid:
            raise gdb.GdbError("The value is not valid.") from None

    def open(self, value: gdb.Value) -> gdb.Value | str:
        kind, _ = classify(value)
        if is_absent(value):
            raise gdb.GdbError("The value has been optimized out.")
        if kind == "float":
            return gdb.parse_and_eval(f"{exact(value):f}dl")
        if kind == "string":
            return encodable(read_text(value, math.inf)[0])
        if kind == "dynamic":
            held = open_dynamic(value)
            return gdb.Value(0) if held is None else self.open(held)
        return value

    @staticmethod
    def item(whole: gdb.Value | str, index: int) -> gdb.Value:
        walk = None if isinstance(whole, str) else ITEMS.get(classify(whole)[0])
        if not walk:
            raise gdb.GdbError("Only a list, a set, an array or a case has items.")
        found = None if index < 0 else next(itertools.islice(walk(whole), index, None), None)
        if found is None:
            raise gdb.GdbError(f"There is no item {index}.")
        return found


def is_program(frame: gdb.Frame) -> bool:
    symtab = frame.find_sal().symtab
    return symtab is not None and (symtab.producer or "").startswith("ipl ")


class HostFilter:
    """Leaves out of a backtrace the runtime's calls that led to the program's outermost function.

    In a library, the backtrace goes on from the exported function to its callers.
    """

    name = "ipl"
    priority = 100
    enabled = True

    def filter(self, frames: Iterable[Any]) -> Iterator[Any]:
        has_seen_program = has_left_library = False
        held: list[Any] = []
        for frame in frames:
            name = frame.inferior_frame().name() or ""
            if is_program(frame.inferior_frame()):
                has_seen_program = True
                yield from held
                held.clear()
            elif LIBRARY_GATEWAY.match(name) and (has_seen_program or has_left_library):
                has_seen_program, has_left_library = False, True
                held.clear()
                continue
            elif has_seen_program:
                held.append(frame)
                continue
            yield frame


gdb.printing.register_pretty_printer(None, Printers("ipl"), replace=True)
gdb.frame_filters[HostFilter.name] = HostFilter()
Open("ipl")
