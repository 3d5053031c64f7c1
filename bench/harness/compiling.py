"""Measures the compiler itself: how soon a script starts, and how a long program compiles."""

from pathlib import Path

from .measure import BENCH, IPL, PYTHON, expect_agreement, run, take_turns, time_alone
from .table import print_heading, print_row

PIPELINE = "sum(map(filter(range(1, 11), {x | x % 2 == 0}), {x | x * x}))"
ONE_LINERS = {
    "`ipl eval` of `1 + 2`": [IPL, "eval", "1 + 2"],
    "`ipl eval` of a pipeline": [IPL, "eval", PIPELINE],
    "`ipl eval -O2` of that pipeline": [IPL, "eval", "-O2", PIPELINE],
}
STARTS_PER_ROUND = 25


def print_ratio(what: str, ours: float, theirs: float, unit: str) -> None:
    print_row(what, f"{ours:,.1f} {unit}", f"{theirs:,.1f} {unit}", f"{ours / theirs:.2f}")


def report_start_up(rounds: int) -> None:
    commands = {**ONE_LINERS, "python": [PYTHON, "-c", "pass"]}
    times = take_turns(commands, rounds * STARTS_PER_ROUND, time_alone)
    for what in ONE_LINERS:
        print_ratio(f"{what}, against `python3 -c pass`",
                    1000 * times[what].seconds, 1000 * times["python"].seconds, "ms")


def write_long_program(extension: str, lines: int) -> str:
    path = Path(f"long{lines}.{extension}")
    path.write_text(run([str(BENCH / "long-program"), extension, str(lines)]))
    return path.name


def report_quick_build(rounds: int, lines: int) -> None:
    builds = take_turns({
        "ipl": [IPL, "build", "-O0", write_long_program("ipl", lines), "-o", "ipl"],
        "ocaml": ["ocamlopt", write_long_program("ml", lines), "-o", "ocaml"],
    }, rounds)
    expect_agreement("the long program", {name: run([f"./{name}", "20"]) for name in builds})
    print_ratio(f"`ipl build -O0` of {lines:,} lines, against `ocamlopt`",
                builds["ipl"].seconds, builds["ocaml"].seconds, "s")


def report_growth(rounds: int, lines: int) -> None:
    long, short = take_turns({
        str(count): [IPL, "build", "-O2", write_long_program("ipl", count)]
        for count in (lines, lines // 10)
    }, rounds).values()
    what = f"`ipl build -O2` of {lines:,} lines, against {lines // 10:,}"
    print_ratio(f"{what}: time", long.seconds, short.seconds, "s")
    print_ratio(f"{what}: memory", long.mebibytes, short.mebibytes, "MiB")


def report(rounds: int, quick: bool) -> None:
    lines = 400 if quick else 10000
    print_heading("what", "first", "second", "ratio")
    report_start_up(rounds)
    report_quick_build(rounds, lines)
    report_growth(rounds, lines)
