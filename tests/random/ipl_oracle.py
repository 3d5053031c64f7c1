"""Runs one IPL program on many calls, at each level and in the evaluator, against known answers."""

import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

Case = tuple[list[object], object]  # The arguments of `main`, and its answer.

WAYS = ["IPL_EVALUATE=1 ipl run -O0 test.ipl", "IPL_EVALUATE=1 ipl run -O2 test.ipl",
        "ipl run -O0 test.ipl", "ipl run -O1 test.ipl", "ipl run -O3 test.ipl",
        "ipl build -O2 test.ipl && IPL_GC_STRESS=1 ./test"]


class Fails(NamedTuple):
    """The answer of a call that must end in an error with these words."""
    words: str


def agrees(line: str, wanted: object) -> bool:
    answer = json.loads(line)
    if isinstance(wanted, Fails):
        return wanted.words in json.dumps(answer.get("error"))
    return bool(answer.get("value") == wanted)


def compare(program: str, cases: list[Case]) -> None:
    """Exits at the first difference."""
    Path("test.ipl").write_text(program)
    Path("calls").write_text("".join(json.dumps(call) + "\n" for call, _ in cases))
    for way in WAYS:
        done = subprocess.run(f"{way} --batch <calls", shell=True, capture_output=True, text=True)
        lines = done.stdout.splitlines()
        for line, (call, wanted) in zip(lines, cases):
            if not agrees(line, wanted):
                sys.exit(f"`{way}` on {call} gave {line} and not {wanted}")
        if len(lines) != len(cases):
            sys.exit(f"`{way}` stopped after {len(lines)} lines:\n{done.stderr[-2000:]}")
