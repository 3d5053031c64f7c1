"""Samples well-typed programs from the top down, as a search would."""

import random
from collections.abc import Iterator

from .inference import BOOL, CONCEPT, FIX, INT, INTS, Type, read_signature, substitute
from .primitives import LANGUAGES

DEPTH = 4
RECURSIVE_SHARE = 0.85
# What a type variable may become. An equality needs a type that holds no function.
DATA: list[Type] = [INT, INT, INT, INTS, INTS, BOOL]
FUNCTIONS: list[Type] = [("->", INT, INT), CONCEPT, ("->", INT, ("->", INT, INT))]
COMPARERS = {"is_equal", "is_in", "unique", "group", "cut_val", "cut_vals"}
# Their ints are literals, or many candidates would fill the memory.
EXPANDERS = {"range", "repeat"}

Scope = tuple[Type, ...]
Way = tuple[str, list[Type]]  # Something to call, and the types of the arguments that it needs.


def ways_to_call(name: str, given: Type, wanted: Type) -> Iterator[Way]:
    parameters: list[Type] = []
    while given != wanted and given[0] == "->":
        parameters.append(given[1])
        given = given[2]
    if given == wanted:
        yield name, parameters


class Sampler:
    def __init__(self, language: str, seed: int) -> None:
        self.is_rich = language == "rich"
        self.signatures = {name: row[0] for name, row in LANGUAGES[language].items()}
        if self.is_rich:
            self.signatures["fix"] = FIX
        self.random = random.Random(seed)

    def any_type(self, may_be_function: bool) -> Type:
        is_function = may_be_function and self.is_rich and self.random.random() < 0.1
        return self.random.choice(FUNCTIONS if is_function else DATA)

    def primitive_ways(self, wanted: Type) -> Iterator[Way]:
        for name, signature in self.signatures.items():
            variables = {each: self.any_type(name not in COMPARERS) for each in ("t1", "t2")}
            if name == "if":
                variables["t1"] = wanted
            yield from ways_to_call(name, substitute(read_signature(signature), variables), wanted)

    def literal(self) -> str:
        return str(self.random.randint(-1 if self.is_rich else 0, 9))

    def simplest(self, wanted: Type, scope: Scope) -> str:
        variables = [f"${index}" for index, given in enumerate(scope) if given == wanted]
        if variables and self.random.random() < 0.8:
            return self.random.choice(variables)
        if wanted[0] == "->":
            return f"(lambda {self.simplest(wanted[2], (wanted[1], *scope))})"
        if wanted == BOOL:
            return self.random.choice(["true", "false"])
        return self.literal() if wanted == INT else "empty"

    def call(self, way: Way, scope: Scope, depth: int) -> str:
        name, parameters = way
        arguments = [self.literal() if name in EXPANDERS and wanted == INT
                     else self.expression(wanted, scope, depth - 1) for wanted in parameters]
        return f"({name} {' '.join(arguments)})" if arguments else name

    def expression(self, wanted: Type, scope: Scope, depth: int) -> str:
        chance = self.random.random()
        if depth <= 0 or chance < (0.5 if wanted == INT else 0.1):
            return self.simplest(wanted, scope)
        if wanted[0] == "->" and chance < 0.7:
            return f"(lambda {self.expression(wanted[2], (wanted[1], *scope), depth)})"
        if self.is_rich and chance > 0.9:
            bound = self.random.choice(DATA + FUNCTIONS)
            body = self.expression(wanted, (bound, *scope), depth - 1)
            return self.call((f"(lambda {body})", [bound]), scope, depth)
        calls = [way for index, given in enumerate(scope) if given[0] == "->"
                 for way in ways_to_call(f"${index}", given, wanted)]
        if not calls or self.random.random() < 0.6:
            calls = list(self.primitive_ways(wanted))
        return self.call(self.random.choice(calls), scope, depth)

    def candidate(self) -> str:
        if self.is_rich or self.random.random() > RECURSIVE_SHARE:
            return f"(lambda {self.expression(INTS, (INTS,), DEPTH)})"
        body = self.expression(INTS, (INTS, CONCEPT), DEPTH)
        return f"(lambda (fix $0 (lambda (lambda {body}))))"

    def example(self) -> dict[str, list[int]]:
        given = [self.random.randint(0, 9) for _ in range(self.random.randint(0, 10))]
        return {"i": given, "o": given[self.random.randint(0, 2):]}
