"""Checks lib/graphs.tsl against real graphs. The one argument is the seed.

No theorem may be refuted, and whatever part of the truth the solver is told, its bounds must hold
the rest.
"""

import json
import math
import random
import subprocess
import sys
from pathlib import Path

from graph_families import disjoint_union, large_graphs, random_graph, small_graphs

IPL = ["ipl", "eval", "--lang", "tsl", "import graphs;"]


def all_graphs(rng):
    graphs = [*small_graphs(6), *large_graphs(),
              *(random_graph(rng, rng.randint(7, 8)) for _ in range(30))]
    unions = [disjoint_union(rng.choices(pool, k=rng.randint(2, 5)))
              for pool in (graphs[:10], graphs) for _ in range(100)]
    return [(name, {key: value for key, value in values.items() if value is not None})
            for name, values in graphs + unions]


def check_each_theorem(graphs):
    Path("graphs.jsonl").write_text("".join(
        json.dumps({"name": name, "values": values}).replace("Infinity", '"inf"') + "\n"
        for name, values in graphs))
    done = subprocess.run([*IPL, "--refute", "graphs.jsonl"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def fact(rng, name, value):
    if isinstance(value, bool):
        return name if value else f"not {name}"
    if value == math.inf:
        return f"undefined {name}"
    if isinstance(value, int) and rng.random() < 0.1:
        return f"{'odd' if value % 2 else 'even'} {name}"
    return f"{name} {rng.choice(['=', '=', '<=', '>='])} {value}"


def admits(bound, value):
    if isinstance(value, bool):
        return bound in (None, value)
    slack = 1e-9 * value if isinstance(value, float) and value < math.inf else 0
    return float(bound[0]) - slack <= value <= (math.inf if bound[1] is None else bound[1] + slack)


def check_all_together(graphs, rng):
    queries = [(name, values, [fact(rng, *each) for each in rng.sample(list(values.items()), size)])
               for name, values in graphs for size in (2, 3, 5, 9, len(values))]
    lines = "".join(json.dumps(facts) + "\n" for _, _, facts in queries)
    answers = subprocess.check_output([*IPL, "--batch"], input=lines, text=True).splitlines()
    for (name, values, facts), answer in zip(queries, map(json.loads, answers), strict=True):
        lost = answer["conflict"] or [key for key, value in values.items()
                                      if not admits(answer["bounds"][key], value)]
        assert not lost, f"{facts} exclude the graph {name}, by {lost}"


def main(seed):
    rng = random.Random(seed)
    graphs = all_graphs(rng)
    check_each_theorem(graphs)
    check_all_together(graphs, rng)


if __name__ == "__main__":
    main(int(sys.argv[1]))
