"""Races `ipl run` on Ivy against the verifier that SPIN generates, which is compiled beforehand."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

from .measure import BENCH, IPL, Command, Failure, Measurement, expect_same_output, run, take_turns
from .measure import time_and_memory
from .table import print_heading, print_row

FOLDER = BENCH / "ivy"
# Breadth first, with no reduction and none of the bookkeeping that only liveness needs.
VERIFIER_FLAGS = ["-O3", "-w", "-DBFS", "-DNOREDUCE", "-DSAFETY", "-DNOFAIR", "-DNOBOUNDCHECK"]


def count_states(command: Command) -> Measurement:
    """Measures a search, and gives the number of its states as its output."""
    measured = time_and_memory(command)
    if command[0] == IPL:
        answer = json.loads(measured.output)
        count = answer["states"] if answer["complete"] else None
    else:
        found = re.search(r"errors: 0\s+(\d+) states, stored", measured.output)
        count = found and "not completed" not in measured.output and found[1]
    if not count:
        raise Failure(f"`{command[0]}` did not finish its search\n{measured.output}")
    return Measurement(str(count), measured.seconds, measured.mebibytes)


def at_size(name: str, size: str) -> str:
    """Writes a copy whose ranges have that many values, since --size is only for other sorts."""
    copy = Path(f"{name}.ivy")
    copy.write_text((FOLDER / copy).read_text().replace("{0..2}", f"{{0..{int(size) - 1}}}"))
    return str(copy)


def race(name: str, size: str, rounds: int) -> dict[str, Measurement]:
    ours = [IPL, "run", at_size(name, size), "--size", size, "--json"]
    run(["spin", f"-DN={size}", "-a", str(FOLDER / f"{name}.pml")])
    run(["gcc", *VERIFIER_FLAGS, "-o", "pan", "pan.c"])
    # SPIN is told how large a hash table it needs, which ipl has to find out.
    table_bits = max(int(count_states(ours).output).bit_length(), 10)
    measurements = take_turns({"ipl": ours, "SPIN": ["./pan", "-E", f"-w{table_bits}"]}, rounds,
                              count_states)
    expect_same_output(name, measurements)
    return measurements


def report(sizes: Mapping[str, str], rounds: int) -> None:
    print_heading("protocol and size", "states", "ipl, s", "× SPIN", "ipl, MiB", "SPIN, MiB")
    for name, size in sizes.items():
        ours, theirs = race(name, size, rounds).values()
        print_row(f"{name} {size}", f"{int(ours.output):,}", f"{ours.seconds:.2f}",
                  f"{theirs.seconds / ours.seconds:.2f}", f"{ours.mebibytes:.0f}",
                  f"{theirs.mebibytes:.0f}")
