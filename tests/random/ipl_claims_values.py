"""Small domains of each type. A value is its JSON, which can be written as IPL too."""

import json
import re
from datetime import timedelta
from decimal import Decimal
from itertools import product
from math import prod
from random import Random
from typing import Any

from ipl_types import Type

Row = list[Any]  # The arguments of one call.

INT_LIMIT = 2**63
MOST_ITEMS = 3
MOST_KEYS = 2  # A solver is much slower on sets and maps than on lists.
MOST_SCALAR_ROWS = 36
MOST_COMPOUND_ROWS = 10
COLLECTIONS = ("list", "set", "map", "array")

# Among these are leap seconds, a leap day, and the ends of the range.
TIMES = {
    "UTCTimestamp": ["00000101-00:00:00", "19691231-23:59:59.999", "20161231-23:59:60.500",
                     "20170101-00:00:00.500", "20240229-12:30:05", "99991231-23:59:59"],
    "UTCTimeOnly": ["00:00:00", "09:30:00.250", "09:30:60", "09:31:00", "23:59:59.999", "23:59:60"],
    "UTCDateOnly": ["00000101", "19691231", "19700101", "20000229", "21000301", "99991231"],
    "LocalMktDate": ["00000229", "19000228", "20231231", "20240101", "20240229", "99991231"],
    "MonthYear": ["000001", "202512w5", "202601", "202601w1", "202601w2", "202602"],
    "Duration": ["-P0001-00-01T00:00:00", "-P0000-00-00T00:00:01.250", "P0000-00-00T00:00:00",
                 "P0000-00-00T00:00:00.500", "P0000-00-00T00:00:01", "P0000-01-01T12:00:00"],
}
# None of these may be taken for an escape or the end of a string in a query.
ODD_STRINGS = ["é", "😀", "a😀", "\uffff", "\\u{61}", 'a"', "\\", "a\n", "|)", " B", "-12", "2.50"]


def decimal_type(places: int) -> Type:
    return Type("float", name=f"P{places}")


def to_json(value: Any) -> str:
    """Each decimal keeps its digits."""
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}": {to_json(part)}' for key, part in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return f"{value:f}" if isinstance(value, Decimal) else json.dumps(value)


def from_json(text: str) -> Any:
    return json.loads(text, parse_float=Decimal)


def distinct(values: list[Any]) -> list[Any]:
    return list({to_json(value): value for value in values}.values())


def time_literal(kind: str, text: str) -> str:
    if kind == "Duration":
        years, months, days, hours, minutes, seconds = re.findall(r"[\d.]+", text)
        length = timedelta(days=360 * int(years) + 30 * int(months) + int(days), hours=int(hours),
                           minutes=int(minutes), seconds=float(seconds))
        return f"milliseconds({'-' * (text[0] == '-')}{length // timedelta(milliseconds=1)})"
    whole, *last = re.split("[.w]", text)
    first = 2 if kind == "UTCTimeOnly" else 4
    parts = [whole[:first], *re.findall(r"\d\d", whole[first:])]
    if "Date" not in kind:
        parts.append(f"Some {last[0]}" if last else "None")
    return f"{kind}({', '.join(parts)})"


def string_literal(text: str) -> str:
    escaped = re.sub(r'["\\\0-\x1f]', lambda found: f"\\x{ord(found[0]):02X}", text)
    return f'"{escaped}"'


def literals(types: tuple[Type, ...], values: list[Any]) -> str:
    return ", ".join(literal(*pair) for pair in zip(types, values, strict=True))


def case_literal(of: Type, value: Any) -> str:
    if isinstance(value, str):
        return f"{of.name}.{value}"
    (name, data), = value.items()
    types = dict(of.members())[name]
    return f"{of.name}.{name}({literals(types, data if len(types) > 1 else [data])})"


def literal(of: Type, value: Any) -> str:
    match of.form:
        case "int" if value == -INT_LIMIT:
            return f"({value + 1} - 1)"
        case "int" | "float":
            return f"({to_json(value)})" if value < 0 else to_json(value)
        case "double":
            return f"({value:e})"
        case "bool":
            return to_json(value)
        case "string":
            return string_literal(value)
        case "option" if value is None:
            return "None"
        case "option":
            content = value["Some"] if of.parts[0].form == "option" else value
            return f"(Some {literal(of.parts[0], content)})"
        case "tuple":
            return f"({literals(of.parts, value)})"
        case "list" | "set" | "array":
            brackets = {"list": "[%s]", "set": "{|%s|}", "array": "[|%s|]"}[of.form]
            return brackets % literals(of.parts * len(value), value)
        case "map":
            key_type, own = of.parts
            entries = ", ".join(f"{literal(key_type, key)} = {literal(own, each)}"
                                for key, each in value["entries"])
            default = f" | default: {literal(own, value['default'])}" if "default" in value else ""
            return f"(<{entries}{default}>)"
        case "record":
            return "({ " + "".join(f"{name} = {literal(own, value[name])}; "
                                   for name, (own,) in of.members()) + "})"
        case "enum":
            return case_literal(of, value)
    return time_literal(of.form, value)


class Domains:
    """The values for one function. Their parts come from a few, so that they often nearly match."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.known: dict[Type, list[Any]] = {}
        self.parts: dict[Type, list[Any]] = {}

    def scalars(self, of: Type) -> list[Any]:
        """Numbers have both signs, and do not divide each other."""
        pick = self.random.choice
        match of.form:
            case "bool":
                return [False, True]
            case "int":
                return [pick([-11, -7, -5]), pick([-3, -2]), 0, pick([-1, 1]), pick([2, 3]),
                        pick([5, 7])]
            case "float":
                places = int(of.name[1:] or 6)
                one = 10**places
                units = [-self.random.randrange(4 * one, 9 * one) | 1, pick([-1, -3 * one]), 0, 1,
                         pick([3 * one, 5 * one // 2]), self.random.randrange(4 * one, 9 * one) | 1]
                return [Decimal(each).scaleb(-places) + Decimal("0.0") for each in units]
            case "double":  # A premise could not tell 0.0 from -0.0.
                return list(map(Decimal, ["-1.5", "0.1", "0.2", "3.0", "10000000000000000.0"]))
            case "string":
                return ["", "a", "ab", "b", *self.random.sample(ODD_STRINGS, 2)]
        return TIMES.get(of.form, [])

    def part(self, of: Type, depth: int) -> Any:
        if of not in self.parts:
            scalars = self.scalars(of)
            self.parts[of] = self.random.sample(scalars, min(len(scalars), MOST_ITEMS))
        if self.parts[of]:
            return self.random.choice(self.parts[of])
        return self.compound(of, self.random.randint(0, max(depth, 0)), depth - 1)

    def compound(self, of: Type, size: int, depth: int) -> Any:
        def parts(types: tuple[Type, ...]) -> list[Any]:
            return [self.part(each, depth) for each in types]
        match of.form:
            case "tuple":
                return parts(of.parts)
            case "option":
                content = parts(of.parts)[0] if size else None
                return {"Some": content} if size and of.parts[0].form == "option" else content
            case "list" | "array":
                return parts(of.parts * size)
            case "set":
                return sorted(distinct(parts(of.parts * size)), key=to_json)[:MOST_KEYS]
            case "map":
                keys = self.compound(of.parts[0].set, size, depth)
                table = {"entries": [[key, *parts(of.parts[1:])] for key in keys]}
                return table | self.random.choice([{}, {"default": parts(of.parts[1:])[0]}])
            case "record":
                return {name: parts(types)[0] for name, types in of.members()}
        name, types = self.random.choice(of.members()[1:] or of.members()) if size \
            else of.members()[0]
        data = parts(types)
        return {name: data if len(data) > 1 else data[0]} if data else name

    def domain(self, of: Type) -> list[Any]:
        if of not in self.known:
            self.known[of] = self.scalars(of) or distinct([
                self.compound(of, size, 2) for size in [0, 1, 2, 2, MOST_ITEMS, MOST_ITEMS]])
        return self.known[of]

    def rows(self, domains: list[list[Any]], is_scalar: bool) -> list[Row]:
        """All the choices of arguments if they are few, or else some that use every value."""
        most = MOST_SCALAR_ROWS if is_scalar else MOST_COMPOUND_ROWS
        if prod(map(len, domains)) <= most:
            return [list(row) for row in product(*domains)]
        columns = [self.random.sample((domain * most)[:most], most) for domain in domains]
        return distinct([list(row) for row in zip(*columns)])
