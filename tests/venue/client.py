"""A live venue as a child process, and a plain FIX client of it, for the tests' scripts.

Messages are written with `|` for SOH, as in `client.send("35=D|11=a")`.
"""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timezone

SOH = "\x01"
PATIENCE = 60  # In seconds. Only a fault makes a test wait this long.


def stamp():
    return datetime.now(timezone.utc).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def framed(body, version="FIX.4.4"):
    body = body.replace("|", SOH).removesuffix(SOH) + SOH
    message = f"8={version}{SOH}9={len(body)}{SOH}{body}".encode("latin-1")
    return message + f"10={sum(message) % 256:03}{SOH}".encode()


def shown(message, *tags):
    """The message's fields with these tags, or without the envelope and the times."""
    left_out = {"8", "9", "10", "49", "52", "56", "122"}
    return "|".join(f"{tag}={value}" for tag, value in message.items()
                    if (tag in tags if tags else tag not in left_out))


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "the wait has timed out"
        time.sleep(0.002)
    return result


def text_in(file):
    """The venue shares the file's position, so to seek would make it write over its own text."""
    return os.pread(file.fileno(), os.fstat(file.fileno()).st_size, 0).decode(errors="replace")


class Venue:
    """Runs a command that is a model's, on a free port of loopback, until its `with` ends."""

    def __init__(self, *command, sender="VENUE", **options):
        self.sender = sender
        self.output = tempfile.TemporaryFile()
        self.errors = tempfile.TemporaryFile()
        options = {"stdin": subprocess.PIPE, "stdout": self.output, **options}
        self.process = subprocess.Popen([*command, "--listen", "0", "--sender", sender],
                                        stderr=self.errors, **options)
        wait_for(lambda: "listening on" in self.notes() or self.process.poll() is not None)
        found = re.search(r"listening on 127\.0\.0\.1:(\d+)", self.notes())
        self.port = int(found[1]) if found else None  # None if it has refused to start.

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop(signal.SIGKILL)

    def notes(self):
        return text_in(self.errors)

    def printed(self):
        return text_in(self.output)

    def answers(self):
        return [json.loads(line) for line in self.printed().splitlines()]

    def act(self, line):
        self.process.stdin.write(line.encode() + b"\n")
        self.process.stdin.flush()

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(PATIENCE)


class Client:
    """It numbers what it sends, and leaves all the rest of the session layer to its user."""

    def __init__(self, venue, name, version="FIX.4.4", number=1):
        self.name, self.target, self.version, self.number = name, venue.sender, version, number
        self.socket = socket.create_connection(("127.0.0.1", venue.port), PATIENCE)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.input = self.socket.makefile("rb")

    def message(self, text, number=None):
        """The text starts with its MsgType, and gets the rest of the header after that."""
        if number is None:
            number, self.number = self.number, self.number + 1
        kind, _, rest = text.partition("|")
        return framed(f"{kind}|34={number}|49={self.name}|52={stamp()}|56={self.target}|{rest}",
                      self.version)

    def send(self, text, number=None):
        self.socket.sendall(self.message(text, number))

    def read_field(self):
        field = b""
        while not field.endswith(b"\x01") and (byte := self.input.read(1)):
            field += byte
        return field

    def read(self):
        """The next message, from its tags to their values, or None once the venue has closed."""
        try:
            start = self.read_field() + self.read_field()
            length = re.fullmatch(rb"8=[^\x01]+\x019=(\d+)\x01", start)
            rest = self.input.read(int(length[1]) + 7) if length else b""
        except ConnectionResetError:
            return None
        if not length or len(rest) < int(length[1]) + 7:
            assert not self.input.read(), f"the venue has sent {start}"
            return None
        whole = start + rest
        assert whole.endswith(b"\x0110=%03d\x01" % (sum(whole[:-7]) % 256)), whole
        return dict(field.partition("=")[::2] for field in whole.decode("latin-1").split(SOH)[:-1])

    def ask(self, text):
        self.send(text)
        return self.read()

    def log_on(self, more=""):
        return self.ask(f"35=A|98=0|108=0|{more}")

    def close(self):
        self.input.close()
        self.socket.close()


def logged_on(venue, name="A"):
    client = Client(venue, name)
    assert client.log_on()["35"] == "A"
    return client


def run_named(tests):
    """Calls the function that the script's first argument names, with the other arguments."""
    tests[sys.argv[1]](*sys.argv[2:])
