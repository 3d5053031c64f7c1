"""The operations that properties are made about, and inputs that a prover might overlook.

OPERATIONS has the pure rules of `ipl_library.py`, and then what those leave out: what can fail,
times, precisions and statements. An operation's operands are called `a`, `b`, `c` and so on.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from random import Random
from string import ascii_lowercase

import ipl_library
from ipl_claims_values import INT_LIMIT, TIMES, Row, decimal_type
from ipl_library import Rule
from ipl_types import (A, BOOL, DOUBLE, FLOAT, INT, K, STRING, TREE, Type, function, map_from,
                       tuple_of)

PLACES = range(10)
COLOUR = Type("enum", (), "Colour", (("Red", ()), ("Green", ()), ("Blue", ())))
SHAPE = Type("enum", (), "Shape", (("Dot", ()), ("Ring", (INT,)), ("Box", (INT, BOOL))))
POINT = Type("record", (), "Point", (("x", (INT,)), ("mark", (STRING.option,))))
STAMP, CLOCK, DATE, MARKET_DATE, MONTH, DURATION = map(Type, TIMES)

PRELUDE = "".join([
    ipl_library.PRELUDE, *(each.declaration() for each in (COLOUR, SHAPE, POINT)),
    *(f"alias P{n} : float\nprecision(P{n}, {n})\n"
      f"function as{n}(x : P{n}) : P{n} {{ return x }}\n" for n in PLACES), """
let stride = 3
function adder(n : int) : int -> int { return {x | x + n * stride} }
function twice<T>(f : T -> T, x : T) : T { return f(f(x)) }
function isEven(n : int) : bool { return n <= 0 || isOdd(n - 1) }
function isOdd(n : int) : bool { return n > 0 && isEven(n - 1) }
function countDown(n : int) : int {
  assert(n != -1)
  return if n <= 0 then 0 else 2 + countDown(n - 2)
}
"""])

# The executor approximates these builtins, and all that has a double or an array.
APPROXIMATED = re.compile(
    r"\b(toString|toJson|viaJson|trim|words|split|indexOf|replace|toUpper|toLower|pad\w+|repeat|"
    r"chr|ord|parse\w+|format|cut|chars|substring|intOfString|toDouble|toArray)\(|\{\{\{")

# The values of an int that counts rounds or calls. They are all within the bound.
ROUNDS = [-1, 0, 1, 2, 3]
HUGE = [-INT_LIMIT, -2**32 - 1, -1, 3, 2**32 + 1, INT_LIMIT - 1]
SHIFTS = [-1, 0, 1, 5, 63, 64]
YEARS = [-1, 0, 1900, 2000, 2023, 2024, 9999, 10000]

Operand = Type | list[int]  # A list is the domain of an int.


@dataclass
class Operation:
    text: str  # An expression, or statements with a `return`.
    operands: Sequence[Operand]
    result: Type

    def is_exact(self) -> bool:
        types = [each for each in [*self.operands, self.result] if isinstance(each, Type)]
        return not APPROXIMATED.search(self.text) and all(each.is_key() for each in types)


def is_taken(rule: Rule) -> bool:
    """The others have effects, or wrap in ways that are too slow and have simpler rows here."""
    return not re.search("ledger|tick|mark|loud|mix|shift|wrapping", rule.text)


def operation_of(rule: Rule) -> Operation:
    names = iter(ascii_lowercase)
    return Operation(re.sub("#", lambda _: next(names), rule.text), rule.operands, rule.result)


def several(of: Type, texts: str, *operands: Operand) -> Operation:
    """Expressions of one type that cannot fail, parted by `;`."""
    return Operation(f"({texts.replace(';', ',')})", operands,
                     tuple_of(*[of] * (texts.count(";") + 1)))


def ordering(of: Type) -> Operation:
    return Operation("(a == b, a < b, a >= b, max(a, b))", [of, of], tuple_of(BOOL, BOOL, BOOL, of))


def decimals(random: Random, own: int) -> list[Operation]:
    """One operand has `own` places, and the other any."""
    other, fewer = random.choice(PLACES), random.randrange(max(own, 1))
    both = [decimal_type(own), decimal_type(other)]
    mine, finer = both[0], decimal_type(max(own, other))
    return [
        Operation("(a + b, a - b, a * b, a < b, a == b)", random.sample(both, 2),
                  tuple_of(finer, finer, finer, BOOL, BOOL)),
        Operation("a / b", random.sample(both, 2), finer),
        Operation(f"(floor(a), ceil(a), truncate(a), abs(-a), toInt(a), as{fewer}(a), "
                  f"as{own}(toFloat(toInt(a)) / 7.0), a * 0.333333)", [mine],
                  tuple_of(*[mine] * 4, INT, decimal_type(fewer), mine, decimal_type(max(own, 6)))),
    ]


TEST, MAP = function(A, BOOL), map_from(K, A)

NUMBERS = [
    Operation("(a / b, a % b)", [INT, INT], tuple_of(INT, INT)),
    Operation("a % b", [INT, INT], INT),
    several(INT, "a / -3; a % -3; a / 2; a % 2; abs(a); -a", INT),
    several(INT, "a / b; a % b", HUGE, HUGE),
    *(Operation(f"a {symbol} b", [HUGE, HUGE], INT) for symbol in "+-*"),
    several(INT, "wrappingAdd(a, b); wrappingMul(a, -3)", HUGE, HUGE),
    Operation("mulMod(a, -5, b)", [[-7, 4], [-9, 0, 10]], INT),
    Operation("mulMod(a, 7, 10)", [HUGE], INT),
    several(INT, "shiftLeft(a, b); shiftRight(a, b)", [-INT_LIMIT, -5, 3], SHIFTS),
    Operation("bitXor(a, b)", [[-INT_LIMIT, -6, 5], [-3, 0, 12]], INT),
    several(BOOL, "a && b; a || b; a ==> b; a <==> b; a < b", BOOL, BOOL),
    several(BOOL, "a != 0 && 6 / a > 1; a == 0 || 6 % a == 0; a != 0 ==> 6 / a < 0", INT),
    Operation("toFloat(a) / b", [INT, FLOAT], FLOAT),
    Operation("fold(a, as1(0.0), {total : P1, x | total + x})", [decimal_type(3).list],
              decimal_type(1)),
    Operation("let m : <P1, int> map = <>  insert(m, a = 1)  insert(m, b = 2)  return m",
              [decimal_type(1), decimal_type(4)], map_from(decimal_type(1), INT)),
    Operation("a * 1000000000.0 / 999999999.0", [decimal_type(9)], decimal_type(9)),
    Operation("a + b - b == a", [DOUBLE, DOUBLE], BOOL),
]

CALENDAR = [
    *(ordering(Type(kind)) for kind in TIMES),
    Operation("UTCDateOnly(a, 2, b)", [YEARS, [28, 29]], DATE),
    Operation("LocalMktDate(2023, a, b)", [[0, 2, 4, 7, 12, 13], [0, 1, 30, 31, 32]], MARKET_DATE),
    Operation("UTCTimeOnly(a, b, 0, None)", [[-1, 0, 23, 24], [-1, 0, 59, 60]], CLOCK),
    Operation("UTCTimeOnly(23, 59, a, Some b)", [[-1, 0, 60, 61], [-1, 0, 999, 1000]], CLOCK),
    Operation("UTCTimestamp(a, b, 29, 23, 59, c, Some 5)", [[0, 1969, 2100], [1, 2, 3], [59, 60]],
              STAMP),
    Operation("MonthYear(2026, a, if b < 0 then None else Some b)",
              [[0, 1, 12, 13], [-1, 0, 1, 5, 6]], MONTH),
    Operation("Duration(a, b, 45, c, 61, 100)", [[-1, 0, 2], [0, 13], [-1, 0, 25]], DURATION),
    Operation("(toUTCTimeOnly(a), toUTCDateOnly(a), toLocalMktDate(a), toMonthYear(a))", [STAMP],
              tuple_of(CLOCK, DATE, MARKET_DATE, MONTH)),
    several(DURATION, "seconds(a); milliseconds(a)", INT),
    several(INT, "toSeconds(a); toMilliseconds(a); toSeconds(-a)", DURATION),
    several(DURATION, "a + b; a - b; sum([a, b, b])", DURATION, DURATION),
    Operation("a + b", [STAMP, DURATION], STAMP),
    Operation("a - b", [STAMP, DURATION], STAMP),
    Operation("a - b", [STAMP, STAMP], DURATION),
    Operation("toUTCDateOnly(b + a)", [STAMP, DURATION], DATE),
]

STRUCTURES = [
    *map(ordering, [
        STRING, COLOUR, SHAPE, TREE[INT], INT.option.option, tuple_of(BOOL, STRING), POINT,
        INT.list, BOOL.list.list, COLOUR.set, map_from(BOOL, INT), STAMP.option, CLOCK.list,
        tuple_of(MONTH, decimal_type(2))]),
    Operation("(a == {|b, 0|}, a < {|b, 0|})", [INT.set, INT], tuple_of(BOOL, BOOL)),
    Operation("present(a)", [A.option], BOOL),
    Operation("({ a with x = a.x + b; }, a.mark)", [POINT, INT], tuple_of(POINT, STRING.option)),
    Operation("let p = a  p.x -= b;  (p.x, b) = (b, p.x)  return (p, a, b)", [POINT, INT],
              tuple_of(POINT, POINT, INT)),
    Operation("case (a, b) {(Ring(n), _), (_, Ring(n)) when n > 0: n} {(Box(0, _), Dot): -1} "
              "{(Box(n, true), _), (_, Box(n, false)): 2 * n} {_: 99}", [SHAPE, SHAPE], INT),
    Operation("case a {[]: 0} {[0], [_, 0]: 1} {[x, y] when x == y: 2} {[_, ..xs]: 3 + len(xs)}",
              [INT.list], INT),
    Operation('case (a, b) {("a", _): 1} {("", 0.0), ("ab", 3.0): 2} {_: 3}', [STRING, FLOAT], INT),
    Operation('($"{a}", $"<{b}>")', [BOOL, COLOUR], tuple_of(STRING, STRING)),
    Operation("stringOfInt(a)", [HUGE], STRING),
    *(Operation(text, [STRING], result) for text, result in [
        ("intOfString(a)", INT), ("chars(a)", STRING.list), ("substring(a, 1, 2)", STRING),
        ("ord(a)", INT)]),
    Operation("chr(a)", [[-1, 97, 0xD800, 0x10FFFF, 0x110000]], STRING),
]

COLLECTIONS = [
    Operation("hd(a)", [A.list], A),
    Operation("tl(a)", [A.list], A.list),
    Operation("nth(a, b)", [ROUNDS, A.list], A),
    Operation("(take(a, b), drop(a, b))", [ROUNDS, A.list], tuple_of(A.list, A.list)),
    Operation("(a in b, delete(a, b))", [INT, INT.list], tuple_of(BOOL, INT.list)),
    Operation("flatten(a)", [BOOL.list.list], BOOL.list),
    Operation("range(a, b)", [[-1, 0, 2], [-2, 0, 1, 3]], INT.list),
    Operation("forall(a, b)", [A.list, TEST], BOOL),
    Operation("exists(a, {x | 6 / x < 0})", [INT.list], BOOL),
    Operation("map2(a, b, {x y | x - y})", [INT.list, INT.list], INT.list),
    Operation("forall2(a, b, {x y | x <= y})", [INT.list, INT.list], BOOL),
    Operation("sortBy(indexed(a), {(_, x) | abs(x) > 2})", [INT.list], tuple_of(INT, INT).list),
    Operation("sum(a)", [decimal_type(2).list], decimal_type(2)),
    Operation("subset(a, b)", [K.set, K.set], BOOL),
    Operation("get(a, b)", [MAP, K], A),
    Operation("getDefault(a)", [MAP], A),
    Operation("insert(a, b)  remove(a, c)  return (a, len(a))", [K.set, K, K],
              tuple_of(K.set, INT)),
    Operation("remove(a, b)  insert(a, c = d)  return (a, len(a))", [MAP, K, K, A],
              tuple_of(MAP, INT)),
    Operation("let inner = orElse(lookup(a, b), {||})  insert(inner, c)  insert(a, b = inner)\n"
              "return a", [map_from(BOOL, INT.set), BOOL, INT], map_from(BOOL, INT.set)),
    Operation("toList({|a, b, 0|})", [INT, INT], INT.list),
    Operation("let xs = toArray(a)  let same = xs  push(same, 1)  xs[0] += 1  return toList(same)",
              [INT.list], INT.list),
]

STATEMENTS = [
    Operation("let n = 0  for i in (b, a, c) { n = 3 * n + i + 2 }  return n",
              [ROUNDS, [0, 1], [-1, 0, 1, 2]], INT),
    Operation("let n = 0  for c in Colour { if c == a then continue  n = 2 * n + 1 }  return n",
              [COLOUR], INT),
    Operation("let n = 0  for x in a { n = 3 * n + x }  return n", [INT.set], INT),
    Operation("let n = 0  for (k, v) in a { n = 3 * n + k - 2 * v }  return n",
              [map_from(INT, INT)], INT),
    Operation("for x in a { if x < 0 then break  if x == b then return 1 }  return 0",
              [INT.list, INT], INT),
    Operation("let n = 1  while a > 0 { a -= 1  n *= 3  assert(n < 20) }  return n", [ROUNDS], INT),
    Operation("let shift = {x | x + a}  a = 100  return twice(shift, b) + a", [INT, INT], INT),
    Operation("twice(if a > 0 then adder(a) else abs, b)", [INT, INT], INT),
    Operation("map([adder(a), abs], {f | f(a)})", [INT], INT.list),
    Operation("isEven(a)", [ROUNDS], BOOL),
    Operation("countDown(a)", [ROUNDS], INT),
    Operation('assertEqual(a, b)  return if a then error("no") else 1', [BOOL, BOOL], INT),
]


def operations(random: Random) -> list[Operation]:
    """There are always as many, in the same order."""
    rules = {(rule.text, *rule.operands): rule for rule in ipl_library.RULES if is_taken(rule)}
    return [*map(operation_of, rules.values()), *NUMBERS, *CALENDAR, *STRUCTURES, *COLLECTIONS,
            *STATEMENTS, *(each for own in PLACES for each in decimals(random, own))]


def rare(condition: str, of: Type, value: object) -> tuple[str, list[Type], Row]:
    return condition, [of], [value]


def chain(length: int) -> object:
    return {"Node": ["Leaf", length, chain(length - 1)]} if length else "Leaf"


# Conditions that hold only of inputs that are long, or that no literal can spell, each with one.
RARE_INPUTS = [
    rare("a > 9223372036854775806", INT, INT_LIMIT - 1),
    rare("a < -9223372036854775807", INT, -INT_LIMIT),
    rare("a > 9000000000000.0", FLOAT, Decimal("9100000000000.0")),
    rare("a > 0.0 && a < 0.000000002", decimal_type(9), Decimal("0.000000001")),
    rare("a + 1.0 == a", DOUBLE, Decimal("1e17")),
    rare('a > "\U0002FFFF" && strLen(a) == 1', STRING, "\U0010FFFF"),
    rare('a > "\U0010FFFE" && strLen(a) == 1 && a != "\U0002FFFF"', STRING, "\U0010FFFF"),
    rare('a != "" && a < "\\x01"', STRING, "\0"),
    rare("strLen(a) > 12", STRING, "a" * 13),
    rare("a > seconds(0) && a < milliseconds(1)", DURATION, "P0000-00-00T00:00:00.000000000001"),
    rare("a < -Duration(20000, 0, 0, 0, 0, 0)", DURATION, "-P30000-00-00T00:00:00"),
    rare("a > UTCTimeOnly(23, 59, 60, Some 999)", CLOCK, "23:59:60.999001"),
    rare("a > UTCTimestamp(9999, 12, 31, 23, 59, 60, Some 999)", STAMP, "99991231-23:59:60.999001"),
    rare("a > UTCTimestamp(2026, 1, 5, 9, 30, 59, Some 999) && a - UTCTimestamp(2026, 1, 5, 9, 31,"
         " 0, None) == seconds(0) && a != UTCTimestamp(2026, 1, 5, 9, 31, 0, None)", STAMP,
         "20260105-09:30:60"),
    rare("a > MonthYear(2026, 1, None) && a < MonthYear(2026, 2, None) && "
         "forall([1, 2, 3, 4, 5], {w | a != MonthYear(2026, 1, Some w)})", MONTH, "20260115"),
    rare("a > UTCDateOnly(2000, 2, 28) && a < UTCDateOnly(2000, 3, 1)", DATE, "20000229"),
    rare("len(a) == 7", INT.list, [0] * 7),
    rare("len(a) == 7", INT.set, list(range(7))),
    rare("len(a) == 7", map_from(INT, BOOL), {"entries": [[n, True] for n in range(7)]}),
    rare("len(a) == 3", COLOUR.set, ["Red", "Green", "Blue"]),
    rare("forall(a, {x | x == 1}) && sum(a) == 8", INT.list, [1] * 8),
    rare("count(a, {x | x}) > 6", BOOL.list, [True] * 7),
    rare("len(filter(a, {x | x > 0})) == 7", INT.list, [1] * 7),
    rare("0 in a && !(0 in take(6, a))", INT.list, [1] * 6 + [0]),
    rare("take(6, a) == take(6, rev(a)) && a != rev(a)", INT.list, [0] * 6 + [1, 2] + [0] * 6),
    rare("forall(range(0, 7), {n | n in a})", INT.set, list(range(7))),
    rare("forall([0, 1, 2, 3, 4, 5, 6], {n | lookup(a, n) == Some n})", map_from(INT, INT),
         {"entries": [[n, n] for n in range(7)]}),
    rare("exists(a, {xs | len(xs) == 7})", INT.list.list, [[0] * 7]),
    rare("len(labels(a)) == 7", TREE[INT], chain(7)),
    rare("a == fold([1, 2, 3, 4, 5, 6, 7], Leaf, {t n | Node(Leaf, n, t)})", TREE[INT], chain(7)),
    rare("a >= 0 && a < 30 && countDown(2 * a) == 40", INT, 20),
    rare("a < 30 && sum(range(0, a)) == 45", INT, 10),
    ("len(a) == len(b) && take(6, a) == take(6, b) && a < b", [INT.list, INT.list],
     [[0] * 7, [0] * 6 + [1]]),
    ("len(a) > 6 && len(b) == 6 && subset(b, a)", [INT.set, INT.set],
     [list(range(7)), list(range(6))]),
    ("entries(a) == entries(b) && a != b", [map_from(INT, INT)] * 2,
     [{"entries": []}, {"entries": [], "default": 0}]),
]
