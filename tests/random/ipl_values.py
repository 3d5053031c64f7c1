"""IPL's values in Python: their order, how they print, and their JSON.

An int, bool, string, double, tuple or list is Python's own, and `None` is IPL's. Only an Array is
ever changed.
"""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

MILLION = 10**6


class Failed(Exception):
    """The program meets a run-time error."""


@dataclass
class Decimal:
    """A `float`."""
    millionths: int


@dataclass
class Some:
    content: Any


@dataclass
class Case:
    enum: str
    index: int
    name: str
    data: tuple[Any, ...]


@dataclass
class Record:
    fields: dict[str, Any]  # In the order of their declaration.


@dataclass
class Array:
    items: list[Any]


@dataclass
class Set:
    items: list[Any]  # Ascending.


@dataclass
class Map:
    items: list[tuple[Any, Any]]  # By ascending key.
    default: Some | None


def require(condition: bool) -> None:
    if not condition:
        raise Failed


def checked(number: int) -> int:
    require(-2**63 <= number < 2**63)
    return number


def items_of(collection: Any) -> list[Any]:
    return collection if isinstance(collection, list) else collection.items  # type: ignore


def parts_of(value: Any) -> Iterable[Any]:
    match value:
        case tuple() | list():
            return value
        case Array(items) | Set(items):
            return items
        case Map(items, default):
            return items, default
        case Some(content):
            return [content]
        case Case():
            return value.data
        case Record(fields):
            return fields.values()
    return ()


def order(value: Any) -> Any:
    """A key by which Python sorts as IPL does. NaN comes last, and equals itself."""
    match value:
        case float():
            return (1, 0.0) if math.isnan(value) else (0, value)
        case int() | str():
            return value
        case Decimal(millionths):
            return millionths
        case Case():
            return value.index, order(value.data)
    return tuple(order(part) for part in parts_of(value))


def set_of(items: Iterable[Any]) -> Set:
    return Set(sorted({order(item): item for item in items}.values(), key=order))


def map_of(entries: Iterable[tuple[Any, Any]], default: Some | None) -> Map:
    """The last entry for a key is the one that counts."""
    by_key = {order(entry[0]): entry for entry in entries}
    return Map([by_key[key] for key in sorted(by_key)], default)


def listed(values: Iterable[Any]) -> str:
    return ", ".join(show(value) for value in values)


def show(value: Any) -> str:
    """The value as a literal."""
    match value:
        case bool() | str():
            return json.dumps(value, ensure_ascii=False)
        case Decimal(millionths):
            whole, fraction = divmod(abs(millionths), MILLION)
            return f"{'-' * (millionths < 0)}{whole}.{f'{fraction:06}'.rstrip('0') or '0'}"
        case tuple():
            return f"({listed(value)})"
        case list():
            return f"[{listed(value)}]"
        case Array(items):
            return f"[|{listed(items)}|]"
        case Set(items):
            return f"{{|{listed(items)}|}}"
        case Map(items, default):
            entries = ", ".join(f"{show(key)} = {show(item)}" for key, item in items)
            bar = f"{entries} | " if items else "|"
            return f"<{bar}default: {show(default.content)}>" if default else f"<{entries}>"
        case Some(Some() as inner):
            return f"Some ({show(inner)})"
        case Some(content):
            return f"Some {show(content)}"
        case Case(enum, _, name, data):
            return f"{enum}.{name}{show(data) if data else ''}"
        case Record(fields):
            return "{ " + "".join(f"{name} = {show(each)}; " for name, each in fields.items()) + "}"
    return repr(value)


def to_string(value: Any) -> str:
    return value if isinstance(value, str) else show(value)


def json_object(members: dict[str, Any]) -> str:
    return "{" + ", ".join(f'"{name}": {to_json(each)}' for name, each in members.items()) + "}"


def to_json(value: Any) -> str:
    match value:
        case None:
            return "null"
        case float():
            require(math.isfinite(value))
        case tuple() | list() | Array() | Set():
            return "[" + ", ".join(to_json(part) for part in parts_of(value)) + "]"
        case Map(items, default):
            return json_object({"entries": items, **({"default": default.content} if default
                                                     else {})})
        case Some(None | Some() as inner):
            return json_object({"Some": inner})
        case Some(content):
            return to_json(content)
        case Case(_, _, name, data):
            return json_object({name: data[0] if len(data) == 1 else data}) if data else show(name)
        case Record(fields):
            return json_object(fields)
    return show(value)
