"""IPL's operators and builtins, each as a rule with its text, its types and its meaning in Python.

Each `#` in a rule's text is an operand. They are worked out from left to right. The functions of
PRELUDE give an expression effects, so that the order shows in what a program prints.
"""

import csv
import ctypes
import io
import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from fractions import Fraction
from functools import partial, reduce
from itertools import dropwhile, takewhile
from typing import Any

from ipl_types import (A, B, BOOL, DOUBLE, FLOAT, INT, K, STRING, TREE, Type, function, map_from,
                       tuple_of)
from ipl_values import (MILLION, Array, Case, Decimal, Failed, Map, Some, checked, items_of, map_of,
                        order, require, set_of, to_json, to_string)

PRELUDE = """let ledger = [|0, 0|]
function tick(n : int) : int { ledger[0] = (ledger[0] * 3 + n % 7 + 1) % 101  return ledger[0] }
function mark(n : int) : int { push(ledger, n)  return n }
function mix(a : int, b : int) : int { return bitAnd(wrappingAdd(wrappingMul(a, 31), b), 1023) }
function loud<T>(x : T) : T { print(x)  return x }
function swap<T>(a : T array, i : int, x : T) : T {
  if isEmpty(a) then return x
  (a[i % len(a)], x) = (x, a[i % len(a)])
  return x
}
function grow<T>(a : T array, x : T) : int { if len(a) < 6 then push(a, x)  return len(a) }
function shrink<T>(a : T array) : T { return if len(a) > 1 then pop(a) else a[0] }
function viaJson<T>(x : T) : T { return fromJson(toJson(x)) }
function cut(s : string, front : int, back : int) : string {
  let from = min(front % 5, strLen(s))
  return substring(s, from, max(from, strLen(s) - back % 4 * 9))
}
function put<T>(tree : Tree<T>, x : T) : Tree<T> {
  return case tree
    {Leaf: Node(Leaf, x, Leaf)}
    {Node(l, v, r) when x < v: Node(put(l, x), v, r)}
    {Node(l, v, r): Node(l, v, put(r, x))}
}
function labels<T>(tree : Tree<T>) : T list {
  return case tree {Leaf: []} {Node(l, v, r): app(labels(l), add(v, labels(r)))}
}
function myMap<T, U>(xs : T list, f : T -> U) : U list {
  return case xs {[]: []} {[x, ..rest]: add(f(x), myMap(rest, f))}
}
function myFilter<T>(xs : T list, test : T -> bool) : T list {
  if isEmpty(xs) then return []
  return if test(hd(xs)) then add(hd(xs), myFilter(tl(xs), test)) else myFilter(tl(xs), test)
}
function mapBack<T, U>(xs : T list, f : T -> U) : U list {
  return case xs {[]: []} {[x, ..rest]: let later = mapBack(rest, f)  add(f(x), later)}
}
function loopMap<T, U>(xs : T list, f : T -> U) : U list {
  let made = []
  for x in xs { made = add(f(x), made) }
  return rev(made)
}
"""
LIBM = ctypes.CDLL("libm.so.6")
LEAF = Case("Tree", 0, "Leaf", ())
COMPARISONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne,
               ">": operator.gt, ">=": operator.ge}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul}


class Call:
    """The state of the call of `main` that is being worked out."""

    def start(self, argument: int) -> None:
        self.output, self.steps, self.ledger = "", 0, Array([argument, 1])


call = Call()


@dataclass
class Rule:
    text: str
    operands: list[Type]
    result: Type
    meaning: Callable[..., Any]


def tick(number: int) -> Any:
    items = call.ledger.items
    items[0] = checked(checked(items[0] * 3) + number % 7 + 1) % 101
    return items[0]


def mark(number: int) -> int:
    call.ledger.items.append(number)
    return number


def loud(value: Any) -> Any:
    call.output += to_string(value) + "\n"
    return value


def item(array: Array, index: int) -> Any:
    require(0 <= index < len(array.items))
    return array.items[index]


def swap(array: Array, index: int, value: Any) -> Any:
    if array.items:
        index %= len(array.items)
        array.items[index], value = value, array.items[index]
    return value


def grow(array: Array, value: Any) -> int:
    if len(array.items) < 6:
        array.items.append(value)
    return len(array.items)


def unshared(value: Any) -> Any:
    """A copy in which no array occurs twice."""
    if isinstance(value, (tuple, list)):
        return type(value)(map(unshared, value))
    if isinstance(value, dict):
        return {name: unshared(each) for name, each in value.items()}
    return type(value)(**unshared(vars(value))) if is_dataclass(value) else value


def cut(text: str, front: int, back: int) -> str:
    return text[front % 5:max(0, len(text) - back % 4 * 9)]


def compare(symbol: str, left: Any, right: Any) -> bool:
    """Two bare doubles follow IEEE 754, and all else the total order."""
    both = (left, right)
    return bool(COMPARISONS[symbol](*(both if isinstance(left, float) else map(order, both))))


def calculate(symbol: str, left: Any, right: Any) -> Any:
    if isinstance(left, Decimal):
        exact = ARITHMETIC[symbol](left.millionths, right.millionths)
        return Decimal(checked(exact // MILLION if symbol == "*" else exact))
    result = ARITHMETIC[symbol](left, right)
    return checked(result) if isinstance(result, int) else result


def divide(left: float, right: float) -> float:
    return left / right if right != 0 else left * math.copysign(math.inf, right)


def in_c(name: str, *operands: float) -> Any:
    """Python's own functions raise an exception where C's give `nan` or `inf`."""
    prototype = ctypes.CFUNCTYPE(*[ctypes.c_double] * (len(operands) + 1))
    return prototype((name, LIBM))(*operands)


def wrapped(number: int) -> int:
    return (number + 2**63) % 2**64 - 2**63


def rounded(number: Fraction) -> int:
    """A half goes away from zero."""
    return math.floor(abs(number) + Fraction(1, 2)) * (-1 if number < 0 else 1)


def exactly(number: float) -> Fraction:
    require(math.isfinite(number))
    return Fraction(number)


def format_float(number: Decimal, places: int) -> str:
    units = rounded(Fraction(number.millionths * 10**places, MILLION))
    whole, fraction = divmod(abs(units), 10**places)
    return "-" * (units < 0) + str(whole) + f".{fraction:0{places}}" * (places > 0)


def parse_int(text: str) -> Some | None:
    fits = re.fullmatch("[-+]?[0-9]+", text) and int(text) == wrapped(int(text))
    return Some(int(text)) if fits else None


def parse_float(text: str) -> Some | None:
    if not re.fullmatch(r"[-+]?[0-9]+(\.[0-9]+)?([eE][-+]?0*[0-9]{1,3})?", text):
        return None
    exact = Fraction(text) * MILLION
    return Some(Decimal(int(exact))) if exact == wrapped(int(exact)) else None


def parse_double(text: str) -> Some | None:
    is_number = re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", text)
    return Some(float(text)) if is_number and math.isfinite(float(text)) else None


def parse_csv(text: str, quoted: str) -> list[list[str]]:
    whole = text.replace('"', "") + ',"' + quoted.replace('"', '""') + '"'
    return [row or [""] for row in csv.reader(io.StringIO(whole, newline=""))]


def first(items: Any) -> Some | None:
    return next(map(Some, items), None)


def partition(items: list[Any], test: Callable[[Any], bool]) -> tuple[list[Any], list[Any]]:
    verdicts = [(each, test(each)) for each in items]
    return ([each for each, passed in verdicts if passed],
            [each for each, passed in verdicts if not passed])


def group_by(items: list[Any], key_of: Callable[[Any], Any]) -> list[tuple[Any, list[Any]]]:
    groups: dict[Any, tuple[Any, list[Any]]] = {}
    for each in items:
        key = key_of(each)
        groups.setdefault(order(key), (key, []))[1].append(each)
    return list(groups.values())


def order_by(key_of: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda each: order(key_of(each))


def best_by(choose: Any, items: list[Any], key_of: Callable[[Any], Any]) -> Some | None:
    return Some(choose(items, key=order_by(key_of))) if items else None


def lookup(table: Map, wanted: Any) -> Some | None:
    return first(value for key, value in table.items if key == wanted)


def get(table: Map, key: Any) -> Any:
    found = lookup(table, key) or table.default
    if not found:
        raise Failed
    return found.content


def put(tree: Case, new: Any) -> Case:
    if not tree.data:
        return Case("Tree", 1, "Node", (LEAF, new, LEAF))
    left, own, right = tree.data
    return Case("Tree", 1, "Node", (put(left, new), own, right) if compare("<", new, own)
                else (left, own, put(right, new)))


def labels(tree: Case) -> list[Any]:
    return [*labels(tree.data[0]), tree.data[1], *labels(tree.data[2])] if tree.data else []


TEST, MAP, PAIR = function(A, BOOL), map_from(K, A), tuple_of(K, A)

EFFECTS = [
    Rule("tick(#)", [INT], INT, tick),
    Rule("(tick(#) % 2 == 0)", [INT], BOOL, lambda n: tick(n) % 2 == 0),
    Rule("ledger[0]", [], INT, lambda: call.ledger.items[0]),
    Rule("(ledger[0] % 3 > 0)", [], BOOL, lambda: call.ledger.items[0] % 3 > 0),
    Rule("mark(#)", [INT], INT, mark),
    Rule("len(ledger)", [], INT, lambda: len(call.ledger.items)),
    Rule("strLen(toString(ledger))", [], INT, lambda: len(to_string(call.ledger))),
    Rule("mix(#, #)", [INT, INT], INT, lambda a, b: (a * 31 + b) % 1024),
    Rule("(mix(#, len(ledger)) % 3 > 0)", [INT], BOOL,
         lambda n: (n * 31 + len(call.ledger.items)) % 1024 % 3 > 0),
    Rule("toString(ledger)", [], STRING, lambda: to_string(call.ledger)),
    Rule("ledger", [], INT.array, lambda: call.ledger),
    Rule("loud(#)", [A], A, loud),
    Rule("#[0]", [A.array], A, lambda a: item(a, 0)),
    Rule("swap(#, #, #)", [A.array, INT, A], A, swap),
    Rule("grow(#, #)", [A.array, A], INT, grow),
    Rule("shrink(#)", [A.array], A, lambda a: a.items.pop() if len(a.items) > 1 else item(a, 0)),
]

NUMBERS = [
    *(Rule(f"(# {symbol} #)", [of, of], of, partial(calculate, symbol))
      for symbol in ARITHMETIC for of in (INT, INT, FLOAT, DOUBLE, DOUBLE)),
    *(Rule(f"(# {symbol} #)", [of, of], BOOL, partial(compare, symbol))
      for symbol in COMPARISONS for of in (A, INT)),
    *(Rule(f"{name}(#)", [DOUBLE], DOUBLE, partial(in_c, name))
      for name in "sqrt exp log sin cos tan floor ceil".split()),
    *(Rule(f"{name}(#, #)", [DOUBLE, DOUBLE], DOUBLE, partial(in_c, name))
      for name in ("pow", "atan2")),
    Rule("(!#)", [BOOL], BOOL, operator.not_),
    Rule("(# % 3)", [INT], INT, lambda n: n % 3),
    Rule("(# / 4)", [INT], INT, lambda n: n // 4),
    Rule("(# / #)", [DOUBLE, DOUBLE], DOUBLE, divide),
    Rule("(# * 0.1 + 3.0)", [DOUBLE], DOUBLE, lambda x: x * 0.1 + 3.0),
    Rule("(-#)", [DOUBLE], DOUBLE, operator.neg),
    Rule("abs(#)", [DOUBLE], DOUBLE, abs),
    Rule("min(#, #)", [K, K], K, lambda a, b: b if compare("<", b, a) else a),
    Rule("(max(#, #) + 0.0)", [DOUBLE, DOUBLE], DOUBLE,
         lambda a, b: (a if order(a) >= order(b) else b) + 0.0),
    Rule("sum(#)", [DOUBLE.list], DOUBLE, lambda xs: reduce(operator.add, xs, 0.0)),
    Rule("sum(#)", [INT.list], INT, lambda xs: reduce(partial(calculate, "+"), xs, 0)),
    Rule("toDouble(#)", [INT], DOUBLE, float),
    Rule("toDouble(#)", [FLOAT], DOUBLE, lambda x: x.millionths / MILLION),
    Rule("toInt(# * 1e-3)", [DOUBLE], INT, lambda x: checked(math.floor(exactly(x * 1e-3)))),
    Rule("toFloat(#)", [DOUBLE], FLOAT, lambda x: Decimal(checked(rounded(exactly(x) * MILLION)))),
    Rule("floor(#)", [FLOAT], FLOAT, lambda x: Decimal(checked(x.millionths // MILLION * MILLION))),
    Rule("ceil(#)", [FLOAT], FLOAT,
         lambda x: Decimal(checked(-(-x.millionths // MILLION) * MILLION))),
    Rule("bitAnd(#, #)", [INT, INT], INT, operator.and_),
    Rule("bitOr(#, #)", [INT, INT], INT, operator.or_),
    Rule("bitXor(#, 0x5A)", [INT], INT, lambda n: n ^ 0x5A),
    Rule("(shiftLeft(#, # % 64) % 1_009)", [INT, INT], INT,
         lambda a, n: wrapped(a << n % 64) % 1009),
    Rule("shiftRight(#, # % 64)", [INT, INT], INT, lambda a, n: a >> n % 64),
    Rule("(wrappingAdd(#, 0x7FFFFFFFFFFFFFFE) % 1_009)", [INT], INT,
         lambda a: wrapped(a + 2**63 - 2) % 1009),
    Rule("mulMod(wrappingMul(#, 6364136223846793005), #, 1_009)", [INT, INT], INT,
         lambda a, b: wrapped(a * 6364136223846793005) * b % 1009),
]

# From 224 bytes on, these share the text of their operand.
GROWTH = [
    Rule("(# + toString(#))", [STRING, INT], STRING, lambda s, n: f"{s}{n}"),
    Rule("(toString(#) + #)", [INT, STRING], STRING, lambda n, s: f"{n}{s}"),
    Rule('("(" + ("é" + padLeft(#, 230)) + "." + ")")', [STRING], STRING,
         lambda s: f"(é{s:>230}.)"),
    Rule("cut(#, #, #)", [STRING, INT, INT], STRING, cut),
]

STRINGS = [
    Rule("(# + #)", [STRING, STRING], STRING, operator.add),
    Rule('$"{ # }{{{ # }}}"', [A, B], STRING, lambda a, b: f"{to_string(a)}{{{to_string(b)}}}"),
    Rule('$"é{#} and {#}"', [STRING, INT], STRING, lambda s, n: f"é{s} and {n}"),
    Rule("toString(#)", [A], STRING, to_string),
    Rule("toJson(#)", [A], STRING, to_json),
    Rule("viaJson(#)", [A], A, lambda x: to_json(x) and unshared(x)),
    Rule("strLen(#)", [STRING], INT, len),
    Rule("trim(#)", [STRING], STRING, str.strip),
    Rule("words(#)", [STRING], STRING.list, str.split),
    Rule('split(#, "b")', [STRING], STRING.list, lambda s: s.split("b")),
    Rule("join(#, #)", [STRING.list, STRING], STRING, lambda xs, s: s.join(xs)),
    Rule("startsWith(#, #)", [STRING, STRING], BOOL, str.startswith),
    Rule("endsWith(#, #)", [STRING, STRING], BOOL, str.endswith),
    Rule("contains(#, #)", [STRING, STRING], BOOL, operator.contains),
    Rule("indexOf(#, #)", [STRING, STRING], INT.option,
         lambda s, part: Some(s.find(part)) if part in s else None),
    Rule("replace(#, #, #)", [STRING] * 3, STRING, str.replace),
    Rule("toUpper(#)", [STRING], STRING, str.upper),
    Rule("toLower(#)", [STRING], STRING, str.lower),
    Rule("padLeft(#, # % 12)", [STRING, INT], STRING, lambda s, n: s.rjust(n % 12)),
    Rule("padRight(#, # % 12)", [STRING, INT], STRING, lambda s, n: s.ljust(n % 12)),
    Rule("repeat(#, # % 5 - 1)", [STRING, INT], STRING, lambda s, n: s * (n % 5 - 1)),
    Rule("chr(# % 95 + 32)", [INT], STRING, lambda n: chr(n % 95 + 32)),
    Rule('ord(substring(# + "😀", 0, 1))', [STRING], INT, lambda s: ord((s + "😀")[0])),
    Rule("parseInt(#)", [STRING], INT.option, parse_int),
    Rule("parseFloat(#)", [STRING], FLOAT.option, parse_float),
    Rule("parseDouble(#)", [STRING], DOUBLE.option, parse_double),
    Rule("orElse(parseDouble(toString(#)), 7.0)", [DOUBLE], DOUBLE,
         lambda x: x if math.isfinite(x) else 7.0),
    Rule("format(#, # % 8)", [FLOAT, INT], STRING, lambda x, n: format_float(x, n % 8)),
    Rule("format(#, # % 20)", [DOUBLE, INT], STRING, lambda x, n: f"{x:.{n % 20}f}"),
    Rule("""flatten(parseCsv(replace(#, '"', '') + ',"' + replace(#, '"', '""') + '"', ","))""",
         [STRING, STRING], STRING.list, lambda a, b: sum(parse_csv(a, b), [])),
]

LISTS = [
    *(Rule(f"{name}(#, #)", [A.list, function(A, B)], B.list, lambda xs, f: [f(x) for x in xs])
      for name in ("map", "map", "myMap", "myMap", "loopMap", "loopMap")),
    *(Rule(f"{name}(#, #)", [A.list, TEST], A.list, lambda xs, f: [x for x in xs if f(x)])
      for name in ("filter", "filter", "myFilter", "myFilter")),
    Rule("mapBack(#, #)", [A.list, function(A, B)], B.list,
         lambda xs, f: [f(x) for x in reversed(xs)][::-1]),
    Rule("range(0, # % 6)", [INT], INT.list, lambda n: list(range(n % 6))),
    Rule("add(#, #)", [A, A.list], A.list, lambda x, xs: [x, *xs]),
    Rule("app(#, #)", [A.list, A.list], A.list, operator.add),
    Rule("rev(#)", [A.list], A.list, lambda xs: xs[::-1]),
    Rule("take(# % 4, #)", [INT, A.list], A.list, lambda n, xs: xs[:n % 4]),
    Rule("drop(# % 3, #)", [INT, A.list], A.list, lambda n, xs: xs[n % 3:]),
    Rule("sort(#)", [A.list], A.list, lambda xs: sorted(xs, key=order)),
    Rule("sortBy(#, #)", [A.list, function(A, K)], A.list,
         lambda xs, f: sorted(xs, key=order_by(f))),
    Rule("fold(#, #, #)", [B.list, A, function(A, B, A)], A, lambda xs, a, f: reduce(f, xs, a)),
    Rule("exists(#, #)", [A.list, TEST], BOOL, lambda xs, f: any(f(x) for x in xs)),
    Rule("find(#, #)", [A.list, TEST], A.option, lambda xs, f: first(filter(f, xs))),
    Rule("zip(#, #)", [A.list, B.list], tuple_of(A, B).list, lambda xs, ys: list(zip(xs, ys))),
    Rule("indexed(#)", [A.list], tuple_of(INT, A).list, lambda xs: list(enumerate(xs))),
    Rule("flatMap(#, #)", [A.list, function(A, B.list)], B.list,
         lambda xs, f: [y for x in xs for y in f(x)]),
    Rule("count(#, #)", [A.list, TEST], INT, lambda xs, f: sum(f(x) for x in xs)),
    Rule("partition(#, #)", [A.list, TEST], tuple_of(A.list, A.list), partition),
    Rule("takeWhile(#, #)", [A.list, TEST], A.list, lambda xs, f: list(takewhile(f, xs))),
    Rule("dropWhile(#, #)", [A.list, TEST], A.list, lambda xs, f: list(dropwhile(f, xs))),
    Rule("unique(#)", [K.list], K.list, lambda xs: list({order(x): x for x in xs}.values())),
    Rule("groupBy(#, #)", [A.list, function(A, K)], tuple_of(K, A.list).list, group_by),
    Rule("minBy(#, #)", [A.list, function(A, K)], A.option, partial(best_by, min)),
    Rule("maxBy(#, #)", [A.list, function(A, K)], A.option, partial(best_by, max)),
    Rule("orElse(#, #)", [A.option, A], A, lambda found, other: found.content if found else other),
    Rule("fold(#, #, put)", [A.list, TREE[A]], TREE[A], lambda xs, tree: reduce(put, xs, tree)),
    Rule("labels(#)", [TREE[A]], A.list, labels),
]

COLLECTIONS = [
    *(rule for of, each in [(A.list, A), (A.array, A), (K.set, K), (MAP, PAIR)] for rule in [
        Rule("len(#)", [of], INT, lambda c: len(items_of(c))),
        Rule("isEmpty(#)", [of], BOOL, lambda c: not items_of(c)),
        Rule("first(#)", [of], each.option, lambda c: first(items_of(c))),
        Rule("last(#)", [of], each.option, lambda c: first(items_of(c)[::-1]))]),
    *(Rule("toList(#)", [of], each.list, lambda c: list(c.items))
      for of, each in [(A.array, A), (A.array, A), (K.set, K), (MAP, PAIR)]),
    Rule("array(# % 3 + 1, #)", [INT, A], A.array, lambda n, x: Array([x] * (n % 3 + 1))),
    Rule("toArray(add(#, #))", [A, A.list], A.array, lambda x, xs: Array([x, *xs])),
    Rule("copy(#)", [A.array], A.array, lambda a: Array(list(a.items))),
    Rule("ofList(#)", [K.list], K.set, set_of),
    Rule("(# in #)", [K, K.set], BOOL, lambda x, s: x in s.items),
    Rule("union(#, #)", [K.set] * 2, K.set, lambda a, b: set_of(a.items + b.items)),
    Rule("intersection(#, #)", [K.set] * 2, K.set,
         lambda a, b: set_of(x for x in a.items if x in b.items)),
    Rule("difference(#, #)", [K.set] * 2, K.set,
         lambda a, b: set_of(x for x in a.items if x not in b.items)),
    Rule("(# in #)", [K, MAP], BOOL, lambda key, m: lookup(m, key) is not None),
    Rule("lookup(#, #)", [MAP, K], A.option, lookup),
    Rule("get(<# = #, # = # | default: #>, #)", [K, A, K, A, A, K], A,
         lambda k, a, j, b, other, key: get(map_of([(k, a), (j, b)], Some(other)), key)),
    Rule("get(#, #)", [map_from(BOOL, INT), BOOL], INT, get),
    Rule("keys(#)", [MAP], K.list, lambda m: [key for key, _ in m.items]),
    Rule("values(#)", [MAP], A.list, lambda m: [value for _, value in m.items]),
    Rule("entries(#)", [MAP], PAIR.list, lambda m: m.items),
]

RULES = EFFECTS + NUMBERS + GROWTH + STRINGS + LISTS + COLLECTIONS


@dataclass
class Theme:
    """A function keeps to a few rules and types, since some faults need several to meet."""
    rules: list[Rule]
    types: list[Type]


def starting(*starts: str) -> list[Rule]:
    return [rule for rule in RULES if rule.text.startswith(starts)]


THEMES = [
    Theme(LISTS + starting("mark", "mix", "(mix", "len(ledger", "strLen(toString") * 8
          + starting("tick", "ledger[", "(ledger", "(tick"), [INT, INT, INT.list]),
    Theme(GROWTH * 4 + starting("add", "swap", "map(", "fold"), [STRING, STRING, STRING.list]),
    Theme(EFFECTS + COLLECTIONS, []),
]
