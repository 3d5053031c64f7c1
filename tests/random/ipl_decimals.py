"""Random floats of seven to nine places, with others of any, checked against Python's fractions.

Given a seed, this writes a function for each of a few pairs of precisions, which applies any one
operation, and calls it with values from the least unit to the ends of the range.
"""

import math
import random
import sys
from collections.abc import Callable
from fractions import Fraction

from ipl_oracle import Case, Fails, compare

INT_LIMIT = 2**63
PAIR_COUNT = 4
CALL_COUNT = 25

Meaning = Callable[[Fraction, Fraction], str]


def text(value: Fraction) -> str:
    whole, fraction = divmod(int(abs(value) * 10**9), 10**9)
    return "-" * (value < 0) + f"{whole}.{f'{fraction:09}'.rstrip('0') or '0'}"


def stored(value: Fraction, places: int,
           rounding: Callable[[Fraction], int] = math.floor) -> Fraction:
    units = rounding(value * 10**places)
    if not -INT_LIMIT <= units < INT_LIMIT:
        raise OverflowError
    return Fraction(units, 10**places)


def nearest(value: Fraction) -> int:
    """A half goes away from zero."""
    return math.trunc(value + Fraction(-1 if value < 0 else 1, 2))


def formatted(value: Fraction, places: int) -> str:
    units = nearest(value * 10**places)
    whole, fraction = divmod(abs(units), 10**places)
    return "-" * (units < 0) + f"{whole}.{fraction:0{places}}"


def some_value(choices: random.Random, places: int) -> Fraction:
    bits = choices.choice([2, 10, 20, 30, 40, 50, 63])
    units = choices.randrange(-2**bits, 2**bits)
    if choices.random() < 0.2:
        end = choices.choice([INT_LIMIT - 1, -INT_LIMIT])
        step = 10**choices.randint(0, places)
        units = math.trunc(Fraction(choices.choice([end, units]), step)) * step
    return Fraction(units, 10**places)


def binary(left: str, right: str, places: int) -> dict[str, Meaning]:
    """The operators, for operands of which the finer has so many places."""
    def kept(value: Fraction) -> Fraction:
        return stored(value, places)
    return {
        f"{left} + {right}": lambda x, y: text(kept(kept(x) + kept(y))),
        f"{left} - {right}": lambda x, y: text(kept(kept(x) - kept(y))),
        f"{left} * {right}": lambda x, y: text(kept(x * y)),
        f"{left} / {right}":
            lambda x, y: text(stored(x / y, places, math.floor if y > 0 else math.ceil)),
        f"[{left} < {right}, {left} == {right}, {left} >= {right}]":
            lambda x, y: str([x < y, x == y, x >= y]).lower(),
        f"max({left}, {right})": lambda x, y: text(max(kept(x), kept(y))),
        f"sum([{left}, {right}])": lambda x, y: text(kept(kept(x) + kept(y))),
    }


def operations(choices: random.Random, own: int, other: int) -> dict[str, Meaning]:
    """Each is an expression in `x`, of `own` places, and `y`, of `other`."""
    def with_operands(meaning: Meaning, pick: Callable[..., tuple[Fraction, Fraction]]) -> Meaning:
        return lambda x, y: meaning(*pick(x, y))

    literal = some_value(choices, own)
    shown = choices.randint(1, 12)
    table = binary("x", "y", max(own, other))
    for code, meaning in binary("y", "x", max(own, other)).items():
        table[code] = with_operands(meaning, lambda x, y: (y, x))
    for code, meaning in binary(f"({text(literal)})", "x", own).items():
        table[code] = with_operands(meaning, lambda x, y: (literal, x))
    above, below = some_value(choices, 6), abs(some_value(choices, 6)) or Fraction(1)
    return table | {
        f"as{own}({text(above)} / {text(below)})": lambda x, y: text(stored(above / below, own)),
        f"as{other}(x)": lambda x, y: text(stored(x, other)),
        f"as{own}(y)": lambda x, y: text(stored(y, own)),
        f"as{own}({text(literal)}) * as{other}(3.0)":
            lambda x, y: text(stored(literal * 3, max(own, other))),
        f"as{own}(toFloat(toDouble(x)))":
            lambda x, y: text(stored(Fraction(float(x)), own, nearest)),
        f'as{own}(fromJson(hd(hd(parseCsv($"{{x}},1", ",")))))': lambda x, y: text(x),
        f"parsed{own}(toJson(x))": lambda x, y: text(x),
        "floor(x)": lambda x, y: text(stored(Fraction(math.floor(x)), own)),
        "ceil(x)": lambda x, y: text(stored(Fraction(math.ceil(x)), own)),
        "truncate(x)": lambda x, y: text(Fraction(math.trunc(x))),
        "abs(x)": lambda x, y: text(stored(abs(x), own)),
        "toInt(x)": lambda x, y: str(math.floor(x)),
        f"format(x, {shown})": lambda x, y: formatted(x, shown),
    }


def declarations(places: int) -> str:
    return f"""
alias P{places} : float
precision(P{places}, {places})
function as{places}(x : P{places}) : P{places} {{ return x }}
function parsed{places}(text : string) : P{places} {{
  let x : P{places} option = parseFloat(text)
  return orElse(x, as{places}(0.0))
}}
"""


def answer(code: str, meaning: Meaning, x: Fraction, y: Fraction) -> object:
    try:
        return meaning(x, y)
    except OverflowError:
        return Fails("does not fit in a float" if "toDouble" in code else "overflow")
    except ZeroDivisionError:
        return Fails("zero")


def check(seed: int) -> None:
    choices = random.Random(seed)
    program = "".join(map(declarations, range(10)))
    cases: list[Case] = []
    for pair in range(PAIR_COUNT):
        own, other = 7 + pair % 3, choices.choice([0, 2, 6, choices.randrange(10)])
        table = operations(choices, own, other)
        arms = "".join(f"{{{index}: toString({code})}}\n" for index, code in enumerate(table))
        program += (f"function f{pair}(which : int, x : P{own}, y : P{other}) : string {{\n"
                    f'return case which\n{arms}{{_: ""}}\n}}\n')
        for index, (code, meaning) in enumerate(table.items()):
            for _ in range(CALL_COUNT):
                x, y = some_value(choices, own), some_value(choices, other)
                cases.append(([pair, index, text(x), text(y)], answer(code, meaning, x, y)))
    arms = "".join(f"{{{pair}: f{pair}(which, fromJson(x), fromJson(y))}}\n"
                   for pair in range(PAIR_COUNT))
    compare(program + "function main(pair : int, which : int, x : string, y : string) : string {\n"
            f'return case pair\n{arms}{{_: ""}}\n}}\n', cases)


check(int(sys.argv[1]))
