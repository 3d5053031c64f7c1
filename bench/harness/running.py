"""Builds each program of a suite in every language that it is written in, and races them."""

import resource
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from .measure import BENCH, IPL, Command, Measurement, expect_same_output, run, take_turns
from .table import print_heading, print_row

# The extension of each contestant's source, and its compiler.
COMPILERS = {
    "ipl": (".ipl", [IPL, "build"]),
    "OCaml": (".ml", ["ocamlopt", "-inline", "200", "-unsafe"]),
    "GHC": (".hs", ["ghc", "-O2"]),
    "Rust": (".rs", ["rustc", "-O", "-C", "overflow-checks=on"]),
    "C": (".c", ["cc", "-O2"]),
}


@dataclass(frozen=True)
class Suite:
    """A folder with a `sizes` file. Each program is written for every peer, and few for a limit."""
    folder: Path
    peers: Sequence[str]
    limits: Sequence[str] = ()

    def source(self, name: str, contestant: str) -> Path:
        return self.folder / (name + COMPILERS[contestant][0])


PROGRAMS = Suite(BENCH / "programs", ["OCaml", "GHC"], ["C"])
CASES = Suite(BENCH / "cases", ["OCaml", "GHC"])
ARRAYS = Suite(BENCH / "arrays", ["Rust"])
SUITES = [PROGRAMS, CASES, ARRAYS]
ALL_PEERS = list(dict.fromkeys(peer for suite in SUITES for peer in suite.peers))


@dataclass(frozen=True)
class Result:
    name: str
    measurements: Mapping[str, Measurement]

    def speeds(self) -> dict[str, float]:
        """How many times as fast as each contestant ipl is."""
        ours = self.measurements["ipl"].seconds
        return {name: theirs.seconds / ours for name, theirs in self.measurements.items()}


def build(source: Path, contestant: str) -> Command:
    # The peers leave files beside their input, and GHC would take OCaml's object for its own.
    program = f"{source.stem.replace('-', '_')}_{contestant}"
    run([*COMPILERS[contestant][1], shutil.copy(source, program + source.suffix), "-o", program])
    return [f"./{program}"]


@contextmanager
def deep_stacks() -> Iterator[None]:
    """OCaml recurses on the process's own stack, where ipl and GHC make a larger one."""
    usual, most = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_STACK, (usual, most))


def race(suite: Suite, name: str, size: str, rounds: int) -> Result:
    limits = [each for each in suite.limits if suite.source(name, each).exists()]
    commands = {each: [*build(suite.source(name, each), each), size]
                for each in ["ipl", *suite.peers, *limits]}
    measurements = take_turns(commands, rounds)
    expect_same_output(name, measurements)
    return Result(name, measurements)


def print_result(suite: Suite, result: Result, size: str) -> None:
    speeds = result.speeds()
    print_row(
        f"{result.name} {size}",
        f"{result.measurements['ipl'].seconds:.2f}",
        *(f"{speeds[each]:.2f}" if each in speeds else ""
          for each in [*suite.peers, *suite.limits]),
        *(f"{result.measurements[each].mebibytes:.0f}" for each in ["ipl", *suite.peers]),
    )


def report(suite: Suite, sizes: Mapping[str, str], rounds: int) -> list[Result]:
    print_heading("program and size", "ipl, s",
                  *(f"× {each}" for each in [*suite.peers, *suite.limits]),
                  *(f"{each}, MiB" for each in ["ipl", *suite.peers]))
    results = []
    with deep_stacks():
        for name, size in sizes.items():
            results.append(race(suite, name, size, rounds))
            print_result(suite, results[-1], size)
    means = [geometric_mean(result.speeds()[peer] for result in results) for peer in suite.peers]
    blanks = [""] * (len(suite.limits) + 1 + len(suite.peers))
    print_row("**geometric mean**", "", *(f"**{mean:.2f}**" for mean in means), *blanks)
    return results
