"""Checks that gdb shows values just as a program's own `print` writes them.

usage: agree.py SEED COUNT OPTION...

It writes a program with COUNT random values of random types, builds it with `-g` and the options,
and has gdb show each as a parameter, as a local variable and as a result.
"""
import random
import subprocess
import sys

WIDE_CASES = [f"W{i}" for i in range(20)]  # Too many to tag.
DECLARATIONS = f"""
enum Side {{ Buy Sell Short }}
enum Shape {{ Dot  Circle(float)  Box(int, string, bool)  Turned(Side, Shape) }}
enum Wide {{ {" ".join(f"{c}(int, Side)" if i % 2 else c for i, c in enumerate(WIDE_CASES))} }}
enum Tree<T> {{ Leaf  Node(Tree<T>, T, Tree<T>) }}
record Point {{ x : double  y : float }}
record Flat {{ at : Point  on : bool  side : Side }}
record Pair<A, B> {{ first : A  second : B }}
record Chain {{ id : int  next : Chain option }}
record Many {{ {" ".join(f"f{i} : {'string' if i % 2 else 'float'}" for i in range(18))} }}
function grown(s : string, n : int) : string {{
  for i in (0, n, 1) {{ s = s + toString(i) }}
  let earlier = s
  s = s + "and what shares its buffer"
  return if strLen(s) > 0 then earlier else s
}}
function counted(n : int) : <string, int> map {{
  let m : <string, int> map = <>
  for i in (0, n, 1) {{ insert(m, toString(i * 7) = i) }}
  return m
}}
function squares(n : int) : <int, float> map {{
  let m = <|default: 0.5>
  for i in (0, n, 1) {{ insert(m, i * i - 50 = toFloat(i)) }}
  return m
}}
function spread(n : int, gap : int) : int set {{
  let s : int set = {{||}}
  for i in (0, n, 1) {{ insert(s, i * gap - 100) }}
  return s
}}
function stop() {{}}
"""

STRINGS = ['""', '"dark"', r'"a\"b\\c\n\t\x00\x7f' + "'\"", '"é世😀"', 'grown("é", 150)', '"None"']
DOUBLES = ["1e-1", "-25e-1", "1e16", "1e-7", "0e0 / 0e0", "-1e0 / 0e0", "123456789e0", "5e-324"]
FLOATS = ["0.0", "19.99", "-0.000001", "100.0", "9223372036854.775807", "-3.5"]
INTS = ["0", "4", "-1", "63", "64", "9223372036854775807", "(-9223372036854775807 - 1)"]
SIDES = ["Side.Buy", "Side.Sell", "Side.Short"]
pick = random.choice


def point():
    return f"{{ x = {pick(DOUBLES)}; y = {pick(FLOATS)}; }}"


def shape():
    return pick([lambda: "Dot", lambda: f"Circle({pick(FLOATS)})",
                 lambda: f"Box({pick(INTS)}, {pick(STRINGS)}, true)",
                 lambda: f"Turned({pick(SIDES)}, {shape()})"])()


def wide():
    index = random.randrange(len(WIDE_CASES))
    return WIDE_CASES[index] + (f"({pick(INTS)}, {pick(SIDES)})" if index % 2 else "")


def chain():
    return f"{{ id = {pick(INTS)}; next = {pick([lambda: 'None', lambda: f'Some {chain()}'])()}; }}"


def many():
    return "{ " + "".join(f"f{i} = {pick(STRINGS if i % 2 else FLOATS)}; " for i in range(18)) + "}"


# Each type is its text, and a function that gives the text of a value.
SIMPLE = [
    ("int", lambda: pick(INTS)),
    ("bool", lambda: pick(["true", "false"])),
    ("float", lambda: pick(FLOATS)),
    ("double", lambda: f"({pick(DOUBLES)})"),
    ("string", lambda: pick(STRINGS)),
    ("Side", lambda: pick(SIDES)),
    ("Shape", shape),
    ("Wide", wide),
    ("Point", point),
    ("Flat", lambda: f"{{ at = {point()}; on = true; side = {pick(SIDES)}; }}"),
    ("Chain", chain),
    ("Many", many),
    ("UTCTimestamp", lambda: "UTCTimestamp(2024, 2, 29, 9, 30, 0, Some 250)"),
    ("int set", lambda: f"spread({pick([1, 70, 400])}, {pick([1, 1000])})"),
    ("<string, int> map", lambda: f"counted({pick([0, 3, 150])})"),
    ("<int, float> map", lambda: f"squares({pick([0, 3, 150])})"),
]


def some(value):
    return ", ".join(value() for _ in range(random.randrange(4)))


def tree(value, depth=2):
    if depth == 0 or random.random() < 0.3:
        return "Leaf"
    return f"Node({tree(value, depth - 1)}, {value()}, {tree(value, depth - 1)})"


def random_type(depth, is_key=False):
    """A part that is itself compound goes by an alias, which needs no brackets."""
    if depth == 0:
        return pick(SIMPLE)
    forms = ["list", "option", "set", "map", "tuple", "pair", "tree"]
    form = pick(forms if is_key else forms + ["array"])
    a, first = aliased(random_type(random.randrange(depth), is_key or form in ("set", "map")))
    b, second = aliased(random_type(random.randrange(depth), is_key))
    return {
        "list": (f"{a} list", lambda: f"[{some(first)}]"),
        "option": (f"{a} option", lambda: pick(["None"] + 3 * [f"Some ({first()})"])),
        "set": (f"{a} set", lambda: f"{{|{some(first)}|}}"),
        "array": (f"{a} array", lambda: f"[|{some(first)}|]"),
        "map": (f"<{a}, {b}> map", lambda: "<" + some(lambda: f"({first()}) = ({second()})")
                + pick([">", f" | default: ({second()})>"])),
        "tuple": (f"({a}, {b})", lambda: f"({first()}, {second()})"),
        "pair": (f"Pair<{a}, {b}>", lambda: f"{{ first = {first()}; second = {second()}; }}"),
        "tree": (f"Tree<{a}>", lambda: tree(first)),
    }[form]


aliases = []


def aliased(described):
    aliases.append(f"alias T{len(aliases)} : {described[0]}\n")
    return f"T{len(aliases) - 1}", described[1]


def write_program(count):
    functions = []
    for i in range(count):
        name, value = SIMPLE[i] if i < len(SIMPLE) else random_type(1 + i % 3)
        functions.append(f"function make{i}() : {name} {{\n  let local : {name} = {value()}\n"
                         f"  stop()\n  return local\n}}\n"
                         f"function use{i}(given : {name}) {{\n  stop()\n  print((0, given))\n}}\n"
                         f"use{i}(make{i}())\n")
    with open("agree.ipl", "w", encoding="utf-8") as file:
        file.write(DECLARATIONS + "".join(aliases + functions))


def main():
    random.seed(int(sys.argv[1]))
    count = int(sys.argv[2])
    write_program(count)
    subprocess.run(["ipl", "build", "-g", *sys.argv[3:], "agree.ipl"], check=True)
    commands = ["set print elements unlimited", "break stop", "run >printed"]
    commands += count * ["up", "print local", "finish", "continue", "up", "print given", "continue"]
    words = [word for command in commands for word in ("-ex", command)]
    said = subprocess.run(["gdb", "-nx", "-q", "-batch", "-iex", "set auto-load safe-path /",
                           "-iex", "set charset UTF-8", *words, "./agree"],
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8").stdout
    shown = [line.partition(" = ")[2] for line in said.split("\n")
             if line.startswith(("$", "Value returned is $"))]
    with open("printed", encoding="utf-8") as file:
        printed = [line[len("(0, "):-len(")\n")] for line in file for _ in range(3)]
    if not len(shown) == len(printed) == 3 * count:
        sys.exit(f"{said}\ngdb showed {len(shown)} values, and the program printed {len(printed)}")
    for index, (seen, wanted) in enumerate(zip(shown, printed)):
        if seen != wanted:
            sys.exit(f"for make{index // 3}, gdb showed\n{seen}\ninstead of\n{wanted}")
    print(f"{count} values agree")


main()
