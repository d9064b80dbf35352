"""Components of a network that are exactly alike, merged into one with the sum of their supplies.

A thousand like buses give an integer search a thousand ways to state each plan. Merged, they give it one. Any whole
flow of the merged component splits into paths, which can be dealt out to the components again, so nothing is lost.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, starmap

import numpy as np

from bbcav2.algebra.sparse import sum_by
from bbcav2.lp.session import LinearProgram
from bbcav2.methods.flows.relaxation.flow_pricing import Flows
from lcp_common.exchange.matrix import Flags, Floats, Indices, stable_order


class Twins:
    """The merged problem has the same columns, of which those of the merged-away components are unused."""

    def __init__(self, flows: Flows) -> None:
        self.network = network = flows.network
        self.arcs = stable_order(network.component * flows.width + network.columns)
        """By component, and then in the matrix's order."""
        component = network.component[self.arcs]
        self.starts = np.searchsorted(component, np.arange(len(network.sources) + 1))
        self.first = self._first_alike(flows)
        """For each component, the first that is like it."""
        self.stands_for = np.arange(flows.width)
        """For each column, the one that it is merged into."""
        merged = np.flatnonzero(self.first[component] != component)
        into = merged + (self.starts[self.first] - self.starts[:-1])[component[merged]]
        self.stands_for[network.columns[self.arcs[merged]]] = network.columns[self.arcs[into]]
        members = defaultdict(list)
        for each, first in enumerate(self.first.tolist()):
            members[first].append(each)
        self._alike = [own for own in members.values() if len(own) > 1]

    def merged_lp(self, lp: LinearProgram) -> LinearProgram:
        network = self.network
        supply = sum_by(self.first, network.supply, len(self.first))
        lower, upper = lp.rows.lower.copy(), lp.rows.upper.copy()
        lower[network.rows[network.sources]] = upper[network.rows[network.sources]] = supply
        most = lp.upper.copy()
        most[network.columns] = np.where(most[network.columns] > 0, supply[network.component], 0.0)
        return replace(lp, rows=replace(lp.rows, lower=lower, upper=upper), upper=most)

    def _first_alike(self, flows: Flows) -> Indices:
        """Components are compared by all their bytes: their arcs' ends and activities, and which arcs are shut.

        Only those whose activities have the same sum can be alike, and in a large fleet those are few.
        """
        network = self.network
        sums = np.add.reduceat((flows.by_arc @ np.ones(flows.by_arc.shape[1]))[self.arcs], self.starts[:-1])
        _, which, counts = np.unique(sums, return_inverse=True, return_counts=True)
        may_be_alike = counts[which] > 1
        lengths = np.diff(self.starts)
        arcs = self.arcs[np.repeat(may_be_alike, lengths)]
        starts = np.append(0, np.cumsum(lengths[may_be_alike]))

        source = network.sources[network.component[arcs]]
        head = np.where(network.head[arcs] < len(network.rows), network.head[arcs] - source, -1)
        activities = flows.by_arc[arcs]
        of_arcs = network.tail[arcs] - source, head, np.isin(arcs, flows.shut), np.diff(activities.indptr)
        shapes = np.column_stack([each.astype(np.int32) for each in of_arcs])
        firsts: dict[tuple[bytes, ...], int] = {}
        found = np.arange(len(lengths))
        spans = zip(_spans(starts), _spans(activities.indptr[starts]), strict=True)
        for at, (own, entries) in zip(np.flatnonzero(may_be_alike).tolist(), spans, strict=True):
            key = shapes[own].tobytes(), activities.indices[entries].tobytes(), activities.data[entries].tobytes()
            found[at] = firsts.setdefault(key, at)
        return found

    def merged(self, x: Floats) -> Floats:
        used = np.flatnonzero(x)
        return sum_by(self.stands_for[used], x[used], len(x))

    def merged_choice(self, chosen: Flags) -> Flags:
        merged = np.zeros(len(chosen), bool)
        merged[self.stands_for[chosen]] = True
        return merged

    def dealt_out(self, x: Floats) -> Floats:
        """A whole point of the merged problem, as one of the original problem."""
        network = self.network
        dealt = x.copy()
        for own in self._alike:
            columns = network.columns[self.arcs[self.starts[own[0]] : self.starts[own[0] + 1]]]
            dealt[columns] = 0.0
            self._deal(np.round(x[columns]), own, dealt)
        return dealt

    def _deal(self, flow: Floats, members: list[int], dealt: Floats) -> None:
        """Take paths out of the first member's flow, and give each member as many as its supply."""
        network = self.network
        arcs = self.arcs[self.starts[members[0]] : self.starts[members[0] + 1]]
        heads = network.head[arcs].tolist()
        leaving = defaultdict(list)
        for at in np.flatnonzero(flow > 0).tolist():
            leaving[int(network.tail[arcs[at]])].append(at)
        for member in members:
            wanted = float(network.supply[member])
            while wanted > 0:
                path = []
                node = int(network.sources[members[0]])
                while leaving[node]:
                    path.append(leaving[node][-1])
                    node = heads[path[-1]]
                if not path:  # the flow was not whole after all, and the plan's check will refuse it
                    return
                amount = min(wanted, float(flow[path].min()))
                dealt[network.columns[self.arcs[self.starts[member] + np.array(path)]]] += amount
                flow[path] -= amount
                wanted -= amount
                for at in path:
                    if flow[at] <= 0:
                        leaving[int(network.tail[arcs[at]])].pop()


def _spans(starts: Indices) -> Iterator[slice]:
    return starmap(slice, pairwise(starts.tolist()))
