"""Measures the compiler itself: how soon a script answers, and how a long program compiles."""

from pathlib import Path

from .measure import (BENCH, IPL, PYTHON, Measurement, expect_agreement, expect_same_output, run,
                      take_turns, time_alone)
from .table import print_heading, print_row

PIPELINE = "sum(map(filter(range(1, 11), {x | x % 2 == 0}), {x | x * x}))"
STARTS_PER_ROUND = 25
SCRIPTS_PER_ROUND = 5
HOT_TURNS = 20_000_000
QUICK_DIVISOR = 30
# What each generator writes, and the arguments of its program.
SHAPES: dict[str, tuple[str, list[str]]] = {
    "long-script": ("the script", []),
    "long-program": ("the long program", ["20"]),
}


def print_ratio(what: str, ours: float, theirs: float, unit: str) -> None:
    places = 2 if unit == "s" else 1
    print_row(what, f"{ours:,.{places}f} {unit}", f"{theirs:,.{places}f} {unit}",
              f"{ours / theirs:.2f}")


def print_brief_times(what: str, ours: Measurement, theirs: Measurement) -> None:
    print_ratio(what, 1000 * ours.seconds, 1000 * theirs.seconds, "ms")


def generate(generator: str, extension: str, *sizes: int) -> str:
    words = [str(size) for size in sizes]
    path = Path(f"{'_'.join([generator.replace('-', '_'), *words])}.{extension}")
    path.write_text(run([str(BENCH / generator), extension, *words]))
    return path.name


def report_start_up(rounds: int) -> None:
    times = take_turns({
        "sum": [IPL, "eval", "1 + 2"],
        "pipeline": [IPL, "eval", PIPELINE],
        "optimised": [IPL, "eval", "-O2", PIPELINE],
        "luajit": ["luajit", "-e", "print(1 + 2)"],
        "python": [PYTHON, "-c", "pass"],
    }, rounds * STARTS_PER_ROUND, time_alone)
    print_brief_times("`ipl eval` of `1 + 2`, against `luajit -e`", times["sum"], times["luajit"])
    print_brief_times("`ipl eval` of a pipeline, against `python3 -c pass`",
                      times["pipeline"], times["python"])
    print_brief_times("`ipl eval -O2` of that pipeline, against `python3 -c pass`",
                      times["optimised"], times["python"])


def report_script(rounds: int, lines: int) -> None:
    times = take_turns({
        "ipl": [IPL, "run", generate("long-script", "ipl", lines)],
        "python": [PYTHON, generate("long-script", "py", lines)],
    }, rounds * SCRIPTS_PER_ROUND, time_alone)
    expect_same_output("the script", times)
    print_brief_times(f"`ipl run` of the script, {lines:,} lines, against Python",
                      times["ipl"], times["python"])


def report_hot_script(rounds: int, lines: int, turns: int) -> None:
    script = generate("long-script", "ipl", lines, turns)
    run([IPL, "build", script, "-o", "hot"])
    times = take_turns({"run": [IPL, "run", script], "binary": ["./hot"]}, rounds, time_alone)
    expect_same_output("the script with a hot loop", times)
    print_ratio("The same with a hot loop, against its own binary",
                times["run"].seconds, times["binary"].seconds, "s")


def report_build(rounds: int, generator: str, lines: int) -> Measurement:
    what, arguments = SHAPES[generator]
    builds = take_turns({
        "ipl": [IPL, "build", generate(generator, "ipl", lines), "-o", "ipl"],
        "ocaml": ["ocamlopt", generate(generator, "ml", lines), "-o", "ocaml"],
    }, rounds)
    expect_agreement(what, {name: run([f"./{name}", *arguments]) for name in builds})
    print_ratio(f"`ipl build` of {what}, {lines:,} lines, against `ocamlopt`",
                builds["ipl"].seconds, builds["ocaml"].seconds, "s")
    return builds["ipl"]


def report(rounds: int, quick: bool) -> None:
    divisor = QUICK_DIVISOR if quick else 1
    lines = 1200 // divisor
    print_heading("what", "first", "second", "ratio")
    report_start_up(rounds)
    report_script(rounds, lines)
    report_hot_script(rounds, lines, HOT_TURNS // divisor)
    for generator, (what, _) in SHAPES.items():
        short, long = [report_build(rounds, generator, count) for count in (lines, 10 * lines)]
        print_ratio(f"Memory to build {what}, {10 * lines:,} lines against {lines:,}",
                    long.mebibytes, short.mebibytes, "MiB")
