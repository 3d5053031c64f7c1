"""Checks TSL's rewriting on random statements. The one argument is the seed.

Each statement is true at a point that was drawn with it, often with nothing to spare. Then
  - no box around the point is narrowed past it, and no condition is settled the wrong way;
  - a point at which an assertion is false conflicts with it;
  - the final form gives the same bounds, unless it needs a numerical search.
"""

import json
import math
import random
import subprocess
import sys
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from tsl_expressions import (COMPARISONS, DECLARATIONS, Doubtful, names_in,
                             random_expression, random_point, spell, value_of)

CASE_COUNT = 120
BOXES_PER_CASE = 25


@dataclass
class Case:
    left: object
    relation: str
    right: object
    point: dict
    form: str

    def is_true_at(self, point):
        left, right = value_of(self.left, point), value_of(self.right, point)
        is_exact_tie = isinstance(left - right, Fraction) and left == right
        if abs(left - right) < 1e-5 * max(1, abs(left)) and not is_exact_tie:
            raise Doubtful
        return COMPARISONS[self.relation](left, right)

    def text(self):
        left, right = spell(self.left), spell(self.right)
        return {
            "assertion": f"{left} {self.relation} {right}",
            "local": f"_x is {right}, _x is -_x, {left} {self.relation} -_x",
            "condition": f"if {left} {self.relation} {right} then {{ holds }} else {{ not holds }}",
            "doubt": f"_x is 1, if {left} {self.relation} {right} then {{ _x is 0 }}, "
                     "if _x = 1 then { not holds }",
            "stop": f"if {left} {self.relation} {right} then {{ null }}, not holds",
            "denial": f"if not ({left} {self.relation} {right}) then {{ not holds }}",
        }[self.form]


def draw_case(rng):
    left, right = random_expression(rng, rng.randint(0, 3)), random_expression(rng, 3)
    point = random_point(rng)
    gap = value_of(left, point) - value_of(right, point)
    if not isinstance(gap, Fraction) or gap.denominator > 10**6:
        gap = Fraction(round(gap * 100), 100)
    if rng.random() < 0.8:
        right = "+", right, gap + rng.choice([0, 0, 0, 1, -1, Fraction(1, 3)])
    relation = rng.choice([*COMPARISONS, "<=", ">="])
    form = rng.choice(["assertion"] * 8 + ["local", "condition", "denial", "doubt", "stop"])
    case = Case(left, relation, right, point, form)
    if not case.is_true_at(point) or not names_in(left):
        raise Doubtful
    return case


def draw_cases(rng):
    cases = []
    while len(cases) < CASE_COUNT:
        try:
            cases.append(draw_case(rng))
        except Doubtful:
            pass
    return cases


def box_around(rng, point):
    facts = []
    for name, value in point.items():
        for relation, sign in ((">=", -1), ("<=", 1)):
            reach = rng.choice([0, 0, 0, 1, 2, 5, 30, None])
            if reach is not None:
                facts.append(f"{name} {relation} {float(value + sign * reach)}")
    return facts


def pin(point):
    return [f"{name} = {float(value)}" for name, value in point.items()]


def ask(file, queries):
    lines = "".join(json.dumps([f"which = {index}", *facts]) + "\n" for index, facts in queries)
    output = subprocess.check_output(["ipl", "run", file, "--batch"], input=lines, text=True)
    return [json.loads(line) for line in output.splitlines()]


def admits(ends, value):
    low = -math.inf if ends[0] is None else float(ends[0])
    high = math.inf if ends[1] is None else ends[1]
    return low - 1e-6 <= value <= high + 1e-6


def check_soundness(cases, queries, answers):
    for (index, facts), answer in zip(queries, answers, strict=True):
        case, bounds = cases[index], answer["bounds"]
        is_sound = bounds and bounds["holds"] is not False and all(
            admits(bounds[name], value) for name, value in case.point.items())
        assert is_sound, f"{case.text()} at {pin(case.point)} with {facts} gives {answer}"


def check_false_points(cases, rng):
    queries = []
    for index, case in enumerate(cases * 10):
        point = random_point(rng)
        try:
            if not case.is_true_at(point):
                queries.append((index % len(cases), pin(point)))
        except Doubtful:
            pass
    assert queries
    for (index, facts), answer in zip(queries, ask("test.tsl", queries), strict=True):
        is_noticed = answer["conflict"] or answer["bounds"]["holds"] is False
        assert is_noticed, f"{cases[index].text()} is not refuted by {facts}"


def check_final_form(queries, answers):
    final = subprocess.check_output(["ipl", "build", "--emit=tsl", "test.tsl"], text=True)
    Path("final.tsl").write_text(final)
    theorems = final.split("\ntheorem ")[1:]
    repeated = ask("final.tsl", queries)
    for (index, facts), answer, again in zip(queries, answers, repeated, strict=True):
        assert answer == again or "numerically" in theorems[index], (
            f"{theorems[index]} with {facts} gives {again}, not {answer}")


def main(seed):
    rng = random.Random(seed)
    cases = draw_cases(rng)
    Path("test.tsl").write_text(DECLARATIONS + "".join(
        f"theorem t{index}; if which = {index} then {{ {case.text()} }};\n"
        for index, case in enumerate(cases)))
    queries = [(index, box_around(rng, case.point) if box > 0 else pin(case.point))
               for index, case in enumerate(cases) for box in range(BOXES_PER_CASE)]
    answers = ask("test.tsl", queries)
    check_soundness(cases, queries, answers)
    check_false_points(cases, rng)
    check_final_form(queries, answers)
    Path("calls").write_text("".join(json.dumps([f"which = {index}", *facts]) + "\n"
                                     for index, facts in queries[::5]))


main(int(sys.argv[1]))
