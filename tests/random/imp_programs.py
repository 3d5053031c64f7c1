"""Random IMP programs, each with what it must print.

Every piece is made as its text together with a Python function that does the same, so the answers
owe nothing to the compiler's parser, inference or lowering. Given an option for overflow and a
seed, this saves test.imp, the lines of a batch as `calls`, and their output as `expected`, with
each error cut to the word itself.
"""

import json
import random
import sys
from contextlib import suppress
from itertools import count
from pathlib import Path

import imp_values as values
from imp_values import Array, Failed, Object, require

MAX_STEPS = 300
MAX_TEXT = 20000
PARENTS = {"Main": None, "A": "Main", "B": "A", "C": "Main", "D": "Main", "E": "D"}
# Each name is usually given one sort of value, so that most runs go some way before they fail.
FIELDS = {"n": "number", "s": "string", "o": "object", "a": "array", "extra": "any"}
SORTS = ["int", "number", "string", "bool", "object", "array", "any"]
METHOD_COUNT = 5
FIXED_METHODS = "start(x, y) { return new A(0).main(x, y); }\n" + "".join(
    f"unless_{sort}(throws, value) {{ if (throws) throw this; return value; }}\n" for sort in SORTS)


class Jump(Exception):
    def __init__(self, kind, value=None):
        self.kind, self.value = kind, value


class TooLarge(Exception):
    """The run makes so much text that it is left out."""


def lineage(name):
    return [name, *lineage(PARENTS[name])] if name else []


def is_instance(value, name):
    return type(value) is Object and name in lineage(value.class_name)


class Run:
    def __init__(self, methods):
        self.methods, self.steps, self.output = methods, 0, []

    def step(self):
        self.steps += 1
        if self.steps > MAX_STEPS:
            raise Failed

    def call(self, receiver, name, arguments, start=None):
        classes = lineage(start or require(receiver, Object).class_name)
        parameters, body = next(self.methods[each, name] for each in classes
                                if (each, name) in self.methods)
        self.step()
        try:
            body({"run": self, "this": receiver, **dict(zip(parameters, arguments))})
        except Jump as jump:
            if jump.kind != "return":
                raise
            return jump.value
        return None

    def create(self, name, argument, is_bump=False):
        made = Object(name, dict.fromkeys("nsoa"), is_bump)
        self.call(made, name, [argument])
        return made


def apply(text, function, *pieces):
    """A piece whose parts run from left to right, and whose values then go to the function."""
    def run(scope):
        result = function(scope, *[action(scope) for _, action in pieces])
        if type(result) is str and len(result) > MAX_TEXT:
            raise TooLarge
        return result
    return text.format(*(part for part, _ in pieces)), run


def pure(text, function, *pieces):
    return apply(text, lambda _, *operands: function(*operands), *pieces)


def on_strings(function):
    return lambda *operands: function(*(require(each, str) for each in operands))


def cast(value, name):
    if value is not None and not is_instance(value, name):
        raise Failed
    return value


def jump(kind, value=None):
    raise Jump(kind, value)


def throw_or_give(scope, throws, value):
    """What the methods `unless_SORT` do."""
    scope["run"].step()
    if require(throws, bool):
        jump("throw", scope["this"])
    return value


def holds(piece, scope):
    return require(piece[1](scope), bool)


class Expressions:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.mistakes = self.pick([0, 0, 0.002, 0.01])
        self.signatures = [([self.pick(SORTS) for _ in range(self.random.randrange(3))],
                            self.pick(SORTS)) for _ in range(METHOD_COUNT)]
        self.variables, self.owner, self.callable = {}, "Main", []

    def literal(self, *choices):
        value = self.pick(choices)
        return pure(values.show(value), lambda: value)

    def leaf(self, sort):
        names = [name for name, own in self.variables.items() if own == sort]
        if names and self.random.random() < 0.7:
            name = self.pick(names)
            return apply(name, lambda scope: scope[name])
        if sort == "object":
            return apply("this", lambda scope: scope["this"])
        if sort == "array":
            return self.new_array()
        return self.literal(*{"int": [0, 1, 2, 3, -1, 7, 2147483647, -2147483648],
                              "number": [2, 0.5, -1.5, 0.0, 1024.0], "bool": [True, False],
                              "string": ["", "a", "ab", "é b"], "any": [None]}[sort])

    def new_array(self):
        word = self.pick(["new", "new", "bump"])
        name, item = self.pick([("int", 0), ("float", 0.0), ("int", 0)])
        return pure(f"{word} {name}[2]", lambda: Array([item] * 2, word == "bump"))

    def binary(self, symbols, left, right):
        symbol = self.pick(symbols.split())
        return pure(f"({{}} {symbol} {{}})", lambda *both: values.operate(symbol, *both),
                    self.expression(left), self.expression(right))

    def logic(self):
        left, right, is_or = self.expression("bool"), self.expression("bool"), self.pick([0, 1])
        return (f"({left[0]} {'||' if is_or else '&&'} {right[0]})",
                lambda scope: bool(is_or) if holds(left, scope) == is_or else holds(right, scope))

    def field(self, name):
        return pure(f"{{}}.{name}", lambda whole: require(whole, Object).fields.get(name),
                    self.receiver())

    def receiver(self):
        text, run = self.expression("object")
        return f"({text})" if text[0] in "-0123456789" else text, run

    def item(self):
        def read(array, index):
            place = values.checked_index(array, index)
            return array.items[place]
        return pure("({})[{}]", read, self.expression("array"), self.literal(0, 1))

    def call(self, sort):
        fitting = [i for i in self.callable if sort in (self.signatures[i][1], "any")]
        if not fitting:
            return self.leaf(sort)
        number = self.pick(fitting)
        name = f"m{number}"
        start = PARENTS[self.owner] if self.random.random() < 0.2 else None
        receiver = apply("super", lambda scope: scope["this"]) if start else self.receiver()
        arguments = [self.expression(each) for each in self.signatures[number][0]]
        return apply(f"{{}}.{name}({', '.join('{}' for _ in arguments)})",
                     lambda scope, whole, *given: scope["run"].call(whole, name, given, start),
                     receiver, *arguments)

    def interruption(self, sort, test):
        """A value that may throw instead, from the middle of whatever expression it is in."""
        return apply(f"this.unless_{sort}({{}}, {{}})", throw_or_give, test, self.expression(sort))

    def creation(self):
        name, word = self.pick("ABCDE"), self.pick(["new", "new", "new", "bump"])
        return apply(f"{word} {name}({{}})",
                     lambda scope, given: scope["run"].create(name, given, word == "bump"),
                     self.expression("number"))

    def assignment(self, sort):
        names = [name for name, own in self.variables.items() if own == sort and name[0] != "i"]
        if not names:
            return self.leaf(sort)
        name = self.pick(names)
        return self.give(f"({name} = {{}})", name, self.expression(sort))

    def give(self, text, name, piece):
        is_copied = piece[0] != name and not is_whole_bump(piece[0])

        def store(scope, value):
            scope[name] = value.copy() if is_copied and getattr(value, "is_bump", False) else value
            return value
        return apply(text, store, piece)

    def forms(self, sort):
        name, string = self.pick(list(PARENTS)), lambda: self.expression("string")
        return {
            "int": [lambda: self.binary("+ - * + - * / %", "int", "int"),
                    lambda: pure("strlen({})", on_strings(len), string()),
                    lambda: pure("strindex({}, {})", on_strings(str.find), string(), string()),
                    lambda: pure("arraylen({})", lambda a: len(require(a, Array).items),
                                 self.expression("array"))],
            "number": [lambda: self.binary("+ - * / %", "number", self.pick(["int", "number"])),
                       lambda: pure("(-({}))", values.negate, self.expression("number")),
                       lambda: self.expression("int"), lambda: self.field("n"), self.item],
            "string": [lambda: self.binary("+", "string", "any"),
                       lambda: self.binary("+", "any", "string"), lambda: self.field("s"),
                       lambda: pure("strrep({}, {}, {})", on_strings(str.replace),
                                    string(), string(), string()),
                       lambda: pure('strsub({} + "xé", {}, 2)', lambda s, i: values.substring(
                           values.operate("+", s, "xé"), i, 2), string(), self.literal(0, 1, 2))],
            "bool": [lambda: self.binary("< <= > >= == !=", "number", "number"), self.logic,
                     lambda: self.binary("== !=", "any", "any"),
                     lambda: pure("(!{})", lambda x: not require(x, bool), self.expression("bool")),
                     lambda: pure("strends({}, {})", on_strings(str.endswith), string(), string()),
                     lambda: pure(f"({{}} is {name})", lambda x: is_instance(x, name),
                                  self.expression("any"))],
            "object": [self.creation, self.creation, lambda: self.field("o"),
                       lambda: pure("({} as Main)", lambda x: cast(x, "Main"), self.receiver())],
            "array": [lambda: self.field("a")],
            "any": [lambda: self.expression(self.pick(SORTS))] * 5 + [lambda: self.field("extra")],
        }[sort]

    depth = 0

    def expression(self, sort):
        if self.random.random() < self.mistakes:
            sort = self.pick(SORTS)
        if self.depth > 3 or self.random.random() < 0.3 and sort != "any":
            return self.leaf(self.pick(SORTS) if sort == "any" else sort)
        self.depth += 1
        rare = [lambda: self.assignment(sort),
                lambda: self.interruption(sort, self.expression("bool"))
                ] if self.random.random() < 0.1 else []
        piece = self.pick([*self.forms(sort), lambda: self.call(sort), *rare])()
        self.depth -= 1
        return piece


def is_whole_bump(text):
    """Whether the text is a `bump` and nothing more, and not, say, a field of one."""
    depth = 0
    for place, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        if depth == 0 and character in ")]":
            return text.startswith("bump") and place == len(text) - 1
    return False


def sequence(pieces):
    return "".join(text for text, _ in pieces), lambda scope: [run(scope) for _, run in pieces]


class Programs(Expressions):
    name_count = 0
    loops = ()
    result = "any"

    def fresh(self, prefix):
        self.name_count += 1
        return f"{prefix}{self.name_count}"

    def block(self, size, **declared):
        outer = self.variables
        self.variables = outer | declared
        length = self.random.randint(1, size)
        text, run = sequence([self.statement(size - 1) for _ in range(length)])
        self.variables = outer
        return f"{{\n{text}}}\n", run

    def definition(self, _):
        name, sort = self.fresh("v"), self.pick(SORTS)
        if self.random.random() < 0.2:
            pieces = [apply(f"def {name};\n", lambda scope: scope.update({name: None})),
                      self.give(f"{name} = {{}};\n", name, self.expression(sort))]
            if sort == "any":
                pieces[1] = self.when(pieces[1])
        else:
            pieces = [self.give(f"def {name} = {{}};\n", name, self.expression(sort))]
        self.variables[name] = sort
        return sequence(pieces)

    def when(self, piece):
        test = self.expression("bool")
        return f"if ({test[0]}) {piece[0]}", lambda scope: holds(test, scope) and piece[1](scope)

    def set_field(self, name, value, whole):
        def store(value, whole):
            require(whole, Object).fields[name] = value
        return pure(f"{{1}}.{name} = {{0}};\n", store, value, whole)

    def store(self, _):
        def store_item(value, array, index):
            place = values.checked_index(array, index)
            array.items[place] = value
        name = self.pick([*FIELDS, None])
        if name:
            return self.set_field(name, self.expression(FIELDS[name]), self.receiver())
        return pure("({1})[{2}] = {0};\n", store_item,
                    self.expression(self.pick(["int", "number"])), self.expression("array"),
                    self.literal(0, 1))

    def append(self, _):
        name, this = self.pick("ssn"), apply("this", lambda scope: scope["this"])
        chain = pure(f"{{}}.{name}", lambda whole: whole.fields[name], this)
        for _ in range(self.pick([1, 2])):
            chain = pure("{} + {}", lambda *both: values.operate("+", *both), chain,
                         self.expression("any" if name == "s" else "number"))
        return self.set_field(name, chain, this)

    def choice(self, size):
        test, first, second = self.expression("bool"), self.block(size), self.block(size)
        return (f"if ({test[0]}) {first[0]}else {second[0]}",
                lambda scope: (first if holds(test, scope) else second)[1](scope))

    def loop(self, size):
        name = self.fresh("i")
        self.loops += (name,)
        body = self.block(size, **{name: "int"})
        self.loops = self.loops[:-1]
        return self.repeat(name, 3, *body)

    def repeat(self, name, rounds, text, body):
        def run(scope):
            for scope[name] in range(rounds):
                scope["run"].step()
                try:
                    body(scope)
                except Jump as leaving:
                    if leaving.value != name or leaving.kind not in ("break", "continue"):
                        raise
                    if leaving.kind == "break":
                        return
        return (f"{name}: for (def {name} = 0; {name} < {rounds}; {name} = {name} + 1) {text}", run)

    def accumulation(self, _):
        """A loop that updates a variable through a chain of operators, which some rounds leave."""
        name, counter, rounds = self.fresh("v"), self.fresh("i"), self.random.randint(3, 6)
        sort = self.pick(["string", "string", "number"])
        start = self.give(f"def {name} = {{}};\n", name, self.leaf(sort))
        if self.random.random() < 0.2:  # The operands may then read it too.
            self.variables[name] = sort
        chain = apply(name, lambda scope: scope[name])
        for _ in range(self.random.randint(2, 4)):
            last = self.random.randrange(rounds)
            test = apply(f"{counter} == {last}", lambda scope, at=last: scope[counter] == at)
            operand = self.interruption(sort, test) if self.pick([0, 1]) else self.leaf(sort)
            chain = pure("{} + {}", lambda *both: values.operate("+", *both), chain, operand)
        text, update = self.give(f"{name} = {{}};", name, chain)

        def attempt(scope):
            with suppress(Jump):
                update(scope)
        body = f"{{ try {{ {text} }} catch (Main) {{ }} }}\n"
        return sequence([start, self.repeat(counter, rounds, body, attempt),
                         self.printing(apply(name, lambda scope: scope[name]))])

    def attempt(self, size):
        name, classes = self.fresh("e"), self.random.sample(list(PARENTS), 2)
        body, handler = self.block(size), self.block(size, **{name: "object"})
        otherwise, last = self.block(size), self.block(size)
        has_last = self.pick([True, False])

        def catch(scope):
            try:
                body[1](scope)
            except Jump as leaving:
                fits = any(is_instance(leaving.value, each) for each in classes)
                if leaving.kind != "throw" or not fits:
                    raise
                scope[name] = leaving.value
                return handler[1](scope)
            return otherwise[1](scope)

        def run(scope):
            try:
                catch(scope)
            except Jump:
                last[1](scope)
                raise
            last[1](scope)
        text = f"try {body[0]}catch ({', '.join(classes)} {name}) {handler[0]}else {otherwise[0]}"
        return (f"{text}finally {last[0]}", run) if has_last else (text, catch)

    def leave(self, _):
        kind = self.pick(["return", "throw", *(["break", "continue"] if self.loops else [])])
        if kind in ("break", "continue"):
            label = self.pick(self.loops)
            return self.when(pure(f"{kind} {label};\n", lambda: jump(kind, label)))
        value = self.expression(self.result if kind == "return" else "object")
        return self.when(pure(f"{kind} {{}};\n", lambda value: jump(kind, value), value))

    def printing(self, piece):
        return apply("print({});\n", lambda scope, x: scope["run"].output.append(values.as_text(x)),
                     piece)

    def output(self, _):
        return self.printing(self.expression("any"))

    def update(self, _):
        text, run = self.assignment(self.pick(SORTS))
        return f"{text};\n", run

    def statement(self, size):
        simple = [self.definition, self.store, self.output, self.output, self.update, self.leave,
                  self.append]
        compound = [self.choice, self.loop, self.attempt, self.accumulation] if size > 1 else []
        return self.pick(simple + compound)(size)

    def method(self, name, sorts, result):
        """It calls only those with higher numbers, and now and then itself."""
        number = int(name[1:]) if name != "main" else -1
        self.callable = range(max(0, number + (self.random.random() < 0.9)), METHOD_COUNT)
        self.variables, self.result = {f"p{i}": sort for i, sort in enumerate(sorts)}, result
        ending = pure("return {};\n", lambda value: jump("return", value), self.expression(result))
        parameters = list(self.variables)
        makers = [self.accumulation] * 2 + [self.attempt] * 3 if name == "main" else [self.block]
        blocks = [make(3) for make in makers]
        return parameters, sequence([*blocks, ending])

    def constructor(self):
        """It gives each field its sort of value, in any order, and may look at its object early."""
        self.callable, self.variables = [], {"p0": "number"}
        parent, this = PARENTS[self.owner], apply("this", lambda scope: scope["this"])
        pieces = [self.set_field(name, self.leaf(FIELDS[name]), this) for name in "nsoa"]
        if parent != "Main":
            pieces = [self.pick(pieces), apply(
                f"super.{parent}(p0);\n",
                lambda scope: scope["run"].call(scope["this"], parent, [scope["p0"]], parent))]
        if self.random.random() < 0.3:
            name = self.pick("nsoa")
            pieces.append(apply(f"print(this.{name});\n", lambda scope: scope["run"].output.append(
                values.as_text(scope["this"].fields[name]))))
        self.random.shuffle(pieces)
        return ["p0"], sequence(pieces)

    def program(self):
        text, methods = "", {}
        for self.owner, parent in PARENTS.items():
            own = {f"m{i}": self.method(f"m{i}", *signature)
                   for i, signature in enumerate(self.signatures)
                   if not parent or self.random.random() < 0.2}
            own |= {self.owner: self.constructor()} if parent else {
                "main": self.method("main", ["number", "any"], "string")}
            text += f"class {self.owner} "
            text += f"extends {parent} {{\n" if parent else "{ n; s; o; a;\n"
            for name, (parameters, (body, run)) in own.items():
                text += f"{name}({', '.join(parameters)}) {{\n{body}}}\n"
                methods[self.owner, name] = parameters, run
            text += "}\n" if parent else f"{FIXED_METHODS}}}\n"
        return text, methods


def as_value(given):
    return Array([as_value(each) for each in given]) if type(given) is list else given


def expected_output(methods, arguments):
    run = Run(methods)
    try:
        run.step()
        result = run.call(run.create("A", 0), "main", [as_value(each) for each in arguments])
        run.output.append(f'{{"value": {json.dumps(result, ensure_ascii=False)}}}'
                          if type(result) is str else "value")
    except (Failed, Jump):
        run.output.append("error")
    return "".join(line + "\n" for line in run.output)


def outputs_by_call(methods):
    outputs = {}
    for arguments in ([1, 2], [0, -3], [2.5, "ab"], [3, None], [-1, True], [7, [1, "x"]]):
        with suppress(TooLarge):
            outputs[json.dumps(arguments) + "\n"] = expected_output(methods, arguments)
    return outputs


def write(seed):
    """Draws programs until one has a call that does not fail."""
    for attempt in count():
        text, methods = Programs(f"{seed} {attempt}").program()
        outputs = outputs_by_call(methods)
        if not all(output.endswith("error\n") for output in outputs.values()):
            break
    Path("test.imp").write_text(text, encoding="utf-8")
    Path("calls").write_text("".join(outputs), encoding="utf-8")
    Path("expected").write_text("".join(outputs.values()), encoding="utf-8")


sys.setrecursionlimit(100000)
values.wraps_on_overflow = sys.argv[1] == "--no-trap-overflow"
write(int(sys.argv[2]))
