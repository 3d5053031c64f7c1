"""A venue on desk.ipl as a process: its signals, its standard files and its end.

    process.py TEST COMMAND...
"""

import os
import pty
import re
import shutil
import signal
import socket
import subprocess
from pathlib import Path
from types import SimpleNamespace

from client import PATIENCE, Client, Venue, logged_on, run_named, shown, wait_for

LISTEN = ["--listen", "0", "--sender", "VENUE"]


def order(client, name="a"):
    return shown(client.ask(f"35=D|11={name}"), "35", "11", "17")


def leave(client):
    """Answers the venue's Logout, and returns the types of the messages up to it, and its text."""
    kinds = ""
    while not kinds.endswith("5"):
        message = client.read()
        kinds += message["35"]
    assert client.ask("35=5") is None
    client.close()
    return kinds, message["58"]


def notes_of(venue):
    return [line.partition(": ")[2] for line in venue.notes().splitlines()[1:]]


def day(*command):
    """It has a store, a log, two clients, an action and a timer, and a kill in the middle."""
    shutil.rmtree("store", ignore_errors=True)
    with Venue(*command, "--store", "store", "--log", "log") as venue:
        first, second = logged_on(venue), logged_on(venue, "B")
        for index in range(20):
            first.send(f"35=D|11=a{index}|1=B")
            assert [first.read()["39"], second.read()["39"], first.read()["39"]] == ["0", "2", "C"]
    with Venue(*command, "--store", "store", "--log", "log") as venue:
        client = Client(venue, "B", number=second.number)
        client.log_on()
        venue.act('{"later": {"client": "B", "wait": 1}}')
        print(shown(client.read()), shown(client.ask("35=2|7=2|16=2")), end=" ")
        venue.process.terminate()
        print(leave(client), venue.process.wait(PATIENCE))


def signals(*command):
    for number in signal.SIGINT, signal.SIGTERM:
        with Venue(*command) as venue:
            stranger = Client(venue, "S")
            clients = [logged_on(venue, name) for name in "AB"]
            venue.process.send_signal(number)
            print(*map(leave, clients), stranger.read(), venue.process.wait(PATIENCE))


def silent_client(*command):
    """It never answers the Logout, and more signals do not spoil the stop."""
    with Venue(*command) as venue:
        client = logged_on(venue)
        venue.process.terminate()
        print(client.read()["35"], venue.stop(signal.SIGINT), client.read())


def port_of(process):
    """For a venue that has nowhere to say it."""
    files = set()
    for path in Path(f"/proc/{process.pid}/fd").iterdir():
        try:
            files.add(os.readlink(path))
        except FileNotFoundError:
            pass
    for row in map(str.split, Path("/proc/net/tcp").read_text().splitlines()):
        if row[3] == "0A" and f"socket:[{row[9]}]" in files:
            return int(row[1].partition(":")[2], 16)


def under(script, *command):
    """The script is bash's, and ends by replacing itself with the venue."""
    with subprocess.Popen(["bash", "-c", script, "bash", *command, *LISTEN]) as process:
        try:
            client = logged_on(SimpleNamespace(sender="VENUE",
                                               port=wait_for(lambda: port_of(process))))
            if "nohup" in script:
                process.send_signal(signal.SIGHUP)
            print(order(client), end=" ")
            process.send_signal(signal.SIGINT)
            print(leave(client), process.wait(PATIENCE))
        finally:
            process.kill()


def background(*command):
    """A job that is behind its shell leaves the terminal's input alone, until it is in front."""
    script = 'set -m; "$@" >answers 2>notes & echo $! >pid; read <go; fg >/dev/null'
    os.mkfifo("go")
    shell, terminal = pty.fork()
    if shell == 0:
        os.execvp("bash", ["bash", "-c", script, "bash", *command, *LISTEN])
    try:
        os.write(terminal, b'{"later": {"client": "A", "wait": 0}}\n')
        found = wait_for(lambda: Path("notes").exists()
                         and re.search(r":(\d+)\n", Path("notes").read_text()))
        client = logged_on(SimpleNamespace(sender="VENUE", port=int(found[1])))
        print(order(client))
        Path("go").write_text("\n")
        print(shown(client.read(), "11"))
        os.write(terminal, b"\x03")
        print(leave(client), os.waitpid(shell, 0)[1])
    except BaseException:
        os.kill(int(Path("pid").read_text()), signal.SIGKILL)
        raise


def stuck(*command):
    """One waits in a handler, and the other for a reader of its output."""
    os.mkfifo("pipe")
    with Venue(*command) as waiting, Venue(*command, stdout=subprocess.PIPE) as writing:
        waiting.act('{"read": {"path": "pipe"}}')
        writing.act('{"say": {"text": "%s"}}' % ("x" * 500_000))
        writing.process.stdout.read(1)
        with open("pipe", "w"):
            waiting.process.send_signal(signal.SIGINT)
            writing.process.terminate()
            for venue in waiting, writing:
                print(venue.process.wait(PATIENCE), notes_of(venue))


def input_ends(*command):
    """Half a line holds nothing up, and a last line needs no line break."""
    with Venue(*command) as venue:
        client = logged_on(venue)
        os.write(venue.process.stdin.fileno(), b'{"later": {"client": "A", ')
        print(order(client), order(client))
        os.write(venue.process.stdin.fileno(), b'"wait": 0}}')
        print(order(client))
        venue.process.stdin.close()
        print(shown(client.read(), "11", "17"), order(client))


def bad_input(*command):
    with Venue(*command) as venue:
        client = logged_on(venue)
        for line in ["{", "", "35=D|11=a", '{"NewOrderSingle": {}}',
                     '{"clock": "20260105-09:30:00"}', "x" * (3 << 20),
                     '{"later": {"client": "A", "wait": 0}}']:
            venue.act(line)
        print(shown(client.read(), "11", "17"))
        wait_for(lambda: re.search("expire.*\n", venue.printed()))
        print(*(answer.get("reason", answer["event"]) for answer in venue.answers()), sep="\n")


def exits(*command):
    """Nothing runs after `exit`."""
    with Venue(*command) as venue:
        client = logged_on(venue)
        venue.act('{"quit": {"status": 0}}\n{"say": {"text": "too late"}}')
        print(leave(client), venue.process.wait(PATIENCE), repr(venue.printed()))
    with Venue(*command) as venue:
        client = logged_on(venue)
        client.socket.sendall(client.message("35=D|11=quit") + client.message("35=D|11=late"))
        print(leave(client), venue.process.wait(PATIENCE), repr(venue.printed()))


def output_fails(*command):
    with open("/dev/full", "w") as full:
        for output in subprocess.PIPE, full:
            with Venue(*command, stdout=output) as venue:
                if venue.process.stdout:
                    venue.process.stdout.close()
                client = logged_on(venue)
                print(order(client), leave(client), venue.process.wait(PATIENCE))
                print(*(note for note in notes_of(venue) if "output" in note))


def addresses(*command):
    """A port that is in use is refused, but one that a venue has just left is not."""
    def run(address):
        return subprocess.Popen([*command, "--listen", address, "--sender", "V"], text=True,
                                stdin=subprocess.DEVNULL, stderr=subprocess.PIPE)

    def first_note(process):
        return process.stderr.readline().partition(": ")[2].strip()

    def outcome(address):
        with run(address) as process:
            note = first_note(process)
            process.kill()
        return re.sub(r":\d+$", ":PORT", note)

    with Venue(*command) as venue:
        client = logged_on(venue)
        with run(str(venue.port)) as process:
            print(first_note(process).replace(str(venue.port), "PORT"), process.wait(PATIENCE))
    client.close()
    print(outcome(f"127.0.0.1:{venue.port}"), outcome("localhost:0"), sep="\n")
    expected = "listening on [::1]:PORT" if has_ipv6() else "error: cannot listen on [::1]:0: "
    assert outcome("[::1]:0").startswith(expected)


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


run_named(globals())
