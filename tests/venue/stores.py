"""What a store keeps, and what it refuses. The tests use the folder `store`.

    stores.py TEST COMMAND...
"""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import journal
from client import PATIENCE, Client, Venue, run_named, shown, wait_for

JOURNAL = Path("store/journal")
PADDING = "x" * 500_000


def start(command, *options, **settings):
    venue = Venue(*command, "--store", "store", *options, **settings)
    assert venue.port, venue.notes()
    return venue


def start_anew(command, *options, **settings):
    shutil.rmtree("store", ignore_errors=True)
    return start(command, *options, **settings)


def act(venue, name, **fields):
    """Waits for the answer, which the venue writes once the action is in the store."""
    answer = f'{{"event": "{name}"'
    count = venue.printed().count(answer)
    venue.act(json.dumps({name: fields}))
    wait_for(lambda: venue.printed().count(answer) > count)


def returning(venue, name="A"):
    """A client that has logged on with the number that the store expects."""
    expected, sent = journal.sessions("store").get(name, (1, []))
    client = Client(venue, name, number=expected)
    assert shown(client.log_on(), "35", "34") == f"35=A|34={len(sent) + 1}"
    return client


def order(client, name="a", more=""):
    return shown(client.ask(f"35=D|11={name}{more}"), "34", "17", "58")


def files():
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in Path("store").iterdir()}


def refusal(command, sender="VENUE", **settings):
    before = files()
    run = subprocess.run([*command, "--store", "store", "--listen", "0", "--sender", sender],
                         capture_output=True, text=True, errors="replace", timeout=PATIENCE,
                         **settings)
    assert (run.returncode, run.stdout) == (2, "") and files() == before, run
    return run.stderr.partition("cannot use the store store: ")[2].strip()


def trade(*command):
    """Adds an order to the store, if there is one, and leaves it as a kill does."""
    with start(command) as venue:
        print(order(returning(venue)))


def refused(*command):
    print(refusal(command))


def owners(*command):
    with start_anew(command) as venue:
        client = returning(venue)
        print(refusal(command))
        print(order(client))
    print(refusal(command, sender="OTHER"))
    JOURNAL.write_bytes(JOURNAL.read_bytes().replace(b"store 1", b"store 2"))
    print(refusal(command))


def small_store(command):
    with start_anew(command) as venue:
        order(returning(venue))
    return JOURNAL.read_bytes(), list(journal.records("store"))


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1 << at % 8]) + data[at + 1:]


def damage(*command):
    whole, records = small_store(command)
    Path("store/journal.new").write_text("Even this stays.")
    reasons = set()
    for at in range(records[-1].start):
        JOURNAL.write_bytes(flipped(whole, at))
        reason = refusal(command)
        starts = [record.start for record in records if record.start <= at]
        reasons.add(reason.replace(f"byte {starts[-1]}", "that record") if starts else reason)
    print(*sorted(reasons), sep="\n")


def nonsense(*command):
    """Each record has the right checksums."""
    whole, records = small_store(command)
    event = next(entry for entry in records[-1].entries if entry.kind == "E")
    for entry in [("?", 0, 0, b""), ("I", 1, 1, b""), ("I", 0, 0, b""), ("O", 0, 9, b"8="),
                  ("C", 0, 0, b"B"), ("C", 1, 0, b""), ("B", 0, 0, b"noon"), ("T", 0, 0, b"noon"),
                  ("S", 0, 0, b"{}"), ("E", 0, 0, b"35=D"), ("A", 0, 0, b"{"), ("X", 0, 0, b""),
                  event]:
        JOURNAL.write_bytes(whole + journal.encoded([entry]))
        reason = refusal(command).replace(str(len(whole) + journal.RECORD_HEADER.size), "N")
        print(entry[0], reason)
    for rest in [b"", journal.FIRST_LINE, whole[:records[0].end - 1]]:
        JOURNAL.write_bytes(rest)
        print(refusal(command))


def cuts(*command):
    """The last record is an order's, which must be taken again as if it had never come."""
    whole, records = small_store(command)
    last = records[-1].start
    endings = [whole[last:at] for at in range(last, len(whole))]
    endings += [bytes(100), flipped(whole, last)[last:], flipped(whole, len(whole) - 1)[last:]]
    reports = set()
    for ending in endings:
        JOURNAL.write_bytes(whole[:last] + ending)
        with start(command) as venue:
            assert (f"ends in {len(ending)} bytes" in venue.notes()) == bool(ending), venue.notes()
            reports.add(order(returning(venue)))
        assert list(journal.records("store"))[-1].end == JOURNAL.stat().st_size
    print(*reports)


def values(*command):
    """The state of values.ipl is the same from events, from a first snapshot and from a last."""
    def state(venue):
        act(venue, "show")
        return [line for line in venue.printed().split("\n") if not line.startswith('{"event"')]

    with start_anew(command) as venue:
        client = returning(venue)
        client.send("35=U1|5001=1")
        client.send("35=U1|5001=Red")
        client.ask("35=1|112=sync")
        act(venue, "fill")
        first = state(venue)
    for how in signal.SIGKILL, signal.SIGTERM, signal.SIGKILL:
        with start(command) as venue:
            again = state(venue)
            assert again[-len(first):] == first, again
            venue.stop(how)
    print(*first, sep="\n", end="")


def timers(*command):
    """A timer that fell due while no venue ran fires at the start, and at no later one."""
    with start_anew(command) as venue:
        act(venue, "later", client="A", wait=10**12)
        assert venue.stop() == 0
    *_, snapshot, _ = journal.entries("store")
    state = json.loads(snapshot.data)
    state["timers"].insert(0, [state["time"], "expire", {"client": "A", "name": "overdue"}])
    with JOURNAL.open("ab") as file:
        file.write(journal.encoded([snapshot._replace(data=json.dumps(state).encode())]))
    for how in signal.SIGKILL, signal.SIGKILL, signal.SIGTERM:
        with start(command) as venue:
            act(venue, "say", text="")
            venue.stop(how)
        print(venue.printed().count("overdue"), "fired")
    *_, snapshot, _ = journal.entries("store")
    print([timer[1:] for timer in json.loads(snapshot.data)["timers"]],
          len(journal.sessions("store")["A"][1]), "sent")


def chains(*command):
    """Two runs of timers are each within the limit on one, though together they are not."""
    with start_anew(command, stdout=subprocess.DEVNULL) as venue:
        client = returning(venue)
        venue.act('{"chain": {"rounds": 2, "links": 51000}}')
        print(shown(client.read(), "11"))
    trade(*command)


def prints(*command):
    with start_anew(command) as venue:
        act(venue, "say", text="once")
    print(venue.printed().count("once"), venue.notes().count("once"))
    with start(command) as venue:
        assert venue.stop() == 0
    print(venue.printed().count("once"), venue.notes().count("once"))


def outside(*command):
    """A handler that is run again gets what it read before, and writes nothing."""
    Path("in").write_text("name")
    with start_anew(command, env={**os.environ, "WORD": "word"}) as venue:
        act(venue, "read", path="in")
        act(venue, "copy", variable="WORD", path="out")
        print(order(returning(venue)), Path("out").read_text())
    os.remove("in")
    os.remove("out")
    with start(command, "--state", env={**os.environ, "WORD": "other"}) as venue:
        act(venue, "later", client="A", wait=10**12)
        print(venue.answers()[-1]["state"], os.path.exists("out"))


def top_level(*command):
    """What the top level reads may change only after a clean stop. So may the encoding."""
    hello = {**os.environ, "DESK_GREETING": "hello "}
    with start_anew(command, env=hello) as venue:
        print(order(returning(venue)))
    print(refusal(command))
    assert refusal(command, env={**hello, "IPL_ENCODING": "latin1"}) == refusal(command)
    with start(command, env=hello) as venue:
        print(order(returning(venue)))
        assert venue.stop() == 0
    trade(*command)


def log_on_anew(venue):
    client = Client(venue, "A")
    assert shown(client.log_on(), "34") == "34=1"
    return client


def shrinking(*command):
    """Each logon makes 2 MB of sent messages useless. B's are kept through the rewrites."""
    def trade_at_length(venue):
        client = log_on_anew(venue)
        for _ in range(4):
            report = order(client, PADDING)
        assert client.ask("35=5")["35"] == "5"
        client.close()
        sizes.append(JOURNAL.stat().st_size)
        return report

    with start_anew(command) as venue:
        order(returning(venue, "B"), "kept")
    for logons, runs in (12, 1), (1, 12):
        sizes = []
        for _ in range(runs):
            with start(command, "--reset-on-logon", stdout=subprocess.DEVNULL) as venue:
                reports = [trade_at_length(venue) for _ in range(logons)]
        print(reports[-1], max(sizes) < 26 << 20)
    with start(command) as venue:
        client = returning(venue, "B")
        print(shown(client.ask("35=2|7=2|16=2")))


def first_version(*command):
    """The store was written at the start of 2020, and has timers for that day and for 9999."""
    def dated(message):
        return f"{shown(message)} {message['122'] if message['122'] < '2021' else 'since'}"

    shutil.rmtree("store", ignore_errors=True)
    shutil.copytree(Path(__file__).with_name("store-1"), "store")
    with start(command) as venue:
        print(venue.notes().splitlines()[0].partition(": ")[2])
        for name, number in ("ALICE", 9), ("BOB", 3):
            client = Client(venue, name, number=number)
            logon = client.log_on()
            print(name, shown(logon))
            client.send("35=2|7=1|16=0")
            while (message := client.read()).get("36") != str(int(logon["34"]) + 1):
                print(shown(message) if message["35"] == "4" else dated(message))
            client.close()
        act(venue, "note", text="today")
        assert venue.stop() == 0
    print(venue.printed(), end="")
    *_, snapshot, _ = journal.entries("store")
    print(json.loads(snapshot.data)["timers"])


run_named(globals())
