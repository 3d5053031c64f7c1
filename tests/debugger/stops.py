"""Checks that wherever gdb stops, it shows the variables that the program then prints.

usage: stops.py FIRST_SEED COUNT OPTION...

Each seed gives a program whose few names often shadow each other. A *probe* prints its number and
every variable in scope. gdb stops at the probe's line, at a neighbouring line where the values are
the same, at a function's entry, or in a call, and must show those values each time the probe runs.
"""
import json
import random
import subprocess
import sys
from collections import defaultdict

NAMES = list("abcdefgh")
TYPES = ["int"] * 5 + ["bool", "string", "float", "double", "(int, bool)", "int list"]
FUNCTIONS = 6
pick = random.choice

# This runs in gdb. A stop in `see` looks at its caller, as `up` would. A breakpoint in code that
# has been found dead moves on to a later line, where it says nothing.
WATCHER = """
import json
probes = json.load(open("probes.json"))
shown = open("shown", "w", buffering=1)
def show(place, number, frame):
    values = [str(frame.read_var(name)) for name in probes[number]["names"]]
    print(place, "(" + ", ".join([str(number), *values]) + ")", file=shown)
class Stop(gdb.Breakpoint):
    def stop(self):
        frame = gdb.newest_frame()
        if self.location == "see":
            show("see", int(frame.read_var("number")), frame.older())
        elif ":" not in self.place or self.place.endswith(f":{frame.find_sal().line}"):
            show(self.place, self.probe, frame)
Stop("see")
for number, probe in enumerate(probes):
    for place in set(probe["places"]) - {"see"}:
        stop = Stop(place)
        stop.place, stop.probe = place, number
"""
PRELUDE = """function see<T>(number : int, values : T) : int {
  print(values)
  return 1
}"""


def number(scope):
    names = [name for name in scope if scope[name] == "int"]
    return pick(names) if names and random.random() < 0.9 else str(random.randrange(1, 9))


def arithmetic(scope):
    sign = pick("+-*")
    terms = [number(scope) for _ in range(random.randrange(2, 6))]
    return f"({f' {sign} '.join(terms)}) % {pick([64, 97])}"


def value(kind, scope):
    n = arithmetic(scope)
    same = [name for name in scope if scope[name] == kind]
    if same and random.random() < 0.25:
        return pick(same)
    return {"int": pick([n, n, n, "7"]), "bool": f"{n} > 30", "string": f'"s" + toString({n})',
            "float": f"toFloat({n})", "double": f"toDouble({n})", "(int, bool)": f"({n}, true)",
            "int list": f"[{n}, 2]"}[kind]


class Program:
    """A scope is a dictionary from a name to its type."""

    def __init__(self):
        self.lines = PRELUDE.split("\n")
        self.probes = []
        self.fixed = set()  # The names that cannot be assigned.
        self.name_count = 0

    def add(self, line):
        self.lines.append(line)
        return f"stops.ipl:{len(self.lines)}"

    def new_probe(self, scope, places):
        self.probes.append({"names": list(scope), "places": places})
        return f"({len(self.probes) - 1}, {', '.join(scope)})"

    def probe(self, scope, *other_places):
        places = list(other_places)
        places.append(self.add(f"print({self.new_probe(scope, places)})"))
        return places

    def call_of_see(self, scope):
        return f"see({len(self.probes)}, {self.new_probe(scope, ['see'])})"

    def fresh_name(self):
        self.name_count += 1
        return f"v{self.name_count}"

    def bind(self, scope, kind, text):
        name = pick(NAMES)
        scope[name] = kind
        return self.add(f"let {name} = {text}")

    def declaration(self, scope, _depth):
        kind = pick(TYPES)
        self.probe(scope).append(self.bind(scope, kind, value(kind, scope)))

    def assignment(self, scope, _depth):
        name = pick([name for name in scope if name not in self.fixed] or [None])
        if name:
            self.probe(scope).append(self.add(f"{name} = {value(scope[name], scope)}"))

    def run_of_lines(self, scope, _depth):
        """No call comes between these lines, so LLVM is free to mix their code."""
        self.bind(scope, "int", arithmetic(scope))
        place = self.add(f"let {self.fresh_name()} = {arithmetic(scope)}")
        self.probe(scope, place)

    def lambda_of(self, scope):
        name = pick(NAMES)
        inner = {**scope, name: "int"}
        return f"{{{name} | {self.call_of_see(inner)} + {arithmetic(inner)}}}"

    def closure(self, scope, depth):
        name = self.fresh_name()
        self.add(f"let {name} = {self.lambda_of(scope)}")
        self.assignment(scope, depth)
        self.bind(scope, "int", f"{name}({number(scope)}) + {name}(2)")

    def pipeline(self, scope, _depth):
        source = f"map([{number(scope)}, 3], {self.lambda_of(scope)})"
        self.bind(scope, "int", f"sum(map({source}, {self.lambda_of(scope)})) % 50")

    def inner_let(self, scope, _depth):
        name = pick(NAMES)
        inner = {**scope, name: "int"}
        self.bind(scope, "int", f"case ({arithmetic(scope)}, 1) "
                  f"{{({name}, _): {self.call_of_see(inner)} + {name}}}")

    def call(self, scope, _depth):
        """Two such calls in a choice's branches differ only in their arguments."""
        self.add(f"let {self.fresh_name()} = {self.call_of_see(scope)}")

    def block(self, opening, scope, depth, bound=(), closing="}"):
        outer_fixed = self.fixed
        self.fixed = self.fixed | set(bound)
        self.add(opening)
        self.statements({**scope, **dict.fromkeys(bound, "int")}, depth + 1)
        self.add(closing)
        self.fixed = outer_fixed

    def choice(self, scope, depth):
        self.block(f"if {arithmetic(scope)} % 2 == 0 then {{", scope, depth, closing="")
        self.block("} else {", scope, depth)

    def loop(self, scope, depth):
        name = pick(NAMES)
        source = pick([lambda: "(0, 2, 1)", lambda: f"map([1, 2], {self.lambda_of(scope)})"])()
        self.block(f"for {name} in {source} {{", scope, depth, [name])

    def case(self, scope, depth):
        self.add(f"case [{arithmetic(scope)}, {number(scope)} % 2]")
        for _ in range(random.randrange(1, 3)):
            x, y = random.sample(NAMES, 2)
            pattern, bound = pick([(f"[{x}, {y}]", [x, y]), (f"[{x}, 1]", [x]),
                                   (f"[{x}, 0], [_, {x}]", [x])])
            self.block(f"{{{pattern} when {x} % 3 == 0:", scope, depth, bound)
        self.block("{_:", scope, depth)

    def statements(self, scope, depth):
        kinds = [self.declaration, self.assignment, self.run_of_lines] * 2
        kinds += [self.closure, self.pipeline, self.inner_let]
        kinds += [self.choice, self.loop, self.case] * (depth < 2)
        for _ in range(random.randrange(3) if depth else 5):
            pick(kinds)(scope, depth)
        pick([self.call, lambda *_: self.probe(scope)])(scope, depth)

    def function(self, name, is_short):
        scope = {each: pick(TYPES) for each in NAMES[:random.randrange(2, 9)]} | {"a": "int"}
        arguments = ", ".join(value(kind, {}) for kind in scope.values())
        self.add(f"function {name}({', '.join(f'{n} : {t}' for n, t in scope.items())}) : int {{")
        if is_short:
            self.add(f"return {arithmetic(scope)}")
            self.add("}")
            for each, kind in scope.items():
                self.add(f"let {name}{each} = {value(kind, {})}")
            arguments = ", ".join(name + each for each in scope)
            self.probes.append({"names": list(scope), "places": [name]})
            self.add(f"print(({len(self.probes) - 1}, {arguments}))")
        else:
            self.add(f"let {self.fresh_name()} = {arithmetic(scope)}")
            self.probe(scope, name)
            self.statements(scope, 0)
            self.add("return 0")
            self.add("}")
        self.add(f"let {self.fresh_name()} = {name}({arguments})")


def run(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=100)
    if done.returncode != 0:
        sys.exit(done.stdout + done.stderr)
    return done.stdout + done.stderr


def probe_number(line):
    return int(line[1:].partition(",")[0])


def check(seed, options):
    """Returns how many stops there were."""
    random.seed(seed)
    program = Program()
    for i in range(3 * FUNCTIONS):
        program.function(f"f{i}", is_short=i >= FUNCTIONS)
    for path, text in [("stops.ipl", "\n".join(program.lines)), ("watcher.py", WATCHER),
                       ("probes.json", json.dumps(program.probes))]:
        with open(path, "w", encoding="utf-8") as file:
            file.write(text)
    run("ipl", "build", "-g", *options, "stops.ipl")
    said = run("gdb", "-nx", "-q", "-batch", "-iex", "set auto-load safe-path /",
               "-x", "watcher.py", "-ex", "run >printed", "./stops")
    wanted, seen = defaultdict(list), defaultdict(list)
    with open("printed", encoding="utf-8") as file:
        for line in file:
            for place in program.probes[probe_number(line)]["places"]:
                wanted[place].append(line.strip())
    with open("shown", encoding="utf-8") as file:
        for line in file:
            place, _, values = line.strip().partition(" ")
            seen[place].append(values)
    for place in list(wanted | seen):
        for shown, printed in zip(seen[place] + ["nothing"], wanted[place] + ["nothing"]):
            if shown != printed:
                sys.exit(f"{said}\nfor seed {seed}, at {place}, gdb showed\n{shown}\n"
                         f"instead of\n{printed}")
    return sum(map(len, seen.values()))


def main():
    first, count = int(sys.argv[1]), int(sys.argv[2])
    stops = sum(check(seed, sys.argv[3:]) for seed in range(first, first + count))
    print(f"{stops} stops agree")


main()
