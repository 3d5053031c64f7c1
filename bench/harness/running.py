"""Builds each program of the suite in every language that it is written in, and races them."""

import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import geometric_mean

from .measure import BENCH, IPL, Command, Measurement, expect_same_output, run, take_turns
from .table import print_heading, print_row

# The extension of each contestant's source, and its compiler. C is a limit, so few have it.
COMPILERS = {
    "ipl": (".ipl", [IPL, "build"]),
    "OCaml": (".ml", ["ocamlopt", "-inline", "200", "-unsafe"]),
    "GHC": (".hs", ["ghc", "-O2"]),
    "C": (".c", ["cc", "-O2"]),
}
FOLDER = BENCH / "programs"
PEERS = ["OCaml", "GHC"]


@dataclass(frozen=True)
class Result:
    name: str
    measurements: Mapping[str, Measurement]

    def speeds(self) -> dict[str, float]:
        """How many times as fast as each contestant ipl is."""
        ours = self.measurements["ipl"].seconds
        return {name: theirs.seconds / ours for name, theirs in self.measurements.items()}


def build(name: str, contestant: str) -> Command:
    extension, compiler = COMPILERS[contestant]
    # The peers leave files beside their input, and GHC would take OCaml's object for its own.
    source = shutil.copy(FOLDER / (name + extension), f"{name}_{contestant}{extension}")
    run([*compiler, source, "-o", f"{name}_{contestant}"])
    return [f"./{name}_{contestant}"]


def race(name: str, size: str, rounds: int) -> Result:
    limit = ["C"] if (FOLDER / f"{name}.c").exists() else []
    commands = {each: [*build(name, each), size] for each in ["ipl", *PEERS, *limit]}
    measurements = take_turns(commands, rounds)
    expect_same_output(name, measurements)
    return Result(name, measurements)


def print_result(result: Result, size: str) -> None:
    speeds = result.speeds()
    print_row(
        f"{result.name} {size}",
        f"{result.measurements['ipl'].seconds:.2f}",
        *(f"{speeds[each]:.2f}" if each in speeds else "" for each in [*PEERS, "C"]),
        *(f"{result.measurements[each].mebibytes:.0f}" for each in ["ipl", *PEERS]),
    )


def report(sizes: Mapping[str, str], rounds: int) -> list[Result]:
    print_heading("program and size", "ipl, s", *(f"× {each}" for each in [*PEERS, "C"]),
                  *(f"{each}, MiB" for each in ["ipl", *PEERS]))
    results = []
    for name, size in sizes.items():
        results.append(race(name, size, rounds))
        print_result(results[-1], size)
    means = [geometric_mean(result.speeds()[peer] for result in results) for peer in PEERS]
    print_row("**geometric mean**", "", *(f"**{mean:.2f}**" for mean in means), "", "", "", "")
    return results
