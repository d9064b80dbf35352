"""Acyclic flows within a matrix, and their shortest paths.

Some rows may be tagged as nodes. Every column in them is then an arc, with 1 in the row where it starts and −1 in any
row where it ends. The nodes fall into components, each with one source that has a supply, and an arc that ends in no
row leads to the sink. With the other rows set aside, each component's cheapest flow follows one shortest path.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.sparse import Rows, run_starts
from lcp_common.exchange.matrix import Flags, Floats, Indices, stable_order


class Paths(NamedTuple):
    """The shortest paths to the sink, at some lengths of the arcs."""

    distance: Floats
    """From each node, with the sink's 0 last. It is infinite where there is no path."""
    through: Floats
    """For each arc, the length of the shortest path that starts with it."""


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes and arcs have numbers of their own. Arcs are sorted by the depth of their tail, and then by their tail."""

    rows: Indices
    """The matrix's row for each node."""
    columns: Indices
    """The matrix's column for each arc."""
    tail: Indices
    head: Indices
    """The number of nodes stands for the sink."""
    sources: Indices
    supply: Floats
    """For each source."""
    component: Indices
    """For each arc, the place of its source among the sources."""
    layers: list[slice]
    """The arcs whose tails have one depth, from the sources on. No arc leads to its own layer or an earlier one."""

    def shortest_paths(self, lengths: Floats) -> Paths:
        """By dynamic programming from the sink backwards, a whole layer at a time."""
        distance = np.append(np.full(len(self.rows), np.inf), 0.0)
        through = np.empty(len(lengths))
        for layer, (starts, tails) in zip(reversed(self.layers), reversed(self._runs), strict=True):
            np.add(lengths[layer], distance[self.head[layer]], out=through[layer])
            distance[tails] = np.minimum.reduceat(through[layer], starts)
        return Paths(distance, through)

    def arcs_on(self, paths: Paths) -> Indices:
        """The arcs of the sources' shortest paths. Every source must have one."""
        firsts, counts = self._leaving
        steps = []
        nodes = self.sources
        while len(nodes):
            ends = np.cumsum(counts[nodes])
            arcs = np.repeat(firsts[nodes] + counts[nodes] - ends, counts[nodes]) + np.arange(ends[-1])
            shortest = np.flatnonzero(paths.through[arcs] == np.repeat(paths.distance[nodes], counts[nodes]))
            steps.append(arcs[shortest[np.searchsorted(shortest, ends) - 1]])  # of those that tie, each node's last
            nodes = self.head[steps[-1]]
            nodes = nodes[nodes < len(self.rows)]
        return np.concatenate(steps)

    @cached_property
    def _runs(self) -> list[tuple[Indices, Indices]]:
        """For each layer, where each node's arcs start within it, and those nodes."""
        starts = [np.flatnonzero(run_starts(self.tail[layer])) for layer in self.layers]
        return [(own, self.tail[layer][own]) for layer, own in zip(self.layers, starts, strict=True)]

    @cached_property
    def _leaving(self) -> tuple[Indices, Indices]:
        """For each node, the first arc that leaves it, and how many do."""
        starts = np.flatnonzero(run_starts(self.tail))
        firsts = np.zeros(len(self.rows), np.intp)
        firsts[self.tail[starts]] = starts
        return firsts, np.bincount(self.tail, minlength=len(self.rows))

    def detours(self, lengths: Floats, paths: Paths) -> Floats:
        """For each arc, by how much the shortest path through it is longer than its source's shortest path."""
        from_source = np.full(len(self.rows) + 1, np.inf)
        from_source[self.sources] = 0.0
        for layer in self.layers:
            np.minimum.at(from_source, self.head[layer], from_source[self.tail[layer]] + lengths[layer])
        through = from_source[self.tail] + paths.through
        detours: Floats = through - paths.distance[self.sources][self.component]
        return np.maximum(detours, 0.0)


def find_network(rows: Rows, is_node: Flags, width: int) -> Network | None:
    """The network of the tagged rows; or None, if they are not what their tags say. An arc must lead to a later row."""
    nodes = rows.select(is_node)
    count = len(nodes)
    is_start = nodes.values == 1
    is_end = nodes.values == -1
    starts, ends = (np.bincount(nodes.columns[each], minlength=width) for each in (is_start, is_end))
    if not len(nodes.values) or not (is_start | is_end).all() or (starts > 1).any() or (ends > starts).any():
        return None
    tail, head = np.full((2, width), count)
    tail[nodes.columns[is_start]] = nodes.rows[is_start]
    head[nodes.columns[is_end]] = nodes.rows[is_end]
    columns = np.flatnonzero(starts)
    tail, head = tail[columns], head[columns]
    if (head <= tail).any() or (nodes.lower != nodes.upper).any() or (nodes.lower < 0).any():
        return None

    depth = _depths(tail, head, count)
    order = stable_order(depth[tail] * count + tail)
    columns, tail, head = columns[order], tail[order], head[order]
    edges = [*np.flatnonzero(run_starts(depth[tail])).tolist(), len(tail)]
    layers = list(map(slice, edges, edges[1:]))
    sources = np.flatnonzero(nodes.lower > 0)
    component = np.full(count + 1, -1)
    component[sources] = np.arange(len(sources))
    for layer in layers:
        component[head[layer]] = component[tail[layer]]
    is_inner = head < count
    is_apart = (component[head[is_inner]] == component[tail[is_inner]]).all() and not depth[sources].any()
    if not is_apart or (component[tail] < 0).any():
        return None
    return Network(np.flatnonzero(is_node), columns, tail, head, sources, nodes.lower[sources], component[tail], layers)


def _depths(tail: Indices, head: Indices, count: int) -> Indices:
    """For each node, the most arcs on any way to it."""
    depth = np.zeros(count + 1, np.intp)
    while len(tail):
        depth[head] += 1  # once for each node, however many arcs lead to it
        is_further = np.zeros(count + 1, bool)
        is_further[head] = True
        tail, head = tail[is_further[tail]], head[is_further[tail]]
    return depth
