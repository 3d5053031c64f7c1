"""Measures the solver of the bundled theorems: its first answer, and each one after that."""

import json
import random
from collections.abc import Callable
from pathlib import Path

from .measure import IPL, Command, take_turns, time_alone
from .table import print_heading, print_row

STARTS_PER_ROUND = 5
NUMBERS = ["mindeg", "maxdeg", "diameter", "girth", "maxClique", "chromaticNum", "nodeInd",
           "edgeInd", "domination", "nodeConnec", "genus", "bandwidth", "spectralRadius"]


def order_and_size(rng: random.Random) -> list[str]:
    nodes = rng.randint(5, 200)
    return [f"nodes = {nodes}", f"edges >= {rng.randint(1, 3 * nodes - 6)}",
            rng.choice(["planar", "bipartite", "connected", "regular", "not hamiltonian"])]


def loose_bounds(rng: random.Random) -> list[str]:
    return [f"nodes <= {rng.randint(30, 200)}", *(
        rng.choice([f"{name} >= {rng.randint(2, 4)}", f"{name} <= {rng.randint(5, 20)}"])
        for name in rng.sample(NUMBERS, 5))]


def impossible(rng: random.Random) -> list[str]:
    nodes = rng.randint(5, 200)
    return [f"nodes = {nodes}", *rng.choice([
        ["planar", f"edges >= {3 * nodes}"], ["bipartite", f"mindeg > {nodes // 2}"],
        ["tree", "chromaticNum >= 3"], ["regular", "maxdeg = 3", f"girth >= {nodes}"]])]


QUERIES: dict[str, Callable[[random.Random], list[str]]] = {
    "order, size and a property": order_and_size,
    "six bounds drawn at random": loose_bounds,
    "a conflict, with its theorems": impossible,
}


def batch_of(draw: Callable[[random.Random], list[str]], count: int) -> Command:
    rng = random.Random(1)
    path = Path(f"{draw.__name__}{count}.jsonl")
    path.write_text("".join(json.dumps(draw(rng)) + "\n" for _ in range(count)))
    return ["sh", "-c", f'"$0" run solver.tsl --batch <{path} >/dev/null', IPL]


def report(rounds: int, quick: bool) -> None:
    count = 100 if quick else 50000
    Path("solver.tsl").write_text("import graphs;\n")
    first, one_liner = (each.seconds for each in take_turns({
        "first": [IPL, "run", "solver.tsl", "planar", "nodes = 10"],
        "eval": [IPL, "eval", "1 + 2"],
    }, rounds * STARTS_PER_ROUND, time_alone).values())
    print_heading("what", "first", "second", "ratio")
    print_row("The first answer, against `ipl eval` of `1 + 2`", f"{1000 * first:.1f} ms",
              f"{1000 * one_liner:.1f} ms", f"{first / one_liner:.1f}")
    for what, draw in QUERIES.items():
        one, many = take_turns({str(size): batch_of(draw, size) for size in (1, 1 + count)},
                               rounds, time_alone).values()
        each = (many.seconds - one.seconds) / count
        print_row(f"One more query of {what}, against the first answer", f"{1e6 * each:.1f} µs",
                  f"{1000 * first:.1f} ms", f"{each / first:.5f}")
