"""The shortest paths of examples/paths.ipl, by Dijkstra's method with heapq."""

import sys
from heapq import heappop, heappush


def distances(costs: list[int], side: int) -> list[int]:
    best = [sys.maxsize] * len(costs)
    best[0] = 0
    frontier = [(0, 0)]
    while frontier:
        distance, cell = heappop(frontier)
        if distance > best[cell]:
            continue
        row, column = divmod(cell, side)
        for down, right in ((-1, 0), (1, 0), (0, -1), (0, 1)):
            if 0 <= row + down < side and 0 <= column + right < side:
                neighbour = cell + down * side + right
                total = distance + costs[neighbour]
                if total < best[neighbour]:
                    best[neighbour] = total
                    heappush(frontier, (total, neighbour))
    return best


def main(side: int) -> None:
    costs = []
    seed = 1
    for _ in range(side * side):
        seed = seed * 48_271 % 2_147_483_647
        costs.append(seed % 9 + 1)
    print(distances(costs, side)[-1])


main(int(sys.argv[1]))
