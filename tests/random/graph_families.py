"""Graphs to try theorems on: each is a name and its invariants."""

import math
from itertools import combinations, permutations

from graph_invariants import completed, edges_of, graph_of, invariants, subsets


def canonical(order, edges):
    return min(tuple(sorted((min(name[u], name[v]), max(name[u], name[v])) for u, v in edges))
               for name in permutations(range(order)))


def small_graphs(largest):
    """All of them, once each up to five vertices. On six, one may come several times."""
    shapes = {()}
    for order in range(2, largest + 1):
        grown = {(*edges, *((u, order - 1) for u in ends))
                 for edges in shapes for ends in subsets(range(order - 1))}
        shapes = {canonical(order, edges) for edges in grown} if order <= 5 else grown
        graphs = (graph_of(order, edges) for edges in sorted(shapes))
        yield from (named(graph) for graph in graphs if all(graph))


def named(graph):
    return " ".join(f"{u}-{v}" for u, v in edges_of(graph)), invariants(graph)


def random_graph(rng, order):
    while True:
        chance = rng.uniform(0.15, 0.85)
        pairs = combinations(range(order), 2)
        graph = graph_of(order, [pair for pair in pairs if rng.random() < chance])
        if all(graph):
            return named(graph)


def petersen():
    pairs = list(combinations(range(5), 2))
    edges = [(a, b) for a, b in combinations(range(10), 2) if not set(pairs[a]) & set(pairs[b])]
    return "Petersen", invariants(graph_of(10, edges)) | {"genus": 1, "crossing": 2, "thickness": 2}


def complete(n):
    return f"K{n}", completed({
        "nodes": n, "edges": n * (n - 1) // 2, "mindeg": n - 1, "maxdeg": n - 1,
        "numOfComponents": 1, "nodeConnec": n - 1, "edgeConnec": n - 1, "radius": 1, "diameter": 1,
        "girth": 3, "circumference": n, "maxClique": n, "chromaticNum": n,
        "edgeChromatic": n - 1 + n % 2, "nodeInd": 1, "edgeInd": n // 2, "nodeCover": n - 1,
        "domination": 1, "nodeCliqueCover": 1, "edgeCliqueCover": 1, "arboricity": (n + 1) // 2,
        "edgeArboricity": (n + 1) // 2, "genus": ((n - 3) * (n - 4) + 11) // 12,
        "thickness": 3 if n in (9, 10) else (n + 7) // 6, "bandwidth": n - 1,
        "crossing": math.prod((n - i) // 2 for i in range(4)) // 4 if n <= 12 else None,
        "spectralRadius": float(n - 1), "planar": n <= 4})


def complete_bipartite(a, b):
    """For 2 <= a <= b."""
    return f"K{a},{b}", completed({
        "nodes": a + b, "edges": a * b, "mindeg": a, "maxdeg": b, "numOfComponents": 1,
        "nodeConnec": a, "edgeConnec": a, "radius": 2, "diameter": 2, "girth": 4,
        "circumference": 2 * a, "maxClique": 2, "chromaticNum": 2, "edgeChromatic": b,
        "nodeInd": b, "edgeInd": a, "nodeCover": a, "domination": 2, "nodeCliqueCover": b,
        "edgeCliqueCover": a * b, "arboricity": 2, "edgeArboricity": -(-a * b // (a + b - 1)),
        "genus": ((a - 2) * (b - 2) + 3) // 4, "bandwidth": (b - 1) // 2 + a,
        "crossing": math.prod(x // 2 for x in (a, a - 1, b, b - 1)) if a <= 6 else None,
        "spectralRadius": math.sqrt(a * b), "planar": a == 2})


def path_or_cycle(n, is_cycle):
    """For n >= 4."""
    girth, colours = (n, 2 + n % 2) if is_cycle else (math.inf, 2)
    independent = n // 2 if is_cycle else (n + 1) // 2
    return f"{'PC'[is_cycle]}{n}", completed({
        **dict.fromkeys(["mindeg", "nodeConnec", "edgeConnec", "arboricity", "edgeArboricity",
                         "bandwidth"], 1 + is_cycle),
        "nodes": n, "edges": n - 1 + is_cycle, "maxdeg": 2, "numOfComponents": 1, "radius": n // 2,
        "diameter": n // 2 if is_cycle else n - 1, "girth": girth, "circumference": girth,
        "maxClique": 2, "chromaticNum": colours, "edgeChromatic": colours, "nodeInd": independent,
        "edgeInd": n // 2, "nodeCover": n - independent, "domination": (n + 2) // 3,
        "nodeCliqueCover": (n + 1) // 2, "edgeCliqueCover": n - 1 + is_cycle, "genus": 0,
        "crossing": 0, "thickness": 1, "planar": True,
        "spectralRadius": 2.0 if is_cycle else 2 * math.cos(math.pi / (n + 1))})


ADDED = ["nodes", "edges", "numOfComponents", "nodeInd", "edgeInd", "nodeCover", "domination",
         "nodeCliqueCover", "edgeCliqueCover", "genus", "crossing"]
GREATEST = ["maxdeg", "maxClique", "chromaticNum", "edgeChromatic", "arboricity", "edgeArboricity",
            "thickness", "bandwidth", "spectralRadius"]


def disjoint_union(graphs):
    def over(function, name):
        values = [each.get(name) for _, each in graphs]
        return None if None in values else function(values)

    def longest(lengths):
        return max((each for each in lengths if each < math.inf), default=math.inf)

    return " + ".join(name for name, _ in graphs), completed({
        **{name: over(sum, name) for name in ADDED}, **{name: over(max, name) for name in GREATEST},
        "mindeg": over(min, "mindeg"), "girth": over(min, "girth"), "planar": over(all, "planar"),
        "circumference": over(longest, "circumference"),
        "nodeConnec": 0, "edgeConnec": 0, "radius": math.inf, "diameter": math.inf})


def large_graphs():
    orders = [*range(4, 30), 101, 1000, 30001]
    yield petersen()
    yield from (complete(n) for n in [3, *orders])
    yield from (complete_bipartite(a, b) for a in [2, 3, *orders] for b in [3, *orders]
                if a <= b and (a <= 7 or b - a < 2 or b > 100))
    yield from (path_or_cycle(n, is_cycle) for n in orders for is_cycle in (False, True))
