"""Replays orders through the example venue, against QuickFIX merely parsing the same log."""

import json
import random
import shlex
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .measure import BENCH, EXAMPLES, IPL, Failure, Measurement, expect_agreement, fed, run
from .measure import take_turns, time_and_memory
from .table import print_heading, print_row

VENUE = EXAMPLES / "venue.ipl"
PARSER = shlex.quote(str(BENCH.parent / "build" / "quickfix-parse"))
ORDERS_PER_QUOTE = 50


@dataclass(frozen=True)
class Order:
    number: int
    client: str
    is_buy: bool
    size: int
    price: str | None
    is_immediate: bool
    time: str


def as_fix(order: Order) -> str:
    fields = [
        "35=D", f"34={order.number}", f"49={order.client}", f"52={order.time}", "56=DEALER",
        f"11=order-{order.number}", "453=1", "448=DESK7", "447=D", "452=3", "1=HOUSE", "21=1",
        "55=ACME", f"54={1 if order.is_buy else 2}", f"60={order.time}", f"38={order.size}",
        *(["40=2", f"44={order.price}"] if order.price else ["40=1"]),
        f"59={3 if order.is_immediate else 0}",
    ]
    body = "".join(field + "\x01" for field in fields)
    message = f"8=FIX.4.4\x019={len(body)}\x01{body}"
    return f"{message}10={sum(message.encode()) % 256:03}\x01"


def as_json(order: Order) -> str:
    fields = {
        "StandardHeader": {"SenderCompID": order.client}, "ClOrdID": f"order-{order.number}",
        "Parties": [{"PartyID": "DESK7", "PartyRole": "ClientID"}],
        "Instrument": {"Symbol": "ACME"}, "Side": "Buy" if order.is_buy else "Sell",
        "TransactTime": order.time, "OrderQtyData": {"OrderQty": order.size},
        "OrdType": "Limit" if order.price else "Market",
        "Price": float(order.price) if order.price else None,
        "TimeInForce": "ImmediateOrCancel" if order.is_immediate else "Day",
    }
    return json.dumps({"NewOrderSingle": fields})


def events(count: int, spell: Callable[[Order], str]) -> Iterator[str]:
    """The quote moves across the range of the limits, so no order waits for long."""
    dice = random.Random(1)
    for number in range(count):
        if number % ORDERS_PER_QUOTE == 0:
            cents = dice.randrange(990, 1010)
            yield json.dumps({"quote": {"bid": cents / 100, "ask": (cents + 1) / 100}})
        minutes, millis = divmod(number % 3_600_000, 60_000)
        yield spell(Order(
            number + 1, f"CLIENT{dice.randrange(20)}", is_buy=dice.random() < 0.5,
            size=100 * dice.randrange(1, 50) + (dice.random() < 0.02),
            price=f"{dice.randrange(995, 1006) / 100:.2f}" if dice.random() < 0.8 else None,
            is_immediate=dice.random() < 0.3,
            time=f"20260105-10:{minutes:02}:{millis / 1000:06.3f}"))


def write_log(name: str, count: int, spell: Callable[[Order], str]) -> str:
    with open(name, "w", encoding="utf-8") as log:
        log.writelines(line + "\n" for line in events(count, spell))
    return name


def count_in_output(command: str, log: str, marker: bytes) -> str:
    run(fed(command, log, "answers"))
    with open("answers", "rb") as answers:
        found = sum(line.count(marker) for line in answers)
    Path("answers").unlink()
    return str(found)


def check_answers(count: int) -> None:
    """Each order has one first answer, and both notations lead to the same trades."""
    run(fed(PARSER, "fix.log", "count"))
    expect_agreement("orders", {
        "the log": str(count), "QuickFIX": Path("count").read_text().strip(),
        "ipl": count_in_output("./venue", "fix.log", b'{"event": "NewOrderSingle"')})
    trades = {"FIX": count_in_output("./venue --fix", "fix.log", b"\x01150=F\x01"),
              "JSON": count_in_output("./venue", "json.log", b'"ExecType": "Trade"')}
    expect_agreement("trades", trades)
    if trades["FIX"] == "0":
        raise Failure("the venue made no trade")


def report(rounds: int, quick: bool) -> None:
    count = 2_000 if quick else 1_000_000
    run([IPL, "build", str(VENUE), "-o", "venue"])
    commands = {
        "QuickFIX, only parsing": fed(PARSER, write_log("fix.log", count, as_fix)),
        "ipl, FIX to FIX": fed("./venue --fix", "fix.log"),
        "ipl, FIX to JSON": fed("./venue", "fix.log"),
        "ipl, JSON to JSON": fed("./venue", write_log("json.log", count, as_json)),
    }
    check_answers(count)
    measurements: dict[str, Measurement] = take_turns(commands, rounds)
    peer = measurements["QuickFIX, only parsing"]
    print_heading(f"{count:,} orders", "s", "orders a second", "× QuickFIX", "MiB")
    for name, each in measurements.items():
        print_row(name, f"{each.seconds:.2f}", f"{round(count / each.seconds, -3):,.0f}",
                  f"{peer.seconds / each.seconds:.2f}", f"{each.mebibytes:.1f}")
    longer = time_and_memory(["sh", "-c", f"cat {'fix.log ' * 5} | ./venue --fix >/dev/null"])
    print(f"\nWith the log five times over, FIX to FIX takes {longer.mebibytes:.1f} MiB.")
