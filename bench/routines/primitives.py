"""Each primitive's type and meaning. A list is a tuple, a function is curried, and nan is None."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

Value = Any
Items = tuple[Value, ...]


class Failed(Exception):
    """A run-time error."""


def require(holds: bool, value: Value = None) -> Value:
    if not holds:
        raise Failed
    return value


def fitted(number: int) -> int:
    require(-2**63 <= number < 2**63)
    return number


def up_to_99(left: Value, sign: int, right: Value) -> Value:
    result = None if left is None or right is None else left + sign * right
    return result if result is not None and 0 <= result <= 99 else None


def before(position: int) -> int:
    require(position >= 1)
    return position - 1


def nth(position: int, items: Items) -> Value:
    require(1 <= position <= len(items))
    return items[position - 1]


def cut(first: int, last: int, items: Items) -> Items:
    require(first <= last)
    return items[:before(first)] + items[last:]


def splice(new: Items, position: int, items: Items) -> Items:
    return items[:before(position)] + new + items[position - 1:]


def replace(position: int, new: Value, items: Items) -> Items:
    return tuple(new if place == position else item for place, item in enumerate(items, 1))


def series(first: int, step: int, last: int) -> Items:
    return tuple(range(first, last + (1 if step > 0 else -1), require(step != 0, step)))


def group(key: Value, items: Items) -> Items:
    groups: dict[Value, list[Value]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return tuple(map(tuple, groups.values()))


def foldi(combine: Value, so_far: Value, items: Items) -> Value:
    for position, item in enumerate(items, 1):
        so_far = combine(position)(so_far)(item)
    return so_far


Table = dict[str, tuple[str, Callable[..., Value]]]

CORE: Table = {
    "true": ("bool", lambda: True),
    "false": ("bool", lambda: False),
    "empty": ("[t1]", tuple),
    "+": ("int -> int -> int", lambda a, b: up_to_99(a, 1, b)),
    "-": ("int -> int -> int", lambda a, b: up_to_99(a, -1, b)),
    ">": ("int -> int -> bool", lambda a, b: a is not None and b is not None and a > b),
    "is_equal": ("t1 -> t1 -> bool", operator.eq),
    "is_empty": ("[t1] -> bool", operator.not_),
    "cons": ("t1 -> [t1] -> [t1]", lambda x, xs: (x, *xs)),
    "head": ("[t1] -> t1", lambda xs: xs[0] if xs else require(False)),
    "tail": ("[t1] -> [t1]", lambda xs: xs[1:]),
    "if": ("bool -> t1 -> t1 -> t1", lambda test, a, b: a if test else b),
}

RICH: Table = CORE | {
    "+": ("int -> int -> int", lambda a, b: fitted(a + b)),
    "-": ("int -> int -> int", lambda a, b: fitted(a - b)),
    "*": ("int -> int -> int", lambda a, b: fitted(a * b)),
    "/": ("int -> int -> int", lambda a, b: fitted(a // require(b != 0, b))),
    "%": ("int -> int -> int", lambda a, b: a % require(b != 0, b)),
    "abs": ("int -> int", lambda a: fitted(abs(a))),
    "<": ("int -> int -> bool", operator.lt),
    "is_even": ("int -> bool", lambda a: a % 2 == 0),
    "is_odd": ("int -> bool", lambda a: a % 2 == 1),
    "and": ("bool -> bool -> bool", operator.and_),
    "or": ("bool -> bool -> bool", operator.or_),
    "not": ("bool -> bool", operator.not_),
    "singleton": ("t1 -> [t1]", lambda x: (x,)),
    "append": ("[t1] -> t1 -> [t1]", lambda xs, x: (*xs, x)),
    "concat": ("[t1] -> [t1] -> [t1]", operator.add),
    "repeat": ("t1 -> int -> [t1]", lambda x, k: (x,) * k),
    "range": ("int -> int -> int -> [int]", series),
    "reverse": ("[t1] -> [t1]", lambda xs: xs[::-1]),
    "flatten": ("[[t1]] -> [t1]", lambda lists: tuple(x for xs in lists for x in xs)),
    "zip": ("[t1] -> [t1] -> [[t1]]", lambda xs, ys: tuple(zip(xs, ys))),
    "first": ("[t1] -> t1", lambda xs: nth(1, xs)),
    "second": ("[t1] -> t1", lambda xs: nth(2, xs)),
    "third": ("[t1] -> t1", lambda xs: nth(3, xs)),
    "last": ("[t1] -> t1", lambda xs: nth(len(xs), xs)),
    "nth": ("int -> [t1] -> t1", nth),
    "index": ("int -> [t1] -> t1", lambda i, xs: nth(i + 1, xs)),
    "take": ("int -> [t1] -> [t1]", lambda k, xs: xs[:max(k, 0)]),
    "drop": ("int -> [t1] -> [t1]", lambda k, xs: xs[max(k, 0):]),
    "takelast": ("int -> [t1] -> [t1]", lambda k, xs: xs[-k:] if k > 0 else ()),
    "droplast": ("int -> [t1] -> [t1]", lambda k, xs: xs[:-k] if k > 0 else xs),
    "slice": ("int -> int -> [t1] -> [t1]", lambda i, j, xs: xs[before(i):max(j, 0)]),
    "cut_idx": ("int -> [t1] -> [t1]", lambda i, xs: cut(i, i, xs)),
    "cut_slice": ("int -> int -> [t1] -> [t1]", cut),
    "cut_val": ("t1 -> [t1] -> [t1]",
                lambda x, xs: xs[:xs.index(x)] + xs[xs.index(x) + 1:] if x in xs else xs),
    "cut_vals": ("t1 -> [t1] -> [t1]", lambda x, xs: tuple(y for y in xs if y != x)),
    "insert": ("t1 -> int -> [t1] -> [t1]", lambda x, i, xs: splice((x,), i, xs)),
    "splice": ("[t1] -> int -> [t1] -> [t1]", splice),
    "replace": ("int -> t1 -> [t1] -> [t1]", replace),
    "swap": ("int -> int -> [t1] -> [t1]",
             lambda i, j, xs: replace(i, nth(j, xs), replace(j, nth(i, xs), xs))),
    "length": ("[t1] -> int", len),
    "sum": ("[int] -> int", lambda xs: reduce(lambda a, b: fitted(a + b), xs, 0)),
    "product": ("[int] -> int", lambda xs: reduce(lambda a, b: fitted(a * b), xs, 1)),
    "max": ("[int] -> int", lambda xs: max(require(xs, xs))),
    "min": ("[int] -> int", lambda xs: min(require(xs, xs))),
    "is_in": ("[t1] -> t1 -> bool", operator.contains),
    "unique": ("[t1] -> [t1]", lambda xs: tuple(dict.fromkeys(xs))),
    "sort": ("(t1 -> int) -> [t1] -> [t1]", lambda f, xs: tuple(sorted(xs, key=f))),
    "group": ("(t2 -> t1) -> [t2] -> [[t2]]", group),
    "map": ("(t1 -> t2) -> [t1] -> [t2]", lambda f, xs: tuple(map(f, xs))),
    "filter": ("(t1 -> bool) -> [t1] -> [t1]", lambda f, xs: tuple(filter(f, xs))),
    "count": ("(t1 -> bool) -> [t1] -> int", lambda f, xs: sum(map(f, xs))),
    "find": ("(t1 -> bool) -> [t1] -> [int]",
             lambda f, xs: tuple(i for i, x in enumerate(xs, 1) if f(x))),
    "fold": ("(t1 -> t2 -> t1) -> t1 -> [t2] -> t1",
             lambda f, start, xs: reduce(lambda a, x: f(a)(x), xs, start)),
    "mapi": ("(int -> t1 -> t2) -> [t1] -> [t2]",
             lambda f, xs: tuple(f(i)(x) for i, x in enumerate(xs, 1))),
    "filteri": ("(int -> t1 -> bool) -> [t1] -> [t1]",
                lambda f, xs: tuple(x for i, x in enumerate(xs, 1) if f(i)(x))),
    "foldi": ("(int -> t1 -> t2 -> t1) -> t1 -> [t2] -> t1", foldi),
}

LANGUAGES = {"core": CORE, "rich": RICH}
