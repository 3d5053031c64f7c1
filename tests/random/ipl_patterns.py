"""Random patterns, and what fits them.

Every value is seen as a head and some parts, so one rule of matching serves for all types. The head
of a literal is its text, that of a tuple is `()`, and a list is `[]` or else `::` with two parts.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from random import Random
from typing import Any

from ipl_types import Member, Type
from ipl_values import Case, Decimal, Some, show

# No pattern names the last of a row, so it stands for all the other values of its type.
LITERALS: dict[str, list[Any]] = {
    "int": [0, 1, -1, 5], "string": ["", "a", "é b", "another"], "double": [0.0, -1.5, 2.25],
    "float": [Decimal(0), Decimal(1500000), Decimal(-250000)]}


def heads(of: Type) -> list[Member]:
    """Each with the types of its parts. A type that has no patterns has none."""
    if of.form in LITERALS:
        return [(show(value), ()) for value in LITERALS[of.form]]
    if of.form == "enum":
        return of.members()
    others: dict[str, list[Member]] = {
        "bool": [("false", ()), ("true", ())], "tuple": [("()", of.parts)],
        "option": [("None", ()), ("Some", of.parts)], "list": [("[]", ()), ("::", (*of.parts, of))]}
    return others.get(of.form, [])


def split(value: Any) -> tuple[str, tuple[Any, ...]]:
    match value:
        case tuple():
            return "()", value
        case list([first, *rest]):
            return "::", (first, rest)
        case Some(content):
            return "Some", (content,)
        case Case():
            return value.name, value.data
        case float():
            return show(value + 0.0), ()  # The sum has no sign if it is zero.
    return show(value), ()


def join(of: Type, head: str, parts: tuple[Any, ...]) -> Any:
    index = [each for each, _ in heads(of)].index(head)
    if of.form in LITERALS:
        return LITERALS[of.form][index]
    match of.form:
        case "enum":
            return Case(of.name, index, head, parts)
        case "bool":
            return index == 1
        case "option":
            return Some(*parts) if parts else None
        case "list":
            return [parts[0], *parts[1]] if parts else []
    return parts


@dataclass
class Pattern:
    of: Type
    head: str | None = None  # With none, it is a hole that every value fits.
    parts: list["Pattern"] = field(default_factory=list)
    name: str = "_"
    is_qualified: bool = False

    def __str__(self) -> str:
        parts = ", ".join(map(str, self.parts))
        if self.head == "::":
            rest = self.parts[1]
            ending = {None: f", ..{rest.name}]", "[]": "]"}.get(rest.head) or f", {str(rest)[1:]}"
            return f"[{self.parts[0]}{ending}"
        if self.head and self.of.form == "enum":
            prefix = f"{self.of.name}." if self.is_qualified else ""
            return prefix + self.head + (f"({parts})" if parts else "")
        texts = {None: self.name, "()": f"({parts})", "Some": f"Some {parts}"}
        return texts.get(self.head) or str(self.head)

    def holes(self) -> Iterator["Pattern"]:
        if self.head is None:
            yield self
        for part in self.parts:
            yield from part.holes()

    def variables(self) -> dict[str, Type]:
        return {hole.name: hole.of for hole in self.holes() if hole.name != "_"}

    def fits(self, value: Any, bound: dict[str, Any]) -> bool:
        if self.head is None:
            bound[self.name] = value
            return True
        head, parts = split(value)
        return head == self.head and all(
            pattern.fits(part, bound) for pattern, part in zip(self.parts, parts))


def random_pattern(random: Random, of: Type, depth: int, hole_share: float = 0.05) -> Pattern:
    choices = heads(of)[:-1] if of.form in LITERALS else heads(of)
    if depth == 0 or not choices or random.random() < hole_share:
        return Pattern(of)
    head, types = random.choices(choices, [1 + 2 * bool(types) for _, types in choices])[0]
    return Pattern(of, head, [random_pattern(random, each, depth - 1, 0.45) for each in types],
                   is_qualified=random.random() < 0.3)


def name_holes(random: Random, alternatives: list[Pattern], new_name: Callable[[], str]) -> None:
    """Gives every alternative the same variables, each in any hole of its type."""
    shared = Counter(hole.of for hole in alternatives[0].holes())
    for each in alternatives:
        shared &= Counter(hole.of for hole in each.holes())
    for of in shared.elements():
        name = new_name() if random.random() < 0.8 else "_"
        for each in alternatives:
            random.choice([hole for hole in each.holes()
                           if hole.of == of and hole.name == "_"]).name = name


def random_alternatives(random: Random, of: Type, depth: int,
                        new_name: Callable[[], str]) -> list[Pattern]:
    alternatives = [random_pattern(random, of, depth)
                    for _ in range(random.choice([1, 1, 1, 2, 2, 3]))]
    if of.form == "tuple" and all(each.head is None for each in alternatives):
        del alternatives[1:]  # The compiler takes `a, a` for a tuple that lacks its brackets.
    name_holes(random, alternatives, new_name)
    return alternatives


def random_binder(random: Random, of: Type, new_name: Callable[[], str]) -> Pattern:
    """What may follow `let` or `for`, or be the parameter of an anonymous function."""
    if of.form == "tuple" and random.random() < 0.7:
        return Pattern(of, "()", [random_binder(random, part, new_name) for part in of.parts])
    return Pattern(of, name=new_name() if random.random() < 0.93 else "_")
