"""Lagrangian bounds, for a problem whose parts would multiply one another's trees.

Put a price on each tie, and drop it. The parts then stand alone, and for any prices the sum of their proven bounds is a
bound on the whole. With no prices it is the cost with perfect foresight. Each round moves the prices to raise it.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from bbcav2.control.log import Log
from bbcav2.control.stopping import StoppingRules
from bbcav2.job.outcome import Job, Outcome
from bbcav2.methods.envelope.decomposition.parts import Parts
from bbcav2.methods.envelope.decomposition.prices import Master
from bbcav2.methods.envelope.search import Search
from lcp_common.base.errors import Refusal
from lcp_common.exchange.matrix import Floats

_MOST_ROUNDS = 30
_MOST_NODES = 200
"""For one part in one round. Its bound holds wherever it stops."""
_WIDEST_GAP = 5e-4
_SHARE_OF_GAP = 0.15
"""The parts may leave this share of the present gap unproven."""
_STALLED = 0.1
"""Prices that promise less than this share of what is left to prove are not tried."""
_GOOD_STEP = 0.5


class Ascent:
    """Raises the search's floor, and offers it plans."""

    def __init__(self, search: Search, parts: Parts, solve: Callable[[Job], Outcome]) -> None:
        self.search = search
        self.scaled = search.scaled
        self.best = search.incumbent
        self.parts = parts
        self.solve = solve
        self.master = Master(parts, search.heuristics)
        self.x: Floats | None = None
        """The parts' latest plans, side by side. They break the ties."""

    def rounds(self) -> Iterator[None]:
        ties = self.master.ties
        centre = np.zeros(len(ties))
        if self.search.can_scout:
            self.search.heuristics.descend(self.search.heuristics.upper / 10)
        bound = self._round(centre)
        yield
        if self.x is None or self.best.guide is None:
            return
        # Steps are alike for each of the user's units. The first would close the gap, if the parts' plans stood still.
        unit = 1 / self.scaled.row_scale[self.parts.ties]
        broken_by = float(np.abs(ties.times(self.x) - ties.lower) @ unit)
        step = (self.best.guide_value - bound) / max(broken_by, 1e-9)
        for _ in range(_MOST_ROUNDS):
            left = min(self.best.cutoff, self.best.guide_value) - bound
            if not 0 < left < math.inf:
                return
            proposal = self.master.best_prices(centre, step * unit, self.search.job.clock)
            if proposal is None or proposal.promise - bound < _STALLED * left:
                return
            reached = self._round(proposal.prices)
            if reached - bound >= _GOOD_STEP * (proposal.promise - bound):
                step *= 2
            if reached > bound:
                centre = proposal.prices
                bound = reached
            else:
                step /= 2
            yield

    def _round(self, prices: Floats) -> float:
        bound = self._solve_parts(prices)
        self.search.floor = max(self.search.floor, bound)
        if self.x is not None and math.isfinite(bound):
            self.search.heuristics.tried.clear()
            self.search.heuristics.descend(self.x[self.scaled.concave.columns])
            self.search.heuristics.polish()
            for plan in (self.x, self.best.guide):
                if plan is not None:
                    self.master.add_modes(plan)
        return bound

    def _solve_parts(self, prices: Floats) -> float:
        """The bound at these prices."""
        scaled = self.scaled
        job = self.search.job
        ties = self.master.ties
        cost = (scaled.cost - ties.weighted(prices, scaled.width)) * scaled.money / scaled.column_scale
        bound = scaled.constant + float(prices @ ties.lower)
        starts = [plan * scaled.column_scale for plan in (self.x, self.best.guide) if plan is not None]
        x = np.zeros(scaled.width)
        for part in self.parts.each:
            job.check_limits(self.search.nodes)
            stopping = StoppingRules(gap=self._gap(), nodes=min(_MOST_NODES, job.stopping.nodes - self.search.nodes))
            own = Job(part.priced(cost), stopping, job.clock, Log())
            try:
                outcome = self.solve(replace(own, starts=[plan[part.columns] for plan in starts]))
            except Refusal:  # at these prices, a part may lack a bound that the whole has
                return -math.inf
            self.search.nodes += outcome.nodes
            if outcome.x is None or outcome.bound is None:
                return math.inf if outcome.status == "infeasible" else -math.inf
            bound += outcome.bound / scaled.money
            x[part.columns] = outcome.x
        self.x = x / scaled.column_scale
        return bound

    def _gap(self) -> float:
        if math.isinf(self.search.floor) or math.isinf(self.best.guide_value):
            return _WIDEST_GAP
        present = (self.best.guide_value - self.search.floor) / max(abs(self.best.guide_value), 1e-9)
        return min(max(_SHARE_OF_GAP * present, self.best.gap / 3), _WIDEST_GAP)
