"""Random IPL loops that count, calculate and index, checked against an interpreter in Python.

The loops are of the shapes from which the range pass removes checks, and of shapes that differ from
those just enough to need them. The arguments lie near the ends of the arrays and the limits of an
int. Each call must give the right total or the right error, and leave the right items in the
arrays. Given a seed, this writes a program, runs it in several ways, and fails on any difference.
"""

import json
import operator
import random
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

Variables = dict[str, Any]

FUNCTION_COUNT = 40
CALL_COUNT = 30  # Of each function.
MAX_ROUNDS = 60  # A call that needs more is left out.
LENGTH = 12
ROW_LENGTHS = [12, 12, 9, 14]
LARGEST = 2**63 - 1
EXTREMES = [LARGEST, LARGEST - 1, -LARGEST, -LARGEST - 1, 2**62, -2**62, 2**56, 2**56 - 1, -2**56,
            2**32, 2**31, 2**30, 2**30 - 1, 3037000500]
WAYS = ["IPL_EVALUATE=1 ipl run -O2 test.ipl", "ipl run -O2 test.ipl",
        "IPL_SWITCH_AT=7 ipl run test.ipl", "ipl build test.ipl && IPL_GC_STRESS=1 ./test"]
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
               "==": operator.eq, "!=": operator.ne}
PRELUDE = f"""
let a = array(0, 0)
let b = array(0, 0)
let grid = [|a|]
function refill(items : int array, length : int) {{
  while !isEmpty(items) {{ let _ = pop(items) }}
  for i in range(0, length) {{ push(items, (i * 5 + length) % {LENGTH}) }}
}}
function reset() {{
  refill(a, {LENGTH})
  refill(b, {LENGTH + 2})
  while !isEmpty(grid) {{ let _ = pop(grid) }}
  for length in {ROW_LENGTHS} {{ let row = array(0, 0)  refill(row, length)  push(grid, row) }}
}}
function shrink(items : int array) {{ let _ = pop(items) }}
function peek(items : int array) : int {{ return len(items) }}
"""


class Failure(Exception):
    """A run-time error."""


class Jump(Exception):
    """A `break` or a `continue`."""


class TooLong(Exception):
    """The loop may never end."""


class Code:
    """An expression or a statement: its text, and a function that runs it on the variables."""

    def __init__(self, text: str, run: Callable[[Variables], Any]) -> None:
        self.text = text
        self.run = run


def calculate(op: str, left: int, right: int) -> int:
    if op in "/%":
        if right == 0:
            raise Failure("division by zero")
        rest = left % abs(right)
        result = rest if op == "%" else (left - rest) // right
    else:
        result = {"+": left + right, "-": left - right, "*": left * right}[op]
    if not -LARGEST - 1 <= result <= LARGEST:
        raise Failure("overflow")
    return result


def checked(items: list[Any], index: int) -> int:
    if not 0 <= index < len(items):
        raise Failure(f"index {index} is out of bounds for an array of length {len(items)}")
    return index


def number(value: int) -> Code:
    return Code(f"({value})", lambda env: value)


def name(variable: str) -> Code:
    return Code(variable, lambda env: env[variable])


def binary(left: Code, op: str, right: Code) -> Code:
    def run(env: Variables) -> object:
        values = left.run(env), right.run(env)
        return COMPARISONS[op](*values) if op in COMPARISONS else calculate(op, *values)
    return Code(f"({left.text} {op} {right.text})", run)


def both(left: Code, right: Code) -> Code:
    return Code(f"({left.text} && {right.text})", lambda env: left.run(env) and right.run(env))


def length(array: Code, function: str = "len") -> Code:
    return Code(f"{function}({array.text})", lambda env: len(array.run(env)))


def item(array: Code, index: Code) -> Code:
    def run(env: Variables) -> object:
        items = array.run(env)
        return items[checked(items, index.run(env))]
    return Code(f"{array.text}[{index.text}]", run)


def assign(variable: str, value: Code, keyword: str = "") -> Code:
    return Code(f"{keyword}{variable} = {value.text}",
                lambda env: env.update({variable: value.run(env)}))


def store(array: Code, index: Code, value: Code) -> Code:
    def run(env: Variables) -> None:
        items, place, stored = array.run(env), index.run(env), value.run(env)
        items[checked(items, place)] = stored
    return Code(f"{array.text}[{index.text}] = {value.text}", run)


def shrink(array: Code, template: str) -> Code:
    def run(env: Variables) -> None:
        items = array.run(env)
        if not items:
            raise Failure("cannot take an item from an empty array")
        items.pop()
    return Code(template.format(array.text), run)


def jump(keyword: str) -> Code:
    def run(env: Variables) -> None:
        raise Jump(keyword)
    return Code(keyword, run)


def block(statements: list[Code]) -> Code:
    return Code("{\n" + "".join(f"{each.text}\n" for each in statements) + "}",
                lambda env: [each.run(env) for each in statements])


def choice(test: Code, then: Code, otherwise: Code) -> Code:
    return Code(f"if {test.text} then {then.text} else {otherwise.text}",
                lambda env: (then if test.run(env) else otherwise).run(env))


def loop(header: str, rounds: Callable[[Variables], Iterator[None]], body: Code) -> Code:
    """`rounds` is a generator that sets the loop's variable, if any, before each round."""
    def run(env: Variables) -> None:
        for count, _ in enumerate(rounds(env)):
            if count > MAX_ROUNDS:
                raise TooLong
            try:
                body.run(env)
            except Jump as taken:
                if taken.args == ("break",):
                    return
    return Code(f"{header} {body.text}", run)


def counted(template: str, bounds: list[Code], values: Callable[..., Iterable[int]],
            body: Code) -> Code:
    def rounds(env: Variables) -> Iterator[None]:
        for env["i"] in values(*(each.run(env) for each in bounds)):
            yield
    return loop("for i in " + template.format(*(each.text for each in bounds)), rounds, body)


def while_loop(test: Code, body: Code) -> Code:
    def rounds(env: Variables) -> Iterator[None]:
        while test.run(env):
            yield
    return loop(f"while {test.text}", rounds, body)


class Writer:
    """Makes the body of a function of `p`, `q` and `r`, in which `c` is either `a` or `b`."""

    def __init__(self, choices: random.Random) -> None:
        self.pick = choices.choice
        self.draw = choices.random
        self.counters = ["i"]

    def chance(self, odds: float) -> bool:
        return self.draw() < odds

    def fixed(self) -> Code:
        if self.chance(0.15):
            return self.pick([binary(length(self.array()), "-", number(self.pick([1, 9, 11]))),
                              item(name("a"), name("r")), name("j"),
                              binary(name("r"), self.pick("+-*/%"), name("p"))])
        return self.pick([name("p"), name("r"), name("r"), number(self.pick([1, 1, 2, 3, -1]))])

    def index(self, depth: int = 2) -> Code:
        if depth == 0 or self.chance(0.35):
            return name(self.pick(self.counters)) if self.chance(0.9) else self.fixed()
        inner = self.index(depth - 1)
        if self.chance(0.3):
            return self.pick([binary(name("q"), "-", inner), binary(self.fixed(), "*", inner),
                              binary(inner, self.pick("+-*"), self.index(0))])
        return binary(inner, self.pick("++--*/%"), self.fixed())

    def array(self) -> Code:
        if self.chance(0.3):
            return item(name("grid"), self.pick([name("r"), name("r"), number(2), self.index(1)]))
        return name(self.pick("abc"))

    def test(self) -> Code:
        if self.chance(0.6):
            return binary(item(self.array(), self.index(0)), self.pick(["<", ">"]), number(6))
        return binary(self.index(1), self.pick(list(COMPARISONS)), self.fixed())

    def step(self, variable: str, op: str) -> Code:
        amount = self.pick([number(1), number(1), number(1), number(2), name("r"), name("p")])
        return assign(variable, binary(name(variable), op, amount))

    def hazard(self) -> Code:
        """A statement that undoes what was true before the loop."""
        array = self.array()
        variable = self.pick(["i", "i", "j", "q", "r"])
        return self.pick([
            shrink(array, "let _ = pop({})"), shrink(array, "shrink({})"),
            Code(f"push({array.text}, 1)", lambda env: array.run(env).append(1)),
            store(name("grid"), name("r"), self.array()), assign("c", self.array()),
            store(name("a"), name("r"), self.index()), assign(variable, self.index(1)),
            self.step(variable, "+"), self.step(variable, "-"), jump("break"), jump("continue"),
            assign("total", length(array, "peek"))])

    def statement(self, depth: int = 1) -> Code:
        if depth > 0 and self.chance(0.25):
            return choice(self.test(), block([self.statement(0)]),
                          block([self.hazard()] if self.chance(0.6) else []))
        if self.chance(0.12):
            return self.hazard()
        read = item(self.array(), self.index())
        if self.chance(0.5):
            return store(self.array(), self.index(), read if self.chance(0.5) else self.index(1))
        return assign("total", binary(name("total"), "+", read))

    def statements(self) -> list[Code]:
        made = []
        if self.chance(0.3):
            made.append(assign("k", self.index(), "let "))
            self.counters.append("k")
        return made + [self.statement() for _ in range(self.pick([1, 1, 2, 3]))]

    def for_loop(self) -> Code:
        limit = name("q") if self.chance(0.7) else length(self.array())
        bounds = [self.pick([name("p"), name("p"), number(0), number(1)]), limit]
        body = block(self.statements())
        return self.pick([
            counted("range({}, {})", bounds, range, body),
            counted("rev(range({}, {}))", bounds, lambda *ends: reversed(range(*ends)), body),
            counted("({}, {}, {})", [*bounds, self.fixed()],
                    lambda start, end, step: range(start, end, step) if step > 0 else [], body)])

    def detour(self, step: Code) -> Code:
        """A step that is not always taken, or one after which the counter may leap anywhere."""
        variable = step.text.split()[0]
        leap = assign(variable, self.pick([number(-1), number(LENGTH + 2), name("r")]))
        is_odd = binary(binary(name("total"), "%", number(2)), "==", number(1))
        count = assign("total", binary(name("total"), "+", number(1)))
        behind = item(name("a"), binary(name(variable), "-" if variable == "i" else "+", number(1)))
        return self.pick([
            block([count, choice(is_odd, block([]), block([step])),
                   store(name("b"), number(0), behind)]),
            block([count, step, choice(is_odd, block([leap]), block([]))])])

    def conditional_loop(self) -> Code:
        """`i` starts at `p` and should rise, while `j` starts at `q` and should fall."""
        self.counters = self.pick([["i"], ["j"], ["i", "j"]])
        lesser = name("i") if "i" in self.counters else self.pick([name("p"), number(0)])
        greater = name("j") if "j" in self.counters else self.pick([name("q"), length(name("a"))])
        is_strict = self.chance(0.5)
        test = self.pick([binary(lesser, "<" if is_strict else "<=", greater),
                          binary(greater, ">" if is_strict else ">=", lesser)])
        if self.chance(0.25):
            test = self.pick([both(test, self.test()), both(self.test(), test)])
        steps = [self.step(each, "+" if each == "i" else "-") for each in self.counters]
        statements = self.statements()
        for step in steps:
            if self.chance(0.4):
                statements.append(self.detour(step))
                statements += [self.statement(0) for _ in range(self.pick([0, 1]))]
            else:
                first = 1 if "k" in self.counters else 0
                statements.insert(self.pick([first, len(statements), len(statements)]), step)
        return while_loop(test, block(statements))

    def body(self) -> Code:
        return self.for_loop() if self.chance(0.5) else self.conditional_loop()


def function(index: int, body: Code) -> str:
    return (f"function f{index}(p : int, q : int, r : int, c : int array) : int {{\n"
            f"let (i, j, total) = (p, q, 0)\n{body.text}\nreturn total\n}}\n")


def program(bodies: list[Code]) -> str:
    calls = "".join(f"{{{i}: f{i}(p, q, r, c)}}\n" for i in range(len(bodies)))
    return (PRELUDE + "".join(function(i, body) for i, body in enumerate(bodies))
            + "function main(which : int, p : int, q : int, r : int) : (int list) list {\n"
            "if which < 0 then return map(app([a, b], toList(grid)), toList)\n"
            "reset()\nlet c = if q % 2 == 0 then a else b\n"
            f"return [[case which\n{calls}{{_: 0}}]]\n}}\n")


def arguments(choices: random.Random) -> list[int]:
    values = [choices.choice([-1, 0, 0, 0, 1, 1, 2, 3]), choices.randrange(2, LENGTH + 3),
              choices.choice([-1, 0, 1, 1, 1, 2, 2, 3, 4])]
    if choices.random() < 0.15:
        values[choices.randrange(3)] = choices.choice(EXTREMES)
    elif choices.random() < 0.1:
        values[1] = max(choices.choice(EXTREMES), -LARGEST + 2)
        values[0] = values[1] - 3
    return values


def outcome(body: Code, p: int, q: int, r: int) -> tuple[object, object]:
    """What a call gives, and what it leaves in the arrays."""
    def filled(size: int) -> list[int]:
        return [(i * 5 + size) % LENGTH for i in range(size)]
    a, b, grid = filled(LENGTH), filled(LENGTH + 2), [filled(size) for size in ROW_LENGTHS]
    env: Variables = dict(a=a, b=b, c=b if q % 2 else a, grid=grid, p=p, q=q, r=r, i=p, j=q,
                          total=0)
    result: object
    try:
        body.run(env)
        result = [[env["total"]]]
    except Failure as failure:
        result = failure.args[0]
    return result, [a, b, *grid]


def agrees(line: str, expected: object) -> bool:
    answer = json.loads(line)
    if isinstance(expected, str):
        return expected in json.dumps(answer.get("error"))
    return bool(answer.get("value") == expected)


def check(seed: int) -> None:
    choices = random.Random(seed)
    bodies = [Writer(choices).body() for _ in range(FUNCTION_COUNT)]
    Path("test.ipl").write_text(program(bodies))
    calls: list[list[int]] = []
    expected: list[object] = []
    for which, body in enumerate(bodies * CALL_COUNT):
        values = arguments(choices)
        try:
            expected += outcome(body, *values)
        except TooLong:
            continue
        calls += [[which % FUNCTION_COUNT, *values], [-1, 0, 0, 0]]
    Path("calls").write_text("".join(f"{call}\n" for call in calls))
    for way in WAYS:
        done = subprocess.run(f"{way} --batch <calls", shell=True, capture_output=True, text=True)
        lines = done.stdout.splitlines()
        for place, (line, wanted) in enumerate(zip(lines, expected)):
            if not agrees(line, wanted):
                sys.exit(f"`{way}` on {calls[place // 2 * 2]} gave {line} and not {wanted}")
        if len(lines) != len(expected):
            sys.exit(f"`{way}` stopped after {len(lines)} lines:\n{done.stderr[-2000:]}")


check(int(sys.argv[1]))
