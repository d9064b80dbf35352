"""The descent, on a forest of tight pairs.

Each part supplies cost·size, and each application asks for demand·multiple. The design is best when flows along
tight pairs carry the one to the other: König's problem. In a tree the flows are forced, and there are two ways to
fail, each of which shows a cut (P, R). If the tree's parts outweigh its applications, the tree is the cut. If some
flow is negative, either side of that pair is. Shrinking P and growing R by λ then lowers the cost, as far as the
exact step λ'' = ½·ln(weight of P / weight of R), or until λ' makes another pair tight.

The plain method can jam, taking ever smaller steps as pairs fall in and out of the tight set. Here a pair leaves
the forest only when its tree is at its exact minimum, so no forest recurs and the steps are finite in number. Ties
could still allow a cycle of zero steps; raising each need by a different tiny amount removes them.
"""

import math

import numpy as np

from bbcav2.methods.konig.pairs import Pairs
from lcp_common.exchange.matrix import Floats, Indices

_NUDGE = 1e-11
_ROUNDING = 1e-13


class Forest:
    """The pairs of a part and an application that carry flow, and the prices that make them tight."""

    def __init__(self, pairs: Pairs) -> None:
        self.weights = pairs.weights
        self.parts, applications = pairs.needs.shape
        self.needs = pairs.needs + _NUDGE * np.random.default_rng(0).random(pairs.needs.shape)
        self.needs_by_application = self.needs.T.copy()
        self.sign = np.repeat([1.0, -1.0], [self.parts, applications])
        module = self.needs.max(axis=1)
        self.sizes: Floats = np.append(module, (self.needs - module[:, None]).max(axis=0))
        self.sizes -= self.sign * balancing_step(*(side.sum() for side in np.split(self.masses(), [self.parts])))
        self.neighbours: list[set[int]] = [set() for _ in self.sign]
        self.unsettled = set(range(len(self.sign)))

    def masses(self) -> Floats:
        return self.weights * np.exp(self.sizes)

    def step(self) -> None:
        """Move one unsettled tree. If it reaches its minimum, settle it or cut it at its most negative flow."""
        nodes, parents = self._tree(self.unsettled.pop())
        if self._move(np.array(nodes)):
            self.unsettled.add(nodes[0])
            return
        self.unsettled.difference_update(nodes)
        flows = self._flows(nodes, parents)
        worst = int(flows.argmin())
        if flows[worst] < -_ROUNDING * np.abs(flows).sum():
            one = nodes[worst]
            other = nodes[parents[worst]]
            self.neighbours[one].remove(other)
            self.neighbours[other].remove(one)
            self.unsettled |= {one, other}

    def flows(self) -> list[tuple[int, int, float]]:
        """(part, application, flow) for the pairs that carry any."""
        found = []
        seen = set()
        for first in range(len(self.sign)):
            if first not in seen:
                nodes, parents = self._tree(first)
                seen.update(nodes)
                for node, parent, flow in zip(nodes, parents, self._flows(nodes, parents).tolist(), strict=True):
                    if flow > 0:
                        found.append((min(node, nodes[parent]), max(node, nodes[parent]) - self.parts, flow))
        return found

    def _tree(self, first: int) -> tuple[list[int], list[int]]:
        """The nodes of one tree, parents before children, and each one's parent as a place in that list."""
        nodes = [first]
        parents = [0]
        for place, node in enumerate(nodes):
            came_from = nodes[parents[place]]
            for neighbour in self.neighbours[node]:
                if neighbour != came_from:
                    nodes.append(neighbour)
                    parents.append(place)
        return nodes, parents

    def _flows(self, nodes: list[int], parents: list[int]) -> Floats:
        """The flow from part to application on the pair above each node: whatever its branch has left over."""
        own = np.array(nodes)
        surplus = (self.sign[own] * self.weights[own] * np.exp(self.sizes[own])).tolist()
        for place in range(len(nodes) - 1, 0, -1):
            surplus[parents[place]] += surplus[place]
        surplus[0] = 0.0
        flows: Floats = self.sign[own] * surplus
        return flows

    def _move(self, nodes: Indices) -> bool:
        """Take the step min(λ', λ''). True if a new pair stopped it, and has joined the forest."""
        parts = nodes[nodes < self.parts]
        applications = nodes[nodes >= self.parts]
        masses = (float(self.weights[side] @ np.exp(self.sizes[side])) for side in (parts, applications))
        exact = balancing_step(*masses)
        shrinking, side = (parts, -1) if exact > 0 else (applications, 1)
        outside = self.sign == side
        outside[nodes] = False
        room, one, other = self._nearest_pair(shrinking, np.flatnonzero(outside))
        step = min(abs(exact), room)
        self.sizes[nodes] -= self.sign[nodes] * math.copysign(step, exact)
        if step < abs(exact):
            self.neighbours[one].add(other)
            self.neighbours[other].add(one)
        return step < abs(exact)

    def _nearest_pair(self, shrinking: Indices, outside: Indices) -> tuple[float, int, int]:
        """λ', and the pair that it makes tight."""
        if not (len(shrinking) and len(outside)):
            return math.inf, 0, 0
        few, many = sorted((shrinking, outside), key=len)
        if few[0] < self.parts:
            needs = self.needs[few][:, many - self.parts]
        else:
            needs = self.needs_by_application[few - self.parts][:, many]
        slack = self.sizes[few, None] + self.sizes[many] - needs
        row, column = divmod(int(slack.argmin()), len(many))
        return max(float(slack[row, column]), 0.0), int(few[row]), int(many[column])


def balancing_step(parts: float, applications: float) -> float:
    """λ'': how far the parts must shrink, and the applications grow, to weigh the same."""
    if not (parts and applications):
        return math.inf if parts else -math.inf
    return math.log(parts / applications) / 2
