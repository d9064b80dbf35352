"""Cores: the few arcs of a network among which an integer search looks for a plan."""

from dataclasses import replace

import numpy as np

from bbcav2.algebra.network import Network
from bbcav2.algebra.sparse import sum_by
from bbcav2.control.stopping import Clock, Stopped, reason_for_stop
from bbcav2.lp.integer_search import IntegerSearch
from bbcav2.lp.session import Ending, LinearProgram
from lcp_common.exchange.matrix import Flags, Floats

NO_DETOUR = 1e-9
"""A smaller detour is only rounding error."""


class Ranking:
    """The order in which a core takes the arcs.

    Small components fill a limit most closely, and have the smallest detours. Large ones may have to move before
    any plan fits. So a core takes arcs by their detour itself, and by its share of their component's cost.
    """

    def __init__(self, network: Network, cost: Floats, detours: Floats) -> None:
        costs = sum_by(network.component, np.abs(cost[network.columns]), len(network.sources))
        typical = costs / np.bincount(network.component)
        self._measures = detours, detours / np.maximum(typical, NO_DETOUR)[network.component]
        self._without_a_detour = int((detours <= NO_DETOUR).sum())

    def first(self, size: int) -> Flags:
        """The arcs that have no detour, and so many more by each measure, with any that tie."""
        last = min(self._without_a_detour + size, len(self._measures[0])) - 1
        plain, relative = (each <= np.partition(each, last)[last] for each in self._measures)
        chosen: Flags = plain | relative
        return chosen


def search_with_the_rest_fixed(
    lp: LinearProgram, x: Floats, is_fixed: Flags, whole: Flags, chosen: Flags, clock: Clock, nodes: int, gap: float
) -> Floats | None:
    """One step of fix-and-optimize: a point that keeps x's fixed columns, and is whole where asked. May raise Stopped.

    The columns that are neither fixed nor chosen stand at 0.
    """
    taken = lp.rows.times(np.where(is_fixed, x, 0.0))
    rows = replace(lp.rows, lower=lp.rows.lower - taken, upper=lp.rows.upper - taken)
    search = IntegerSearch(replace(lp, rows=rows.select(rows.touching(chosen)), constant=0.0), whole, chosen)
    if not (x[whole] % 1).any():
        search.start_from(x)
    found: list[Floats] = []
    if search.run(clock, nodes, gap, found.append).ending is Ending.STOPPED:
        raise Stopped(reason_for_stop())
    return np.where(is_fixed, x, np.where(whole, found[-1].round(), found[-1])) if found else None
