"""Kills a venue on desk.ipl, or fills its disk, while two clients trade. They recover as FIX
engines do, and a tally of all that they have heard must show nothing lost and nothing repeated.

    recovery.py TEST COMMAND...
"""

import os
import random
import re
import resource
import select
import shutil
import signal
import subprocess
import time
from pathlib import Path

import journal
from client import PATIENCE, SOH, Client, Venue, run_named, shown, stamp

MESSAGE = re.compile(rb"8=FIX.*?\x0110=\d{3}\x01", re.DOTALL)
PADDING = "|58=" + "x" * 200_000  # It fills the journal with what a rewrite can drop.
chance = random.Random(int(os.environ.get("IPL_RANDOM_SEED", 1)))


def fields_of(message):
    return dict(field.split("=", 1) for field in message.decode().split(SOH)[:-1])


def essence_of(message):
    """What a resend must have in common with its original."""
    return message.get("122", message["52"]), shown({**message, "43": "Y"}).replace("|43=Y", "")


class Trader:
    """One client's side of a session, which outlasts its connections."""

    def __init__(self, name, other):
        self.name, self.other = name, other
        self.sent = [None]  # By number: an order and its time, or None for the session's own.
        self.heard = {}  # By number: a report, or None for the session's own.
        self.originals = []  # As they came.
        self.orders = []
        self.answered = 0  # The highest number of an order that has had a report.
        self.expired = self.reports_due = 0
        self.wanted_again = set()  # In the last run it asks for every report that it has had.

    def connect(self, venue):
        self.client = Client(venue, self.name)
        self.client.socket.setblocking(False)
        self.input, self.output, self.is_open = b"", bytearray(), True
        self.send("35=A|98=0|108=0")

    def fileno(self):
        return self.client.socket.fileno()

    def send(self, text):
        self.output += self.client.message(text, len(self.sent))
        self.sent.append((text, stamp()) if text.startswith("35=D") else None)

    def order(self, padding=""):
        self.orders.append(f"{self.name}{len(self.sent)}")
        self.send(f"35=D|11={self.orders[-1]}|1={self.other}{padding}")

    def resend(self, first):
        assert first > self.answered, f"the venue has forgotten {self.name}{self.answered}"
        for number, order in enumerate(self.sent[first:], first):
            text, when = order or (f"35=4|123=Y|36={number + 1}", stamp())
            self.output += self.client.message(text.replace("|", f"|43=Y|122={when}|", 1), number)

    def note(self, number, report):
        if number not in self.heard and report and report["11"].startswith(self.name):
            self.answered = max(self.answered, int(report["11"][1:]))
            self.expired += report["39"] == "C"
        self.wanted_again.discard(number)
        known = self.heard.setdefault(number, report)
        assert (known and essence_of(known)) == (report and essence_of(report)), (known, report)

    def take(self, text):
        message = fields_of(text)
        kind, number = message["35"], int(message["34"])
        assert kind in "8A24", message
        if "43" not in message:
            assert number not in self.heard, f"{self.name} has had {number} already"
            self.originals.append(text)
        for each in range(number, int(message.get("36", number + 1))):
            self.note(each, message if kind == "8" else None)
        if kind == "2":
            self.resend(int(message["7"]))
        if kind == "A":
            gap = min(set(range(1, number + 2)) - self.heard.keys())
            first = 1 if self.wanted_again else max(1, gap - chance.randrange(8))
            self.send(f"35=2|7={first}|16=0")

    def read(self):
        try:
            chunk = self.client.socket.recv(1 << 20)
        except ConnectionResetError:
            chunk = b""
        self.input += chunk
        self.is_open = bool(chunk)

    def digest(self):
        end = 0
        for found in MESSAGE.finditer(self.input):
            self.take(found[0])
            end = found.end()
        self.input = self.input[end:]

    def write(self):
        try:
            del self.output[:self.client.socket.send(self.output)]
        except ConnectionError:
            self.output.clear()

    def is_settled(self):
        return (self.expired == len(self.orders) and not self.wanted_again
                and len(self.heard) == max(self.heard, default=-1)
                and sum(map(bool, self.heard.values())) == self.reports_due)


class Market:
    def __init__(self, command, *options):
        self.command = [*command, *options]
        self.traders = [Trader("A", "B"), Trader("B", "A")]

    def start(self):
        venue = Venue(*self.command, stdout=subprocess.DEVNULL)
        assert venue.port, venue.notes()
        return venue

    def connect(self, venue):
        for trader in self.traders:
            trader.connect(venue)

    def order(self, padded_share=0.0):
        for trader in self.traders:
            if len(trader.orders) - trader.expired < 30 and trader.is_open:
                for _ in range(chance.randrange(1, 6)):
                    trader.order(PADDING if chance.random() < padded_share else "")

    def exchange(self, on_reply=lambda: None, also=()):
        """Waits until something can be read or written. Returns false once all have closed."""
        traders = [trader for trader in self.traders if trader.is_open]
        if not traders:
            return False
        writers = [trader for trader in traders if trader.output]
        readers, writers, _ = select.select([*traders, *also], writers, [], PATIENCE)
        assert readers or writers, "the venue has fallen silent"
        if readers:
            on_reply()
        for trader in writers:
            trader.write()
        for trader in set(readers) - set(also):
            trader.read()
            trader.digest()
        return True

    def hear_the_last(self):
        while self.exchange():
            pass
        for trader in self.traders:
            trader.client.close()

    def settle(self):
        """Has a last run catch up, and replays all the reports on a model of the model."""
        orders = [name for trader in self.traders for name in trader.orders]
        with self.start() as venue:
            self.connect(venue)
            for trader in self.traders:
                trader.reports_due = len(orders) + len(trader.orders)
                trader.wanted_again = {number for number, report in trader.heard.items() if report}
            while not all(trader.is_settled() for trader in self.traders):
                assert self.exchange()
        reports = [report for trader in self.traders for report in trader.heard.values() if report]
        reports.sort(key=lambda report: int(report["17"]))
        fates, waiting, state = {name: [] for name in orders}, 0, 0
        for count, report in enumerate(reports, 1):
            name, status = report["11"], report["39"]
            fates[name].append((status, report["56"] == name[0]))
            waiting += {"0": 0, "2": 1, "C": -1}[status]
            state = (state * 31 + len(name) + waiting) % 1000003
            assert (report["17"], report["58"]) == (str(count), f"{count} {state}"), report
        assert all(fate == [("0", True), ("2", False), ("C", True)] for fate in fates.values())
        for trader in self.traders:
            taken = [name for name in dict.fromkeys(report["11"] for report in reports)
                     if name[0] == trader.name]
            assert taken == trader.orders
        print("each order was answered once, in its turn and from the right state")


def kill_at_start(market, seconds):
    with subprocess.Popen([*market.command, "--listen", "0", "--sender", "VENUE"],
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        time.sleep(chance.uniform(0, seconds))
        process.kill()
    assert process.returncode == -signal.SIGKILL


def kill_in_trade(market, padded_share):
    """The worst moments are when a reply has just left, and when an order has just come."""
    with market.start() as venue:
        market.connect(venue)
        for _ in range(chance.randrange(12)):
            market.order(padded_share)
            assert market.exchange()
        market.order(padded_share)
        if chance.random() < 0.5:
            market.exchange(on_reply=venue.process.kill)
            market.exchange(on_reply=venue.process.kill)
        else:
            market.exchange()
            time.sleep(chance.uniform(0, 0.001))
        assert venue.stop(signal.SIGKILL) == -signal.SIGKILL, venue.notes()
    market.hear_the_last()


def kill_in_rewrite(market):
    """A pipe in the place of the new journal holds the venue there, for as long as it takes."""
    new = Path("store/journal.new")
    with market.start() as venue:
        os.mkfifo(new)
        with open(os.open(new, os.O_RDWR), "rb", buffering=0) as pipe:
            market.connect(venue)
            while not select.select([pipe], [], [], 0)[0]:
                market.order(padded_share=1)
                assert market.exchange(also=[pipe])
            assert venue.stop(signal.SIGKILL) == -signal.SIGKILL, venue.notes()
            new.unlink()
            new.write_bytes(pipe.read(chance.randrange(1, 1 << 16)))
    market.hear_the_last()


def kills(*command):
    market = Market(command, "--store", "store")
    for count in range(200):
        if count % 8 == 0:
            kill_at_start(market, 0.002 if count == 0 else 0.02)
        kill_in_trade(market, 0 if count < 150 else 0.15)  # A large store is slower to open.
    kill_in_rewrite(market)
    market.settle()
    assert os.listdir("store") == ["journal"]


def trade_until_full(market, limit):
    with market.start() as venue:
        resource.prlimit(venue.process.pid, resource.RLIMIT_FSIZE, (limit(), limit()))
        market.connect(venue)
        while market.exchange():
            market.order()
        market.hear_the_last()
        return venue.process.wait(PATIENCE), venue.notes().splitlines()[-1].partition(": ")[2]


def beyond(path):
    """A limit a little past the file's end, which leaves room for standard error's file too."""
    room = chance.randrange(1000, 9000)
    return lambda: os.path.getsize(path) + room


def full_store(*command):
    shutil.rmtree("store", ignore_errors=True)
    market = Market(command, "--store", "store")
    endings = set()
    for _ in range(20):
        endings.add(trade_until_full(market, beyond("store/journal")))
        kept = journal.sessions("store")
        for trader in market.traders:
            assert set(trader.originals) <= set(kept.get(trader.name, (1, []))[1])
    print(*endings)
    market.settle()


def full_log(*command):
    shutil.rmtree("store", ignore_errors=True)
    market = Market(command, "--store", "store", "--log", "log")
    Path("log").write_text("\n" * 1_000_000)  # So it is the first to be full.
    endings = set()
    for _ in range(10):
        endings.add(trade_until_full(market, beyond("log")))
        lines = set(Path("log").read_bytes().split(b"\n"))
        assert all(set(trader.originals) <= lines for trader in market.traders)
    print(*endings)
    market.settle()


def full_spool(*command):
    os.environ["TMPDIR"] = "."
    print(trade_until_full(Market(command), lambda: 100_000))


run_named(globals())
