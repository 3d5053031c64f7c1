"""Races `ipl score` against a tree-walking scorer in Python, on candidates made for the purpose."""

import json
from pathlib import Path

from routines.candidates import Sampler

from .measure import BENCH, IPL, PYTHON, Failure, run, take_turns
from .table import print_heading, print_row

PEER = ["env", f"PYTHONPATH={BENCH}", PYTHON, "-B", "-m", "routines.peer"]
EXAMPLE_COUNT = 11
# ipl goes through the candidates this many times over, so that its time is long enough to measure.
REPEATS = 200


def write_inputs(language: str, count: int, repeats: int) -> None:
    sampler = Sampler(language, seed=1)
    examples = [sampler.example() for _ in range(EXAMPLE_COUNT)]
    Path("examples.json").write_text(json.dumps({"examples": examples}))
    candidates = "".join(sampler.candidate() + "\n" for _ in range(count))
    Path("once").write_text(candidates)
    Path("repeated").write_text(candidates * repeats)


def race(language: str, count: int, repeats: int, rounds: int) -> None:
    write_inputs(language, count, repeats)
    bound = "99" if language == "core" else "none"
    score = [IPL, "score", "--max-int", bound, "--examples", "examples.json"]
    repeated, once, peer = take_turns({
        "repeated": [*score, "repeated"],
        "once": [*score, "once"],
        "peer": [*PEER, language, "examples.json", "once"],
    }, rounds).values()
    expected = peer.output.splitlines() * repeats
    for ours, theirs in zip(repeated.output.splitlines(), expected, strict=True):
        if ours != theirs:
            raise Failure(f"ipl scores `{ours}`, but the peer scores `{theirs}`")
    endless = sum("step limit" in line for line in run([*score, "--json", "once"]).splitlines())
    our_rate, their_rate = count * repeats / repeated.seconds, count / peer.seconds
    print_row(f"{language}, {endless / count:.0%} endless",
              f"{our_rate:,.0f}", f"{their_rate:,.0f}", f"{our_rate / their_rate:.0f}",
              f"{once.mebibytes:.0f}", f"{repeated.mebibytes:.0f}")


def report(rounds: int, quick: bool) -> None:
    count, repeats = (200, 2) if quick else (1000, REPEATS)
    print_heading("candidates", "ipl, a second", "Python, a second", "× Python",
                  f"MiB for {count:,}", f"MiB for {count * repeats:,}")
    for language in ("core", "rich"):
        race(language, count, repeats, rounds)
