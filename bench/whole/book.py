"""The order book of examples/book.ipl, with a binary heap for each side and prices in cents."""

import sys
from dataclasses import dataclass
from heapq import heappop, heappush


@dataclass(slots=True)
class Order:
    id: int
    is_buy: bool
    price: int
    shares: int


@dataclass(slots=True)
class Fill:
    resting: int
    price: int
    shares: int


# A side's first entry is its best: the price, which is negated for a bid, then the id.
Queue = list[tuple[int, int, Order]]


def submit(bids: Queue, asks: Queue, order: Order) -> list[Fill]:
    own, other, rank = (bids, asks, -order.price) if order.is_buy else (asks, bids, order.price)
    fills = []
    while order.shares > 0 and other and other[0][0] <= -rank:
        best = other[0][2]
        shares = min(order.shares, best.shares)
        fills.append(Fill(best.id, best.price, shares))
        order.shares -= shares
        best.shares -= shares
        if best.shares == 0:
            heappop(other)
    if order.shares > 0:
        heappush(own, (rank, order.id, order))
    return fills


def main(count: int) -> None:
    bids: Queue = []
    asks: Queue = []
    traded = 0
    seed = 1
    for number in range(count):
        seed = seed * 48_271 % 2_147_483_647
        order = Order(number, seed % 2 == 0, 9900 + seed // 2 % 200, seed // 400 % 100 + 1)
        for fill in submit(bids, asks, order):
            traded += fill.shares
    print(f"{traded} shares traded; {len(bids)} bids and {len(asks)} asks rest")


main(int(sys.argv[1]))
