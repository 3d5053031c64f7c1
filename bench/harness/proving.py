"""Times `ipl generate` and `ipl prove` on ever longer flows, beside Z3 alone on the same runs."""

import json
import shlex
import subprocess
from pathlib import Path

from .measure import BENCH, IPL, Command, expect_agreement, run, take_turns
from .table import print_heading, print_row

MODEL = BENCH / "proving" / "order.ipl"
KNOCKS = """internal door { loud : int }
action knock { strength : int }
receive (k : knock) { if k.strength > 10 then door.loud += 1 }
"""
SECONDS = "--seconds=600"


def with_flow(name: str, model: str, events: list[str]) -> str:
    Path(name).write_text(f"{model}messageFlows {{ Long {{ template [{', '.join(events)}] }} }}\n")
    return name


def generating(model: str, case_count: int) -> Command:
    command = [IPL, "generate", SECONDS, model]
    written = len(run(command).splitlines())
    expect_agreement("cases", {"paths": str(case_count), "ipl": str(written)})
    return command


def proving(length: int) -> Command:
    """Only a run of this length breaks the claim, so the status is 4."""
    Path("deep.ipl").write_text(
        f"{MODEL.read_text()}invariant few {{ order.fills < {length - 1} }}\n")
    command = [IPL, "prove", SECONDS, f"--depth={length}", "deep.ipl"]
    report = subprocess.run([*command, "--json"], capture_output=True, text=True, check=False)
    found = len(json.loads(report.stdout)["results"][0].get("events", []))
    expect_agreement("events", {"the claim": str(length), "ipl": str(found)})
    run([*command, "--emit=smt", "-o", "all.smt2"])
    Path("few.smt2").write_text(Path("all.smt2").read_text().partition("\n; errors")[0])
    return ["sh", "-c", f"{shlex.join(command)}; test $? = 4"]


def report_long_flows(rounds: int, lengths: list[int]) -> None:
    print_heading("events", "generate, s", "prove, s", "Z3 alone, s", "× Z3")
    for length in lengths:
        events = ["NewOrderSingle", *["fill"] * (length - 1)]
        times = take_turns({
            "generate": generating(with_flow("long.ipl", MODEL.read_text(), events), 2),
            "prove": proving(length), "Z3": ["z3", "few.smt2"]}, rounds)
        print_row(str(length), *(f"{each.seconds:.2f}" for each in times.values()),
                  f"{times['Z3'].seconds / times['prove'].seconds:.2f}")


def report_wide_flows(rounds: int, lengths: list[int]) -> None:
    print_heading("events", "cases", "generate, s", "ms a case", "MiB")
    for length in lengths:
        count = 2 ** length
        command = generating(with_flow("wide.ipl", KNOCKS, ["knock"] * length), count)
        each = take_turns({"generate": command}, rounds)["generate"]
        print_row(str(length), f"{count:,}", f"{each.seconds:.2f}",
                  f"{1000 * each.seconds / count:.1f}", f"{each.mebibytes:.0f}")


def report(rounds: int, quick: bool) -> None:
    report_long_flows(rounds, [2, 4] if quick else [2, 4, 8, 16, 32])
    print()
    report_wide_flows(rounds, [2] if quick else [4, 8, 12])
