"""Types, and their inference. A known type is a tuple: a name, and then its parts."""

import re
from functools import cache
from typing import Any

Type = Any
Expression = Any  # An int, a name, or a list of expressions.

INT = ("int",)
BOOL = ("bool",)
INTS = ("list", INT)
CONCEPT = ("->", INTS, INTS)
FIX = "t1 -> ((t1 -> t2) -> t1 -> t2) -> t2"


class Mismatch(Exception):
    """Two types cannot be made the same."""


class Unknown:
    same_as: Type = None


def read_type(tokens: list[str]) -> Type:
    token = tokens.pop()
    found: Type = token if token[0] == "t" else (token,)
    if token in "([":
        found = read_type(tokens) if token == "(" else ("list", read_type(tokens))
        tokens.pop()
    return (tokens.pop(), found, read_type(tokens)) if tokens[-1:] == ["->"] else found


@cache
def read_signature(signature: str) -> Type:
    """Its variables stay as strings."""
    return read_type(re.findall(r"->|\w+|\S", signature)[::-1])


def substitute(scheme: Type, variables: dict[str, Type]) -> Type:
    if isinstance(scheme, str):
        return variables[scheme]
    return (scheme[0], *(substitute(part, variables) for part in scheme[1:]))


def resolve(term: Type) -> Type:
    while isinstance(term, Unknown) and term.same_as:
        term = term.same_as
    return term


def occurs(unknown: Unknown, term: Type) -> bool:
    term = resolve(term)
    if isinstance(term, Unknown):
        return term is unknown
    return any(occurs(unknown, part) for part in term[1:])


def unify(left: Type, right: Type) -> None:
    left, right = resolve(left), resolve(right)
    if isinstance(right, Unknown):
        left, right = right, left
    if left is right:
        return
    if isinstance(left, Unknown) and not occurs(left, right):
        left.same_as = right
    elif isinstance(left, Unknown) or left[0] != right[0]:
        raise Mismatch
    else:
        for mine, theirs in zip(left[1:], right[1:]):
            unify(mine, theirs)


def infer(expression: Expression, signatures: dict[str, str], scope: tuple[Type, ...]) -> Type:
    if isinstance(expression, int):
        return INT
    if isinstance(expression, str):
        if expression[0] == "$":
            return scope[int(expression[1:])]
        scheme = read_signature(signatures[expression])
        return substitute(scheme, {"t1": Unknown(), "t2": Unknown()})
    if expression[0] == "lambda":
        parameter = Unknown()
        return ("->", parameter, infer(expression[1], signatures, (parameter, *scope)))
    function = infer(expression[0], signatures, scope)
    for argument in expression[1:]:
        result = Unknown()
        unify(function, ("->", infer(argument, signatures, scope), result))
        function = result
    return function
