"""A FIX 4.4 client for exchange.ipl. It prints each report, and reads these commands:

    buy SIZE SYMBOL [PRICE [SECONDS]]     with no price, at the market; with no seconds, for the day
    sell SIZE SYMBOL [PRICE [SECONDS]]
    replace ORDER SIZE PRICE              ORDER is the number that its reports start with
    cancel ORDER

It keeps its sequence numbers and open orders in NAME-PORT.json, so that when it logs on again it
can ask for the reports that it has missed.
"""

import argparse
import json
import select
import socket
import sys
import time
import uuid
from datetime import datetime, timedelta, timezone
from pathlib import Path

Message = dict[str, str]  # Each field's value, by its tag.
HEARTBEAT_SECONDS = 30
SIDES = {"buy": "1", "sell": "2"}
EXEC_TYPES = {"0": "new", "4": "canceled", "5": "replaced", "8": "rejected", "C": "expired"}


def timestamp(seconds_ahead: float = 0) -> str:
    then = datetime.now(timezone.utc) + timedelta(seconds=seconds_ahead)
    return then.strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


def describe(report: Message) -> str:
    side = "buy" if report["54"] == SIDES["buy"] else "sell"
    order = f"{report['37']}: {side} {report['38']} {report['55']} at {report.get('44', 'market')}"
    if report["150"] == "F":
        return f"{order}: traded {report['32']} at {report['31']}, {report['151']} left"
    return f"{order}: {EXEC_TYPES[report['150']]}" + (f", {report['58']}" if "58" in report else "")


class Trader:
    def __init__(self, port: int, name: str) -> None:
        self.name, self.file = name, Path(f"{name}-{port}.json")
        saved = json.loads(self.file.read_text()) if self.file.exists() else [0, 0, {}]
        self.sent: int = saved[0]
        self.received: int = saved[1]
        self.orders: dict[str, Message] = saved[2]  # The last report on each open order.
        self.socket = socket.create_connection(("127.0.0.1", port), HEARTBEAT_SECONDS)
        self.last_sending = time.monotonic()

    def save(self) -> None:
        self.file.write_text(json.dumps([self.sent, self.received, self.orders]))

    def send(self, kind: str, fields: Message) -> None:
        self.sent += 1
        self.save()
        header = {"35": kind, "34": self.sent, "49": self.name, "52": timestamp(), "56": "EXCHANGE"}
        body = "".join(f"{tag}={value}\x01" for tag, value in (header | fields).items()).encode()
        message = b"8=FIX.4.4\x019=%d\x01%b" % (len(body), body)
        self.socket.sendall(b"%b10=%03d\x01" % (message, sum(message) % 256))
        self.last_sending = time.monotonic()

    def read(self) -> Message:
        """Takes a byte at a time, so that select() sees whatever is left."""
        data = bytearray()
        while data[-8:-4] != b"\x0110=":
            data += self.socket.recv(1) or sys.exit("The exchange has closed the connection.")
        return dict(field.split("=", 1) for field in data.decode()[:-1].split("\x01"))

    def receive(self) -> Message:
        message = self.read()
        if "43" not in message:  # One that is sent again has its old number.
            self.received = int(message["34"])
        match message["35"]:
            case "1":
                self.send("0", {"112": message["112"]})
            case "8":
                print(describe(message), flush=True)
                self.orders[message["37"]] = message
                if message["151"] == "0":
                    del self.orders[message["37"]]
            case "3" | "9" | "j":
                print("refused:", message.get("58", message), flush=True)
            case "5" if "58" in message:
                print("logged out:", message["58"], file=sys.stderr)
        self.save()
        return message

    def log_on(self) -> None:
        expected = self.received + 1
        reset = {} if self.received else {"141": "Y"}
        self.sent = 0 if reset else self.sent
        self.send("A", {"98": "0", "108": str(HEARTBEAT_SECONDS)} | reset)
        if self.receive()["35"] != "A":
            sys.exit(f"To start afresh, remove {self.file}.")
        # No order is ever sent twice, so the exchange is told to skip any numbers that it lacks.
        self.send("4", {"36": str(self.sent + 2)})
        if self.received > expected:
            self.send("2", {"7": str(expected), "16": "0"})

    def catch_up(self) -> None:
        """The exchange answers in order, so a TestRequest's answer comes after all the others."""
        self.send("1", {"112": "caught up"})
        while self.receive().get("112") != "caught up":
            pass

    def obey(self, words: list[str]) -> None:
        fields = {"11": uuid.uuid4().hex[:16], "60": timestamp()}
        match words:
            case ["buy" | "sell" as side, size, symbol, *terms] if len(terms) <= 2:
                fields |= {"54": SIDES[side], "38": size, "55": symbol}
                fields |= {"40": "2", "44": terms[0]} if terms else {"40": "1"}
                fields |= {"59": "6", "126": timestamp(float(terms[1]))} if terms[1:] else {}
                self.send("D", fields)
            case ["replace", order, size, price]:
                self.send("G", fields | self.terms_of(order) | {"38": size, "40": "2", "44": price})
            case ["cancel", order]:
                self.send("F", fields | self.terms_of(order))
            case [_, *_]:
                raise ValueError("say buy, sell, replace or cancel, as --help shows")

    def terms_of(self, order: str) -> Message:
        if order not in self.orders:
            raise ValueError(f"you have no open order {order}")
        report = self.orders[order]
        return {"41": report["11"], "54": report["54"], "38": report["38"], "55": report["55"]}

    def run(self) -> int:
        """Returns at the end of the input, with status 1 if a command could not be sent."""
        keyboard, status = open(0, "rb", buffering=0), 0
        while True:
            wait = max(0, self.last_sending + HEARTBEAT_SECONDS - time.monotonic())
            ready = select.select([self.socket, keyboard], [], [], wait)[0]
            if wait == 0:
                self.send("0", {})
            elif self.socket in ready:
                if self.receive()["35"] == "5":
                    self.send("5", {})
                    sys.exit("The exchange has ended the session.")
            elif keyboard in ready:
                line = keyboard.readline().decode("utf-8-sig", "replace")
                if not line:
                    return status
                try:
                    self.obey(line.split())
                except (ValueError, OverflowError) as error:
                    print(error, file=sys.stderr)
                    status = 1
                self.catch_up()

    def log_out(self) -> None:
        self.send("5", {})
        while self.receive()["35"] != "5":
            pass


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("port", type=int, metavar="PORT")
    parser.add_argument("name", metavar="NAME")
    arguments = parser.parse_args()
    try:
        trader = Trader(arguments.port, arguments.name)
        trader.log_on()
        trader.catch_up()
        status = trader.run()
        trader.log_out()
        sys.exit(status)
    except OSError as error:
        sys.exit(f"trader: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
