"""The invariants of a small graph, by brute force. A graph is a tuple of neighbour sets.

A value that is not worked out is None, and an infinite one is math.inf.
"""

import math
from functools import cache
from itertools import combinations, count


def edges_of(graph):
    return [(u, v) for u in range(len(graph)) for v in graph[u] if u < v]


def graph_of(order, edges):
    return tuple(frozenset(a + b - v for a, b in edges if v in (a, b)) for v in range(order))


def subsets(items):
    return (set(each) for size in range(len(items) + 1) for each in combinations(items, size))


def distances(graph, start, within):
    found, layer = {start: 0}, [start]
    for vertex in layer:
        for other in graph[vertex] & within - found.keys():
            found[other] = found[vertex] + 1
            layer.append(other)
    return found


def component_count(graph, within):
    return len({min(distances(graph, vertex, within)) for vertex in within})


def size_within(graph, within):
    return sum(len(graph[vertex] & within) for vertex in within) // 2


def cycle_lengths(graph):
    lengths = set()
    paths = {(vertex, vertex, frozenset([vertex])) for vertex in range(len(graph))}
    while paths:
        lengths |= {len(seen) for start, end, seen in paths
                    if len(seen) > 2 and start in graph[end]}
        paths = {(start, step, seen | {step})
                 for start, end, seen in paths for step in graph[end] - seen if step > start}
    return lengths


def fewest_parts(items, fits):
    """The least number of parts that the items can be dealt into, if each must fit."""
    def deal(parts, index, most):
        if index == len(items):
            return True
        for place in range(min(len(parts) + 1, most)):
            grown = parts[place] | {items[index]} if place < len(parts) else {items[index]}
            if fits(grown) and deal([*parts[:place], grown, *parts[place + 1:]], index + 1, most):
                return True
        return False
    return next(most for most in count(1) if deal([], 0, most))


def matching_number(edges):
    if not edges:
        return 0
    first = min(edges)[0]
    with_first = [1 + matching_number([e for e in edges if not set(e) & set(edge)])
                  for edge in edges if first in edge]
    return max(*with_first, matching_number([e for e in edges if first not in e]))


def bandwidth(graph):
    def place(line, width):
        if len(line) > width and not graph[line[-width - 1]] <= set(line):
            return False
        rest = set(range(len(graph))) - set(line)
        return not rest or any(place([*line, vertex], width) for vertex in rest)
    return next(width for width in count(1) if place([], width))


@cache
def is_planar(graph):
    """By Wagner's theorem: no contraction may hold K5 or K3,3."""
    vertices, edges = range(len(graph)), edges_of(graph)
    if len(graph) < 5 or len(edges) < 9:
        return True
    if any(size_within(graph, set(five)) == 10 for five in combinations(vertices, 5)):
        return False
    if any(len(graph[a] & graph[b] & graph[c]) >= 3 for a, b, c in combinations(vertices, 3)):
        return False
    for kept, lost in edges:
        name = [kept if v == lost else v - (v > lost) for v in vertices]
        merged = [(name[u], name[v]) for u, v in edges if name[u] != name[v]]
        if not is_planar(graph_of(len(graph) - 1, merged)):
            return False
    return True


def spectral_radius(graph):
    """A high power of A + I has the leading eigenvector in its row sums."""
    vertices = range(len(graph))
    matrix = [[float(u == v or v in graph[u]) for v in vertices] for u in vertices]
    for _ in range(24):
        scale = max(map(max, matrix)) ** 2
        matrix = [[sum(a * b for a, b in zip(row, other)) / scale for other in matrix]
                  for row in matrix]
    vector = [sum(row) for row in matrix]
    return 2 * sum(vector[u] * vector[v] for u, v in edges_of(graph)) / sum(x * x for x in vector)


def connectivity(graph):
    everything = set(range(len(graph)))
    parts = list(subsets(everything))
    cuts = [len(each) for each in parts if component_count(graph, everything - each) > 1]
    eccentricities = [max(found.values()) if len(found) == len(graph) else math.inf
                      for found in (distances(graph, vertex, everything) for vertex in everything)]
    return {
        "numOfComponents": component_count(graph, everything),
        "nodeConnec": min(cuts, default=len(graph) - 1),
        "edgeConnec": min(sum(len(graph[v] - each) for v in each) for each in parts[1:-1]),
        "radius": min(eccentricities), "diameter": max(eccentricities),
    }


def packings(graph):
    vertices, edges = list(range(len(graph))), edges_of(graph)
    parts = list(subsets(vertices))[1:]

    def is_clique(part):
        return 2 * size_within(graph, part) == len(part) * (len(part) - 1)

    def ends(part):
        return set().union(*part)

    return {
        "maxClique": max(len(each) for each in parts if is_clique(each)),
        "nodeInd": max(len(each) for each in parts if size_within(graph, each) == 0),
        "nodeCover": min(len(each) for each in parts if all(each & set(edge) for edge in edges)),
        "edgeInd": matching_number(edges),
        "domination": min(len(each) for each in parts
                          if len(each.union(*(graph[v] for v in each))) == len(graph)),
        "chromaticNum": fewest_parts(vertices, lambda part: size_within(graph, part) == 0),
        "nodeCliqueCover": fewest_parts(vertices, is_clique),
        "edgeCliqueCover": fewest_parts(edges, lambda part: is_clique(ends(part))),
        "edgeChromatic": (fewest_parts(edges, lambda part: len(ends(part)) == 2 * len(part))
                          if len(edges) <= 16 else None),
        "arboricity": fewest_parts(vertices, lambda part: (
            size_within(graph, part) == len(part) - component_count(graph, part))),
        "edgeArboricity": max(math.ceil(size_within(graph, each) / (len(each) - 1))
                              for each in parts if len(each) > 1),
    }


def completed(values):
    """Adds the invariants that others define."""
    nodes, connected = values["nodes"], values["numOfComponents"] == 1
    forest = values["girth"] == math.inf
    return values | {
        "edgeCover": nodes - values["edgeInd"],
        "connected": connected, "forest": forest, "tree": connected and forest,
        "complete": 2 * values["edges"] == nodes * (nodes - 1),
        "regular": values["mindeg"] == values["maxdeg"],
        "bipartite": values["chromaticNum"] == 2,
        "cycle": connected and values["mindeg"] == values["maxdeg"] == 2,
        "hamiltonian": values["circumference"] == nodes,
    }


def invariants(graph):
    lengths, planar = cycle_lengths(graph), is_planar(graph)
    return completed(connectivity(graph) | packings(graph) | {
        "nodes": len(graph), "edges": len(edges_of(graph)),
        "mindeg": min(map(len, graph)), "maxdeg": max(map(len, graph)),
        "girth": min(lengths, default=math.inf), "circumference": max(lengths, default=math.inf),
        "bandwidth": bandwidth(graph), "spectralRadius": spectral_radius(graph),
        "planar": planar, "crossing": 0 if planar else None,
        # K7 embeds in the torus, and K8 has thickness 2.
        "genus": 0 if planar else 1 if len(graph) <= 7 else None,
        "thickness": 1 if planar else 2 if len(graph) <= 8 else None,
    })
