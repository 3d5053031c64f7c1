"""Random IPL expressions, each made as its text together with a Python function that does the same.

No name is used twice in a program, so a scope is one dictionary for a whole call.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count, islice
from random import Random
from typing import Any

from ipl_library import RULES, Rule, Theme, call
from ipl_patterns import LITERALS, Pattern, heads, random_alternatives, random_binder
from ipl_types import A, B, BOOL, INT, K, SCALARS, T, Type, Types, unify
from ipl_values import Array, Case, Decimal, Record, Some, map_of, parts_of, set_of, show

MAX_STEPS = 8000
MAX_SIZE = 400  # Of a value, in parts. Eight characters count as one.
MORE_LITERALS: dict[str, list[Any]] = {
    "bool": [False, True], "int": [2, 3, 7, -12, 100, 65536],
    "string": ["b", " Ab\tЖ ", "-12", "2.50", "1e3", 'say "x",\n', "a long text, " * 18,
               " żółw i jeż" * 17],
    "double": [0.1, 1.0, 2.0, 0.5, -0.0, 3.75, 1e16, 1e-9, 123456.789],
    "float": [Decimal(2675000), Decimal(-1), Decimal(500000)]}

Scope = dict[str, Any]


class TooLarge(Exception):
    """The call takes too long or makes too much, so it is left out."""


@dataclass
class Piece:
    text: str
    run: Callable[[Scope], Any]


# An arm of a `case`: its alternatives, its guard and its body.
Arm = tuple[list[Pattern], Piece | None, Piece]


def step() -> None:
    call.steps += 1
    if call.steps > MAX_STEPS or len(call.ledger.items) > MAX_SIZE:
        raise TooLarge


def walk(value: Any) -> Iterator[None]:
    yield from [None] * (1 + len(value) // 8 if isinstance(value, str) else 1)
    for part in parts_of(value):
        yield from walk(part)


def small(value: Any) -> Any:
    if list(islice(walk(value), MAX_SIZE, MAX_SIZE + 1)):
        raise TooLarge
    return value


def apply(text: str, meaning: Callable[..., Any], *operands: Piece) -> Piece:
    """Each `#` of the text is an operand. They run from left to right."""
    def run(scope: Scope) -> Any:
        step()
        return small(meaning(*[operand.run(scope) for operand in operands]))
    texts = [*(operand.text for operand in operands), ""]
    return Piece("".join(a + b for a, b in zip(text.split("#"), texts, strict=True)), run)


def variable(name: str) -> Piece:
    return Piece(name, lambda scope: scope[name])


def literal(value: Any) -> Piece:
    text = show(value)
    text += "e0" if isinstance(value, float) and "e" not in text else ""
    return Piece(f"({text})" if text[0] == "-" else text, lambda _: value)


def commas(number: int, text: str = "#") -> str:
    return ", ".join([text] * number)


def choose(subject: Piece, arms: list[Arm]) -> Piece:
    """If a guard is false, the arm's later alternatives are still tried."""
    def run(scope: Scope) -> Any:
        value = subject.run(scope)
        return next(body for alternatives, guard, body in arms for each in alternatives
                    if each.fits(value, scope) and (not guard or guard.run(scope))).run(scope)
    return Piece(f"case {subject.text}" + "".join(
        f" {{{', '.join(map(str, alternatives))}{f' when {guard.text}' if guard else ''}: "
        f"{body.text}}}" for alternatives, guard, body in arms), run)


class Expressions:
    def __init__(self, random: Random) -> None:
        self.random, self.numbers = random, count()
        self.types = Types(random, "list list array array tuple tuple option enum enum record "
                           "record set map".split(), 5)
        self.variables: dict[str, Type] = {}
        self.theme = Theme([], [])
        self.calls: list[Rule] = []  # Of the functions that have been written.

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def new_name(self) -> str:
        return f"v{next(self.numbers)}"

    @contextmanager
    def scope(self, *patterns: Pattern) -> Iterator[None]:
        outer = self.variables
        self.variables = outer | {name: of for each in patterns
                                  for name, of in each.variables().items()}
        yield
        self.variables = outer

    def data_types(self) -> list[Type]:
        return [of for of in self.variables.values() if of.form != "function"]

    def any_type(self, is_key: bool = False) -> Type:
        """It is usually that of a variable or of its part, so that variables get used."""
        if self.theme.types:
            return self.random.choice(self.theme.types)
        near = [each for of in self.data_types() for each in (of, *of.parts)
                if not is_key or each.is_key()]
        if near and self.chance(0.7):
            return self.random.choice(near)
        return (self.types.key if is_key else self.types.any)(self.random.choice([0, 1, 1, 2]))

    def expression(self, of: Type, depth: int) -> Piece:
        if of.form == "function":
            return self.function(of, depth)
        if of == INT and self.theme.rules and -1 <= depth <= 0 and self.chance(0.4):
            return self.by_rule(of, depth - 1)
        known = [piece for piece, own in self.readable() if own == of]
        if known and self.chance(0.85 if depth <= 0 else 0.25):
            return self.random.choice(known)
        if depth <= 0 or self.chance(0.05 if of in SCALARS else 0.25):
            return self.random.choice(known) if of == T else self.construct(of, depth - 1)
        special = self.random.choices([None, self.choice, self.matching, self.within],
                                      [20, 1, 2, 1.5])[0]
        return special(of, depth - 1) if special else self.by_rule(of, depth - 1)

    def readable(self) -> Iterator[tuple[Piece, Type]]:
        for name, of in self.variables.items():
            yield variable(name), of
            for field, (own,) in of.members() if of.form == "record" else []:
                yield self.field(variable(name), field), own

    def field(self, record: Piece, name: str) -> Piece:
        return apply(f"#.{name}", lambda value: value.fields[name], record)

    def made(self, text: str, meaning: Callable[..., Any], types: Sequence[Type],
             depth: int) -> Piece:
        return apply(text, meaning, *(self.expression(each, depth) for each in types))

    def rules(self) -> list[Rule]:
        return self.theme.rules if self.theme.rules and self.chance(0.95) else RULES

    def by_rule(self, of: Type, depth: int) -> Piece:
        """A rule that can give any type is tried less often, or it would crowd out the others."""
        while True:
            rules = self.rules() if self.chance(0.99) else self.calls or RULES
            rule = self.random.choice(rules)
            meanings: dict[Type, Type] = {}
            if unify(rule.result, of, meanings) and (rule.result not in (A, K) or self.chance(0.4)):
                return self.use(rule, self.settle(rule, meanings), depth)

    def settle(self, rule: Rule, meanings: dict[Type, Type]) -> dict[Type, Type]:
        """Gives each type variable a meaning, often so that a variable can be the first operand."""
        for each in self.random.sample(self.data_types(), len(self.data_types())):
            trial = dict(meanings)
            if rule.operands and unify(rule.operands[0], each, trial) and self.chance(0.7):
                meanings = trial
        return {each: meanings.get(each) or self.any_type(each == K) for each in (A, B, K)}

    def use(self, rule: Rule, meanings: dict[Type, Type], depth: int) -> Piece:
        return self.made(rule.text, rule.meaning, [each.given(meanings) for each in rule.operands],
                         depth)

    def any_of(self, rules: list[Rule], depth: int) -> tuple[Piece, Type]:
        """The rule is chosen first, since some give a type that would seldom be asked for."""
        rule = self.random.choice(rules)
        meanings = self.settle(rule, {})
        return self.use(rule, meanings, depth), rule.result.given(meanings)

    def any_list(self, depth: int) -> tuple[Piece, Type]:
        return self.any_of([rule for rule in self.rules() if rule.result.form == "list"], depth)

    def any_value(self, depth: int) -> tuple[Piece, Type]:
        if self.chance(0.45):
            of = self.any_type()
            return self.expression(of, depth), of
        return self.any_of(self.rules() + self.calls * 4, depth - 1)

    def construct(self, of: Type, depth: int) -> Piece:
        if of in SCALARS:
            return literal(self.random.choice(LITERALS.get(of.form, []) + MORE_LITERALS[of.form]))
        if of.form == "tuple":
            return self.made(f"({commas(len(of.parts))})", lambda *parts: parts, of.parts, depth)
        if of.form == "record":
            return self.record(of, depth)
        piece = self.enum_case(of, depth) if of.form == "enum" else self.collection(of, depth)
        # Something such as `[]` does not say what its type is.
        is_vague = piece.text in ("[]", "{||}", "(<>)", "None") or "(<|" in piece.text[:3]
        if is_vague or (of.form == "enum" and of.parts):
            return apply(f"({{same : {of} | same}})(#)", lambda same: same, piece)
        return piece

    def enum_case(self, of: Type, depth: int) -> Piece:
        cases = of.members()
        index = 0 if depth < -2 else self.random.choices(
            range(len(cases)), [1 + 2 * bool(types) for _, types in cases])[0]
        name, types = cases[index]
        text = f"{of.name}." * self.chance(0.3) + name + f"({commas(len(types))})" * bool(types)
        return self.made(text, lambda *data: Case(of.name, index, name, data), types, depth)

    def record(self, of: Type, depth: int) -> Piece:
        members = of.members()
        is_update = depth >= 0 and self.chance(0.5)
        given = self.random.sample(members, self.random.randint(1, len(members)) if is_update
                                   else len(members))
        names, types = [name for name, _ in given], [own for _, (own,) in given]
        fields = "".join(f"{name} = #; " for name in names)
        blank = Record({name: None for name, _ in members})

        def updated(old: Record, *values: Any) -> Record:
            return Record(old.fields | dict(zip(names, values)))
        if is_update:
            return self.made(f"({{ (#) with {fields}}})", updated, [of, *types], depth)
        return self.made(f"({{ {fields}}})", lambda *values: updated(blank, *values), types, depth)

    def collection(self, of: Type, depth: int) -> Piece:
        size = self.random.choice([0, 1, 2, 2, 3, 3, 3] if depth >= -1 else [0, 1, 1, 1, 2])
        if of.form == "option":
            return self.made("(Some #)", Some, of.parts, depth) if size else literal(None)
        if of.form == "map":
            return self.table(of, min(size, 2), depth)
        size = max(size, of.form == "array")
        brackets: dict[str, tuple[str, Callable[[list[Any]], Any]]] = {
            "list": ("[%s]", list), "array": ("[|%s|]", Array), "set": ("{|%s|}", set_of)}
        text, make = brackets[of.form]
        return self.made(text % commas(size), lambda *items: make(list(items)), of.parts * size,
                         depth)

    def table(self, of: Type, size: int, depth: int) -> Piece:
        def make(*parts: Any) -> Any:
            return map_of(zip(parts[::2], parts[1::2]), Some(parts[-1]) if len(parts) % 2 else None)
        has_default = self.chance(0.4)
        return self.made(f"(<{commas(size, '# = #')}{'| default: #' * has_default}>)", make,
                         of.parts * size + of.parts[1:] * has_default, depth)

    def choice(self, of: Type, depth: int) -> Piece:
        test, yes, no = (self.expression(each, depth) for each in (BOOL, of, of))
        if of == BOOL:
            return Piece(f"({test.text} && {yes.text} || {no.text})",
                         lambda scope: test.run(scope) and yes.run(scope) or no.run(scope))
        return Piece(f"(if {test.text} then {yes.text} else {no.text})",
                     lambda scope: (yes if test.run(scope) else no).run(scope))

    def within(self, of: Type, depth: int) -> Piece:
        """Calls a function that a variable holds, or else takes a part of a record or an array."""
        for name, own in self.variables.items():
            if own.form == "function" and own.parts[-1] == of:
                return apply(f"#({commas(len(own.parts) - 1)})", lambda f, *given: f(*given),
                             variable(name), *(self.expression(each, depth)
                                               for each in own.parts[:-1]))
        for record in self.data_types():
            for name, (own,) in record.members() if record.form == "record" else []:
                if own == of:
                    return self.field(self.expression(record, depth), name)
        return self.made("[|#, #|][# % 2]", lambda a, b, index: (a, b)[index % 2], [of, of, INT],
                         depth)

    def let(self, depth: int) -> Piece:
        value, of = self.any_value(depth)
        binder = random_binder(self.random, of, self.new_name)
        self.variables = self.variables | binder.variables()
        return Piece(f"let {binder}{f' : {of}' * self.chance(0.2)} = {value.text}",
                     lambda scope: binder.fits(value.run(scope), scope))

    def result(self, of: Type, depth: int) -> Piece:
        """The body of an arm or of an anonymous function, which may start with a `let`."""
        if depth < 0 or self.chance(0.8):
            return self.expression(of, depth)
        let = self.let(depth)
        rest = self.result(of, depth)
        return Piece(f"{let.text}; {rest.text}", lambda scope: (let.run(scope), rest.run(scope))[1])

    def function(self, of: Type, depth: int) -> Piece:
        """It keeps the values that the variables had when it was made."""
        binders = [random_binder(self.random, each, self.new_name) for each in of.parts[:-1]]
        with self.scope(*binders):
            body = self.result(of.parts[-1], max(depth, self.random.choice([0, 1, 1])))

        def close(scope: Scope) -> Callable[..., Any]:
            kept = dict(scope)

            def enter(*arguments: Any) -> Any:
                inner = dict(kept)
                for binder, argument in zip(binders, arguments):
                    binder.fits(argument, inner)
                return body.run(inner)
            return enter
        typed = ", ".join(f"{binder} : {binder.of}" for binder in binders)
        head = typed if self.chance(0.3) else " ".join(map(str, binders))
        return Piece(f"{{{head} | {body.text}}}", close)

    def case(self, depth: int, body: Callable[[], Piece]) -> Piece:
        subject, of = self.any_value(depth)
        while not heads(of):
            subject, of = self.any_value(depth)
        arms: list[Arm] = []
        for left in reversed(range(self.random.randint(2, 4))):
            alternatives = (random_alternatives(self.random, of, 3, self.new_name) if left > 0
                            else [random_binder(self.random, of, self.new_name)])
            with self.scope(alternatives[0]):
                guard = self.expression(BOOL, 1) if left > 0 and self.chance(0.3) else None
                arms.append((alternatives, guard, body()))
        return choose(subject, arms)

    def matching(self, of: Type, depth: int) -> Piece:
        piece = self.case(depth, lambda: self.result(of, depth - 1))
        return Piece(f"({piece.text})", piece.run)
