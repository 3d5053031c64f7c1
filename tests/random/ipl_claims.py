"""Checks `ipl prove` and `ipl generate` against brute force on the compiled program.

usage: ipl_claims.py properties|models SEED

It writes its programs in the current folder, and shows each claim on which the two differ.
"""

import sys

import ipl_claims_properties
import ipl_claims_runs
from ipl_claims_verdicts import Tally

CHECKS = {"properties": ipl_claims_properties.check, "models": ipl_claims_runs.check}


def main(kind: str, seed: str) -> None:
    tally = Tally()
    CHECKS[kind](tally, int(seed))
    print(", ".join(f"{count} {name}" for name, count in sorted(tally.counts.items())),
          f"({len(tally.late)} out of time)")
    sys.exit("\n\n".join(tally.faults()) or None)


main(*sys.argv[1:])
