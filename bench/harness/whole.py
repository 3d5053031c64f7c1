"""Races three whole programs against CPython: a line filter, an order book and shortest paths."""

import hashlib
import random
import shlex
from itertools import product
from pathlib import Path

from .measure import BENCH, EXAMPLES, IPL, PYTHON, Command, Failure
from .measure import expect_agreement, expect_same_output, fed, run, take_turns
from .table import print_heading, print_row

FOLDER = BENCH / "whole"
MEGABYTE = 1_000_000
WORD = "ERROR"
LINES_PER_MATCH = 100
FACTOR = 10


def build(source: Path) -> str:
    binary = f"./whole-{source.stem}"  # Other sections have programs of the same names.
    run([IPL, "build", str(source), "-o", binary])
    return binary


def peer(name: str) -> Command:
    return [PYTHON, str(FOLDER / f"{name}.py")]


def write_log(name: str, megabytes: int) -> str:
    """Repeats one megabyte of a server's log, rounded up to a whole line."""
    dice = random.Random(1)
    block = bytearray()
    while len(block) < MEGABYTE:
        level = WORD if dice.randrange(LINES_PER_MATCH) == 0 else "INFO"
        block += (f"2026-01-05T10:{dice.randrange(60):02}:{dice.randrange(60):02}Z {level} "
                  f"client={dice.randrange(1000)} GET /orders/{dice.randrange(10 ** 9)} "
                  f"took {dice.randrange(500)} ms\n").encode()
    with open(name, "wb") as log:
        log.writelines([block] * megabytes)
    return name


def digest_of_output(command: str, log: str) -> str:
    run(fed(command, log, "matches"))
    matches = Path("matches").read_bytes()
    if not matches:
        raise Failure(f"`{command}` printed no line")
    return hashlib.sha256(matches).hexdigest()


def report_filter(rounds: int, megabytes: int) -> None:
    log = write_log("server.log", megabytes)
    source = FOLDER / "filter.ipl"
    filters = {name: shlex.join([*command, WORD]) for name, command in {
        "ipl, a binary": [build(source)],
        "`ipl run`": [IPL, "run", str(source)],
        "grep": ["grep", "--fixed-strings"],
        "CPython": peer("filter"),
    }.items()}
    expect_agreement("filter", {name: digest_of_output(command, log)
                                for name, command in filters.items()})
    # The output goes to a file, because grep stops at the first match if it goes to /dev/null.
    measurements = take_turns({name: fed(command, log, "matches")
                               for name, command in filters.items()}, rounds)
    print_heading(f"filtering {megabytes} MB", "s", "× CPython", "× grep", "MiB")
    for name, each in measurements.items():
        print_row(name, f"{each.seconds:.2f}",
                  *(f"{measurements[other].seconds / each.seconds:.2f}"
                    for other in ("CPython", "grep")), f"{each.mebibytes:.1f}")
    Path(log).unlink()


def report_book(rounds: int, counts: list[int]) -> None:
    """All the sizes take turns together, since each is also compared with the one before."""
    books = {"ipl, the example": [build(EXAMPLES / "book.ipl")],
             "ipl, a map of every order": [build(FOLDER / "entries.ipl")],
             "CPython": peer("book")}
    measurements = take_turns({f"{name} {count}": [*command, str(count)] for count in counts
                               for name, command in books.items()}, rounds)
    for count in counts:
        expect_same_output(f"book {count}", {name: measurements[f"{name} {count}"]
                                             for name in books})
    print_heading("order book", "orders", "s", "× CPython", f"× time of 1/{FACTOR} the orders",
                  "MiB")
    for name, count in product(books, counts):
        each = measurements[f"{name} {count}"]
        smaller = measurements.get(f"{name} {count // FACTOR}")
        print_row(name, f"{count:,}", f"{each.seconds:.3f}",
                  f"{measurements[f'CPython {count}'].seconds / each.seconds:.2f}",
                  f"{each.seconds / smaller.seconds:.1f}" if smaller else "",
                  f"{each.mebibytes:.0f}")


def report_paths(rounds: int, side: int) -> None:
    source = EXAMPLES / "paths.ipl"
    measurements = take_turns({"ipl, a binary": [build(source), str(side)],
                               "`ipl run`": [IPL, "run", str(source), str(side)],
                               "CPython": [*peer("paths"), str(side)]}, rounds)
    expect_same_output("paths", measurements)
    print_heading(f"shortest paths, {side} by {side}", "s", "× CPython", "MiB")
    for name, each in measurements.items():
        print_row(name, f"{each.seconds:.2f}",
                  f"{measurements['CPython'].seconds / each.seconds:.2f}", f"{each.mebibytes:.0f}")


def report(rounds: int, quick: bool) -> None:
    report_filter(rounds, 2 if quick else 200)
    print()
    report_book(rounds, [1_000, 10_000] if quick else [10_000, 100_000, 1_000_000])
    print()
    report_paths(rounds, 50 if quick else 1000)
