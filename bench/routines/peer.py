"""A tree-walking scorer that prints what `ipl score` does.

usage: python3 -m routines.peer core|rich EXAMPLES.json PROGRAMS
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path

from .inference import CONCEPT, FIX, Expression, Mismatch, infer, read_signature, unify
from .primitives import LANGUAGES, Failed, Items, Table, Value

MAX_STEPS = 100


def parse(text: str) -> Expression:
    stack: list[list[Expression]] = [[]]
    for token in text.replace("(", " ( ").replace(")", " ) ").split():
        if token == "(":
            stack.append([])
        elif token == ")":
            finished = stack.pop()
            stack[-1].append(finished)
        else:
            stack[-1].append(int(token) if token[-1].isdigit() and token[0] != "$" else token)
    [[expression]] = stack
    return expression


def count_parameters(signature: str) -> int:
    count, rest = 0, read_signature(signature)
    while rest[0] == "->":
        count, rest = count + 1, rest[2]
    return count


def curry(arity: int, function: Callable[..., Value], given: Items = ()) -> Value:
    if len(given) == arity:
        return function(*given)
    return lambda argument: curry(arity, function, (*given, argument))


class Scorer:
    def __init__(self, language: Table) -> None:
        sys.setrecursionlimit(100000)
        table = language | {"fix": (FIX, self.fix)}
        self.signatures = {name: signature for name, (signature, _) in table.items()}
        self.signatures["c"] = "[int] -> [int]"
        self.primitives = {name: (count_parameters(signature), function)
                           for name, (signature, function) in table.items()}
        self.primitives["c"] = (1, self.call_program)
        self.program: Expression = None
        self.steps = 0

    def step(self) -> None:
        self.steps += 1
        if self.steps > MAX_STEPS:
            raise Failed

    def fix(self, argument: Value, generator: Value) -> Value:
        def again(next_argument: Value) -> Value:
            self.step()
            return generator(again)(next_argument)
        return generator(again)(argument)

    def call_program(self, argument: Value) -> Value:
        self.step()
        return self.evaluate(self.program, ())(argument)

    def evaluate(self, expression: Expression, scope: Items) -> Value:
        if isinstance(expression, int):
            return expression
        if isinstance(expression, str):
            if expression[0] == "$":
                return scope[int(expression[1:])]
            return curry(*self.primitives[expression])
        head, *arguments = expression
        if head == "lambda":
            return lambda argument: self.evaluate(arguments[0], (argument, *scope))
        if head == "if" and len(arguments) >= 3:
            test, then, otherwise, *arguments = arguments
            head = then if self.evaluate(test, scope) else otherwise
        elif isinstance(head, str) and head in self.primitives:
            arity, function = self.primitives[head]
            if arity == len(arguments):
                return function(*[self.evaluate(argument, scope) for argument in arguments])
        value = self.evaluate(head, scope)
        for argument in arguments:
            value = value(self.evaluate(argument, scope))
        return value

    def run(self, program: Expression, given: Items) -> Value:
        self.program, self.steps = program, 0
        return self.evaluate(program, ())(given)

    def passes(self, program: Expression, given: Items, expected: Items) -> bool:
        try:
            return bool(self.run(program, given) == expected)
        except Failed:
            return False

    def score(self, text: str, examples: list[tuple[Items, Items]]) -> int:
        try:
            program = parse(text)
            unify(infer(program, self.signatures, ()), CONCEPT)
        except (LookupError, ValueError, Mismatch):
            return 0
        return sum(self.passes(program, given, expected) for given, expected in examples)


def main(language: str, examples_path: str, programs_path: str) -> None:
    rows = json.loads(Path(examples_path).read_text())["examples"]
    examples = [(tuple(row["i"]), tuple(row["o"])) for row in rows]
    scorer = Scorer(LANGUAGES[language])
    for program in Path(programs_path).read_text().splitlines():
        print(f"{scorer.score(program, examples)}/{len(examples)}\t{program}")


if __name__ == "__main__":
    main(*sys.argv[1:])
