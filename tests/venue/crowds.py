"""Clients that behave badly, or send a great deal, to a venue on desk.ipl. Each must cost the
others nothing, and the venue a bounded amount of memory.

    crowds.py TEST COMMAND...
"""

import fcntl
import random
import re
import resource
import select
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

from client import PATIENCE, Client, Venue, logged_on, run_named, shown, stamp

MEGABYTE = 1 << 20
LONG_NAME = "x" * 100_000


def peak_memory(venue):
    status = Path(f"/proc/{venue.process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) << 10


def require_served(client):
    assert shown(client.ask("35=D|11=good"), "35", "11") == "35=8|11=good"


@contextmanager
def watched(command, megabytes):
    """A venue and a good client. At the end it is still served, and the memory has not grown."""
    with Venue(*command, stdout=subprocess.DEVNULL) as venue:
        good = logged_on(venue, "GOOD")
        require_served(good)
        before = peak_memory(venue)
        yield venue, good
        require_served(good)
        growth = peak_memory(venue) - before
        assert growth < megabytes * MEGABYTE, f"it has grown by {growth} bytes"


def never_reads(*command):
    """The venue stops reading it, which shows as many rounds in which it can write nothing."""
    with watched(command, 12) as (venue, good):
        deaf = logged_on(venue, "DEAF")
        deaf.socket.setblocking(False)
        rest, count, refusals = b"", 0, 0
        while refusals < 200:
            if not rest:
                rest, count = deaf.message(f"35=D|11={LONG_NAME}"), count + 1
            assert count * len(LONG_NAME) < 100 * MEGABYTE
            try:
                rest, refusals = rest[deaf.socket.send(rest):], 0
            except BlockingIOError:
                refusals += 1
                require_served(good)
        assert count * len(LONG_NAME) > 32 * MEGABYTE


def bytewise(*command):
    with watched(command, 4) as (venue, good):
        slow = Client(venue, "SLOW")
        for text in "35=A|98=0|108=0", "35=D|11=slow":
            for byte in slow.message(text):
                slow.socket.send(bytes([byte]))
                require_served(good)
            print(shown(slow.read(), "35", "11"))


def garbage(*command):
    noise = random.Random(1).randbytes(MEGABYTE)
    with watched(command, 12) as (venue, good):
        stranger = Client(venue, "STRANGER")
        with suppress(ConnectionError):
            stranger.socket.sendall(noise)
        print(stranger.read())
        noisy = logged_on(venue, "NOISY")
        for bytes_ in [noise, b"8=FIX.4.4\x01" * 100_000, b"8=" * 500_000, bytes(MEGABYTE)] * 8:
            noisy.socket.sendall(bytes_)
            require_served(good)
        noisy.socket.sendall(b"\x01")
        require_served(noisy)


def oversized(*command):
    with watched(command, 8) as (venue, good):
        for index, length in enumerate([MEGABYTE + 1, 2**32 + 5, 10**30]):
            for client in Client(venue, "STRANGER"), logged_on(venue, f"LARGE{index}"):
                with suppress(ConnectionError):
                    client.socket.sendall(b"8=FIX.4.4\x019=%d\x0135=D\x01" % length)
                    client.socket.sendall(bytes(16 * MEGABYTE))
                answer = client.read()
                print(answer and shown(answer, "35", "58"))
                client.close()
                require_served(good)


def limit_files(count):
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (count, most))


def connections(files, *command):
    """Those that have not logged on give way. With the rest, the venue can still open its spool."""
    limit_files(int(files))
    with watched(command, 16) as (venue, good):
        limit_files(1024)
        idle = [Client(venue, "IDLE") for _ in range(600)]
        members = [good, logged_on(venue, "LATE")]
        assert idle[0].read() is None
        with suppress(ConnectionError):
            while (client := Client(venue, f"C{len(members)}")).log_on():
                members.append(client)
                idle.pop(0).close()
        print(len(members), venue.notes().splitlines()[-1].partition(": ")[2])
        for _ in range(20):
            assert good.ask(f"35=D|11={LONG_NAME}")["35"] == "8"
        assert members[-1].ask("35=5")["35"] == "5" and members[-1].read() is None
        require_served(logged_on(venue, "NEXT"))


def unread_errors(*command):
    """Each stranger is worth a note, and together they would fill the pipe many times."""
    with subprocess.Popen([*command, "--listen", "0", "--sender", "VENUE"], bufsize=0,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        try:
            port = int(process.stderr.readline().rpartition(b":")[2])
            fcntl.fcntl(process.stderr, fcntl.F_SETPIPE_SZ, 4096)
            venue = SimpleNamespace(sender="VENUE", port=port)
            good = logged_on(venue, "GOOD")
            for _ in range(300):
                stranger = Client(venue, "STRANGER")
                assert stranger.ask("35=0") is None
                stranger.close()
                assert good.ask("35=D|11=fail")["35"] == "j"
            require_served(good)
            good.close()
            process.terminate()
            print(process.wait(PATIENCE))
        finally:
            process.kill()


def orders(first, count):
    """Many at once, in a fraction of the time that Client takes. Each number has seven digits."""
    body = f"35=D\x0134=%07d\x0149=A\x0152={stamp()}\x0156=VENUE\x0111=a\x01".encode()
    form = b"8=FIX.4.4\x019=%d\x01" % len(body % 0) + body
    rest = sum(form % 0) - sum(b"0000000")
    form += b"10=%03d\x01"
    return b"".join([form % (number, (rest + sum(b"%07d" % number)) % 256)
                     for number in range(first, first + count)])


def million(*command):
    """The client reads only while it cannot write, so the venue is as far ahead as it may be.

    All that grows is the index of the sent messages, by 8 bytes for each."""
    count, batch = 1_000_000, 10_000
    with watched(command, 16) as (venue, good):
        client = logged_on(venue, "A")
        client.socket.setblocking(False)
        rest, sent, answered, tail = b"", 0, 0, b""
        while answered < count:
            if not rest and sent < count:
                rest, sent = memoryview(orders(sent + 2, batch)), sent + batch
            readable, writable, _ = select.select([client.socket], [client.socket] if rest else [],
                                                  [], PATIENCE)
            if writable:
                rest = rest[client.socket.send(rest):]
                continue
            chunk = client.socket.recv(1 << 16)
            assert chunk, "the venue has dropped the client"
            answered += (tail[-5:] + chunk).count(b"\x0135=8\x01")
            tail = (tail + chunk[-200:])[-200:]
        print(answered, re.findall(rb"\x0134=(\d+)\x01", tail)[-1].decode())


run_named(globals())
