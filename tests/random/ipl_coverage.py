"""Checks random `case`s against brute force. The argument is a seed.

The patterns of a `case` go only so deep, so its type's values fall into finitely many classes, and
one value of each is tried on each arm. That shows whether a value is missed, which alternatives can
never be taken, and what the running program must do.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice, product
from pathlib import Path
from random import Random
from typing import Any

from ipl_patterns import LITERALS, Pattern, heads, join, random_alternatives
from ipl_types import Type, Types
from ipl_values import listed, show, to_json

CASE_COUNT = 60
MAX_CLASSES = 200
WAYS = ["ipl run -O0", "ipl run -O2", "IPL_EVALUATE=1 ipl run"]
# A guard shows that it was asked, and with what. Each is true for one salt of the two.
PRELUDE = """function asks(salt : int, text : string) : bool {
  write(text + "? ")
  return (strLen(text) + salt) % 2 == 0
}
"""


def classes(of: Type, depth: int) -> Iterator[Pattern]:
    """Patterns of this depth cannot tell apart two values that fit the same one of these."""
    if depth == 0:
        yield Pattern(of)
        return
    for head, types in heads(of):
        for parts in product(*(islice(classes(each, depth - 1), MAX_CLASSES + 1)
                               for each in types)):
            yield Pattern(of, head, list(parts))


def example(random: Random, pattern: Pattern, depth: int = 2) -> Any:
    if pattern.head is None:
        head, types = random.choice(heads(pattern.of)) if depth > 0 else heads(pattern.of)[0]
        pattern, depth = Pattern(pattern.of, head, [Pattern(each) for each in types]), depth - 1
    return join(pattern.of, str(pattern.head),
                tuple(example(random, part, depth) for part in pattern.parts))


def read_pattern(of: Type, tokens: list[str]) -> Pattern:
    """Reads the compiler's example of a missed value. The tokens have no commas."""
    head = tokens.pop(0)
    if head == "_":
        return Pattern(of)
    if head == "[":
        return read_items(of, tokens)
    choices = dict(heads(of))
    if of.form in LITERALS:
        return Pattern(of, head if head in choices else list(choices)[-1])
    head = "()" if head == "(" else head
    if of.form == "enum" and choices[head]:
        assert tokens.pop(0) == "("
    parts = [read_pattern(each, tokens) for each in choices[head]]
    if of.form != "option" and parts:
        assert tokens.pop(0) == ")"
    return Pattern(of, head, parts)


def read_items(of: Type, tokens: list[str]) -> Pattern:
    if tokens[0] == "..":
        del tokens[:2]
        return Pattern(of)
    if tokens[0] == "]":
        del tokens[0]
        return Pattern(of, "[]")
    return Pattern(of, "::", [read_pattern(of.parts[0], tokens), read_items(of, tokens)])


@dataclass
class Arm:
    alternatives: list[Pattern]
    is_guarded: bool

    def report(self, number: int, bound: dict[str, Any] | None = None) -> str:
        """What the arm says of itself, or with no `bound` the expression that says it."""
        names = sorted(self.alternatives[0].variables())
        if bound is None:
            return f"toString(({', '.join([str(number), *names, 'true'])}))"
        return show((number, *(bound[name] for name in names), True))


class Match:
    """One `case`, in a function of its own."""

    def __init__(self, random: Random, types: Types, name: str) -> None:
        self.name, self.is_statement = name, random.random() < 0.5
        patterns: list[Pattern] = []
        while not random.choice([2, 9, 9, 9, 20, 20]) <= len(patterns) <= MAX_CLASSES:
            self.of, depth = types.any(random.randint(1, 3)), random.randint(1, 4)
            patterns = list(islice(classes(self.of, depth), MAX_CLASSES + 1))
        self.values = [example(random, pattern) for pattern in patterns]
        self.arms: list[Arm] = []
        self.add_arms(random, depth)
        self.is_statement |= self.omits_none()

    def add_arms(self, random: Random, depth: int) -> None:
        """Most are of some use, or nearly every late one would be dead."""
        numbers = count()
        limit = random.choice([2, 4, 6, 9, 14])
        for _ in range(5 * limit):
            arm = Arm(random_alternatives(random, self.of, depth, lambda: f"v{next(numbers)}"),
                      random.random() < 0.25)
            missed = self.missed()
            fitting = sum(any(each.fits(value, {}) for each in arm.alternatives)
                          for value in missed)
            is_last = fitting == len(missed) and len(self.arms) >= limit // 2
            if not self.arms or is_last or 0 < fitting < len(missed) or random.random() < 0.1:
                self.arms.append(arm)
            if len(self.arms) == limit or (not self.missed() and random.random() < 0.8):
                return

    def certain(self) -> list[Pattern]:
        return [each for arm in self.arms if not arm.is_guarded for each in arm.alternatives]

    def missed(self) -> list[Any]:
        certain = self.certain()
        return [value for value in self.values if not any(each.fits(value, {}) for each in certain)]

    def omits_none(self) -> bool:
        """A statement that takes an option apart may do that."""
        has_some = any(each.head == "Some" for arm in self.arms for each in arm.alternatives)
        return has_some and not any(each.fits(None, {}) for each in self.certain())

    def wrongly_missed(self) -> list[Any]:
        return [value for value in self.missed() if value is not None or not self.omits_none()]

    def tried(self, value: Any) -> Iterator[tuple[int, Pattern, dict[str, Any]]]:
        """The alternatives that fit, up to the first with no guard."""
        for number, arm in enumerate(self.arms):
            for each in arm.alternatives:
                bound: dict[str, Any] = {}
                if each.fits(value, bound):
                    yield number, each, bound
                    if not arm.is_guarded:
                        return

    def output(self, value: Any, salt: int) -> str:
        asked = ""
        for number, _, bound in self.tried(value):
            report = self.arms[number].report(number, bound)
            asked += f"{report}? " * self.arms[number].is_guarded
            if not self.arms[number].is_guarded or (len(report) + salt) % 2 == 0:
                return asked + report
        return asked + "no arm"

    def write(self, lines: list[str]) -> set[int]:
        """Gives each alternative a line, and returns the numbers of those that are never taken."""
        taken = {id(each) for value in self.values for _, each, _ in self.tried(value)}
        parts = f"({', '.join(f'p{index}' for index in range(len(self.of.parts)))})"
        subject = f"let {parts} = value  %s case {parts}" if self.of.form == "tuple" else (
            "%s case value")
        lines.append(f"function {self.name}(value : {self.of}, salt : int) : string {{ "
                     + subject % ("" if self.is_statement else "return"))
        dead = set()
        for number, arm in enumerate(self.arms):
            for index, each in enumerate(arm.alternatives):
                lines.append(f"  {',' if index > 0 else '{'} {each}")
                dead |= set() if id(each) in taken else {len(lines)}
            lines[-1] += f" when asks(salt, {arm.report(number)})" * arm.is_guarded
            lines[-1] += f": {'return ' * self.is_statement}{arm.report(number)} }}"
        lines.append('  return "no arm" }' if self.is_statement else "}")
        return dead


def run(command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, shell=True, capture_output=True, encoding="utf-8", check=False)


def expect(holds: object, problem: str, match: Match) -> None:
    if not holds:
        lines: list[str] = []
        match.write(lines)
        sys.exit("\n".join([problem, *lines]))


def check_example(match: Match, message: str) -> None:
    found = re.fullmatch("this `case` has no arm for `(.*)`", message)
    expect(found, f"an unexpected error: {message}", match)
    assert found
    tokens = re.findall(r'"[^"]*"|\.\.|[-\w.]+|[][()]', found[1])
    pattern = read_pattern(match.of, tokens)
    shown = [value for value in match.values if pattern.fits(value, {})]
    missed = {show(value) for value in match.wrongly_missed()}
    expect(shown and not tokens, f"the example is no value: {message}", match)
    for value in shown:
        expect(show(value) in missed, f"{message}, but {show(value)} has an arm", match)


def check_diagnostics(prelude: str, matches: list[Match]) -> None:
    lines = prelude.splitlines()
    spans = [(len(lines) + 1, match.write(lines), len(lines)) for match in matches]
    Path("test.ipl").write_text("\n".join(lines), encoding="utf-8")
    outcome = run("ipl check --diagnostics=json test.ipl")
    reports = [json.loads(line) for line in (outcome.stdout + outcome.stderr).splitlines()]
    for match, (first, dead, last) in zip(matches, spans):
        own = [each for each in reports if first <= each["line"] <= last]
        errors = [each["message"] for each in own if each["severity"] == "error"]
        missed = match.wrongly_missed()
        expect(len(errors) == bool(missed), f"it misses [{listed(missed[:3])}]: {errors}", match)
        for message in errors:
            check_example(match, message)
        warned = sorted(each["line"] - first for each in own if "never taken" in each["message"])
        wanted = sorted(line - first for line in dead)
        expect(warned == wanted and len(own) == len(errors) + len(warned),
               f"only the alternatives {wanted} are never taken: {own}", match)


def check_running(random: Random, prelude: str, matches: list[Match]) -> None:
    """The values are read, so that nothing is known of them. One is also given as a literal."""
    lines, inputs = prelude.splitlines(), []
    expected: list[tuple[Match, Any, int]] = []
    for match in matches:
        if match.wrongly_missed():
            match.arms.append(Arm([Pattern(match.of)], False))
        match.write(lines)
        known = random.choice(match.values)
        inputs.append(to_json(match.values) + "\n")
        lines.append(f"{{ let all : {match.of.list} = fromJson(orElse(readLine(), ''))  "
                     f"for value in all {{ for salt in [0, 1] {{ print({match.name}(value, salt)) "
                     f"}} }}  print({match.name}({show(known)}, 0)) }}")
        expected += [(match, value, salt) for value in match.values for salt in (0, 1)]
        expected.append((match, known, 0))
    Path("test.ipl").write_text("\n".join(lines), encoding="utf-8")
    Path("values").write_text("".join(inputs), encoding="utf-8")
    answers = [match.output(value, salt) for match, value, salt in expected]
    for way in WAYS:
        outcome = run(f"{way} test.ipl <values")
        if outcome.returncode != 0:
            sys.exit(f"`{way}` ended with {outcome.returncode}:\n{outcome.stderr[-2000:]}")
        for (match, value, salt), answer, line in zip(expected, answers,
                                                      outcome.stdout.splitlines(), strict=True):
            expect(line == answer, f"`{way}` printed\n{line}\ninstead of\n{answer}\n"
                   f"for {show(value)} and salt {salt}", match)


def check(seed: int) -> None:
    random = Random(seed)
    types = Types(random, ["enum", "enum", "option", "tuple", "tuple", "list"], 6)
    matches = [Match(random, types, f"match{number}") for number in range(CASE_COUNT)]
    check_diagnostics(f"{types}{PRELUDE}", matches)
    check_running(random, f"{types}{PRELUDE}", matches)


check(int(sys.argv[1]))
