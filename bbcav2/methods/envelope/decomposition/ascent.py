"""Dual decomposition (Carøe and Schultz, 1999), for a problem whose scenarios would multiply one another's trees.

The non-anticipativity constraints make all the scenarios take the same early decisions. Each is given a price and
dropped, and the scenarios are solved alone. For any prices, the sum of their proven bounds is a bound on the whole.
With no prices it is the wait-and-see cost, which falls short of the optimum by the expected value of perfect
information (EVPI). Each round moves the prices to raise the bound, within a trust region (the boxstep method).
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bbcav2.control.stopping import TINY, StoppingRules
from bbcav2.job.outcome import Job, Outcome
from bbcav2.lp.rays import Runaway
from bbcav2.methods.envelope.decomposition.parts import Parts
from bbcav2.methods.envelope.decomposition.prices import Master
from bbcav2.methods.envelope.heuristics.tangents import TangentLp
from bbcav2.methods.envelope.relaxation.context import Context
from lcp_common.base.errors import Refusal
from lcp_common.exchange.matrix import Floats


class DualAscentParameters(NamedTuple):
    """How exactly each scenario is solved, and when the prices have done what they can."""

    least_terms: int = 120
    """With fewer, one tree for all the scenarios is the quicker."""
    most_rounds: int = 30
    """A guard. The prices usually stall within ten."""
    most_nodes: int = 200
    """For one scenario in one round. Its bound holds wherever it stops, and the next prices will change its tree."""
    widest_gap: float = 5e-4
    share_of_gap: float = 0.15
    """A scenario may leave this share of the present gap unproven, up to the widest, so early rounds are quick."""
    share_of_target: float = 1 / 3
    """They need never be closer than this share of the gap that is asked for."""
    stalled: float = 0.1
    """Prices that promise less than this share of what is left to prove are not tried."""
    good_step: float = 0.5
    """The trust region doubles after a round that gains this share of its promise, and halves after one that loses."""


class DualAscent:
    """Aims at the gap `target`. It tells `raise_bound` of each bound, and of the nodes that were solved for it."""

    def __init__(
        self,
        context: Context,
        parts: Parts,
        solve: Callable[[Job], Outcome],
        target: float,
        raise_bound: Callable[[float, int], None],
    ) -> None:
        self.job = context.job
        self.scaled = context.scaled
        self.best = context.incumbent
        self.tuning = self.job.parameters.of(DualAscentParameters)
        self.parts = parts
        self.solve = solve
        self.target = target
        self.raise_bound = raise_bound
        self.tangents = TangentLp(context)
        self.master = Master(parts, self.tangents, self.job.parameters)
        self.bound = -math.inf
        self.nodes = 0
        self.x: Floats | None = None
        """The scenarios' latest plans, side by side. They break the non-anticipativity constraints."""

    def rounds(self) -> Iterator[float]:
        """Gives the bound of each round."""
        tuning = self.tuning
        linking = self.master.linking
        centre = np.zeros(len(linking))
        if (point := self.tangents.large_orders) is not None:
            self.tangents.descend(point)
        yield self._round(centre)
        if self.x is None or self.best.relaxed_x is None:
            return
        # Steps are alike for each of the user's units. The first would close the gap, if the parts' plans stood still.
        unit = 1 / self.scaled.row_scale[self.parts.linking]
        broken_by = float(np.abs(linking.times(self.x) - linking.lower) @ unit)
        step = (self.best.relaxed_value - self.bound) / max(broken_by, TINY)
        for _ in range(tuning.most_rounds):
            before = self.bound
            value = self.best.relaxed_value
            left = min(self.best.cutoff, value - self.target * abs(value)) - before
            if not 0 < left < math.inf:
                return
            proposal = self.master.best_prices(centre, step * unit, self.job.clock)
            if proposal is None or proposal.promise - before < tuning.stalled * left:
                return
            reached = self._round(proposal.prices)
            if reached - before >= tuning.good_step * (proposal.promise - before):
                step *= 2
            if reached > before:
                centre = proposal.prices
            else:
                step /= 2
            yield reached

    def _round(self, prices: Floats) -> float:
        """Solve the scenarios, and descend from their plans to one that they can share."""
        bound = self._solve_parts(prices)
        self.bound = max(self.bound, bound)
        self.raise_bound(bound, 0)
        if self.x is not None and math.isfinite(bound):
            columns = self.scaled.concave.columns
            self.tangents.descend(self.x[columns], even_if_tried=True)
            self.master.linearise_at(self.x)
            if self.best.relaxed_x is not None:
                self.tangents.descend(self.best.relaxed_x[columns], even_if_tried=True)
                self.master.linearise_at(self.best.relaxed_x)
        return bound

    def _solve_parts(self, prices: Floats) -> float:
        """The bound at these prices."""
        scaled = self.scaled
        job = self.job
        linking = self.master.linking
        cost = (scaled.cost - linking.weighted(prices, scaled.width)) * scaled.money / scaled.column_scale
        bound = scaled.constant + float(prices @ linking.lower)
        starts = [plan * scaled.column_scale for plan in (self.x, self.best.relaxed_x) if plan is not None]
        x = np.zeros(scaled.width)
        for part in self.parts.each:
            job.check_limits(self.nodes)
            stopping = StoppingRules(
                gap=self._gap(), nodes=min(self.tuning.most_nodes, job.stopping.nodes - self.nodes)
            )
            own = job.for_a_subproblem(part.priced(cost), stopping, [plan[part.columns] for plan in starts])
            try:
                outcome = self.solve(own)
            except (Refusal, Runaway):  # at these prices, a part may lack a bound that the whole has
                return -math.inf
            self.nodes += outcome.nodes
            self.raise_bound(-math.inf, outcome.nodes)
            if outcome.x is None or outcome.bound is None:
                return math.inf if outcome.status == "infeasible" else -math.inf
            bound += outcome.bound / scaled.money
            x[part.columns] = outcome.x
        self.x = x / scaled.column_scale
        return bound

    def _gap(self) -> float:
        tuning = self.tuning
        value = self.best.relaxed_value
        if math.isinf(self.bound) or math.isinf(value):
            return tuning.widest_gap
        present = (value - self.bound) / max(abs(value), TINY)
        return min(max(tuning.share_of_gap * present, tuning.share_of_target * self.target), tuning.widest_gap)
