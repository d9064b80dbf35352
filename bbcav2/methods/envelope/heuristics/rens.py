"""RENS, the relaxation enforced neighbourhood search (Berthold, 2014): a sub-MIP around the best relaxed point.

Each total stays within a step of its value there. While that gives no plan, the neighbourhood is widened.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.propagation import WHOLE
from bbcav2.methods.envelope.heuristics.interface import Heuristic, Occasion, Situation, Tools
from lcp_common.exchange.matrix import Floats


class RensParameters(NamedTuple):
    """While there is no plan it runs again and again, ever more seldom and ever harder."""

    first_wait: int = 200
    wait_factor: int = 4
    """It next runs after this many times the nodes so far, and the first wait, so its share of the time is small."""
    nodes_per_node: int = 50
    """The sub-MIP gets a further node for so many of the search's own."""
    share_of_gap: float = 0.5
    """Once the relaxation is solved, it aims at this share of the gap, and leaves the rest for the bound."""
    rough_gap: float = 2e-3
    """Before that, any fair plan will do, since the point will move."""
    wider_core: float = 4
    """If the first core of a large problem holds no plan, the next is this many times as large."""


class Rens(Heuristic):
    """Runs for want of any plan, and from each new relaxed point once the relaxation is nearly solved."""

    name = "rens"

    def __init__(self, tools: Tools) -> None:
        super().__init__(tools)
        self.tuning = self.parameters.of(RensParameters)
        self.searched_from = math.inf
        self.again_at = 0

    def wants_to_run(self, situation: Situation) -> bool:
        if situation.occasion not in (Occasion.ROOT, Occasion.NODE) or not self.rounding_could_gain:
            return False
        if self.incumbent.x is None and situation.nodes >= self.again_at:
            return True
        return self.tools.sub_mips.is_time_to_improve(situation.bound) and self.relaxed_point_is_new(self.searched_from)

    def run(self, situation: Situation) -> None:
        tuning = self.tuning
        best = self.incumbent
        sub_mips = self.tools.sub_mips
        assert best.relaxed_x is not None
        self.searched_from = best.relaxed_value
        self.again_at = tuning.wait_factor * situation.nodes + tuning.first_wait
        is_settled = best.relaxation_is_solved(situation.bound, sub_mips.tuning.relaxation_gap)
        gap = tuning.share_of_gap * best.gap if is_settled else tuning.rough_gap
        self._search_around(best.relaxed_x, sub_mips.tuning.nodes + situation.nodes // tuning.nodes_per_node, gap)

    def _search_around(self, x: Floats, nodes: int, gap: float) -> None:
        sub_mips = self.tools.sub_mips
        lp = self.tools.tangents.at(x)
        concave = self.incumbent.scaled.concave.columns
        same_types = lp.upper.copy()
        same_types[concave[(x[concave] == 0) & (lp.lower[concave] == 0)]] = 0.0
        close = sub_mips.around(replace(lp, upper=same_types), x, steps=np.where(x[sub_mips.totals] > WHOLE, 1, 0))
        everything = np.ones(len(x), bool)
        attempts = [(close, everything), (lp, everything)]
        if sub_mips.is_large:
            sub_mips.rank_columns(lp)
            attempts[:0] = [(close, sub_mips.core(x)), (lp, sub_mips.core(x, self.tuning.wider_core))]
        for within, chosen in attempts:
            sub_mips.search(within, chosen, nodes, gap)
            if self.incumbent.x is not None:
                return
