"""Random IMP loops that allocate for a long time while they index an older array or string.

Nothing uses the object after its loop, and the index is the counter with an offset and a scale. So
an optimiser is tempted to keep only an address outside the object, which the collector would then
reuse for the loop's garbage. Given a seed, this saves the same three files as imp_programs.py.
"""

import random
import sys
from pathlib import Path

METHOD_COUNT = 8
TEXT = "the quick brown fox jumps over a lazy dog "


class Loop:
    """A method that makes an object, and reads some of it in the last rounds of a long loop."""

    def __init__(self, choices):
        self.pick = choices.choice
        self.length = self.pick([12, 28, 60, 200])
        self.scale = self.pick([1, 2, 3, 5])
        self.first = choices.randrange(3)
        self.count = (self.length - self.first - 1) // self.scale
        self.delay = self.pick([300, 5000, 20000])
        self.kind = self.pick(["int", "int", "float", "boolean", "string", "text"])

    def item(self, place):
        """The item at a place, as an expression of IMP if that is a name, or else as it prints."""
        if type(place) is str:
            return {"int": f"{place} * 7 + 1", "float": f"{place} + 0.5",
                    "string": f'"s" + {place}', "boolean": f"{place} % 3 != 0"}[self.kind]
        return {"int": place * 7 + 1, "float": place + 0.5, "string": f"s{place}",
                "boolean": "true" if place % 3 else "false", "text": (TEXT * 5)[place]}[self.kind]

    def make(self, name, is_garbage):
        if self.kind == "text":
            source = "." * self.length if is_garbage else (TEXT * 5)[:self.length]
            return f'def {name} = strsub("{source}!", 0, {self.length});'
        array = f"def {name} = new {self.kind}[{self.length}];"
        return array if is_garbage else (
            f"{array} for (def j = 0; j < {self.length}; j = j + 1) {name}[j] = {self.item('j')};")

    def header_and_index(self):
        total, scale, first = self.delay + self.count, self.scale, self.first
        return self.pick([
            (f"def i = 0; i < {total}; i = i + 1", f"i >= {self.delay}",
             f"(i - {self.delay}) * {scale} + {first}"),
            (f"def i = 0; i < {total}; i = i + 1", f"i >= {self.delay}",
             f"i * {scale} - {self.delay * scale - first}"),
            (f"def i = {total}; i > 0; i = i - 1", f"i <= {self.count}",
             f"({self.count} - i) * {scale} + {first}"),
            (f"def i = -{self.delay}; i < {self.count}; i = i + 1", "i >= 0",
             f"i * {scale} + {first}"),
        ])

    def method(self, name):
        header, test, index = self.header_and_index()
        read = f"strsub(kept, {index}, {index} + 1)" if self.kind == "text" else f"kept[{index}]"
        return (f"{name}() {{\n  {self.make('kept', False)}\n  def seen = \"\";\n"
                f"  for ({header}) {{\n    {self.make('garbage', True)}\n"
                f"    if ({test}) seen = seen + {read} + \",\";\n  }}\n  return seen;\n}}\n")

    def answer(self):
        items = (self.item(self.first + self.scale * turn) for turn in range(self.count))
        return f'{{"value": "{"".join(f"{item}," for item in items)}"}}\n'


def write(seed):
    choices = random.Random(seed)
    loops = [Loop(choices) for _ in range(METHOD_COUNT)]
    methods = "".join(loop.method(f"m{i}") for i, loop in enumerate(loops))
    cases = "".join(f"  if (which == {i}) return this.m{i}();\n" for i in range(METHOD_COUNT))
    Path("test.imp").write_text(f"class Main {{\n{methods}main(which) {{\n{cases}}}\n}}\n")
    Path("calls").write_text("".join(f"[{i}]\n" for i in range(METHOD_COUNT)))
    Path("expected").write_text("".join(loop.answer() for loop in loops))


write(int(sys.argv[1]))
