"""Compares what ipl says of random Ivy programs with what brute force does."""

import contextlib
import itertools
import json
import random
import subprocess
import sys
from pathlib import Path
from unittest import mock

from ivy_programs import BOUND, HEADER, Drawing, binders, block, text
from ivy_semantics import SORTS, Meaning, TooCostly, bindings

PROGRAMS_PER_SEED = 4
VERDICTS = ["fails", "undecided", "holds"]


def ask(drawing, lines, *options, bound=BOUND):
    source = HEADER + "\n".join([*drawing.declarations(), *lines]).replace(BOUND, bound) + "\n"
    Path("test.ivy").write_text(source)
    answers = set()
    for level in ("-O0", "-O2"):
        done = subprocess.run(["ipl", level, "test.ivy", "--size", "count=3", "--json", *options],
                              capture_output=True, text=True)
        assert done.returncode in (0, 4, 5), f"{source}{done.stderr}"
        answers.add(done.stdout)
    assert len(answers) == 1, f"{source}{answers}"
    return [json.loads(line) for line in answers.pop().splitlines()]


def expect(found, wanted):
    assert found == wanted, f"{Path('test.ivy').read_text()}gives {found}, not {wanted}"


def as_json(meaning, state):
    written = {}
    for (name, arguments), value in state.items():
        is_relation = meaning.symbols[name][1] == "bool"
        if not arguments:
            written[name] = value
        elif not is_relation:
            written.setdefault(name, []).append([*arguments, value])
        else:
            entry = list(arguments) if len(arguments) > 1 else arguments[0]
            written.setdefault(name, []).extend([entry] * value)
    return written


def write_states(meaning, states, loop=None):
    lines = [json.dumps(as_json(meaning, state)) for state in states]
    if loop is not None:
        lines.insert(loop, '"loop"')
    Path("states").write_text("\n".join(lines))


def check_states(drawing, meaning, states):
    properties = [drawing.closed_formula() for _ in range(8)]
    write_states(meaning, states)
    answers = ask(drawing, [f"property {text(each)}" for each in properties], "--states", "states")
    for state, answer in zip(states, answers, strict=True):
        expect([each.get("witness") for each in answer["results"]],
               [meaning.counterexample(prop, state) for prop in properties])


def check_run(drawing, meaning, states):
    properties = [drawing.closed_formula(is_temporal=True) for _ in range(8)]
    run = states, drawing.rng.choice([None, drawing.rng.randrange(len(states))])
    write_states(meaning, *run)
    lines = [f"temporal property {text(each)}" for each in properties]
    results = ask(drawing, lines, "--trace", "states")[0]["results"]
    expect([(each["verdict"], each.get("witness")) for each in results],
           [(VERDICTS[meaning.truth(prop, run, 0, {})],
             meaning.witness(prop, lambda body, names: meaning.truth(body, run, 0, names) == 0))
            for prop in properties])


def successors(meaning, move, arguments, states):
    return distinct(after for state in states for after, _ in meaning.run(move, state, arguments))


def distinct(states):
    return {tuple(state.values()): state for state in states}


def levels(meaning, initial, moves):
    """Yields the states that each number of steps first reaches."""
    seen, level = {}, initial
    while level:
        yield list(level.values())
        seen |= level
        later = {}
        for parameters, body in moves.values():
            for arguments in bindings(parameters):
                later |= successors(meaning, body, arguments, level.values())
        level = {key: state for key, state in later.items() if key not in seen}


def check_trace(meaning, initial, moves, failure):
    states = [each for each in initial.values() if as_json(meaning, each) == failure["initial"]]
    for step in failure["trace"]:
        parameters, body = moves[step["action"]]
        arguments = dict(zip((name for name, _ in parameters), step["args"]))
        states = successors(meaning, body, arguments, states).values()
    expect(failure["state"] in [as_json(meaning, each) for each in states], True)


def check_failure(drawing, meaning, lines, initial, moves, reached):
    """An invariant that rules out just the last state to be reached must fail there."""
    target = reached[-1][-1]
    cells = []
    for (name, arguments), value in target.items():
        sorts, result = meaning.symbols[name]
        cell = "apply", name, [("constant", *each) for each in zip(sorts, arguments)]
        cells.append(text(("=", cell, ("constant", result, value))))
    prop = f"invariant ~({' & '.join(cells)})"
    failure = ask(drawing, [*lines, "interpret node -> bv[1]", prop])[0]["results"][0]
    expect((failure["state"], len(failure["trace"])), (as_json(meaning, target), len(reached) - 1))
    check_trace(meaning, initial, moves, failure)


def check_search(drawing, meaning, states):
    axiom, start = drawing.closed_formula(), drawing.block([], 1) + drawing.block([], 0)
    moves = {}
    for name in ("m0", "m1", "m2"):
        parameters = drawing.variables("v")
        moves[name] = parameters, drawing.block(parameters, 2)
    models = [state for state in states if meaning.value(axiom, state, {})]
    lines = [f"after init {block(start)}", *[f"axiom {text(axiom)}"] * bool(models),
             *(f"export action {name}{binders(parameters)} = {block(body)}"
               for name, (parameters, body) in moves.items())]
    initial = successors(meaning, start, {}, models or states)
    reached = list(levels(meaning, initial, moves))
    expect(ask(drawing, lines)[0]["states"], sum(map(len, reached)))
    expect(ask(drawing, [f"axiom {text(axiom)}"])[0]["states"], len(models))
    if reached:
        check_failure(drawing, meaning, lines, initial, moves, reached)


def check_unbounded(drawing, meaning, formula, lines, states):
    """With no bounds on its quantifiers, any verdict must stand when there are more numbers."""
    answers = ask(drawing, lines, "--states", "states", bound=" >= 0")
    for state, answer in zip(states, answers, strict=True):
        larger = state | {("seen", (place,)): drawing.rng.random() < 0.5 for place in (3, 4)}
        with mock.patch.dict(SORTS, count=range(5)):
            truth = VERDICTS[meaning.truth(formula, ([larger], 0), 0, {})]
        expect(answer["results"][0]["verdict"] in (truth, "undecided"), True)


def check_doubt(rng):
    """A formula that needs a number beyond its sort gets a verdict only where that is sure."""
    drawing = Drawing(rng, {"seen": (["count"], "bool"), "tally": ([], "count")})
    meaning = Meaning(drawing.symbols, drawing.derived, {})
    states, lines = list(meaning.all_states()), []
    formula = drawing.doubtful([], 4, lines)
    lines.append(f"axiom {text(formula)}")
    truths = [VERDICTS[meaning.truth(formula, ([state], 0), 0, {})] for state in states]
    answer = ask(drawing, lines)[0]
    expect(answer["states"], truths.count("holds"))
    expect(answer["complete"] and "undecided" in truths, False)
    write_states(meaning, states)
    answers = ask(drawing, lines, "--states", "states")
    expect([each["results"][0]["verdict"] for each in answers], truths)
    check_unbounded(drawing, meaning, formula, lines, states)


def check_clauses(rng):
    """Many of the clauses have a literal twice."""
    drawing = Drawing(rng, {f"p{i}": ([], "bool") for i in range(8)})
    literals = list(itertools.product(range(8), [False, True]))
    clauses = [rng.choices(rng.sample(literals, 3), k=5) for _ in range(rng.randint(3, 10))]
    lines = ["axiom " + " | ".join(f"{'' if truth else '~'}p{i}" for i, truth in clause)
             for clause in clauses]
    models = sum(all(any(bits[i] == truth for i, truth in clause) for clause in clauses)
                 for bits in itertools.product([False, True], repeat=8))
    expect(ask(drawing, lines)[0]["states"], models * len(SORTS["node"]))


def check_model(rng):
    drawing = Drawing(rng)
    drawing.add_helper("h0")
    drawing.add_helper("h1")
    meaning = Meaning(drawing.symbols, drawing.derived, drawing.actions)
    states = list(meaning.all_states())
    check_search(drawing, meaning, states)
    meaning.work = 0
    check_states(drawing, meaning, rng.choices(states, k=10))
    check_run(drawing, meaning, rng.choices(states, k=rng.randint(1, 4)))


def main(seed):
    rng, count = random.Random(seed), 0
    while count < PROGRAMS_PER_SEED:
        with contextlib.suppress(TooCostly):
            check_model(rng)
            check_doubt(rng)
            check_clauses(rng)
            count += 1


main(int(sys.argv[1]))
