"""Runs ipl, and keeps count of where its verdicts differ from brute force."""

import subprocess
import sys
from collections import Counter
from typing import Any

from ipl_claims_values import from_json

SHARES = 4  # Each seed takes one share of the operations, and of the rare inputs and runs.
SECONDS = 10  # For each claim.
HANG_SECONDS = 180  # For a whole command.
LATE_SHARE = 30  # One claim, and one more in every so many, may run out of time.
STATUSES = {"fails": 4, "undecided": 5}


def ipl(*words: str, lines: str = "", statuses: tuple[int, ...] = (0, 3)) -> tuple[list[Any], int]:
    """Gives each line of JSON that it writes, and its status."""
    done = subprocess.run(["ipl", *words], input=lines, capture_output=True, encoding="utf-8",
                          timeout=HANG_SECONDS)
    if done.returncode not in statuses:
        errors = done.stderr[max(done.stderr.find("error:") - 40, 0):]
        sys.exit(f"`ipl {' '.join(words)}` ended with status {done.returncode}:\n{errors[:2000]}")
    return [from_json(line) for line in done.stdout.split("\n") if line], done.returncode


def prove(path: str, *options: str) -> dict[str, Any]:
    """Gives each claim's result by its name."""
    (report,), status = ipl("prove", "--json", f"--seconds={SECONDS}", *options, path,
                            statuses=(0, *STATUSES.values()))
    verdicts = {result["verdict"] for result in report["results"]}
    if status != next((code for name, code in STATUSES.items() if name in verdicts), 0):
        sys.exit(f"`ipl prove {path}` ended with status {status} after {sorted(verdicts)}")
    return {result["name"]: result for result in report["results"]}


def is_late(result: Any) -> bool:
    return "out of time" in result.get("reason", "")


class Tally:
    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.differences: list[str] = []
        self.late: list[str] = []

    def faults(self) -> list[str]:
        is_slow = len(self.late) > 1 + self.counts.total() // LATE_SHARE
        return self.differences + self.late * is_slow
