"""Whole flows beside concave costs, as when a successor has a development cost or a learning curve.

The envelope method searches the compact problem, and Dantzig–Wolfe decomposition solves each node's LP. That bounds
the cost with fractions allowed, which in a large fleet is very nearly the cost in whole vehicles. Each new best point
is made whole by a core search, with every concave term replaced by its tangent there.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from bbcav2.job.incumbent import Incumbent
from bbcav2.job.news import News
from bbcav2.job.outcome import Job, Outcome, outcome_of
from bbcav2.methods.envelope import plugins
from bbcav2.methods.envelope.heuristics.interface import Occasion
from bbcav2.methods.envelope.propagators.obbt import Obbt
from bbcav2.methods.envelope.relaxation.context import context_of
from bbcav2.methods.envelope.search import Search
from bbcav2.methods.flows.compact import compact_problem
from bbcav2.methods.flows.core_search import CoreSearch
from bbcav2.methods.flows.dantzig_wolfe import DantzigWolfe
from bbcav2.methods.flows.prepared import Prepared
from bbcav2.problem.tangent import tangent_problem
from lcp_common.exchange.matrix import Floats
from lcp_common.exchange.solution_file import Stop


class BranchAndPriceParameters(NamedTuple):
    """How the gap is shared out."""

    least_arcs: int = 20_000
    """In a smaller problem whole vehicles add too much for this bound to prove, and the LPs are quick as they are."""
    for_the_tree: float = 0.3
    """The tree drops only nodes within this share of the gap, so that it can make up for what whole vehicles add."""
    for_rounding: float = 0.2
    """A point is made whole to this share. The first core aims at half of that."""
    for_an_lp: float = 0.05
    """No LP is solved more closely than this share, since its last rounds gain the least."""
    new_start: float = 0.2
    """A point is made whole again once it has improved by this share. A core search takes as long as many nodes."""
    blocks: int = 25
    """Fewer than for a single LP, since the master is solved hundreds of times and its pool is already rich."""


class BranchAndPrice:
    """`bound` holds for the whole problem at every moment."""

    def __init__(self, job: Job, incumbent: Incumbent, prepared: Prepared) -> None:
        self.job = job
        self.incumbent = incumbent
        self.scaled = incumbent.scaled
        self.prepared = prepared
        self.flows = prepared.flows
        self.tuning = job.parameters.of(BranchAndPriceParameters)
        self.bound = -math.inf
        self.nodes = 0
        self.duals: dict[str, float] | None = None
        self._made_whole_at = math.inf

    def outcome(self, stopped_by: Stop) -> Outcome:
        found = outcome_of(self.incumbent, min(self.bound, self.incumbent.value), self.nodes, stopped_by)
        return replace(found, duals=self.duals)

    def run(self) -> bool:
        """Whether it settles the problem. If not, the whole matrix must be searched. May raise Stopped or Runaway."""
        if (search := self._new_search()) is None:
            self.bound = math.inf
            return True
        relaxed = search.context.incumbent
        while search.has_work and self.bound < self.incumbent.cutoff:
            search.step()
            self.bound = search.bound
            self.nodes = search.nodes
            self._report(search.waiting)
            if relaxed.x is not None and search.root_heuristics_have_run and self._is_worth_making_whole(relaxed.value):
                self._make_whole(relaxed.x[relaxed.scaled.concave.columns], relaxed.value)
        if relaxed.x is not None and self.bound < self.incumbent.cutoff:
            search.run_heuristics(Occasion.END)
            if relaxed.value < self._made_whole_at:
                self._make_whole(relaxed.x[relaxed.scaled.concave.columns], relaxed.value)
        return self.bound >= self.incumbent.cutoff

    def _is_worth_making_whole(self, value: float) -> bool:
        gain = self._made_whole_at - value
        return gain > self.tuning.new_start * self.job.stopping.gap * abs(value) and self.bound < self.incumbent.cutoff

    def _new_search(self) -> Search | None:
        job = self.job
        gap = job.stopping.gap
        # Cuts need a basis. OBBT's LPs each take as long as a node here, and it measures slower than branching.
        unsuited = {Obbt.name, *(kind.name for kind in plugins.SEPARATORS)}
        own = job.for_a_subproblem(job.problem, replace(job.stopping, gap=self.tuning.for_the_tree * gap))
        own = replace(own, parameters=replace(job.parameters, disabled=job.parameters.disabled | unsuited))
        compact = compact_problem(self.scaled, self.flows)
        lp = DantzigWolfe(compact, self.flows, job.clock, job.parameters, self.tuning.for_an_lp * gap)
        context = context_of(own, Incumbent(compact, own.stopping, own.news), lp)
        return Search(context) if context else None

    def _make_whole(self, point: Floats, value: float) -> None:
        self._made_whole_at = value
        linear = tangent_problem(self.scaled, point)
        stopping = replace(self.job.stopping, gap=self.tuning.for_rounding * self.job.stopping.gap, nodes=math.inf)
        own = self.job.for_a_subproblem(self.job.problem, stopping)
        before = self.incumbent.value
        cores = CoreSearch(own, Incumbent(linear, stopping, _PassedOn(self.incumbent)), self.prepared)
        try:
            cores.run(most_cores=1, first_share=0.5)  # wider cores would prove only the tangent problem
        finally:
            if self.incumbent.value < before:
                self.duals = cores.duals

    def _report(self, waiting: int) -> None:
        money = self.scaled.money
        self.job.report(
            self.nodes, waiting, self.incumbent.value * money, min(self.bound, self.incumbent.value) * money
        )


class _PassedOn(News):
    """Offers each plan of the tangent problem to the true problem's incumbent, as soon as it is found."""

    def __init__(self, incumbent: Incumbent) -> None:
        super().__init__()
        self.incumbent = incumbent

    def of_a_plan(self, x: Floats) -> None:
        self.incumbent.offer_starts([x])
