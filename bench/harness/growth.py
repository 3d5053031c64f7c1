"""Gives each front end and each batch mode an input, and then one of ten times the size."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .measure import BENCH, EXAMPLES, IPL, Command, run, take_turns
from .table import print_heading, print_row

FACTOR = 10
QUICK_DIVISOR = 50


def units(text: str, count: int) -> str:
    """In the text, @ is the unit's number and PREVIOUS is that of the one before."""
    return "".join(text.replace("@", str(i)).replace("PREVIOUS", str(i - 1)) + "\n"
                   for i in range(1, count + 1))


def ipl_program(lines: int) -> str:
    return run([str(BENCH / "long-program"), "ipl", str(lines)])


def model(messages: int) -> str:
    declared = units(
        '<message name="M@" msgtype="U@"><field name="A@"/><field name="B@"/></message>', messages)
    fields = units('<field number="1000@" name="A@" type="QTY"/><field number="2000@" name="B@" '
                   'type="CHAR"><value enum="1" description="UP"/></field>', messages)
    Path(f"Own{messages}.xml").write_text(
        f'<fix major="4" minor="4"><messages>{declared}</messages><fields>{fields}</fields></fix>')
    return f"import Own{messages}\ninternal seen {{ total : Qty }}\n" + units(
        "message M@ { req A@ valid when it > 0.0  opt B@ }\noutbound message M@ { req A@ }\n"
        "receive (m : M@) { seen.total = seen.total + m.A@  send M@ m }", messages)


def routine(stages: int) -> str:
    if stages <= 1:
        return "(lambda (map (+ 1) (filter is_even $0)))"
    return f"(lambda ({routine(stages // 2)} ({routine(stages - stages // 2)} $0)))"


def imp_program(classes: int) -> str:
    return "class C0 { total(n) { return n; } }\n" + units(
        "class C@ { items;\n"
        "  C@() { this.items = new int[@ % 7 + 1]; }\n"
        "  total(n) { for (def i = 0; i < arraylen(this.items); i = i + 1) n = n + this.items[i];\n"
        "    return new CPREVIOUS().total(n + @); } }", classes
    ) + f"class Main {{ main(n) {{ return new C{classes}().total(n); }} }}\n"


def linked_classes(classes: int) -> str:
    """Each class has a call and a field access that may see any of the others."""
    return units(
        "class C@ { v; next;\n"
        "  C@(v, next) { this.v = v; this.next = next; }\n"
        "  get() { if (this.next == null) return @; return this.next.get() + this.next.v; } }",
        classes
    ) + ("class Main { main() { def o = null;\n" + units("o = new C@(@ % 7, o);", classes)
         + "return o.get(); } }\n")


def each_in_turn(classes: str, use: str, root: str = "") -> Callable[[int], str]:
    """An object of each class is used through one variable. C0 has `root` once for each."""
    def write(count: int) -> str:
        return (f"class C0 {{ {units(root, count)} }}\n" + units(classes, count)
                + "class Main { main() { def o; def total = 0;\n"
                + units(f"o = new C@(); {use}", count) + "return total; } }\n")
    return write


def long_function(statements: int) -> str:
    return "function main(v0 : int) : int {\n  let total = 0\n" + units(
        "  let v@ = (vPREVIOUS * 3 + @) % 1009  if v@ > 500 then total += v@", statements
    ) + "  return total\n}\n"


def long_loop(statements: int) -> str:
    return ("function main(a : int array) : int {\n  let x = 0\n"
            + f"  for i in range(0, len(a) - {statements}) {{\n"
            + units("    x += a[i + @]", statements) + "  }\n  return x\n}\n")


def theory(theorems: int) -> str:
    return "invariant v0 : int >= 0;\n" + units(
        "invariant v@ : int >= 0;\ntheorem t@;\n"
        "if planar then { v@ + vPREVIOUS <= 3*nodes - @ } else { v@*edges >= vPREVIOUS };",
        theorems)


def protocol(actions: int) -> str:
    return "type node\nrelation r0(N:node)\n" + units(
        "relation r@(N:node)\nafter init { r@(N) := false }\n"
        "export action a@(n:node) = { require rPREVIOUS(n) & ~r@(n); r@(n) := true }\n"
        "invariant [i@] r@(N) -> rPREVIOUS(N)", actions)


def repeated(line: str) -> Callable[[int], str]:
    return lambda count: units(line, count)


@dataclass(frozen=True)
class Case:
    what: str
    size: int
    extension: str
    write: Callable[[int], str]
    words: str = 'build -O0 "$1" -o built'  # For a shell, which has the input's name as $1.

    def command(self, size: int) -> Command:
        path = Path(f"input{size}.{self.extension}")
        path.write_text(self.write(size))
        return ["sh", "-c", f'exec "$0" {self.words} >/dev/null', IPL, path.name, str(EXAMPLES)]


OPTIMISED = 'build "$1" -o built'
STATE = '{"holds": [1], "using": [1]}'
CASES = [
    Case("IPL, lines", 5000, "ipl", ipl_program),
    Case("A model and its XML, messages", 200, "ipl", model),
    Case("List Routines, stages", 500, "lr", routine),
    Case("IMP, classes", 200, "imp", imp_program),
    Case("IMP at `-O2`, classes that all meet", 60, "imp", linked_classes, OPTIMISED),
    Case("IMP, classes whose fields are assigned from outside", 100, "imp",
         each_in_turn("class C@ { f@; }", "o.f@ = @; total = total + o.f@;")),
    Case("IMP, levels of inheritance", 99, "imp",
         each_in_turn("class C@ extends CPREVIOUS { f@; m@() { return @; } }",
                      "if (o is C@) total = total + o.m@();")),
    Case("IMP, subclasses that each define a method for their parent to call", 100, "imp",
         each_in_turn("class C@ extends C0 { hook@() { return @; } }", "total = total + o.m@();",
                      "f@; m@() { return this.hook@(); }")),
    Case("IPL at `-O2`, statements of one function", 500, "ipl", long_function, OPTIMISED),
    Case("IPL at `-O2`, statements of one loop", 70, "ipl", long_loop, OPTIMISED),
    Case("A library at `-O2`, exports", 120, "imp",
         lambda count: units("class C@ { m@(x) { return x + @; } }", count),
         'build "$1" --emit=obj -o built.o'),
    Case("TSL, theorems", 500, "tsl", theory),
    Case("Ivy, actions", 200, "ivy", protocol),
    Case("`--batch` in IPL, lines", 200000, "txt",
         repeated('[{"symbol": "S@", "shares": @}]'), '"$2/risk.ipl" --batch <"$1"'),
    Case("`--batch` in List Routines, items of one line", 500000, "txt",
         lambda count: f"[[{'7, ' * count}7]]\n", '"$2/double.lr" --batch <"$1"'),
    Case("`--batch` in IMP, lines", 200000, "txt",
         repeated("[@, 3]"), '"$2/bank.imp" --entry Bank.interest --batch <"$1"'),
    Case("`--batch` in TSL, lines", 10000, "txt",
         repeated('["nodes = 1@", "planar"]'), '"$2/triangles.tsl" --batch <"$1"'),
    Case("`--refute`, rows", 2000, "txt",
         repeated('{"values": {"nodes": 1@, "maxdeg": 2}}'), '"$2/triangles.tsl" --refute "$1"'),
    Case("`--states`, lines", 200000, "txt", repeated(STATE), '"$2/token.ivy" --states "$1"'),
    Case("`--trace`, states", 200000, "txt", repeated(STATE), '"$2/token.ivy" --trace "$1"'),
    Case("`score`, candidates", 10000, "txt",
         repeated("(lambda (take @ (reverse $0)))"), 'score --examples "$2/double.txt" "$1"'),
    Case("A venue, events", 100000, "txt",
         repeated("35=D|49=A|11=@|55=ACME|54=1|38=100|40=1|60=20260105-09:00:00|"),
         '"$2/venue.ipl" <"$1"'),
]


def report(rounds: int, quick: bool) -> None:
    print_heading("input", "size", "s", "MiB", f"× time at {FACTOR} × size", "× memory")
    for case in CASES:
        size = case.size // QUICK_DIVISOR if quick else case.size
        usual, large = take_turns(
            {str(each): case.command(each) for each in (size, FACTOR * size)}, rounds).values()
        print_row(case.what, f"{size:,}", f"{usual.seconds:.2f}", f"{usual.mebibytes:.0f}",
                  f"{large.seconds / usual.seconds:.1f}",
                  f"{large.mebibytes / usual.mebibytes:.1f}")
