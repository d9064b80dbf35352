"""The open nodes, least bound first, and the bound that they prove together.

Memory stays within a budget. When it is spent, the nodes whose turn is furthest off give up their bases and cuts.
If even bare nodes fill it, the search goes depth first, which finishes a subtree before it opens another.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from bbcav2.methods.envelope.tree.node import Node


class FrontierParameters(NamedTuple):
    """How much the open nodes may hold."""

    memory: int = 384 << 20
    """In bytes. With the LP and the matrix, a search then stays within about a gigabyte."""


class Subtree(NamedTuple):
    """A part of the search, as a checkpoint keeps it or a worker gives it back."""

    nodes: list[Node]
    closed: float = math.inf
    """The least bound of the nodes that were closed on the way to these."""


class Frontier:
    """A node is waiting, in hand or closed, and counts towards the bound in all three states."""

    def __init__(self, tuning: FrontierParameters) -> None:
        self._most_memory = tuning.memory
        self._heap: list[tuple[float, int, Node]] = []
        self._dive: list[Node] = []
        self._in_hand: dict[Node, float] = {}
        self._order = count()
        self._memory = 0
        self._is_full = False
        self.least_closed = math.inf

    def __len__(self) -> int:
        return len(self._heap) + len(self._dive)

    def __iter__(self) -> Iterator[Node]:
        """Every node that is not closed, those in hand too."""
        yield from (node for _, _, node in self._heap)
        yield from (*self._dive, *self._in_hand)

    @property
    def next_bound(self) -> float:
        """The least bound of the nodes that are waiting."""
        return min([self._heap[0][0] if self._heap else math.inf, *(node.bound for node in self._dive)])

    @property
    def next_is_solved(self) -> bool:
        return (self._dive[-1] if self._dive else self._heap[0][2]).solution is not None if len(self) else False

    @property
    def bound(self) -> float:
        """No plan in any node, waiting, in hand or closed, costs less."""
        return min(self.next_bound, self.least_closed, *self._in_hand.values())

    def push(self, node: Node) -> None:
        if self._is_full:
            self._dive.append(node)
            return
        heapq.heappush(self._heap, (node.bound, -next(self._order), node))
        self._memory += node.memory
        if self._memory > self._most_memory:
            self._shed_memory()

    def close(self, bound: float) -> None:
        self.least_closed = min(self.least_closed, bound)

    def take(self) -> Node:
        """The next node. It goes on counting until `release`, so a limit or a lost worker cannot lose it."""
        if self._dive:
            node = self._dive.pop()
        else:
            node = heapq.heappop(self._heap)[2]
            self._memory -= node.memory
            self._is_full &= self._memory > self._most_memory / 2
        self._in_hand[node] = node.bound
        return node

    def release(self, node: Node) -> None:
        del self._in_hand[node]

    def _shed_memory(self) -> None:
        """Free half of the budget, so that this is seldom needed. If not even a quarter comes free, go depth first."""
        self._heap.sort()  # a sorted list is a heap
        for at in reversed(range(len(self._heap))):
            if self._memory <= self._most_memory / 2:
                break
            bound, order, node = self._heap[at]
            self._heap[at] = bound, order, (bare := node.bare())
            self._memory -= node.memory - bare.memory
        self._is_full = self._memory > 0.75 * self._most_memory
