"""The open nodes, least bound first, and the bound that they prove together."""

import heapq
import math
from itertools import count

from bbcav2.envelope.node import Node


class Frontier:
    def __init__(self) -> None:
        self._heap: list[tuple[float, int, Node]] = []
        self._order = count()
        self._least_closed = math.inf
        self._in_hand = math.inf

    def __len__(self) -> int:
        return len(self._heap)

    @property
    def next_bound(self) -> float:
        return self._heap[0][0] if self._heap else math.inf

    @property
    def bound(self) -> float:
        """No plan in any node, open, closed or being split, costs less."""
        return min(self.next_bound, self._least_closed, self._in_hand)

    def push(self, node: Node) -> None:
        heapq.heappush(self._heap, (node.bound, -next(self._order), node))

    def close(self, node: Node) -> None:
        self._least_closed = min(self._least_closed, node.bound)

    def take(self) -> Node:
        """The next node. Its bound goes on counting until `done`, in case a limit cuts its split short."""
        node = heapq.heappop(self._heap)[2]
        self._in_hand = node.bound
        return node

    def done(self) -> None:
        self._in_hand = math.inf
