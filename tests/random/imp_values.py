"""IMP's values and operators, written plainly and apart from the compiler."""

import ctypes
import json
import math
import operator
from decimal import ROUND_HALF_EVEN, ROUND_UP, Context, Decimal

wraps_on_overflow = False


class Failed(Exception):
    """A run-time error."""


class Array:
    def __init__(self, items, is_bump=False):
        self.items, self.is_bump = items, is_bump

    def copy(self):
        return Array(list(self.items), True)


class Object:
    def __init__(self, class_name, fields, is_bump=False):
        self.class_name, self.fields, self.is_bump = class_name, fields, is_bump

    def copy(self):
        return Object(self.class_name, dict(self.fields), True)


def require(value, *kinds):
    if type(value) not in kinds:
        raise Failed
    return value


def single(number):
    return ctypes.c_float(number).value


def show_float(number):
    if not math.isfinite(number):
        return json.dumps(number)
    texts = (float(Context(digits, rounding).create_decimal(Decimal(number)))
             for digits in range(1, 10) for rounding in (ROUND_HALF_EVEN, ROUND_UP))
    return repr(next(text for text in texts if single(text) == number))


def show(value, around=()):
    if type(value) is float:
        return show_float(value)
    if type(value) is Array:
        items = ["..."] if value in around else [show(x, (*around, value)) for x in value.items]
        return f"[{', '.join(items)}]"
    if type(value) is Object:
        fields = ["..."] if value in around else [f"{name}: {show(field, (*around, value))}"
                                                  for name, field in value.fields.items()]
        return f"{value.class_name}{{{', '.join(fields)}}}"
    return json.dumps(value, ensure_ascii=False)


def as_text(value):
    return value if type(value) is str else show(value)


def divide_ints(left, right):
    if right == 0:
        raise Failed
    return int(left / right)


def divide_floats(left, right):
    return left / right if right != 0 else left * math.copysign(math.inf, right)


def float_remainder(left, right):
    return math.nan if right == 0 or math.isinf(left) else math.fmod(left, right)


ON_BOTH = {"+": operator.add, "-": operator.sub, "*": operator.mul, "==": operator.eq,
           "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
ON_INTS = ON_BOTH | {"/": divide_ints, "%": lambda x, y: x - y * divide_ints(x, y)}
ON_FLOATS = ON_BOTH | {"/": divide_floats, "%": float_remainder}


def to_int32(number):
    wrapped = ctypes.c_int32(number).value
    if wrapped != number and not wraps_on_overflow:
        raise Failed
    return wrapped


def operate(symbol, left, right):
    if symbol == "!=":
        return not operate("==", left, right)
    if symbol == "+" and str in (type(left), type(right)):
        return as_text(left) + as_text(right)
    if symbol == "==" and not {type(left), type(right)} <= {int, float}:
        return type(left) is type(right) and left == right
    if {type(require(each, int, float)) for each in (left, right)} == {int}:
        result = ON_INTS[symbol](left, right)
        return result if type(result) is bool else to_int32(result)
    result = ON_FLOATS[symbol](single(left), single(right))
    return result if type(result) is bool else single(result)


def negate(value):
    return operate("-", 0, value) if type(value) is int else -require(value, float)


def checked_index(array, index):
    if not 0 <= require(index, int) < len(require(array, Array).items):
        raise Failed
    return index


def substring(text, start, end):
    if not 0 <= require(start, int) <= require(end, int) <= len(require(text, str)):
        raise Failed
    return text[start:end]
