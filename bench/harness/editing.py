"""Measures how soon the language server answers an edit, beside a build of the same file."""

import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from . import growth
from .client import Client, Json, position
from .measure import BENCH, IPL, Failure, run, time_alone
from .table import print_heading, print_row

LINES = 5000
QUICK_DIVISOR = 50
EDITS_PER_ROUND = 20
MANY_EDITS = 10_000
MISTAKE = " ` "  # No language has this character.

# Each is given the number of lines.
PROGRAMS: list[tuple[str, str, Callable[[int], str]]] = [
    ("IPL, the long program", "ipl", growth.ipl_program),
    ("IPL, the script", "ipl", lambda lines: run([str(BENCH / "long-script"), "ipl", str(lines)])),
    ("IPL, a model with its XML", "ipl", lambda lines: growth.model(lines // 3)),
    ("List Routines", "lr", lambda lines: growth.routine(lines).replace("$0)))", "$0)))\n", lines)),
    ("IMP", "imp", lambda lines: growth.imp_program(lines // 4)),
    ("TSL", "tsl", lambda lines: growth.theory(lines // 3)),
    ("Ivy", "ivy", lambda lines: growth.protocol(lines // 4)),
]


class Buffer:
    """An open file, whose middle line is edited."""

    def __init__(self, client: Client, path: Path) -> None:
        text = path.read_text()
        self.client, self.uri, self.line = client, path.resolve().as_uri(), text.count("\n") // 2
        client.open(self.uri, text)
        client.wait_for_check(self.uri)

    def edit(self, removed: str, added: str) -> None:
        span = {"start": position(self.line, 0), "end": position(self.line, len(removed))}
        self.client.change(self.uri, {"range": span, "text": added})

    def errors(self) -> list[Json]:
        return [found for found in self.client.wait_for_check(self.uri) if found["severity"] == 1]

    def time_mending(self) -> float:
        """Mending is timed, since a front end may stop early at a mistake."""
        self.edit("", MISTAKE)
        has_seen_mistake = bool(self.errors())
        start = time.perf_counter()
        self.edit(MISTAKE, "")
        if self.errors() or not has_seen_mistake:
            raise Failure(f"the diagnostics of {self.uri} do not follow its edits")
        return time.perf_counter() - start

    def time_completing(self) -> float:
        typed = "print(to"
        start = time.perf_counter()
        self.edit("", typed)
        items = self.client.ask("completion", self.uri, position=position(self.line, len(typed)))
        seconds = time.perf_counter() - start
        if "toString" not in [item["label"] for item in items]:
            raise Failure(f"the completions in {self.uri} lack a builtin")
        self.edit(typed, "")
        self.errors()
        return seconds


def compare(what: str, path: Path, edit: Callable[[], float], rounds: int) -> None:
    edits: list[float] = []
    builds = []
    for _ in range(rounds):
        edits += [edit() for _ in range(EDITS_PER_ROUND)]
        builds.append(time_alone([IPL, "build", "-O0", str(path), "-o", "built"]).seconds)
    print_row(what, f"{1000 * median(edits):.1f} ms", f"{1000 * median(builds):.0f} ms",
              f"{median(edits) / median(builds):.3f}")


def report_memory(buffer: Buffer, count: int) -> None:
    before = buffer.client.resident_kibibytes() / 1024
    for _ in range(count // 2):
        buffer.time_mending()
    after = buffer.client.resident_kibibytes() / 1024
    print_row(f"Memory after {count:,} more edits, against before", f"{after:.1f} MiB",
              f"{before:.1f} MiB", f"{after / before:.3f}")


def report(rounds: int, quick: bool) -> None:
    divisor = QUICK_DIVISOR if quick else 1
    client = Client([IPL, "lsp"])
    client.start()
    print_heading("what", "an edit", "`ipl build -O0`", "ratio")
    buffers = []
    for number, (what, extension, write) in enumerate(PROGRAMS):
        path = Path(f"edited{number}.{extension}")
        path.write_text(write(LINES // divisor))
        buffers.append(Buffer(client, path))
        compare(what, path, buffers[-1].time_mending, rounds)
    compare("The long program, with completion too", Path("edited0.ipl"),
            buffers[0].time_completing, rounds)
    report_memory(buffers[0], MANY_EDITS // divisor)
    client.stop()
