"""The small changes to a path among which a beam search chooses, in the order of their years.

A path is known by its *current* arc, from whose head it goes on along the shortest path. A move puts another arc of the
same tail in that one's place. It makes the arc end in this year, or last longer, or be of another kind. In a fleet,
these are to replace now, to wait, and to choose another successor.

The matrix says nothing of years or kinds. A component's nodes are taken to be its years, counting back from its last,
and the arcs of one kind to stand together, in the order of their heads. If that is wrong, the moves are only less apt.
"""

import numpy as np

from bbcav2.algebra.network import Network
from bbcav2.algebra.sparse import ranks, run_starts
from bbcav2.methods.flows.relaxation.flow_pricing import Priced
from lcp_common.exchange.matrix import Flags, Floats, Indices

NONE = -1


class Moves:
    """Among the arcs of a core, which get numbers of their own.

    There is one more number, which stands for the sink. It lasts for ever and has no moves.
    """

    def __init__(self, network: Network, priced: Priced, in_core: Flags) -> None:
        kinds = np.cumsum(run_starts(network.tail) | (np.diff(network.head, prepend=0) <= 0), dtype=np.intp)
        self.arcs = arcs = np.flatnonzero(_with_ways_to_wait(network, priced, kinds, in_core))
        """In the network's numbers."""
        self.sink = sink = len(arcs)
        self.component = network.component[arcs]
        self.through: Floats = np.append(priced.paths.through[arcs], 0.0)
        tail, head = network.tail[arcs], network.head[arcs]
        year = _years_of_the_nodes(network)
        self.years = int(year[-1])
        self.start: Indices = np.append(year[tail], self.years)
        self.end: Indices = np.append(year[head], self.years)

        by_length = np.lexsort((self.through[:-1], tail))
        shortest = by_length[run_starts(tail[by_length])]
        from_node = np.full(len(year), sink)
        from_node[tail[shortest]] = shortest
        self.following: Indices = np.append(from_node[head], sink)
        self.first: Indices = from_node[network.sources]
        """For each component."""

        is_a_new_kind = run_starts(kinds[arcs])
        self._kind = np.cumsum(is_a_new_kind) - 1
        self._rank = ranks(tail[is_a_new_kind])
        """The place of each kind among those of its tail."""
        self.longest: Indices = np.append(np.flatnonzero(np.roll(is_a_new_kind, -1))[self._kind], sink)
        """For each arc, the one of its kind that lasts longest."""
        self._ending = np.full((len(self._rank), self.years + 1), NONE)
        self._ending[self._kind, self.end[:-1]] = np.arange(sink)
        self._lasting = np.full_like(self._ending, NONE)
        """For each kind and year, the arc with the shortest path of those that end later."""
        through = np.append(self.through[:-1], np.inf)
        for each in reversed(range(self.years)):
            one, other = self._ending[:, each + 1], self._lasting[:, each + 1]
            self._lasting[:, each] = np.where(through[one] <= through[other], one, other)

    def in_year(self, year: int) -> list[Indices]:
        """The choices of that year: first whether to end, and then whether to take each kind in turn.

        Each gives, for every arc, the arc that the move would put in its place, or NONE.
        """
        start, end, kind = self.start[:-1], self.end[:-1], self._kind
        timing = np.where(end == year, self._lasting[kind, year], self._ending[kind, year])
        choices = [np.where((start < year) & (year <= end), timing, NONE)]
        rank = self._rank[kind]
        for wanted in range(int(rank[start == year].max(initial=0)) + 1):
            other = np.minimum(kind - rank + wanted, len(self._rank) - 1)
            is_possible = (start == year) & (rank != wanted) & (self._rank[other] == wanted)
            choices.append(np.where(is_possible, self._lasting[other, year], NONE))
        return [np.append(each, NONE) for each in choices]

    def summed_along(self, own: Floats, instead: Indices | None = None) -> Floats:
        """For each arc, the sum over the rest of its path. With `instead`, each arc is first exchanged for that one."""
        taken = np.arange(self.sink + 1) if instead is None else instead
        sums = own[taken]
        for year in reversed(range(self.years)):
            arcs = np.flatnonzero(self.start == year)
            sums[arcs] += sums[self.following[taken[arcs]]]
        return sums


def _with_ways_to_wait(network: Network, priced: Priced, kinds: Indices, in_core: Flags) -> Flags:
    """A component that has any choice can also put off each of its ends by a year, or for as long as it may.

    Every arc's head gets its shortest path too.
    """
    through = priced.paths.through
    usable = np.flatnonzero(np.isfinite(through))
    is_last = np.roll(run_starts(kinds[usable]), -1)
    longest = usable[is_last][np.cumsum(is_last) - is_last]
    next_longer = np.where(is_last, usable, np.roll(usable, -1))
    is_shortest = through == priced.paths.distance[network.tail]

    chosen = in_core & np.isfinite(through)
    choices = np.bincount(network.tail[chosen], minlength=len(network.rows))
    has_a_choice = np.zeros(len(network.sources), bool)
    has_a_choice[network.component[chosen & (choices[network.tail] > 1)]] = True
    may_wait = has_a_choice[network.component[usable]]
    chosen[next_longer[chosen[usable] & may_wait]] = True
    is_reached = np.zeros(len(network.rows) + 1, bool)
    is_reached[network.sources] = True
    for layer in network.layers:
        chosen[layer] |= is_shortest[layer] & is_reached[network.tail[layer]]
        own = slice(*np.searchsorted(usable, [layer.start, layer.stop]))
        chosen[longest[own][chosen[usable[own]] & may_wait[own]]] = True
        is_reached[network.head[layer][chosen[layer]]] = True
    return chosen


def _years_of_the_nodes(network: Network) -> Indices:
    """The sink's is last, and is the greatest."""
    component = np.full(len(network.rows), len(network.sources))
    component[network.tail] = network.component
    order = np.lexsort((-np.arange(len(component)), component))
    from_the_end = np.empty(len(component), np.intp)
    from_the_end[order] = ranks(component[order]) + 1
    last = from_the_end[network.tail].max()
    years: Indices = np.append(np.maximum(last - from_the_end, 0), last)
    return years
