"""Runs commands, and measures their wall time and peak memory."""

import shlex
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

BENCH = Path(__file__).resolve().parents[1]
EXAMPLES = BENCH.parent / "examples"
PYTHON = "/usr/bin/python3"
IPL = str(BENCH.parent / "build" / "ipl")
INCOMPLETE = 5  # ipl's status for a check that has read all its input, but leaves a claim open.

Command = Sequence[str]


class Failure(Exception):
    """A command failed, or two that should agree did not."""


@dataclass(frozen=True)
class Measurement:
    output: str
    seconds: float
    mebibytes: float = 0


def run(command: Command) -> str:
    result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    if result.returncode not in (0, INCOMPLETE):
        raise Failure(f"`{shlex.join(command)}` ended with status {result.returncode}\n"
                      f"{result.stdout}{result.stderr}")
    return result.stdout


def fed(command: str, log: str, output: str = "/dev/null") -> Command:
    return ["sh", "-c", f"exec {command} <{log} >{output}"]


def time_alone(command: Command) -> Measurement:
    start = time.perf_counter()
    output = run(command)
    return Measurement(output, time.perf_counter() - start)


def time_and_memory(command: Command) -> Measurement:
    # A direct child's peak would include Python's own, which it has until it calls exec.
    timed = time_alone(["time", "--quiet", "--format=%M", "--output=peak", *command])
    return Measurement(timed.output, timed.seconds, int(Path("peak").read_text()) / 1024)


def take_turns(
    commands: Mapping[str, Command],
    rounds: int,
    measure: Callable[[Command], Measurement] = time_and_memory,
) -> dict[str, Measurement]:
    """Gives each command's medians. Taking turns spreads a noisy spell over all of them."""
    turns = [{name: measure(command) for name, command in commands.items()} for _ in range(rounds)]
    return {name: summarise(name, [turn[name] for turn in turns]) for name in commands}


def summarise(name: str, runs: Sequence[Measurement]) -> Measurement:
    expect_agreement(name, {f"round {i + 1}": each.output for i, each in enumerate(runs)})
    return Measurement(runs[0].output, median(each.seconds for each in runs),
                       median(each.mebibytes for each in runs))


def expect_agreement(subject: str, answers: Mapping[str, str]) -> None:
    if len(set(answers.values())) > 1:
        raise Failure(f"{subject}: the answers differ: {dict(answers)}")


def expect_same_output(subject: str, measurements: Mapping[str, Measurement]) -> None:
    expect_agreement(subject, {name: each.output for name, each in measurements.items()})


def read_sizes(folder: Path, quick: bool) -> dict[str, str]:
    lines = (folder / "sizes").read_text(encoding="utf-8-sig").splitlines()
    rows = [line.split() for line in lines if line.strip() and not line.startswith("#")]
    return {name: small if quick else full for name, full, small in rows}
