"""Replays random orders through examples/exchange.ipl, and through a plain order book of its own.

    order_book.py SEED COUNT COMMAND...

The book is one list in order of arrival, which is searched for every trade. Every field of every
report must agree, but for ExecID, which must be unique, and the wording of a reason.
"""

import random
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import ROUND_FLOOR, Decimal

BUY, SELL, MARKET, LIMIT, DAY, IMMEDIATE, DATED = "1", "2", "1", "2", "0", "3", "6"
NEW, CANCELED, REPLACED, REJECTED, EXPIRED, TRADE = "0", "4", "5", "8", "C", "F"


def spell(value):
    if isinstance(value, datetime):
        return value.strftime("%Y%m%d-%H:%M:%S")
    return f"{value.normalize():f}" if isinstance(value, Decimal) else str(value)


@dataclass(eq=False)
class Order:
    number: int
    fields: dict  # Those of its NewOrderSingle, with what has been replaced since.
    names: list
    filled: int = 0
    cost: Decimal = Decimal(0)

    def left(self):
        return self.fields[38] - self.filled

    def status(self):
        if not self.filled:
            return "0"
        return "1" if self.left() else "2"


class Book:
    def __init__(self):
        self.resting, self.sent, self.used = [], [], set()
        self.count, self.now = 0, datetime(2026, 1, 5, 20)

    def send(self, fields):
        self.sent.append({tag: spell(value) for tag, value in fields.items() if value is not None})

    def report(self, order, kind, extra=()):
        is_over = kind in (CANCELED, EXPIRED)
        average = (order.cost / (order.filled or 1)).quantize(Decimal("0.0001"), ROUND_FLOOR)
        self.send({35: 8, 56: order.fields[49], 37: order.number, 11: order.names[-1], 150: kind,
                   39: kind if is_over else order.status(), 151: 0 if is_over else order.left(),
                   14: order.filled, 6: average, 60: self.now,
                   **{tag: order.fields.get(tag) for tag in (55, 54, 38, 44)}, **dict(extra)})

    def expire(self, orders):
        for order in sorted(orders, key=lambda order: order.number):
            self.resting.remove(order)
            self.report(order, EXPIRED)

    def advance(self, to):
        while self.now < to:
            midnight = datetime.combine(self.now.date() + timedelta(days=1), datetime.min.time())
            self.now = min(to, midnight, *(each.fields.get(126, to) for each in self.resting))
            if self.now == midnight:
                self.expire([each for each in self.resting if 126 not in each.fields])
                self.used.clear()
            self.expire([each for each in self.resting if each.fields.get(126) == self.now])

    def match(self, order):
        sign = 1 if order.fields[54] == BUY else -1
        while order.left():
            offers = [each for each in self.resting if each.fields[55] == order.fields[55]
                      and each.fields[54] != order.fields[54]
                      and sign * each.fields[44] <= sign * order.fields.get(44, each.fields[44])]
            if not offers:
                break
            best = min(offers, key=lambda each: sign * each.fields[44])
            size, price = min(order.left(), best.left()), best.fields[44]
            for each in best, order:
                each.filled += size
                each.cost += size * price
                self.report(each, TRADE, {32: size, 31: price})
            if not best.left():
                self.resting.remove(best)
        if order.left() and (44 not in order.fields or order.fields[59] == IMMEDIATE):
            self.report(order, CANCELED)
        elif order.left():
            self.resting.append(order)

    def is_sound(self, fields):
        taken = self.used | {(each.fields[49], each.names[-1]) for each in self.resting}
        return ((fields[49], fields[11]) not in taken and fields.get(38, 1) > 0
                and fields.get(44, 1) > 0 and (fields.get(40) == LIMIT) == (44 in fields))

    def enter(self, fields):
        if not (self.is_sound(fields) and (fields[59] == DATED) == (126 in fields)
                and fields.get(126, datetime.max) > self.now):
            self.send({35: 8, 56: fields[49], 37: "NONE", 150: REJECTED, 39: REJECTED, 151: 0,
                       14: 0, 6: 0, 60: self.now, 58: "why",
                       **{tag: fields.get(tag) for tag in (11, 55, 54, 38, 44)}})
            return
        self.count += 1
        self.used.add((fields[49], fields[11]))
        order = Order(self.count, dict(fields), [fields[11]])
        self.report(order, NEW)
        self.match(order)

    def amend(self, fields):
        order = next((each for each in self.resting
                      if each.fields[49] == fields[49] and each.names[-1] == fields[41]), None)
        is_cancel = fields[35] == "F"
        if not (order and self.is_sound(fields) and (is_cancel or (
                fields[38] > order.filled
                and all(fields[tag] == order.fields[tag] for tag in (55, 54, 40, 59))))):
            self.send({35: 9, 56: fields[49], 11: fields[11], 41: fields[41], 58: "why",
                       37: order.number if order else "NONE", 434: 1 if is_cancel else 2,
                       39: order.status() if order else REJECTED, 102: 99 if order else 1})
            return
        self.used.add((fields[49], fields[11]))
        order.names.append(fields[11])
        if is_cancel:
            self.resting.remove(order)
            self.report(order, CANCELED, {41: fields[41]})
            return
        keeps_place = fields[44] == order.fields[44] and fields[38] <= order.fields[38]
        order.fields |= {38: fields[38], 44: fields[44]}
        self.report(order, REPLACED, {41: fields[41]})
        if not keeps_place:
            self.resting.remove(order)
            self.match(order)


def invent(dice, book):
    """Gives a request. Each of its parts is sometimes wrong, and clients share their names."""
    def mostly(usual, *others):
        return usual if dice.random() < 0.96 else dice.choice(others)

    client, side = dice.choice(["ALICE", "BOB", "CAROL"]), dice.choice([BUY, SELL])
    price = Decimal(1000 + dice.randrange(-2, 5) * (1 if side == SELL else -1)) / 100
    fields = {35: "D", 49: client, 52: book.now, 11: f"n{dice.randrange(3000)}",
              55: dice.choice(["ACME", "WIND"]), 54: side, 38: mostly(dice.randrange(1, 50), 0, -5),
              40: mostly(LIMIT, MARKET), 44: mostly(price, None, Decimal(0)),
              59: dice.choice([DAY, DAY, DAY, DATED, DATED, IMMEDIATE])}
    if mostly(fields[59] == DATED, True, False):
        fields[126] = book.now + timedelta(seconds=dice.randrange(-600, 40_000))
    kind = dice.choices(["limit", "market", "cancel", "replace"], [12, 1, 2, 5])[0]
    if kind == "market":
        fields |= {40: MARKET, 44: None}
    elif kind != "limit" and book.resting:
        order = dice.choice(book.resting)
        fields |= {35: "G", 41: mostly(order.names[-1], order.names[0], fields[11]), 126: None,
                   44: dice.choice([fields[44], order.fields[44]]),
                   **{tag: mostly(order.fields[tag], fields[tag]) for tag in (49, 55, 54, 59)}}
        if kind == "cancel":
            fields = {35: "F", **{tag: fields[tag] for tag in (49, 52, 11, 41)}}
    return {tag: value for tag, value in fields.items() if value is not None}


def parse(line):
    fields = {int(tag): value for tag, value in (each.split("=", 1) for each in line.split("\x01")
                                                 if each)}
    return {tag: "why" if tag == 58 else value for tag, value in fields.items()
            if tag not in (8, 9, 10)}


def main():
    dice, book, log = random.Random(int(sys.argv[1])), Book(), []
    for _ in range(int(sys.argv[2])):
        book.advance(book.now + timedelta(seconds=dice.randrange(200)))
        fields = invent(dice, book)
        log.append("".join(f"{tag}={spell(value)}|" for tag, value in fields.items()))
        (book.enter if fields[35] == "D" else book.amend)(fields)
    answers = subprocess.run([*sys.argv[3:], "--fix"], input="\n".join(log), text=True, check=True,
                             stdout=subprocess.PIPE).stdout
    reports = [parse(line) for line in answers.splitlines()]
    identifiers = [report.pop(17) for report in reports if report[35] == "8"]
    assert len(set(identifiers)) == len(identifiers), "an ExecID is repeated"
    for number, (got, wanted) in enumerate(zip(reports, book.sent, strict=True)):
        assert got == wanted, f"report {number + 1} is\n{got}, and not\n{wanted}"
    kinds = Counter(report.get(150, "refusal") for report in reports)
    print("The reports agree:", ", ".join(f"{count} of {kind}"
                                          for kind, count in sorted(kinds.items())))


main()
