"""Races `ipl run` on IMP against Node and Java. Only Java is compiled beforehand."""

from collections.abc import Mapping
from statistics import geometric_mean

from .measure import BENCH, IPL, Measurement, expect_same_output, run, take_turns
from .table import print_heading, print_row

FOLDER = BENCH / "imp"
PEERS = ["Node", "Java"]


def race(name: str, size: str, rounds: int) -> dict[str, Measurement]:
    run(["javac", "-d", name, str(FOLDER / f"{name}.java")])
    measurements = take_turns({
        "ipl": [IPL, "run", str(FOLDER / f"{name}.imp"), size],
        "Node": ["node", str(FOLDER / f"{name}.js"), size],
        "Java": ["java", "-cp", name, "Main", size],
    }, rounds)
    expect_same_output(name, measurements)
    return measurements


def report(sizes: Mapping[str, str], rounds: int) -> None:
    print_heading("program and size", "ipl, s", *(f"× {peer}" for peer in PEERS),
                  *(f"{each}, MiB" for each in ["ipl", *PEERS]))
    speeds = []
    for name, size in sizes.items():
        measured = race(name, size, rounds)
        ours = measured["ipl"].seconds
        speeds.append([measured[peer].seconds / ours for peer in PEERS])
        print_row(f"{name} {size}", f"{ours:.2f}", *(f"{speed:.2f}" for speed in speeds[-1]),
                  *(f"{each.mebibytes:.0f}" for each in measured.values()))
    means = [geometric_mean(column) for column in zip(*speeds)]
    print_row("**geometric mean**", "", *(f"**{mean:.2f}**" for mean in means), "", "", "")
