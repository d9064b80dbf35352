"""Local search with drop, add and swap moves: close, open or exchange a type in the best point, and then descend."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from bbcav2.job.incumbent import ZERO
from bbcav2.methods.envelope.heuristics.interface import Heuristic, Occasion, Situation, Tools
from lcp_common.exchange.matrix import Floats


class LocalSearchParameters(NamedTuple):
    """Its allowance of work is that of all descents."""

    good_gain: float = 1e-3
    """At the root, a move that gains this share of the cost earns another, whatever the work so far."""


class LocalSearch(Heuristic):
    """Tries many moves at the root, and later one at each node of even depth."""

    name = "local-search"

    def __init__(self, tools: Tools) -> None:
        super().__init__(tools)
        self.tuning = self.parameters.of(LocalSearchParameters)
        self.tangents = tools.tangents
        self.links = tools.context.boxes.links
        self.moves: Iterator[Floats] = iter(())
        self.moves_from = math.inf

    def wants_to_run(self, situation: Situation) -> bool:
        if situation.point is None:
            return False
        is_its_turn = situation.depth % 2 == 0 and self.tangents.is_within(self.tangents.tuning.later_effort)
        return situation.occasion is Occasion.ROOT or is_its_turn

    def run(self, situation: Situation) -> None:
        while True:
            before = self.incumbent.relaxed_value
            if not self._try_a_move() or situation.occasion is not Occasion.ROOT:
                return
            self.tools.report()
            has_gained = self.incumbent.relaxed_value < before - self.tuning.good_gain * abs(before)
            if not (has_gained or self.tangents.is_within(self.tangents.tuning.root_effort)):
                return

    def _try_a_move(self) -> bool:
        """False once every move from the best point has been tried."""
        best = self.incumbent
        if best.relaxed_x is not None and self.relaxed_point_is_new(self.moves_from):
            self.moves = self._moves(best.relaxed_x[self.tangents.concave.columns])
            self.moves_from = best.relaxed_value
        if (point := next(self.moves, None)) is not None:
            self.tangents.descend(point)
        return point is not None

    def _moves(self, point: Floats) -> Iterator[Floats]:
        linked_under = {link.smaller for link in self.links}
        totals = [term for term in range(len(point)) if term not in linked_under and self.tangents.upper[term] > 0]
        used = sorted((term for term in totals if point[term] > ZERO), key=lambda term: point[term])
        unused = [term for term in totals if point[term] <= ZERO]
        large = float(point[used].max()) if used else 1.0
        yield point
        yield from (self._with(point, old, 0.0) for old in used)
        yield from (self._with(point, new, large) for new in unused)
        yield from (self._with(self._with(point, old, 0.0), new, large) for new in unused for old in used)

    def _with(self, point: Floats, term: int, value: float) -> Floats:
        """With one column changed, and those linked under it too."""
        point = point.copy()
        changed = {term}
        point[term] = value
        for link in reversed(self.links):
            if link.larger in changed:
                point[link.smaller] = point[link.larger] / link.factor
                changed.add(link.smaller)
        return point
