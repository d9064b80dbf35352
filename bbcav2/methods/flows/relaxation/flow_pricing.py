"""The flows of an LP, as the rest of that LP sees them.

All that the other rows know of the flows is their *activities*: what they put into each linking row, and what they
cost. With a column for each activity, the rest is a small LP. At any prices of the activities, the cheapest flows are
shortest paths.
"""

from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bbcav2.algebra.network import Network, Paths
from bbcav2.algebra.sparse import Rows, sum_by
from bbcav2.lp.session import LinearProgram
from lcp_common.exchange.matrix import Flags, Floats, Indices

_ARITHMETIC = 1e-14
"""The share of its parts by which the length of all the paths may be out. It is taken off that length."""


@dataclass(frozen=True, eq=False)
class Priced:
    """The cheapest flows at some prices of the activities."""

    value: float
    """No flows cost less at those prices. It is infinite if some component has no path at all."""
    lengths: Floats
    """Of the arcs. One that may not be used has an infinite length."""
    paths: Paths


class Flows:
    """The activities are numbered as the linking rows are, and the cost is the last."""

    def __init__(self, lp: LinearProgram, network: Network, blocks: int) -> None:
        from scipy.sparse import csr_array  # its import takes a tenth of a second, which a few rounds win back

        self.network = network
        self.width = len(lp.cost)
        is_arc = np.zeros(self.width, bool)
        is_arc[network.columns] = True
        self.others = np.flatnonzero(~is_arc)
        self.is_linking, is_shut = _linking_rows(lp, network, is_arc)
        self.shut = np.flatnonzero(is_shut[network.columns])
        """The arcs that may not be used."""
        linking = lp.rows.select(self.is_linking)
        self._of_others = _over(linking, self.others, self.width)
        of_arcs = _over(linking, network.columns, self.width)
        del linking
        height = len(of_arcs)
        self.signs = np.where(np.bincount(of_arcs.rows[of_arcs.values > 0], minlength=height) > 0, 1.0, -1.0)
        """A row that has only negative entries gets an activity that counts upwards, as a number bought does."""
        count = len(network.columns)
        values = np.append(of_arcs.values * self.signs[of_arcs.rows], lp.cost[network.columns])
        starts = np.append(of_arcs.starts, len(values))
        kind = np.int32 if len(values) < 2**31 else np.int64  # the smaller kind makes each pricing quicker
        places = np.concatenate((of_arcs.columns, np.arange(count)), dtype=kind, casting="unsafe")
        del of_arcs
        by_activity = csr_array((values, places, starts.astype(kind)), (height + 1, count))
        self.by_arc = by_activity.T.tocsr()
        """A row for each arc, with its activities."""
        supply = network.supply[network.component]
        self._least, self._most = (
            csr_array((part(values, 0), by_activity.indices, by_activity.indptr), by_activity.shape) @ supply
            for part in (np.minimum, np.maximum)
        )
        self.largest: Floats = np.maximum.reduceat(np.append(np.abs(values), 0.0), starts[:-1]) * (np.diff(starts) > 0)
        """The most that one arc has of each activity."""
        self.blocks = min(blocks, len(network.sources))
        self.block = network.component * self.blocks // len(network.sources)
        """For each arc. The components of a block are proposed together, which keeps the master LP small."""

    def without(self, arcs: Flags) -> "Flows":
        """With these arcs shut too. It is the same object if they are shut already."""
        shut = np.union1d(self.shut, np.flatnonzero(arcs))
        if len(shut) == len(self.shut):
            return self
        other = copy(self)
        other.shut = shut
        return other

    @cached_property
    def components_in_rows(self) -> Rows:
        """The linking rows, with an entry of 1 for each component that has an arc in them."""
        count = len(self.network.sources)
        height = len(self._of_others)
        is_in = np.zeros((height + 1, count), bool)
        is_in[self.by_arc.indices, np.repeat(self.network.component.astype(np.int32), np.diff(self.by_arc.indptr))] = (
            True
        )
        rows, columns = np.nonzero(is_in[:height])
        return replace(self._of_others, rows=rows, columns=columns, values=np.ones(len(rows)))

    def compact(self, lp: LinearProgram) -> LinearProgram:
        """The linking rows, over the columns that are no arcs and then the activities."""
        count = len(self.signs)
        of_others = replace(self._of_others, lower=lp.rows.lower[self.is_linking], upper=lp.rows.upper[self.is_linking])
        rows = of_others.with_entries(np.arange(count), len(self.others) + np.arange(count), self.signs)
        return LinearProgram(
            rows=rows,
            cost=np.concatenate((lp.cost[self.others], np.zeros(count), [1.0])),
            lower=np.append(lp.lower[self.others], self._least),
            upper=np.append(lp.upper[self.others], self._most),
            constant=lp.constant,
        )

    def price(self, prices: Floats) -> Priced:
        network = self.network
        lengths = self.by_arc @ prices
        lengths[self.shut] = np.inf
        paths = network.shortest_paths(lengths)
        parts = network.supply * paths.distance[network.sources]
        value = parts.sum() - _ARITHMETIC * np.abs(parts).sum() if np.isfinite(parts).all() else np.inf
        return Priced(float(value), lengths, paths)

    def proposals(self, priced: Priced) -> tuple[list[Indices], Floats]:
        """For each block, the arcs of its shortest paths, and their activities."""
        arcs = self.network.arcs_on(priced.paths)
        arcs = arcs[np.argsort(self.block[arcs], kind="stable")]
        used = self.by_arc[arcs]
        of_entries = np.repeat(arcs, np.diff(used.indptr))
        count = used.shape[1]
        values = used.data * self.supplies(of_entries)
        activities = sum_by(self.block[of_entries] * count + used.indices, values, self.blocks * count)
        return np.split(arcs, np.searchsorted(self.block[arcs], np.arange(1, self.blocks))), activities.reshape(
            -1, count
        )

    def supplies(self, arcs: Indices) -> Floats:
        """What each of these arcs carries, if it is on its component's path."""
        return self.network.supply[self.network.component[arcs]]


def _linking_rows(lp: LinearProgram, network: Network, is_arc: Flags) -> tuple[Flags, Flags]:
    """The rows that tie the flows together, and the columns that must be 0.

    A row that only holds some arcs at 0 (a forcing row) needs no price, since the paths can simply avoid those arcs.
    """
    rows = lp.rows
    has_other_entries = np.zeros(len(rows), bool)
    has_other_entries[rows.rows[~is_arc[rows.columns] | (rows.values < 0)]] = True
    is_forcing = (rows.upper == 0) & (rows.lower <= 0) & ~has_other_entries
    is_shut = lp.upper == 0
    is_shut[rows.columns[is_forcing[rows.rows]]] = True
    is_linking = ~is_forcing
    is_linking[network.rows] = False
    return is_linking, is_shut


def _over(rows: Rows, columns: Indices, width: int) -> Rows:
    """The rows with only these columns, numbered in this order."""
    numbers = np.full(width, -1)
    numbers[columns] = np.arange(len(columns))
    own = rows.within(numbers >= 0)
    return replace(own, columns=numbers[own.columns])
