"""Draws speeds as SVG bars on a logarithmic scale, which grow either way from a tie."""

import math
from collections.abc import Iterator, Mapping, Sequence

Speeds = Mapping[str, Mapping[str, float]]  # By program, then by peer. A program may lack a peer.

COLOURS = ["#d55e00", "#0072b2", "#009e73"]
WIDTH, LEFT, RIGHT, TOP, BOTTOM = 720, 130, 680, 44, 30
BAR_HEIGHT, ROW_HEIGHT = 11, 30


class Scale:
    """Spans whole powers of two, with room for the labels of the shortest bars."""

    def __init__(self, values: Sequence[float]) -> None:
        self.low = math.floor(math.log2(min(1, *values)) - 0.1)
        self.high = math.ceil(math.log2(max(2, *values)))

    def place(self, value: float) -> float:
        return LEFT + (RIGHT - LEFT) * (math.log2(value) - self.low) / (self.high - self.low)


def text(x: float, y: float, words: str, anchor: str = "start", size: int = 13) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" font-size="{size}">{words}</text>'


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y}" width="{width:.1f}" height="{height}" fill="{colour}"/>'


def legend(peers: Sequence[str]) -> Iterator[str]:
    yield text(16, 24, "How many times as fast ipl is as")
    for i, peer in enumerate(peers):
        yield box(240 + 80 * i, 14, BAR_HEIGHT, BAR_HEIGHT, COLOURS[i])
        yield text(256 + 80 * i, 24, peer)


def grid(scale: Scale, bottom: int) -> Iterator[str]:
    for power in range(scale.low, scale.high + 1):
        x = scale.place(2**power)
        yield box(x - 0.5, TOP - 6, 1, bottom - TOP + 6, "#000" if power == 0 else "#ddd")
        yield text(x, bottom + 18, f"{2**power:g}×", "middle")


def bar(scale: Scale, y: int, speed: float, colour: str) -> Iterator[str]:
    tie, end = scale.place(1), scale.place(speed)
    yield box(min(tie, end), y, abs(end - tie), BAR_HEIGHT, colour)
    x, anchor = (end + 4, "start") if speed >= 1 else (end - 4, "end")
    yield text(x, y + BAR_HEIGHT - 2, f"{speed:.2f}", anchor, 10)


def draw(speeds: Speeds, peers: Sequence[str]) -> str:
    """Programs are grouped by the first of the peers that they have, and sorted against it."""
    rows = {name: [(i, row[peer]) for i, peer in enumerate(peers) if peer in row]
            for name, row in speeds.items()}
    scale = Scale([speed for row in rows.values() for _, speed in row])
    bottom = TOP + ROW_HEIGHT * len(rows)
    parts = [box(0, 0, WIDTH, bottom + BOTTOM, "#fff"), *legend(peers), *grid(scale, bottom)]
    order = sorted(rows, key=lambda name: (rows[name][0][0], -rows[name][0][1]))
    for place, name in enumerate(order):
        top = TOP + ROW_HEIGHT * place
        parts.append(text(16, top + BAR_HEIGHT + 4, name))
        y = top + BAR_HEIGHT - BAR_HEIGHT * len(rows[name]) // 2
        for i, (peer, speed) in enumerate(rows[name]):
            parts += bar(scale, y + BAR_HEIGHT * i, speed, COLOURS[peer])
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + BOTTOM}"'
        ' font-family="sans-serif">', *parts, "</svg>\n"])
