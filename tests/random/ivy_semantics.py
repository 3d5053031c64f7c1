"""What random Ivy programs mean, worked out by brute force and apart from the compiler.

Formulas, terms and statements are tuples. A state maps a symbol and its arguments to a value.
"""

import itertools
import operator

SORTS = {"bool": [False, True], "node": [0, 1], "gear": ["low", "mid", "top"], "dial": [2, 3, 4],
         "pair": [0, 1, 2, 3], "count": [0, 1, 2]}
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul,
              "/": lambda left, right: left // right if right else 0}
RELATIONS = {"=": operator.eq, "~=": operator.ne, "<": operator.lt, "<=": operator.le,
             ">": operator.gt, ">=": operator.ge, "<->": operator.eq, "&": operator.and_,
             "|": operator.or_, "->": operator.le}
MAX_WORK = 300000


class TooCostly(Exception):
    """Brute force would take too long."""


def fit(sort, number):
    if sort == "pair":
        return number % 4
    return min(max(number, 2), 4) if sort == "dial" else max(number, 0)


def bindings(variables):
    """In the order in which witnesses are compared."""
    for values in itertools.product(*(SORTS[sort] for _, sort in variables)):
        yield dict(zip((name for name, _ in variables), values))


class Meaning:
    def __init__(self, symbols, derived, actions):
        self.symbols, self.derived, self.actions = symbols, derived, actions
        self.work = 0
        self.cells = [(name, arguments) for name, (parameters, _) in symbols.items()
                      for arguments in itertools.product(*(SORTS[each] for each in parameters))]

    def all_states(self):
        for values in itertools.product(*(SORTS[self.symbols[name][1]] for name, _ in self.cells)):
            yield dict(zip(self.cells, values))

    def spend(self, work):
        self.work += work
        if self.work > MAX_WORK:
            raise TooCostly

    def value(self, expr, state, names):
        self.spend(1)
        kind, *parts = expr
        if kind == "constant":
            return parts[1]
        if kind == "name":
            return names[parts[0]]
        if kind in ("forall", "exists"):
            return (all if kind == "forall" else any)(
                self.value(parts[1], state, names | each) for each in bindings(parts[0]))
        if kind == "apply":
            arguments = [self.value(each, state, names) for each in parts[1]]
            return self.apply(parts[0], arguments, state)
        if kind in ARITHMETIC:
            left, right = (self.value(each, state, names) for each in parts[1:])
            return fit(parts[0], ARITHMETIC[kind](left, right))
        values = [self.value(each, state, names) for each in parts]
        if kind == "if":
            return values[0] if values[1] else values[2]
        return not values[0] if kind == "~" else RELATIONS[kind](*values)

    def apply(self, name, arguments, state):
        if name not in self.derived:
            return state[name, tuple(arguments)]
        parameters, _, body = self.derived[name]
        return self.value(body, state, dict(zip((each for each, _ in parameters), arguments)))

    def witness(self, prop, is_false):
        return next((each for each in bindings(prop[1]) if is_false(prop[2], each)), None)

    def counterexample(self, prop, state):
        return self.witness(prop, lambda body, names: not self.value(body, state, names))

    def store(self, statement, state, names):
        _, symbol, placeholders, arguments, source = statement
        sort = self.symbols[symbol][1]
        options = {}
        for each in bindings(placeholders):
            cell = symbol, tuple(self.value(term, state, names | each) for term in arguments)
            options[cell] = [self.value(source, state, names | each)] if source else SORTS[sort]
        for values in itertools.product(*options.values()):
            self.spend(5)
            if all(value in SORTS[sort] for value in values):
                yield state | dict(zip(options, values)), names

    def branch(self, statement, state, names):
        _, variables, condition, then, otherwise = statement
        found = [each for each in bindings(variables)
                 if not condition or self.value(condition, state, names | each)]
        for each in found:
            yield from self.run(then, state, names | each)
        if not found or not condition:
            yield from self.run(otherwise, state, names)

    def repeat(self, body, state, names):
        waiting, seen = [(state, names)], set()
        while waiting:
            state, names = waiting.pop()
            key = frozenset(state.items()), frozenset(names.items())
            if key not in seen:
                seen.add(key)
                yield state, names
                waiting += self.run(body, state, names)

    def call(self, statement, state, names):
        _, target, action, arguments = statement
        parameters, result, body = self.actions[action]
        own = {name: self.value(term, state, names)
               for (name, _), term in zip(parameters, arguments)}
        for first in bindings([result]):
            for after, ending in self.run(body, state, own | first):
                yield after, names | {target: ending[result[0]]}

    def step(self, statement, state, names):
        self.spend(5)
        kind, *parts = statement
        if kind == "assume":
            return [(state, names)] if self.value(parts[0], state, names) else []
        if kind == "set":
            values = [self.value(parts[2], state, names)] if parts[2] else SORTS[parts[1]]
            return [(state, names | {parts[0]: each}) for each in values if each in SORTS[parts[1]]]
        if kind == "while":
            return self.repeat(parts[0], state, names)
        return {"store": self.store, "if": self.branch, "call": self.call}[kind](
            statement, state, names)

    def run(self, statements, state, names):
        runs = [(state, names)]
        for statement in statements:
            runs = {(frozenset(after[0].items()), frozenset(after[1].items())): after
                    for before in runs for after in self.step(statement, *before)}.values()
        return list(runs)

    def truth(self, expr, run, step, names):
        """0, 1 or 2, where 1 is unknown. `run` is the states, and where they repeat from."""
        kind, *parts = expr
        states, loop = run
        if kind in ("globally", "eventually"):
            steps = range(step if loop is None else min(step, loop), len(states))
            truths = [self.truth(parts[0], run, each, names) for each in steps]
            return (min if kind == "globally" else max)(truths + [1] * (loop is None))
        if kind in ("forall", "exists"):
            return (min if kind == "forall" else max)(
                self.truth(parts[1], run, step, names | each) for each in bindings(parts[0]))
        if kind == "~":
            return 2 - self.truth(parts[0], run, step, names)
        if kind == "seen":
            place = self.value(parts[0], states[step], names)
            return 2 * states[step]["seen", (place,)] if place in SORTS["count"] else 1
        if kind == "hidden":
            own = {parts[1]: self.value(parts[2], states[step], names)}
            return self.truth(parts[3], run, step, own)
        if kind not in ("&", "|", "->", "<->"):
            return 2 * self.value(expr, states[step], names)
        left, right = (self.truth(each, run, step, names) for each in parts)
        return {"&": min(left, right), "|": max(left, right), "->": max(2 - left, right),
                "<->": min(max(2 - left, right), max(left, 2 - right))}[kind]
