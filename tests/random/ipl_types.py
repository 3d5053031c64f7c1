"""IPL's types, and random enums and records to build them from."""

from __future__ import annotations

import builtins
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from random import Random

# A case with the types of its data, or a field with its one type.
Member = tuple[str, tuple["Type", ...]]
POSTFIX_FORMS = ("list", "option", "set", "array")
WIDE_CASE_COUNT = 18  # More cases than fit in the spare bits of a pointer.


@dataclass(frozen=True)
class Type:
    form: str
    parts: tuple[Type, ...] = ()  # A function's result is its last.
    name: str = ""
    declared: tuple[Member, ...] = field(default=(), compare=False)  # In terms of P, Q and SELF.

    @property
    def list(self) -> Type:
        return Type("list", (self,))

    @property
    def option(self) -> Type:
        return Type("option", (self,))

    @property
    def set(self) -> Type:
        return Type("set", (self,))

    @property
    def array(self) -> Type:
        return Type("array", (self,))

    def __getitem__(self, *parts: Type) -> Type:
        """A generic type at another argument, as in `TREE[INT]`."""
        return replace(self, parts=parts)

    def __str__(self) -> str:
        parts = ", ".join(map(str, self.parts))
        if self.form in POSTFIX_FORMS:
            is_nested = self.parts[0].form in (*POSTFIX_FORMS, "map")
            return f"({parts}) {self.form}" if is_nested else f"{parts} {self.form}"
        if self.form == "function":
            return f"({', '.join(map(str, self.parts[:-1]))}) -> {self.parts[-1]}"
        if self.name:
            return f"{self.name}<{parts}>" if parts else self.name
        return {"tuple": f"({parts})", "map": f"<{parts}> map"}.get(self.form, self.form)

    def given(self, meanings: dict[Type, Type]) -> Type:
        return meanings.get(self) or replace(
            self, parts=tuple(part.given(meanings) for part in self.parts))

    def members(self) -> builtins.list[Member]:
        meanings = {SELF: self, **dict(zip((P, Q), self.parts))}
        return [(name, tuple(each.given(meanings) for each in types))
                for name, types in self.declared]

    def within(self) -> builtins.list[Type]:
        """This type and all that it is written with, in its declaration too."""
        inner = [*self.parts, *(each for _, types in self.declared for each in types)]
        return [self, *(each for part in inner for each in part.within())]

    def is_key(self) -> bool:
        """Nothing says which of 0.0 and -0.0 a set keeps, so a double is no key here."""
        return not any(each.form in ("array", "double", "opaque") for each in self.within())

    def declaration(self) -> str:
        if self.form == "record":
            members = [f"{name} : {types[0]}" for name, types in self.members()]
        else:
            members = [name + (str(tuple_of(*types)) if types else "")
                       for name, types in self.members()]
        return f"{self.form} {self} {{ {'  '.join(members)} }}\n"


def tuple_of(*parts: Type) -> Type:
    return Type("tuple", parts)


def map_from(key: Type, value: Type) -> Type:
    return Type("map", (key, value))


def function(*parts: Type) -> Type:
    return Type("function", parts)


BOOL, INT, STRING, FLOAT, DOUBLE = map(Type, ["bool", "int", "string", "float", "double"])
SCALARS = [BOOL, INT, INT, INT, STRING, STRING, FLOAT, DOUBLE]
P, Q, SELF = (Type("parameter", name=name) for name in ["P", "Q", "Self"])
A, B, K = (Type("variable", name=name) for name in "ABK")  # K stands only for a key.
T = Type("opaque", name="T")  # The parameter of a generic function, as its body sees it.
TREE = Type("enum", (P,), "Tree", (("Leaf", ()), ("Node", (SELF, P, SELF))))


def unify(general: Type, wanted: Type, meanings: dict[Type, Type]) -> bool:
    if general.form == "variable":
        return meanings.setdefault(general, wanted) == wanted and (general != K or wanted.is_key())
    return ((general.form, general.name, len(general.parts))
            == (wanted.form, wanted.name, len(wanted.parts))
            and all(unify(*pair, meanings) for pair in zip(general.parts, wanted.parts)))


class Types:
    """The declarations of one program. `forms` are those that its compound types may have."""

    def __init__(self, random: Random, forms: Sequence[str], count: int) -> None:
        self.random, self.forms, self.declared = random, forms, [TREE]
        for number in range(count):
            is_record = "record" in forms and number % 2 == 0
            self.declared.append(self.new_record(number) if is_record else self.new_enum(number))

    def __str__(self) -> str:
        return "".join(each.declaration() for each in self.declared)

    def key(self, depth: int) -> Type:
        while not (chosen := self.any(depth)).is_key():
            pass
        return chosen

    def any(self, depth: int) -> Type:
        if depth == 0 or self.random.random() < 0.25:
            return self.random.choice(SCALARS)
        form = self.random.choice(self.forms)
        if form in ("enum", "record"):
            named = self.random.choice([each for each in self.declared if each.form == form]
                                       or self.declared)
            return replace(named, parts=tuple(self.any(depth - 1) for _ in named.parts))
        if form in ("set", "map"):
            key = self.key(depth - 1)
            return key.set if form == "set" else map_from(key, self.any(depth - 1))
        count = self.random.choice([2, 2, 3]) if form == "tuple" else 1
        return Type(form, tuple(self.any(depth - 1) for _ in range(count)))

    def member(self, own: Sequence[Type]) -> Type:
        if own and self.random.random() < 0.45:
            return self.random.choice(own)
        return self.any(self.random.choice([0, 0, 1]))

    def new_record(self, number: int) -> Type:
        parameters = (P, Q)[:self.random.choice([0, 0, 1, 2])]
        types = [*parameters, *(self.member(parameters) for _ in range(self.random.randint(1, 3)))]
        return Type("record", parameters, f"R{number}",
                    tuple((f"r{number}f{index}", (each,)) for index, each in enumerate(types)))

    def new_enum(self, number: int) -> Type:
        """The first case never holds the enum itself, so that there is a smallest value."""
        parameters = (P,)[:self.random.choice([0, 0, 1])]
        count = self.random.choice([1, 2, 2, 3, 3, 4, 4, WIDE_CASE_COUNT])
        sizes = self.random.choice([[0], [0, 1], [0, 1, 1, 2], [0, 1, 1, 2], [1, 2, 3]])
        recursive = [*parameters, SELF, SELF, SELF.list, SELF.option]
        cases = []
        for index in range(count):
            size = 0 if 1 < index < count - 3 else self.random.choice(sizes)
            cases.append((f"E{number}c{index}", tuple(
                self.member(recursive if index > 0 else parameters) for _ in range(size))))
        return Type("enum", parameters, f"E{number}", tuple(cases))
