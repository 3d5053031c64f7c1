"""Draws random Ivy programs, as the tuples of ivy_semantics.py, and writes them as text."""

from ivy_semantics import ARITHMETIC, SORTS

HEADER = """#lang ivy1.7
type node
type gear = {low, mid, top}
type dial = {2..4}
type pair
type count
interpret pair -> bv[2]
interpret count -> nat
"""
BOUND = " < (3:count)"
NUMERIC = ["dial", "pair", "count"]
SIGNATURES = [([], sort) for sort in SORTS if sort != "node"] + [
    (["node"], "bool"), (["node", "node"], "bool"), (["node"], "node"), (["node"], "dial"),
    (["gear"], "bool"), (["dial"], "bool"), (["bool"], "gear"), (["count"], "bool")]


class Drawing:
    def __init__(self, rng, symbols=None):
        self.rng, self.name_count = rng, 0
        self.symbols = symbols or dict(zip(["s0", "s1", "s2"], rng.sample(SIGNATURES, 3)))
        self.symbols["leader"] = [], "node"
        self.derived, self.actions = {}, {}
        for name in ("d0", "d1"):
            parameters, sort = self.variables("V"), rng.choice(["bool", "bool", "dial"])
            self.derived[name] = parameters, sort, self.term(sort, parameters, 2)

    def variables(self, initial, least=0):
        count = self.rng.randint(least, 2)
        return [self.variable(initial, self.rng.choice(list(SORTS))) for _ in range(count)]

    def variable(self, initial, sort):
        self.name_count += 1
        return f"{initial}{self.name_count}", sort

    def leaf(self, sort, scope):
        names = [name for name, each in scope if each == sort]
        symbols = [name for name, (_, result) in self.symbols.items() if result == sort]
        if names and self.rng.random() < 0.7:
            return "name", self.rng.choice(names)
        if symbols and self.rng.random() < 0.7:
            name = self.rng.choice(symbols)
            return "apply", name, self.arguments(self.symbols[name][0], scope, 0)
        if sort == "node":
            return "apply", "leader", []
        return "constant", sort, self.rng.choice(SORTS[sort])

    def arguments(self, sorts, scope, depth):
        """A count may pass its size, so one that is worked out is no argument."""
        return [self.term(sort, scope, 0 if sort == "count" else depth) for sort in sorts]

    def term(self, sort, scope, depth):
        rng = self.rng
        signatures = self.symbols | {name: ([each for _, each in parameters], result)
                                     for name, (parameters, result, _) in self.derived.items()}
        fitting = [name for name, (_, result) in signatures.items() if result == sort]
        luck = rng.random()
        if depth <= 0 or luck < 0.05:
            return self.leaf(sort, scope)
        if fitting and luck < 0.4:
            name = rng.choice(fitting)
            return "apply", name, self.arguments(signatures[name][0], scope, depth - 1)
        if sort == "bool" and luck < 0.95:
            return self.formula(scope, depth, lambda inner: self.term("bool", inner, depth - 1))
        if sort in NUMERIC and luck < 0.8:
            return (rng.choice(list(ARITHMETIC)), sort,
                    *(self.term(sort, scope, depth - 1) for _ in range(2)))
        return "if", *(self.term(each, scope, depth - 1) for each in (sort, "bool", sort))

    def formula(self, scope, depth, part):
        kind = self.rng.choice(["~", "&", "|", "|", "->", "<->", "forall", "exists", "=", "=", "<"])
        if kind in ("forall", "exists"):
            variables = self.variables("V", 1)
            return kind, variables, part(scope + variables)
        if kind not in "=<":
            return kind, *(part(scope) for _ in range(1 if kind == "~" else 2))
        sort = self.rng.choice(NUMERIC if kind == "<" else list(SORTS))
        sign = self.rng.choice(["<", "<=", ">", ">="] if kind == "<" else ["=", "~="])
        return sign, *(self.term(sort, scope, depth - 1) for _ in range(2))

    def temporal(self, scope, depth):
        if depth == 0:
            return self.term("bool", scope, 2)
        if self.rng.random() < 0.5:
            return self.rng.choice(["globally", "eventually"]), self.temporal(scope, depth - 1)
        return self.formula(scope, 1, lambda inner: self.temporal(inner, depth - 1))

    def doubtful(self, scope, depth, definitions):
        """It may look up a count beyond the sort, perhaps behind a definition that this adds."""
        place = "+", "count", self.leaf("count", scope), self.leaf("count", scope)
        if depth == 0:
            return "seen", place
        if self.rng.random() < 0.8:
            return self.formula(scope, 1, lambda own: self.doubtful(own, depth - 1, definitions))
        parameter = self.variable("V", "count")
        body = self.doubtful([parameter], depth - 1, definitions)
        name = f"hidden{len(definitions)}"
        definitions.append(f"relation {name}{binders([parameter])} = {text(body)}")
        return "hidden", name, parameter[0], self.leaf("count", scope), body

    def closed_formula(self, is_temporal=False):
        variables = self.variables("V", 1)
        body = self.temporal(variables, 4) if is_temporal else self.term("bool", variables, 4)
        return "forall", variables, ("|", body, ("constant", "bool", False))

    def store(self, scope):
        name = self.rng.choice(list(self.symbols))
        sorts, result = self.symbols[name]
        arguments, placeholders = self.arguments(sorts, scope, 1), []
        for place, sort in enumerate(sorts):
            if self.rng.random() < 0.6:
                placeholders.append(self.variable("V", sort))
                arguments[place] = "name", placeholders[-1][0]
        source = self.term(result, scope + placeholders, 3) if self.rng.random() < 0.85 else None
        return "store", name, placeholders, arguments, source

    def statement(self, scope, depth):
        """It adds to `scope` any local that it declares."""
        rng = self.rng
        kind = rng.choice(["store"] * 5 + ["assume", "set", "var"]
                          + ["if", "some", "any", "while", "call"] * (depth > 0))
        if kind == "assume":
            return kind, ("|", self.term("bool", scope, 2), self.term("bool", scope, 2))
        if kind == "var" or (kind == "set" and scope):
            name, sort = rng.choice(scope) if kind == "set" else self.variables("v", 1)[0]
            source = self.term(sort, scope, 2) if rng.random() < 0.5 else None
            scope += [(name, sort)] * (kind == "var")
            return "set", name, sort, source, kind == "var"
        if kind in ("if", "some", "any"):
            variables = self.variables("v", 1) if kind == "some" else []
            condition = None if kind == "any" else self.term("bool", scope + variables, 3)
            return ("if", variables, condition, self.block(scope + variables, depth - 1),
                    self.block(scope, depth - 1))
        if kind == "while":
            return kind, self.block(scope, 0)
        for name, (parameters, result, _) in self.actions.items() if kind == "call" else []:
            for target in (each for each, sort in scope if sort == result[1]):
                sorts = [each for _, each in parameters]
                return kind, target, name, self.arguments(sorts, scope, 1)
        return self.store(scope)

    def block(self, scope, depth):
        scope = list(scope)
        return [self.statement(scope, depth) for _ in range(self.rng.randint(1, 3))]

    def add_helper(self, name):
        parameters, result = self.variables("v"), self.variables("v", 1)[0]
        self.actions[name] = parameters, result, self.block(parameters + [result], 1)

    def declarations(self):
        for name, (sorts, result) in self.symbols.items():
            head = name + binders([(f"V{i}", sort) for i, sort in enumerate(sorts)])
            yield f"relation {head}" if result == "bool" else f"function {head} : {result}"
        for name, (parameters, result, body) in self.derived.items():
            yield f"function {name}{binders(parameters)} : {result} = {text(body)}"
        for name, (parameters, result, body) in self.actions.items():
            yield f"action {name}{binders(parameters)} returns {binders([result])} = {block(body)}"


def bracketed(items):
    return f"({', '.join(items)})" if items else ""


def binders(variables):
    return bracketed([f"{name}:{sort}" for name, sort in variables])


def bounded(variables, sign, body):
    """A count is a nat, so a quantifier has to say that it means only those within the size."""
    bounds = [name + BOUND for name, sort in variables if sort == "count"]
    return f"({' & '.join(bounds)} {sign} {body})" if bounds else body


def text(expr):
    kind, *parts = expr
    if kind == "constant":
        return f"({str(parts[1]).lower()}:{parts[0]})"
    if kind in ("name", "apply"):
        return parts[0] + bracketed([text(each) for each in parts[1]] if kind == "apply" else [])
    if kind in ("seen", "hidden"):
        return f"seen({text(parts[0])})" if kind == "seen" else f"{parts[0]}({text(parts[2])})"
    if kind in ("forall", "exists"):
        body = bounded(parts[0], "->" if kind == "forall" else "&", text(parts[1]))
        return f"({kind} {binders(parts[0])} {body})"
    if kind == "if":
        return "({} if {} else {})".format(*map(text, parts))
    if len(parts) == 1:
        return f"({kind} {text(parts[0])})"
    return f"({text(parts[-2])} {kind} {text(parts[-1])})"


def value(source):
    return text(source) if source else "*"


def statement_text(statement):
    kind, *parts = statement
    if kind == "store":
        return f"{text(('apply', parts[0], parts[2]))} := {value(parts[3])}"
    if kind == "set":
        target = f"var {parts[0]} : {parts[1]}" if parts[3] else parts[0]
        return f"{target} := {value(parts[2])}"
    if kind == "if":
        some = f"some {binders(parts[0])} " if parts[0] else ""
        test = bounded(parts[0], "&", value(parts[1]))
        return f"if {some}{test} {block(parts[2])} else {block(parts[3])}"
    if kind == "while":
        return f"while * {block(parts[0])}"
    if kind == "call":
        return f"{parts[0]} := {text(('apply', parts[1], parts[2]))}"
    return f"{kind} {text(parts[0])}"


def block(statements):
    return "{ " + "; ".join(map(statement_text, statements)) + " }"
