"""Random models that have few states, and few events that they can tell apart.

Each branch of a handler sends a `Mark` with its number, so an answer shows the path that it took.
In the texts here `s` is the state, `e` the event, `#` any int that those give, `?` any test of the
state, and `@` any final status.
"""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import count, cycle, product
from random import Random
from typing import Any

from ipl_claims_operations import COLOUR, SHAPE
from ipl_claims_values import decimal_type
from ipl_claims_verdicts import SHARES
from ipl_types import BOOL, INT, STRING, Type, map_from

HEAD = f"""import FIX_4_4
{COLOUR.declaration()}{SHAPE.declaration()}alias P1 : float
precision(P1, 1)
declare message Mark "UM" {{ Branch "9001" : int }}
declare message Offer "UO" {{ Level "9002" :? P1  Hue "9003" :? Colour }}
outbound message Mark {{ req Branch }}
outbound message ExecutionReport {{
  req OrderID  req OrdStatus  opt ExecID  opt Text valid when it != Some "bad"
}}
repeatingGroup Parties {{ req NoPartyIDs  req PartyID  opt PartyRole }}
VerificationPacks [EmptyString, Venue]
function sign(n : int) : int {{ return if n < 0 then -1 else if n == 0 then 0 else 1 }}
procedure mark(branch : int) {{ send Mark {{ Branch = branch; }} }}
procedure report(order : int, status : OrdStatus, text : string option) {{
  send ExecutionReport {{
    OrderID = stringOfInt(order % 2); OrdStatus = status; Text = text; ExecID = Some fresh();
  }}
}}
"""
FINAL_STATUSES = ["Filled", "Canceled", "Rejected", "Expired"]


@dataclass
class Field:
    """A part of the state. None of its texts has an `if` or a `case`, which would need a mark."""
    name: str
    of: Type
    start: str
    number: str  # An int that depends on it.
    tests: list[str]
    changes: list[str]
    risk: str  # A statement that may be a run-time error.


FIELDS = [
    Field("turn", INT, "1", "s.turn", ["s.turn > #", "s.turn == 3"],
          ["let earlier : int = fresh()  s.turn = (s.turn + fresh() - earlier) % 4",
           "s.turn = (s.turn - #) / 2 % 4"],
          "s.turn = 7 / (3 - s.turn) % 4"),
    Field("held", INT.set, "{||}", "len(s.held)", ["# % 2 in s.held", "len(s.held) == 2"],
          ["insert(s.held, # % 2)", "insert(s.held, len(s.held) % 2)", "remove(s.held, #)"],
          "remove(s.held, hd(toList(s.held)))"),
    Field("price", decimal_type(1), "0.0", "toInt(s.price * 10.0)", ["s.price < -0.1"],
          ["s.price = max(-0.3, s.price - 0.01)", "s.price = s.price / 2.0"],
          "s.price = max(-0.3, 0.01 / (s.price - 0.1) * 2.0) + 0.0 / (s.price + 0.2)"),
    Field("name", STRING, '"a"', "strLen(s.name)", ['s.name == ""', 's.name in ["a", "0"]'],
          ['s.name = hd(drop(# % 2, ["0", "ab"]))', 's.name = ""', 's.name = "b" + "ad"'],
          "report(0, OrdStatus.@, Some s.name)"),
    Field("queue", INT.list, "[]", "sum(s.queue)", ["isEmpty(s.queue)", "# in s.queue"],
          ["s.queue = take(2, add(# % 2, s.queue))", "s.queue = drop(1, rev(s.queue))"],
          "s.queue = tl(s.queue)"),
    Field("last", INT.option, "None", "orElse(s.last, -1)", ["present(s.last)", "s.last < Some #"],
          ["s.last = Some ((orElse(s.last, #) + 1) % 3)", "s.last = None"],
          "assert(s.last != Some 2)"),
    Field("book", map_from(BOOL, INT), "<>", "sum(values(s.book))", ["(# > 0) in s.book"],
          ["insert(s.book, (# > 0) = len(s.book) % 2)", "remove(s.book, true)"],
          "insert(s.book, false = get(s.book, true))"),
    Field("shape", SHAPE, "Dot", "count([Dot, Ring(0)], {x | x < s.shape})", ["s.shape > Ring(0)"],
          ["s.shape = Ring(# % 2)", "s.shape = max(s.shape, Box(1, s.shape == Ring(1)))"],
          'assert(s.shape != Box(1, true), "boxed")'),
]


@dataclass
class Event:
    """Each of its conditions is between `<<` and `>>`."""
    name: str
    declaration: str
    values: dict[str, list[Any]]  # For each field, one of each class. None leaves it out.
    others: list[dict[str, Any]]  # Changes to the first choice of those, which are rejected.
    required: list[str]
    numbers: list[str]
    tests: list[str]
    cases: list[tuple[str, list[str]]] = field(default_factory=list)  # Subjects and patterns.

    def lines(self) -> list[dict[str, Any]]:
        plain = [dict(zip(self.values, row)) for row in product(*self.values.values())]
        changes = [*self.others, *({name: None} for name in self.required)]
        return [{self.name: fields} for fields in plain + [plain[0] | each for each in changes]]


ACTIONS = [
    Event("bump", "action bump { n : int valid when <<it >= -1>> valid when <<it < 3>>\n"
          "validate <<this.n != 1 || ?>> validate <<this.n < 5>> }",
          {"n": [0, -1, 1, 2]}, [{"n": -2}, {"n": 3}], ["n"], ["e.n"], ["e.n * e.n == 1"],
          [("e.n", ["0", "n when n < 0", "_"])]),
    Event("pick", "action pick { colour : Colour\n"
          "size :? int default = 1 valid when <<it in [0, 1]>> }",
          {"colour": ["Red", "Green", "Blue"], "size": [None, 0]}, [{"size": 2}], ["colour"],
          ["e.size"], ["e.colour < Blue"], [("e.colour", ["Red", "_"])]),
    Event("stir", "action stir { validate <<? || # != 1>> }", {}, [], [], [], []),
]
MESSAGES = [
    Event("NewOrderSingle", """message NewOrderSingle {
  req ClOrdID valid when <<it in ["a", "bc"]>>
  req Side valid when <<it == Side.Buy || it == Side.Sell>>
  opt OrderQtyData.OrderQty default = 2.5 valid when <<it in [1.0, 2.5]>>
  validate <<this.Side == Side.Buy || ?>>
}""", {"ClOrdID": ["a", "bc"], "Side": ["Buy", "Sell"], "OrderQtyData.OrderQty": [None, 1]},
          [{"ClOrdID": "z"}, {"Side": "Lend"}, {"OrderQtyData.OrderQty": 3}], ["ClOrdID", "Side"],
          ["strLen(e.ClOrdID)", "toInt(e.OrderQtyData.OrderQty)"], ["e.Side == Side.Buy"],
          [("e.ClOrdID", ['"a"', "_"])]),
    Event("OrderCancelRequest", """message OrderCancelRequest {
  req Parties valid when <<len(it) <= 2>> valid when <<it.PartyID in ["a", "b"]>>
}""", {"Parties": [[{"PartyID": name} for name in names]
                   for names in ["", "a", "b", "aa", "ab", "ba", "bb"]]},
          [{"Parties": [{"PartyID": "a"}] * 3}, {"Parties": [{"PartyID": "z"}]}], ["Parties"],
          ["e.Parties.NoPartyIDs", 'count(e.Parties, {p | p.PartyID == "b"})'],
          ['exists(take(1, e.Parties), {p | p.PartyID == "a"})']),
    Event("OrderCancelReplaceRequest", """message OrderCancelReplaceRequest {
  req ExecInst valid when <<subset(it, {|ExecInst.Work, ExecInst.Held|})>>
  validate <<!isEmpty(this.ExecInst)>>
}""", {"ExecInst": [["Work"], ["Held"], ["Work", "Held"], []]}, [{"ExecInst": ["NotHeld"]}],
          ["ExecInst"], ["len(e.ExecInst)"], ["ExecInst.Held in e.ExecInst"]),
    # It has no condition or required field, and still each is a way to be rejected.
    Event("Offer", "message Offer { opt Level  opt Hue }",
          {"Level": [None, Decimal("0.1"), Decimal("0.2")], "Hue": [None, "Red"]},
          [{"Level": Decimal("0.25")}, {"Hue": "Puce"}], [],
          ["count([e.Level], {x | x > Some 0.1})"], ["present(e.Hue)"],
          [("e.Level", ["Some x when x > 0.15", "Some _", "None"])]),
]
# No `Offer` is `invalid`, so that arm is never reached.
ARMS = ["missingfield", "invalidfield", "invalid"]


def taking_turns(items: list[Any], turn: int, number: int) -> list[Any]:
    return [items[(turn * number + index) % len(items)] for index in range(number)]


class Model:
    def __init__(self, random: Random, turn: int) -> None:
        """The turns from one multiple of SHARES to the next have every field, event and risk."""
        deal = Random(turn // SHARES)
        self.random, self.marks = random, count(2)
        self.fields: list[Field] = taking_turns(deal.sample(FIELDS, len(FIELDS)), turn, 2)
        self.events: list[Event] = [*taking_turns(ACTIONS, turn, 2),
                                    *taking_turns(MESSAGES, turn, 1)]
        self.changes = cycle([change for each in self.fields for change in each.changes])
        self.statuses = cycle(random.sample(FINAL_STATUSES, random.choice([1, 2, 2])))
        self.risk = deal.sample([self.fields[0].risk, "", *(
            f'report(#, OrdStatus.@, find(["{text}"], {{_ | ? && # == 2}}))'
            for text in ["", "bad"])], SHARES)[turn % SHARES]
        self.flows = {f"Flow{number}": [random.choice([*(each.name for each in self.events), "_"])
                                        for _ in range(number)] + [event.name]
                      for number, event in enumerate(reversed(self.events))}
        state = "".join(f"{each.name} : {each.of} = {each.start}\n" for each in self.fields)
        self.text = f"internal s {{\n{state}}}\n" + "".join(map(self.handlers, self.events))

    def filled(self, text: str, event: Event | None) -> str:
        numbers = event.numbers * 3 if event else []
        tests = [test for each in self.fields for test in each.tests]
        text = re.sub("@", lambda _: next(self.statuses), text)
        text = re.sub(r"(?<!:)\?", lambda _: self.random.choice(tests), text)
        return re.sub("#", lambda _: self.random.choice(
            [*numbers, *(each.number for each in self.fields), "1"]), text)

    def branch(self, event: Event | None, depth: int) -> str:
        return f"mark({next(self.marks)})\n{self.statements(event, depth)}"

    def leaf(self) -> str:
        extra = self.random.choices([
            "", self.risk, "mark(sign(# - 1))", "return", "report(#, OrdStatus.@, None)"],
            [4, 2, 1, 1, 3])[0]
        return f"{next(self.changes)}\n{extra}"

    def statements(self, event: Event | None, depth: int) -> str:
        if depth == 0 or not event:
            return self.filled(self.leaf(), event)
        test = self.filled(self.random.choice(["?", "# == #", *(
            form.format(test) for test in event.tests for form in ["{}", "{} && ?", "? || {}"])]),
            event)
        if event.cases and self.random.random() < 0.3:
            subject, patterns = self.random.choice(event.cases)
            return f"case {subject}\n" + "".join(
                f"{{{pattern}:\n{self.branch(event, 0)}}}\n" for pattern in patterns)
        choice = (f"if {test} then {{\n{self.branch(event, depth - 1)}}} "
                  f"else {{\n{self.branch(event, 0)}}}\n")
        return f"for _ in (0, 2, 1) {{\n{choice}}}\n" if self.random.random() < 0.1 else choice

    def handlers(self, event: Event) -> str:
        text = (f"{self.filled(event.declaration, None)}\nreceive (e : {event.name}) {{\n"
                f"{self.statements(event, self.random.choice([1, 2]))}}}\n")
        if event in MESSAGES:
            arms = "".join(f"{arm}: {{\n{self.branch(None, 0)}}}\n" for arm in ARMS)
            text += f"reject (e : {event.name}, why : string) {{\n{arms}}}\n"
        return text

    def conditions(self) -> list[str]:
        """The reason of each, which is its number."""
        return [str(number) for number in range(self.text.count("<<"))]

    def source(self, invariants: dict[str, str], is_driven: bool = False) -> str:
        """A driven model has an action that sets the state, and can waive one condition."""
        reasons = iter(self.conditions())

        def condition(found: re.Match[str]) -> str:
            reason = next(reasons)
            waiver = f'driver.waived == "{reason}" || ' * is_driven
            test = f"{waiver}({found[2]})"
            return (f"validate {{ {test} }}" if found[1] else test) + f' because "{reason}"'
        flows = "".join(f"{name} {{ template [{', '.join(events)}] }}\n"
                        for name, events in self.flows.items())
        return "".join([
            HEAD, re.sub("(validate )?<<(.*?)>>", condition, self.text),
            f"messageFlows {{\n{flows}}}\n",
            *(f"invariant {name} {{ {text} }}\n" for name, text in invariants.items()),
            self.loader() * is_driven])

    def loader(self) -> str:
        return "".join([
            "internal driver { waived : string }\naction load {\nwaived : string\n",
            *(f"{each.name} : {each.of}\n" for each in self.fields),
            "}\nreceive (e : load) {\ndriver.waived = e.waived\n",
            *(f"s.{each.name} = e.{each.name}\n" for each in self.fields), "}\n"])


def timed_model(random: Random) -> str:
    """Its timers and its count of identifiers are state that cannot be set from outside."""
    delay, gap = random.choice([0, 20, 30, 40]), random.choice([19, 20, 39, 40])
    return f"""
internal s {{ rung : int = 0  armed : int = 0  id : int = 0  late : bool  since : UTCTimestamp }}
action arm {{ validate {{ s.armed < 2 }} }}
action ring {{ which : int  validate {{ s.armed > 0 }} }}
receive (e : arm) {{
  s.armed += 1
  s.id = fresh()
  s.since = now()
  schedule ring {{ which = s.armed; }} at now() + seconds({delay} / s.armed)
}}
receive (e : ring) {{
  s.rung += 1
  s.armed -= 1
  s.late = now() - s.since > seconds({gap})
  assert(s.id < {random.choice([2, 3])} || now() == s.since)
}}
invariant rarelyRung {{ s.rung < {random.choice([1, 2])} || s.armed == 0 }}
invariant neverLate {{ !s.late }}
invariant fewIds {{ s.id < {random.choice([2, 3])} || s.rung == 0 }}
invariant balanced {{ s.armed >= 0 && s.armed <= 2 }}
"""


def order(picks: str, handler: str, more: str = "") -> str:
    return (f"message NewOrderSingle {{ {picks} }}\n"
            f"receive (e : NewOrderSingle) {{ {handler} }}\n{more}")


def orders(*fields: dict[str, Any]) -> list[Any]:
    return [{"NewOrderSingle": each} for each in fields]


RARE_HEAD = f"""{HEAD}internal s {{
  n : int  ids : int list  book : <string, int> map  assignable {{ Price :? Price }}
}}
"""
NEVER = "invariant never { s.n == 0 }"
ONLY_LATER = "action tick { validate { now() > UTCTimestamp(2026, 1, 1, 0, 0, 0, None) } }\n"

# Models that follow RARE_HEAD, each with a claim and a run that breaks it in a way that is easy to
# overlook. Those that are true of every short run, or of every short list, come first.
RARE_RUNS: list[tuple[str, str, list[Any]]] = [
    (order("", "s.ids = add(1, s.ids)", "invariant few { sum(s.ids) < 12 }"), "few",
     orders({}) * 12),
    (order("", "s.n = fresh()", "invariant few { s.n < 12 }"), "few", orders({}) * 12),
    (order("req ClOrdID", "insert(s.book, e.ClOrdID = 1)", "invariant few { len(s.book) < 12 }"),
     "few", orders(*({"ClOrdID": str(n)} for n in range(12)))),
    (order("", "s.n += 1  report(0, if s.n < 12 then OrdStatus.Filled else OrdStatus.Expired, "
           "None)"), "Venue", orders({}) * 12),
    (order("", "s.n += 1  if s.n == 1 then report(0, OrdStatus.Filled, None)\n"
           "if s.n == 12 then report(0, OrdStatus.Expired, None)"), "Venue", orders({}) * 12),
    (order("req Parties", "for p in e.Parties { s.n += 1 }  s.n /= 7", NEVER), "never",
     orders({"Parties": [{"PartyID": "a"}] * 7})),
    (order("req Parties", 'for (i, _) in indexed(e.Parties) {\n'
           'if i == 6 then report(0, OrdStatus.Filled, Some "") }'), "EmptyString",
     orders({"Parties": [{"PartyID": "a"}] * 7})),
    (order("req Parties", "for (i, _) in indexed(e.Parties) {\n"
           "report(0, if i < 6 then OrdStatus.Filled else OrdStatus.Expired, None) }"), "Venue",
     orders({"Parties": [{"PartyID": "a"}] * 7})),
    (order('req Parties valid when it.PartyID != "z"', "",
           "reject (e : NewOrderSingle, why : string) { invalidfield: {\n"
           'if forall(take(6, e.Parties), {p | p.PartyID != "z"}) then s.n = 1 } }\n' + NEVER),
     "never", orders({"Parties": [{"PartyID": name} for name in "aaaaaaz"]})),
    (order("opt Text", "report(0, OrdStatus.Filled, e.Text)"), "EmptyString", orders({"Text": ""})),
    (order("req Text", 'report(0, OrdStatus.Filled, Some trim(e.Text + " "))'), "EmptyString",
     orders({"Text": " "})),
    (order("req Price", "", "reject (e : NewOrderSingle, why : string) {\n"
           "invalidfield: { if e.Price == 1.5 then s.n = 1 } }\n" + NEVER), "never",
     orders({"Price": Decimal("1.5000001")})),
    (order("opt Parties", "", "reject (e : NewOrderSingle, why : string) {\n"
           "missingfield: { s.n = 1 } }\n" + NEVER), "never", orders({"Parties": [{}]})),
    (order("req ClOrdID valid when 1 / strLen(it) >= 0", ""), "errors", orders({"ClOrdID": ""})),
    (order('req ClOrdID valid when it != "" because stringOfInt(1 / s.n)', ""), "errors",
     orders({"ClOrdID": ""})),
    (order("opt Price default = toFloat(1 / s.n)", ""), "errors", orders({})),
    (order("opt Price", "assignFrom(e, s)  if present(s.Price) then s.ids = [1]",
           "invariant kept { s.ids == [1] ==> present(s.Price) }"), "kept",
     orders({"Price": 1}, {})),
    (order("req ClOrdID", "send ExecutionReport {\nOrderID = e.ClOrdID; OrdStatus = if s.n == 0 "
           "then OrdStatus.Filled else OrdStatus.Expired; }\ns.n = 1"), "Venue",
     orders({"ClOrdID": "a"}) * 2),
    (ONLY_LATER + "receive (e : tick) { s.n = 1 }\n" + NEVER, "never",
     [{"clock": "20270101-00:00:00"}, {"tick": {}}]),
]
