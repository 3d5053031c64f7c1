"""Races a live venue against QuickFIX's acceptors, which answer the same orders from one client."""

import re
import shlex
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from .measure import BENCH, IPL, Command, Failure, expect_agreement, run
from .table import print_heading, print_row

FOLDER = BENCH / "fix"
ACCEPTOR = str(BENCH.parent / "build" / "quickfix-acceptor")
DICTIONARY = str(BENCH.parent / "tests" / "quickfix" / "Exchange.xml")
WINDOW = 256  # This many orders fit in a socket's buffer, so the client never waits to send.

# Each gives a venue's command, from the folder of its store if it has one.
Venue = Callable[[list[str]], Command]
PEERS: dict[str, Venue] = {
    "QuickFIX, threaded": lambda store: [ACCEPTOR, "threaded", DICTIONARY, *store],
    "QuickFIX, one thread": lambda store: [ACCEPTOR, "single", DICTIONARY, *store],
}
VENUES: dict[str, Venue] = {
    **PEERS,
    "ipl": lambda store: ["./acknowledge", "--listen", "0", "--sender", "VENUE",
                          *(["--store", *store] if store else [])],
}


@dataclass(frozen=True)
class Result:
    digest: str
    orders_a_second: float
    median_wait: float
    long_wait: float  # The 99th percentile.
    mebibytes: float


@contextmanager
def listening(command: Command) -> Iterator[tuple[int, str]]:
    """Starts a venue, and gives its process's id and its port."""
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, text=True) as venue:
        try:
            assert venue.stderr
            greeting = venue.stderr.readline()
            found = re.search(r"listening on 127\.0\.0\.1:(\d+)", greeting)
            if not found:
                raise Failure(f"`{shlex.join(command)}` did not listen on loopback\n{greeting}")
            yield venue.pid, found[1]
        finally:
            venue.kill()


def trade(venue: Venue, is_stored: bool, orders: int, window: int) -> Result:
    with tempfile.TemporaryDirectory(dir=".") as folder:
        with listening(venue([f"{folder}/store"] if is_stored else [])) as (process, port):
            digest, *figures = run(["./client", port, str(orders), str(window)]).split()
            peak = Path(f"/proc/{process}/status").read_text().split("VmHWM:")[1].split()[0]
    rate, median_wait, long_wait = map(float, figures)
    return Result(digest, rate, median_wait, long_wait, int(peak) / 1024)


def race(is_stored: bool, orders: int, window: int, rounds: int) -> dict[str, Result]:
    """Gives each venue's medians. The venues take turns, and each turn has a new process."""
    turns = [{name: trade(venue, is_stored, orders, window) for name, venue in VENUES.items()}
             for _ in range(rounds)]
    expect_agreement("reports", {f"{name}, round {i + 1}": result.digest
                                 for i, turn in enumerate(turns) for name, result in turn.items()})
    return {name: summarise([turn[name] for turn in turns]) for name in VENUES}


def summarise(runs: list[Result]) -> Result:
    return Result(runs[0].digest, median(each.orders_a_second for each in runs),
                  median(each.median_wait for each in runs),
                  median(each.long_wait for each in runs), median(each.mebibytes for each in runs))


def print_race(is_stored: bool, pipelined: dict[str, Result], alone: dict[str, Result]) -> None:
    """Each ratio is against whichever of QuickFIX's acceptors did better in that column."""
    print_heading("with a store" if is_stored else "with no store", "orders a second",
                  "median, µs", "99th percentile, µs", "MiB")
    for name in VENUES:
        print_row(name, f"{round(pipelined[name].orders_a_second, -3):,.0f}",
                  f"{alone[name].median_wait:.1f}", f"{alone[name].long_wait:.1f}",
                  f"{pipelined[name].mebibytes:.1f}")
    ratios = [
        pipelined["ipl"].orders_a_second / max(pipelined[peer].orders_a_second for peer in PEERS),
        min(alone[peer].median_wait for peer in PEERS) / alone["ipl"].median_wait,
        min(alone[peer].long_wait for peer in PEERS) / alone["ipl"].long_wait,
    ]
    print_row("**× the better QuickFIX**", *(f"**{ratio:.2f}**" for ratio in ratios), "")


def report(rounds: int, quick: bool) -> None:
    orders, round_trips = (2_000, 200) if quick else (200_000, 20_000)
    run([IPL, "build", str(FOLDER / "acknowledge.ipl"), "-o", "acknowledge"])
    run(["gcc", "-O2", "-D_GNU_SOURCE", str(FOLDER / "client.c"), "-o", "client"])
    print(f"{orders:,} orders with up to {WINDOW} unanswered, and {round_trips:,} round trips.")
    for is_stored in False, True:
        print()
        print_race(is_stored, race(is_stored, orders, WINDOW, rounds),
                   race(is_stored, round_trips, 1, rounds))
