"""Plans that need no search, so that a run which is stopped early still has one."""

import numpy as np

from bbcav2.algebra.sparse import sum_by
from bbcav2.methods.flows.heuristics.completion import offer_flows
from bbcav2.methods.flows.relaxation.plugin import BEFORE_THE_LP, Plugin
from lcp_common.exchange.reference import BUDGET

_WEIGHT_OF_SPENDING = 1e4
"""Against the cost, which should only break ties. Both are near 1 in the scaled problem."""


class SimplePlans(Plugin):
    """The flows that the matrix suggests, which for a fleet are its rule of thumb, and those that spend least."""

    name = "simple-plans"

    def wants_to_run(self, round_: int) -> bool:
        return round_ == BEFORE_THE_LP

    def run(self, round_: int) -> None:
        context = self.context
        start = context.job.problem.matrix.start
        if start and max(start) < context.flows.width:
            x = np.zeros(context.flows.width)
            x[list(start)] = list(start.values())
            offer_flows(context, x[context.network.columns])
        if context.incumbent.x is None:
            self._spend_least()

    def _spend_least(self) -> None:
        context = self.context
        flows = context.flows
        is_a_budget = np.isin(np.flatnonzero(flows.is_linking), context.job.problem.rows_tagged(BUDGET))
        priced = flows.price(np.append(_WEIGHT_OF_SPENDING * is_a_budget * flows.signs, 1.0))
        if np.isfinite(priced.value):
            arcs = context.network.arcs_on(priced.paths)
            offer_flows(context, sum_by(arcs, flows.supplies(arcs), len(priced.lengths)))
