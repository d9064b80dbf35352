"""Fix-and-optimize: a sub-MIP that holds the best plan's totals, except in a window of consecutive ones.

In a fleet, a window is a run of years. As in RINS (Danna, Rothberg and Le Pape, 2005), the best plan and the best
relaxed point together show where to look: a window is measured in the totals that either of them uses.
"""

import random
from typing import NamedTuple

import numpy as np

from bbcav2.methods.envelope.heuristics.interface import Heuristic, Occasion, Situation, Tools
from lcp_common.exchange.matrix import Floats


class FixAndOptimizeParameters(NamedTuple):
    """The window adapts, so that a sub-MIP can just be finished."""

    first_window: int = 40
    least_window: int = 10
    """In totals. A purchase can be moved by a few years only within at least the least."""
    change: float = 0.15
    """The window widens by this share when a sub-MIP ends by itself, and narrows by it when one is cut short."""
    steps: int = 3
    """A freed total may move by this many. Rounding seldom puts one further from its best value."""
    share_of_gap: float = 0.1
    """A window holds only a part of what can be gained, so each is solved well within the gap."""
    free_failures: int = 3
    effort: float = 0.3
    """After so many failures in a row, the sub-MIPs are held to this share of the LPs' work."""


class FixAndOptimize(Heuristic):
    """Opens one window after another, while they gain or the work allows."""

    name = "fix-and-optimize"

    def __init__(self, tools: Tools) -> None:
        super().__init__(tools)
        self.tuning = self.parameters.of(FixAndOptimizeParameters)
        self.random = random.Random(0)
        self.window = self.tuning.first_window
        self.failures = 0

    def wants_to_run(self, situation: Situation) -> bool:
        is_in_the_tree = situation.occasion in (Occasion.ROOT, Occasion.NODE)
        if not is_in_the_tree or self.incumbent.x is None or not self.rounding_could_gain:
            return False
        sub_mips = self.tools.sub_mips
        is_affordable = sub_mips.work < self.tuning.effort * self.tools.tangents.all_work
        is_gaining = self.failures < self.tuning.free_failures
        return (is_gaining or is_affordable) and sub_mips.is_time_to_improve(situation.bound)

    def run(self, situation: Situation) -> None:
        best = self.incumbent
        while best.x is not None and best.relaxed_x is not None and self.wants_to_run(situation):
            before = best.value
            self._search_a_window(best.x, best.relaxed_x)
            self.failures = 0 if best.value < before else self.failures + 1
            self.tools.report()

    def _search_a_window(self, x: Floats, relaxed_x: Floats) -> None:
        tuning = self.tuning
        sub_mips = self.tools.sub_mips
        used = np.flatnonzero((x[sub_mips.totals] != 0) | (relaxed_x[sub_mips.totals] != 0))
        steps = np.zeros(len(sub_mips.totals))
        if len(used):
            middle = self.random.randrange(len(used))
            span = used[max(middle - self.window // 2, 0) : middle + self.window // 2]
            steps[span[0] : span[-1] + 1] = tuning.steps
        lp = sub_mips.around(self.tools.tangents.at(x), x, steps)
        chosen = sub_mips.core(np.abs(x) + np.abs(relaxed_x)) if sub_mips.is_large else np.ones(len(x), bool)
        has_ended = sub_mips.search(
            lp, chosen, sub_mips.tuning.nodes, tuning.share_of_gap * self.incumbent.gap, start=x
        )
        wanted = round(self.window * (1 + tuning.change if has_ended else 1 - tuning.change))
        self.window = max(min(wanted, 2 * len(used)), tuning.least_window)
