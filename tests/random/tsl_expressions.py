"""Random TSL expressions, with their values at a point worked out apart from the compiler."""

import math
import operator
from fractions import Fraction

DECLARATIONS = """
invariant which : int >= 0;  invariant holds : bool;
invariant whole : int;  invariant amount : real;  invariant share : real >= 0;
"""
# The least value of each, or None. `girth` may also be infinite, but is finite in these points.
LEAST = {"nodes": 2, "genus": 0, "mindeg": 1, "girth": 3, "whole": None, "amount": None, "share": 0}
REALS = {"amount", "share"}


class Doubtful(Exception):
    """The value is undefined, huge, or so near a jump that floats cannot say which side it is."""


def rounding(function):
    def rounded(value):
        distance = abs(value - round(value))
        if distance < 1e-4 and (distance > 0 or isinstance(value, float)):
            raise Doubtful
        return Fraction(function(value))
    return rounded


def away_from_zero(value):
    if abs(value) < 1e-4:
        raise Doubtful
    return value


def power(base, exponent):
    if abs(exponent) > 40:
        raise Doubtful
    if isinstance(exponent, Fraction) and exponent.denominator == 1:
        return (away_from_zero(base) if exponent < 0 else base) ** exponent
    return math.pow(away_from_zero(base), exponent)


def square_root(value):
    return value if value == 0 and isinstance(value, Fraction) else math.sqrt(away_from_zero(value))


BINARY = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "**": power,
    "/": lambda left, right: left / away_from_zero(right), "minimum": min, "maximum": max,
}
UNARY = {
    "-": operator.neg, "floor": rounding(math.floor), "ceiling": rounding(math.ceil),
    "sqrt": square_root, "ln": lambda value: math.log(away_from_zero(value)), "exp": math.exp,
    "sin": math.sin, "cos": math.cos,
    "tan": lambda angle: math.sin(angle) / away_from_zero(math.cos(angle)),
}
COMPARISONS = {"<=": operator.le, "<": operator.lt, ">=": operator.ge, ">": operator.gt,
               "=": operator.eq, "!=": operator.ne}


def random_expression(rng, depth):
    """A name, a Fraction, or a tuple of an operation and its operands."""
    if depth == 0 or rng.random() < 0.15:
        if rng.random() < 0.7:
            return rng.choice(list(LEAST))
        return Fraction(rng.randint(-3, 9), rng.choice([1, 1, 1, 2, 3]))
    first = random_expression(rng, depth - 1)
    if rng.random() < 0.22:
        return rng.choice([*UNARY, "-", "sqrt", "floor", "ceiling"]), first
    name = rng.choice([*BINARY, *"++--***/"])
    if name == "**" and rng.random() < 0.7:
        return name, first, Fraction(rng.choice([2, 2, 3, 4, -1, -2, 1]), rng.choice([1, 1, 1, 2]))
    return name, first, random_expression(rng, depth - 1)


def spell(expression):
    if not isinstance(expression, tuple):
        return expression if isinstance(expression, str) else f"({expression})"
    name, *operands = expression
    texts = [spell(each) for each in operands]
    if len(texts) == 1 or name.isalpha():
        return f"({name}({', '.join(texts)}))"
    return f"({texts[0]} {name} {texts[1]})"


def names_in(expression):
    if isinstance(expression, tuple):
        return set().union(*map(names_in, expression[1:]))
    return {expression} if isinstance(expression, str) else set()


def value_of(expression, point):
    """A Fraction where the value is exact, and otherwise a float."""
    if not isinstance(expression, tuple):
        return point.get(expression, expression)
    name, *operands = expression
    values = [value_of(each, point) for each in operands]
    try:
        result = (UNARY if len(values) == 1 else BINARY)[name](*values)
    except (ValueError, OverflowError) as error:
        raise Doubtful from error
    if abs(result) > 1e6:
        raise Doubtful
    return float(result) if any(isinstance(each, float) for each in values) else result


def random_point(rng):
    def value(name):
        low = -6 if LEAST[name] is None else LEAST[name]
        steps = rng.randint(0, rng.choice([3, 12, 12, 60]))
        return low + Fraction(steps, 4 if name in REALS else 1)
    return {name: value(name) for name in LEAST}
