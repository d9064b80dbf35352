"""When to run the heuristics. Effort is shared out by work done, not by time, so that runs repeat exactly."""

import math
from collections.abc import Callable

from bbcav2.control.stopping import relative_gap
from bbcav2.methods.envelope.heuristics.descent import Heuristics
from lcp_common.exchange.matrix import Floats

_FIRST_EFFORT = 0.35
_LATER_EFFORT = 0.1
"""The heuristics' share of all LP work, at the root and after it."""
_NEARLY = 1e-3


class Schedule:
    """Is shown each node that is about to be split, and may run a heuristic from it."""

    def __init__(self, heuristics: Heuristics, report: Callable[[], None]) -> None:
        self.heuristics = heuristics
        self.best = heuristics.incumbent
        self.report = report
        self.is_root_done = False
        self.make_whole_at = 0
        self.made_whole_from = math.inf

    def is_nearly_proven(self, bound: float) -> bool:
        """Whether the best plan, fractions allowed, is nearly proven. Whole numbers wait for that."""
        return bound >= self.best.guide_value - _NEARLY * abs(self.best.guide_value)

    def visit(self, point: Floats, bound: float, depth: int, nodes: int) -> None:
        if not (count := len(self.heuristics.concave)):
            return
        if depth == 0 and not self.is_root_done:
            self.at_the_root(point[:count])
        elif self._is_within(_LATER_EFFORT) and (depth % 2 or not self.heuristics.try_a_move()):
            self.heuristics.descend(point[:count])
        if self.best.guide_value < self.best.cutoff:
            self._for_whole_plans(bound, nodes)

    def at_the_root(self, point: Floats) -> None:
        self.is_root_done = True
        self.heuristics.descend(point)
        gained = True
        while gained or self._is_within(_FIRST_EFFORT):
            before = self.best.guide_value
            if not self.heuristics.try_a_move():
                return
            gained = self.best.guide_value < before - _NEARLY * abs(before)
            self.report()

    def _for_whole_plans(self, bound: float, nodes: int) -> None:
        """Early, again once the fractional optimum is nearly proven, and then ever more rarely and harder."""
        guide = self.best.guide_value
        is_new = guide < self.made_whole_from - _NEARLY / 10 * abs(guide)
        if nodes >= self.make_whole_at or (is_new and self.is_nearly_proven(bound)):
            doubt = min(relative_gap(guide, min(bound, guide)), 1.0)
            self.heuristics.make_whole(1 + nodes // 50, max(self.best.gap / 2, doubt / 4))
            self.make_whole_at = 4 * nodes + 200
            self.made_whole_from = guide

    def _is_within(self, share: float) -> bool:
        return self.heuristics.work < share * self.heuristics.lp.session.work
