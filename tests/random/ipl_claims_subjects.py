"""Functions to make properties about: one for an operation, a nest of several, or some loops."""

import re
from dataclasses import dataclass
from itertools import cycle
from random import Random
from string import ascii_lowercase
from typing import Any

from ipl_claims_operations import COLOUR, POINT, ROUNDS, SHAPE, Operation, is_taken, operation_of
from ipl_claims_values import COLLECTIONS, MOST_ITEMS, Domains, Row, literal
from ipl_expressions import Expressions, Piece
from ipl_library import RULES, Rule
from ipl_types import A, B, BOOL, FLOAT, INT, K, SCALARS, STRING, TREE, Type, Types, tuple_of

USUAL_BOUND = 5
MOST_STRING_ROWS = 5  # A solver is slow to build strings.

# What a rule's type variables stand for. Ints are the commonest, as they are in programs.
ITEM_TYPES = [INT, INT, INT, INT, BOOL, STRING, FLOAT, COLOUR, SHAPE, POINT, INT.option,
              tuple_of(INT, BOOL)]
KEY_TYPES = [INT, INT, BOOL, COLOUR, INT.option]
# Nested, these would often take a solver too long.
SLOW = re.compile(r"bit|sort|groupBy|unique|flatMap|put|labels|\* #")
NESTED_RULES = [
    *(rule for rule in RULES
      if is_taken(rule) and operation_of(rule).is_exact() and not SLOW.search(rule.text)),
    *(Rule(text, operands, INT, NotImplementedError) for text, operands in [
        ("(12 / #)", [INT]), ("(# / -2)", [INT]), ("(# * -3)", [INT]), ("hd(#)", [INT.list])])]

LOOPS = ["for x in c {", "for x in (0, a, 1) {", "for x in range(0, a) {", "for x in {|a, 1|} {",
         "for (x, _) in indexed(c) {", "let x = a\nwhile x > 0 {\nx -= 1"]
STEPS = ["total = 2 * total + x", "total -= x / 2", "insert(seen, x % 3)", "remove(seen, total)",
         "point.x += x", "(total, point.x) = (point.x, total + 1)", "kept = add(x, kept)",
         'point.mark = Some "m"', "b = b - x", "assert(x != b)"]
JUMPS = ["break", "continue", "return (x, seen, point, kept)"]
TESTS = ["x > b", "x % 2 == 0", "total < 0", "x in seen", "point.x >= x", "isEmpty(kept)"]


@dataclass
class Subject:
    name: str
    types: list[Type]  # Of its parameters.
    result: Type
    body: str
    rows: list[Row]
    is_exact: bool
    has_rounds: bool  # Some of its rows need a bound of more than two.
    may_pass_bound: bool = False  # Even its own.

    def bound(self) -> int:
        """One that all its rows are within. A solver's time grows quickly with it."""
        return MOST_ITEMS if any(of.parts for of in self.types) else USUAL_BOUND

    def __str__(self) -> str:
        return (f"function {self.name}({parameters(self.types)}) : {self.result} {{\n"
                f"{self.body}\n}}\n")


def names_for(types: list[Type], suffix: str = "") -> list[str]:
    return [letter + suffix for letter in ascii_lowercase[:len(types)]]


def parameters(types: list[Type], suffix: str = "") -> str:
    return ", ".join(f"{name} : {of}" for name, of in zip(names_for(types, suffix), types))


class ItemTypes(Types):
    def any(self, depth: int) -> Type:
        item = self.random.choice(ITEM_TYPES)
        return self.random.choice([item, item, item.list, INT.set]) if depth > 0 else item


class Subjects(Expressions):
    """Its expressions keep to what the executor is exact on."""

    def __init__(self, random: Random) -> None:
        super().__init__(random)
        self.types, self.calls = ItemTypes(random, [], 0), NESTED_RULES
        self.domains = Domains(random)
        self.loops, self.steps, self.jumps = (cycle(random.sample(each, len(each)))
                                              for each in (LOOPS, STEPS, JUMPS))

    def rules(self) -> list[Rule]:
        return NESTED_RULES

    def within(self, of: Type, depth: int) -> Piece:
        return self.choice(of, depth)

    def construct(self, of: Type, depth: int) -> Piece:
        if of not in SCALARS:
            return super().construct(of, depth)
        return Piece(literal(of, self.domains.part(of, 0)), NotImplementedError)

    def key_function(self, of: Type) -> str:
        """It uses its parameters, and neither loops nor fails."""
        *given, result = of.parts
        names = [self.new_name() for _ in given]
        same = [name for name, own in zip(names, given) if own == result]

        def value(own: Type) -> str:
            return literal(own, self.domains.part(own, 2))
        symbol = self.random.choice("<>") if given[-1] in (INT, FLOAT, SHAPE) else "!="
        body = (f"if {names[-1]} {symbol} {value(given[-1])} "
                f"then {same[-1] if same else value(result)} else {value(result)}")
        return f"{{{', '.join(f'{name} : {own}' for name, own in zip(names, given))} | {body}}}"

    def subject(self, operands: list[Any], result: Type, body: str) -> Subject:
        types = [each if isinstance(each, Type) else INT for each in operands]
        # A lone key or item is like those in the collections.
        has_items = any(each.form in COLLECTIONS for each in types)
        domains = [self.domains.domain(each) if isinstance(each, Type) else each
                   for each in operands]
        if has_items:
            domains = [self.domains.parts.get(each) or domain if isinstance(each, Type) else domain
                       for each, domain in zip(operands, domains)]
        rows = self.domains.rows(domains, not any(each.parts for each in types))
        if result == STRING:
            rows = self.random.sample(rows, min(len(rows), MOST_STRING_ROWS))
        has_rounds = has_items or ROUNDS in operands or TREE[INT] in types or "range(" in body
        return Subject(f"f{next(self.numbers)}", types, result, body, rows, True, has_rounds)

    def of_operation(self, operation: Operation) -> Subject:
        self.domains = Domains(self.random)
        meanings = {each: self.random.choice(KEY_TYPES if each == K else ITEM_TYPES)
                    for each in (A, B, K)}
        meanings |= {A: INT} if TREE[A] in operation.operands else {}
        operands = [each.given(meanings) if isinstance(each, Type) else each
                    for each in operation.operands] or [BOOL]
        body = operation.text if "return" in operation.text else f"return {operation.text}"
        last = operands[-1]
        if isinstance(last, Type) and last.form == "function":
            operands.pop()
            body = f"let {ascii_lowercase[len(operands)]} = {self.key_function(last)}\n{body}"
        subject = self.subject(operands, operation.result.given(meanings), body)
        subject.is_exact = operation.is_exact()
        subject.may_pass_bound = "put" in body
        return subject

    def nest(self) -> Subject:
        self.domains = Domains(self.random)
        types = [INT, self.types.any(0), self.types.any(1)]
        self.variables = dict(zip(names_for(types), types))
        first, (last, result) = self.let(1), self.any_value(2)
        matched = self.matching(INT, 2)
        subject = self.subject(types, tuple_of(result, INT),
                               f"{first.text}\nreturn ({last.text}, {matched.text})")
        subject.may_pass_bound = True
        return subject

    def routine(self) -> Subject:
        self.domains = Domains(self.random)
        test, other = self.random.sample(TESTS, 2)
        steps = [next(self.steps), f"if {test} then {{ {next(self.jumps)} }}",
                 f"if {other} then {{ {next(self.steps)} }} else {{ {next(self.steps)} }}"]
        self.random.shuffle(steps)
        body = ["let total = b", "let seen = {|0|}", "let point = { x = 1; mark = None; }",
                "let kept : int list = []", next(self.loops), *(f"{step};" for step in steps), "}",
                "return (total + b, seen, point, kept)"]
        return self.subject([ROUNDS, INT, INT.list], tuple_of(INT, INT.set, POINT, INT.list),
                            "\n".join(body))
