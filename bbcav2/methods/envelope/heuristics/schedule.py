"""When to run the heuristics. Effort is shared out by work done, not by time, so that runs repeat exactly."""

import math
from collections.abc import Callable

from bbcav2.methods.envelope.heuristics.descent import Heuristics
from bbcav2.methods.envelope.heuristics.whole_plans import WholePlans
from lcp_common.exchange.matrix import Floats

_FIRST_EFFORT = 0.35
_LATER_EFFORT = 0.1
"""The heuristics' share of all LP work, at the root and after it."""
_WINDOW_EFFORT = 0.3
_FEW_TOTALS = 30
"""With fewer, the tree finds the plans as soon as any window would."""
_FIRST_WINDOWS = 3
"""So many windows in a row may fail before their effort is held to its share."""
_NEARLY = 1e-3
_SOON = 2e-3


class Schedule:
    """Is shown each node that is about to be split, and may run a heuristic from it."""

    def __init__(self, heuristics: Heuristics, report: Callable[[], None]) -> None:
        self.heuristics = heuristics
        self.best = heuristics.incumbent
        self.whole = WholePlans(heuristics) if heuristics.scaled.integer.any() else None
        self.report = report
        self.is_root_done = False
        self.search_again_at = 0
        self.dived_from = self.searched_from = math.inf

    def is_nearly_proven(self, bound: float, within: float = _NEARLY) -> bool:
        """Whether the best plan, fractions allowed, is nearly proven. Whole numbers wait for that."""
        return bound >= self.best.guide_value - within * abs(self.best.guide_value)

    def is_time_for_roundings(self, bound: float) -> bool:
        return self.whole is not None and (not len(self.heuristics.concave) or self.is_nearly_proven(bound, _SOON))

    def visit(self, point: Floats, bound: float, depth: int, nodes: int) -> None:
        if count := len(self.heuristics.concave):
            if depth == 0 and not self.is_root_done:
                self.at_the_root(point[:count])
            elif self._is_within(self.heuristics.work, _LATER_EFFORT) and (
                depth % 2 or not self.heuristics.try_a_move()
            ):
                self.heuristics.descend(point[:count])

        self.for_whole_plans(bound, nodes)

    def at_the_root(self, point: Floats) -> None:
        self.is_root_done = True
        self.heuristics.descend(point)
        gained = True
        while gained or self._is_within(self.heuristics.work, _FIRST_EFFORT):
            before = self.best.guide_value
            if not self.heuristics.try_a_move():
                return
            gained = self.best.guide_value < before - _NEARLY * abs(before)
            self.report()

    def after_another_root(self) -> None:
        """A search with fractions has done the root's work, and its best plan has been offered here."""
        self.is_root_done = True
        self.for_whole_plans(-math.inf, nodes=-1)

    def for_whole_plans(self, bound: float, nodes: int) -> None:
        """Dive from each new guide. Search near it once it is nearly proven, or ever harder while there is no plan."""
        best = self.best
        if self.whole is None or best.guide is None or best.guide_value >= best.cutoff:
            return
        if self._is_new_since(self.dived_from):
            self.dived_from = best.guide_value
            self.whole.by_diving(best.guide)
            self.report()
        is_settled = self.is_nearly_proven(bound)
        is_worth_a_search = is_settled and bound < best.cutoff and len(self.whole.totals) >= _FEW_TOTALS
        is_overdue = best.x is None and nodes >= self.search_again_at
        if is_overdue or (is_worth_a_search and self._is_new_since(self.searched_from)):
            self.searched_from = best.guide_value
            self.search_again_at = 4 * nodes + 200
            self.whole.near(best.guide, nodes=30 + nodes // 50, gap=best.gap / 2 if is_settled else _SOON)
        while is_settled and best.x is not None and bound < best.cutoff and self._may_open_a_window(self.whole):
            self.whole.in_a_window(best.x, best.guide)
            self.report()

    def _is_new_since(self, value: float) -> bool:
        return self.best.guide_value < value - _NEARLY / 10 * abs(self.best.guide_value)

    def _may_open_a_window(self, whole: WholePlans) -> bool:
        is_gaining = whole.failures < _FIRST_WINDOWS
        return len(whole.totals) >= _FEW_TOTALS and (is_gaining or self._is_within(whole.search_work, _WINDOW_EFFORT))

    def _is_within(self, work: float, share: float) -> bool:
        return work < share * self.heuristics.lp.session.work
