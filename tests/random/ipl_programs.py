"""Random IPL programs, each with what it must print.

The answers come from the manual's rules, written again in Python, and so owe nothing to the
compiler's front end or passes. Given a seed, this saves test.ipl, the lines of a batch as `calls`,
and their output as `expected`, with each answer cut to the word `value` or `error`.
"""

import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from ipl_expressions import (Expressions, Piece, Scope, TooLarge, apply, commas, small, step,
                             variable)
from ipl_library import PRELUDE, RULES, THEMES, Rule, Theme, calculate, call, cut, item, loud
from ipl_patterns import Pattern, random_binder
from ipl_types import A, BOOL, DOUBLE, FLOAT, INT, STRING, T, Type, function, tuple_of, unify
from ipl_values import Failed, Map, Record, items_of, map_of, set_of, to_string

FUNCTION_COUNT = 2 * len(THEMES)  # Every other one has no theme.
ARGUMENTS = [0, 1, 2, 5, -3]
RULE_SHARES = 4  # Each seed tries one share of the rules, besides those that chance gives it.
DEPTH = 2  # Of an expression, and of statements within statements.
NOTHING = Piece("", lambda _: None)


class Jump(Exception):
    def __init__(self, kind: str, value: Any = None) -> None:
        self.kind, self.value = kind, value


def jump(kind: str, value: Any = None) -> None:
    raise Jump(kind, value)


@dataclass
class Place:
    """What can be assigned. `find` works out any index, and gives a reader and a writer."""
    text: str
    of: Type
    find: Callable[[Scope], tuple[Callable[[], Any], Callable[[Any], None]]]

    def read(self) -> Piece:
        return Piece(self.text, lambda scope: self.find(scope)[0]())


def variable_place(name: str, of: Type) -> Place:
    return Place(name, of, lambda scope: (lambda: scope[name], partial(scope.__setitem__, name)))


def item_place(array: Piece, index: Piece, of: Type) -> Place:
    def find(scope: Scope) -> Any:
        held, at = array.run(scope), index.run(scope)

        def write(value: Any) -> None:
            item(held, at)
            held.items[at] = value
        return lambda: item(held, at), write
    return Place(f"{array.text}[{index.text}]", of, find)


def field_place(record: Place, name: str, of: Type) -> Place:
    def find(scope: Scope) -> Any:
        read, write = record.find(scope)
        return (lambda: read().fields[name],
                lambda value: write(Record(read().fields | {name: value})))
    return Place(f"{record.text}.{name}", of, find)


def assign(place: Place, value: Piece) -> Piece:
    return Piece(f"{place.text} = {value.text}",
                 lambda scope: place.find(scope)[1](value.run(scope)))


def bind(name: str, value: Piece, annotation: str = "") -> Piece:
    return Piece(f"let {name}{annotation} = {value.text}",
                 lambda scope: scope.update({name: value.run(scope)}))


def update(text: str, place: Place, change: Callable[..., Any], *operands: Piece) -> Piece:
    """The place is found once, and read before the operands run."""
    given = apply(text, lambda _, *values: values, Piece(place.text, NOTHING.run), *operands)

    def run(scope: Scope) -> None:
        read, write = place.find(scope)
        write(small(change(read(), *given.run(scope))))
    return Piece(given.text, run)


def removed(collection: Any, key: Any) -> Any:
    if isinstance(collection, Map):
        return Map([entry for entry in collection.items if entry[0] != key], collection.default)
    return set_of(each for each in collection.items if each != key)


def sequence(statements: list[Piece]) -> Piece:
    return Piece("".join(each.text.removesuffix(";\n") + ";\n" for each in statements),
                 lambda scope: [each.run(scope) for each in statements])


def when(test: Piece, yes: Piece, no: Piece = NOTHING) -> Piece:
    return Piece(f"if {test.text} then {{\n{yes.text}}}" + f" else {{\n{no.text}}}" * bool(no.text),
                 lambda scope: (yes if test.run(scope) else no).run(scope))


def loop(head: str, binder: Pattern, items: Callable[[Scope], Iterable[Any]], body: Piece) -> Piece:
    def run(scope: Scope) -> None:
        for each in items(scope):
            step()
            binder.fits(each, scope)
            try:
                body.run(scope)
            except Jump as taken:
                if taken.kind == "break":
                    break
                if taken.kind != "continue":
                    raise
    return Piece(f"{head} {{\n{body.text}}}", run)


def run_function(names: list[str], body: Piece, *arguments: Any) -> Any:
    try:
        body.run(dict(zip(names, arguments)))
    except Jump as taken:
        return taken.value
    return None


class Programs(Expressions):
    def __init__(self, random: Random) -> None:
        super().__init__(random)
        self.returned, self.is_in_loop = INT, False

    def place(self, *forms: str) -> Place | None:
        """One of any of these forms of type, if it can be found."""
        for _ in range(20):
            place = variable_place(*self.random.choice(list(self.variables.items())))
            while place.of.form in ("array", "record") and self.chance(0.8):
                place = self.part_of(place)
            if place.of.form in forms or (not forms and place.of.form != "function"):
                return place
        return None

    def part_of(self, place: Place) -> Place:
        if place.of.form == "record":
            name, (own,) = self.random.choice(place.of.members())
            return field_place(place, name, own)
        index = apply("# % max(1, len(#))", lambda n, array: n % max(1, len(array.items)),
                      self.expression(INT, self.random.randrange(2)), place.read())
        return item_place(place.read(), index, place.of.parts[0])

    def assignment(self) -> Piece | None:
        place = self.place()
        return assign(place, self.expression(place.of, DEPTH)) if place else None

    def parallel_assignment(self) -> Piece | None:
        left, right = self.place(), self.place()
        if not left or not right:
            return None
        value = (apply("(#, #)", lambda *both: both, right.read(), left.read())
                 if left.of == right.of else self.expression(tuple_of(left.of, right.of), DEPTH))
        places = left, right
        return Piece(f"({left.text}, {right.text}) = {value.text}", lambda scope: [
            place.find(scope)[1](part) for place, part in zip(places, value.run(scope))])

    def compound_assignment(self) -> Piece | None:
        place = self.place(*(each.form for each in (INT, FLOAT, DOUBLE, STRING)))
        if not place:
            return None
        symbol = "+" if place.of == STRING else self.random.choice("+-*")
        return update(f"# {symbol}= #", place, partial(calculate, symbol),
                      self.expression(place.of, DEPTH))

    def string_change(self) -> Piece | None:
        """It grows or shrinks at either end, while other variables may hold what it was."""
        place = self.place("string")
        if not place:
            return None
        old, part, size = place.read(), self.expression(STRING, 0), self.expression(INT, 0)
        return assign(place, self.random.choice([
            apply("# + #", str.__add__, part, old), apply("# + #", str.__add__, old, part),
            apply("cut(#, #, #)", cut, old, size, size)]))

    def collection_change(self) -> Piece | None:
        place = self.place("set", "map", "array")
        if not place:
            return None
        parts = [self.expression(each, 1) for each in place.of.parts]
        if place.of.form == "array":
            return apply("push(#, #)", lambda array, new: array.items.append(new), place.read(),
                         *parts)
        if self.chance(0.4):
            return update("remove(#, #)", place, removed, parts[0])
        if place.of.form == "set":
            return update("insert(#, #)", place, lambda old, new: set_of([*old.items, new]), *parts)
        return update("insert(#, # = #)", place,
                      lambda old, key, new: map_of([*old.items, (key, new)], old.default), *parts)

    def printing(self) -> Piece:
        value, _ = self.any_value(DEPTH + 1)
        if self.chance(0.9):
            return apply("print(#)", loud, value)
        return apply('write(#) print("!")', lambda each: loud(to_string(each) + "!"), value)

    def closure(self) -> Piece:
        of, name = function(self.any_type(), self.any_type()), self.new_name()
        value = self.function(of, DEPTH)
        self.variables = {name: of} | self.variables
        return bind(name, value, f" : {of}")

    def leaving(self) -> Piece | None:
        if self.is_in_loop and self.chance(0.9):
            word = self.random.choice(["break", "continue", "continue"])
            return when(self.expression(BOOL, 1), apply(word, partial(jump, word)))
        return None if self.chance(0.8) else when(self.expression(BOOL, 1), self.returning())

    def returning(self) -> Piece:
        return apply("return #", partial(jump, "return"), self.expression(self.returned, DEPTH))

    def loop_body(self, binder: Pattern, nesting: int) -> Piece:
        was_in_loop, self.is_in_loop = self.is_in_loop, True
        with self.scope(binder):
            body = self.block(nesting)
        self.is_in_loop = was_in_loop
        return body

    def walking(self, nesting: int) -> Piece:
        """A loop sees the changes to an array, but not those to any other collection."""
        place = self.place("list", "set", "map", "array") if self.chance(0.6) else None
        source, of = (place.read(), place.of) if place else self.any_list(1)
        binder = random_binder(self.random, tuple_of(*of.parts) if of.form == "map"
                               else of.parts[0], self.new_name)
        return loop(f"for {binder} in ({source.text})", binder,
                    lambda scope: items_of(source.run(scope)), self.loop_body(binder, nesting))

    def counting(self, nesting: int) -> Piece:
        binder, limit = Pattern(INT, name=self.new_name()), self.random.randint(2, 6)
        return loop(f"for {binder} in (0, {limit}, 1)", binder, lambda _: range(limit),
                    self.loop_body(binder, nesting))

    def gathering(self, nesting: int) -> Piece:
        """A list is built backwards in a loop, and then usually reversed."""
        (source, of), made, own = self.any_list(1), self.new_name(), self.any_type()
        binder = random_binder(self.random, of.parts[0], self.new_name)
        was_in_loop, self.is_in_loop = self.is_in_loop, True
        with self.scope(binder):
            before = [self.statement(nesting) for _ in range(self.random.choice([0, 0, 1]))]
            adding = assign(variable_place(made, own.list), apply(
                "add(#, #)", lambda new, old: [new, *old], self.expression(own, DEPTH),
                variable(made)))
            last = when(self.expression(BOOL, 1), adding) if self.chance(0.5) else adding
        self.is_in_loop = was_in_loop
        name = self.new_name()
        self.variables = self.variables | {name: own.list}
        return sequence([
            bind(made, apply("[]", list), f" : {own.list}"),
            loop(f"for {binder} in {source.text}", binder, source.run, sequence([*before, last])),
            bind(name, apply("rev(#)", lambda items: items[::-1], variable(made)))])

    def stage(self, source: Piece, of: Type) -> tuple[Piece, Type]:
        while True:
            rule = self.random.choice(self.rules())
            meanings: dict[Type, Type] = {}
            if [each.form for each in rule.operands[:1]] == ["list"] and unify(
                    rule.operands[0], of, meanings):
                break
        meanings = self.settle(rule, meanings)
        others = [self.expression(each.given(meanings), DEPTH) for each in rule.operands[1:]]
        return apply(rule.text, rule.meaning, source, *others), rule.result.given(meanings)

    def pipeline(self) -> Piece:
        """Each list is used once, at once or after another statement, so the stages may fuse."""
        (value, of), statements = self.any_list(1), []
        for _ in range(self.random.randint(1, 3)):
            if of.form == "list" and self.chance(0.3):
                name = self.new_name()
                statements += [bind(name, value), self.statement(0)]
                value = variable(name)
            value, of = self.stage(value, of) if of.form == "list" else (value, of)
        return sequence([*statements, apply("print(#)", loud, value)])

    def statement(self, nesting: int) -> Piece:
        simple: list[Callable[[], Piece | None]] = [
            *[lambda: self.let(DEPTH), self.printing, self.collection_change] * 2, self.closure,
            self.assignment, self.assignment, self.parallel_assignment, self.compound_assignment,
            self.string_change, self.leaving]
        inner = nesting - 1
        nested: list[Callable[[], Piece | None]] = [
            lambda: when(self.expression(BOOL, DEPTH), self.block(inner), self.block(inner)),
            lambda: self.case(1, lambda: self.block(0, 1)), lambda: self.counting(inner),
            *[lambda: self.walking(inner)] * 2, lambda: self.gathering(inner), self.pipeline]
        while not (piece := self.random.choice(simple + nested * (nesting > 0))()):
            pass
        return piece

    def block(self, nesting: int, most: int = 3) -> Piece:
        with self.scope():
            return sequence([self.statement(nesting) for _ in range(self.random.randint(1, most))])

    def shown_variables(self) -> list[Piece]:
        """Some are left out, since more can be done to a value that is used just once."""
        return [apply("print(#)", loud, variable(name)) for name, of in self.variables.items()
                if of.form != "function" and self.chance(0.7)]

    def declaration(self, name: str) -> tuple[str, Rule]:
        self.variables = {}
        is_generic = self.chance(0.4)
        types = [T, self.random.choice([T.list, T.array, T.option, tuple_of(T, INT)])] * is_generic
        types += self.theme.types or [INT, self.types.any(2), self.types.any(1).array]
        self.variables = {self.new_name(): each for each in types}
        names, self.returned = list(self.variables), self.any_type()
        head = ", ".join(f"{own} : {of}" for own, of in self.variables.items())
        statements = [self.let(DEPTH), *(self.statement(DEPTH) for _ in range(3))]
        statements += [self.pipeline() for _ in self.theme.types]
        body = sequence([*statements, *self.shown_variables(), self.returning()])
        head = f"{name}{'<T>' * is_generic}({head}) : {self.returned}"
        return (f"function {head} {{\n{body.text}}}\n",
                Rule(f"{name}({commas(len(types))})", [each.given({T: A}) for each in types],
                     self.returned.given({T: A}), partial(run_function, names, body)))

    def program(self, rules: list[Rule]) -> tuple[str, list[Piece]]:
        """Gives the text, and what `main` does for each `which`. It calls a generic one twice."""
        text, entries = f"{self.types}{PRELUDE}", []
        for number in range(FUNCTION_COUNT):
            self.theme = THEMES[number // 2] if number % 2 == 0 else Theme([], [])
            declared, rule = self.declaration(f"f{number}")
            text, self.variables = text + declared, {"n": INT}
            for _ in range(1 + (A in rule.operands)):
                entries.append(apply("print(#)", loud, self.use(rule, {A: self.types.any(2)}, 1)))
            self.calls.append(rule)
        entries += [sequence([apply("print(#)", loud, self.any_of([rule], 0)[0])
                              for rule in rules[start::3]]) for start in range(3)]
        text += "function main(which : int, n : int) {\n"
        text += "while !isEmpty(ledger) { pop(ledger) }\npush(ledger, n)\npush(ledger, 1)\n"
        text += "".join(f"if which == {which} then {{\n{each.text}}}\n"
                        for which, each in enumerate(entries))
        return text + "}\n", entries


def expected_output(entry: Piece, argument: int) -> str:
    call.start(argument)
    try:
        entry.run({"n": argument})
    except Failed:
        return call.output + "error\n"
    return call.output + "value\n"


def write(seed: int) -> None:
    text, entries = Programs(Random(seed)).program(RULES[seed % RULE_SHARES::RULE_SHARES])
    outputs = {}
    for which, entry in enumerate(entries):
        for argument in ARGUMENTS:
            with suppress(TooLarge):
                outputs[f"[{which}, {argument}]\n"] = expected_output(entry, argument)
    Path("test.ipl").write_text(text, encoding="utf-8")
    Path("calls").write_text("".join(outputs), encoding="utf-8")
    Path("expected").write_text("".join(outputs.values()), encoding="utf-8")


write(int(sys.argv[1]))
