"""Integer problems that are acyclic flows tied by a few rows, as a fleet's positions are tied by its budgets.

Dantzig–Wolfe decomposition gives the LP's bound, and prices for the linking rows. At those prices, a plan that uses an
arc costs at least the bound plus that arc's detour. So the good plans lie among the arcs with small detours, and HiGHS
searches only those: a core, as in algorithms for the knapsack problem. The core is widened until the plan is proven,
by the LP's bound or by the core's own.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from bbcav2.control.stopping import Stopped, reason_for_stop
from bbcav2.job.incumbent import Incumbent
from bbcav2.job.outcome import Job, Outcome, outcome_of
from bbcav2.lp.cores import clusters_of, ranks_of, search_with_the_rest_fixed
from bbcav2.lp.dantzig_wolfe import DantzigWolfe
from bbcav2.lp.integer_search import IntegerSearch, MipState
from bbcav2.lp.marginals import named_duals
from bbcav2.lp.session import Ending, LinearProgram
from bbcav2.lp.twins import Twins
from bbcav2.methods import highs_mip
from bbcav2.methods.envelope.heuristics.fix_and_optimize import FixAndOptimize
from bbcav2.problem.original import Problem
from bbcav2.problem.scaled import ScaledProblem, scale_problem
from lcp_common.exchange.matrix import Flags, Floats
from lcp_common.exchange.reference import PIN
from lcp_common.exchange.solution_file import Stop

DANTZIG_WOLFE = "dantzig-wolfe"
_MOST_LINKING_ROWS = 1500
"""With more, as when futures are tied position by position, the master LP is no quicker than the whole one."""
_SHARE_OF_THE_GAP = 1e-3
"""The LP is solved until it leaves only this share of the gap, so that nearly all is left for rounding."""
_FIRST_CORE = 500
"""The arcs with a detour in the first core. For a city with one budget, so many hold a plan well within 0.01%."""
_WIDENING = 3
"""Cores grow by this factor, so that all those that fail are together smaller than the one that succeeds."""
_FIRST_SHARE = 0.01
"""The first core aims at this share of the gap. A city's gap is worth a few vehicles, and its manager would notice
them if they stood in the wrong years."""
_FIRST_NODES = 30
_LATER_NODES = 200
"""HiGHS finds its good plans at or near the root. After these nodes a wider core is the better use of the time."""
_NO_PRICE = 1e-9
_FEWEST_FOR_CLUSTERS = 100
"""With fewer components, one search of them all finds a plan at once."""
_PASSES = ((500, 1, 5e-4), (1500, 1, 2e-4), (1500, 100, 3e-5))
"""For each pass over the clusters: the size of a core, the nodes of its search, and its gap. On Seattle's seven funds,
the first gives a plan within 0.05% in a few seconds, and the others bring that below 0.01%."""


def suits(problem: Problem) -> bool:
    network = problem.network
    if network is None or problem.terms or problem.row_terms:
        return False
    matrix = problem.matrix
    arcs = network.columns
    upper = matrix.upper[arcs]
    is_free = (matrix.lower[arcs] == 0) & ((upper == 0) | (upper >= network.supply[network.component]))
    is_whole = matrix.integer[arcs].all() and not (network.supply % 1).any()
    linking = len(matrix.row_names) - len(network.rows) - len(problem.rows_tagged(PIN))
    return bool(is_whole and is_free.all() and linking <= _MOST_LINKING_ROWS)


def solve(job: Job) -> Outcome:
    scaled = scale_problem(job.problem)
    if not highs_mip.has_safe_entries(scaled):
        return highs_mip.solve_or_branch(job)
    search = _CoreSearch(job, scaled)
    try:
        is_settled = search.run()
    except Stopped as stop:
        return search.outcome(stop.reason)
    if is_settled:
        return search.outcome("gap")
    best = search.incumbent.x
    return highs_mip.solve_or_branch(replace(job, starts=[] if best is None else [best * scaled.column_scale]))


class _CoreSearch:
    """One solution, from the LP's bound to the last core."""

    def __init__(self, job: Job, scaled: ScaledProblem) -> None:
        assert job.problem.network is not None
        self.job = job
        self.scaled = scaled
        self.network = job.problem.network
        self.lp = LinearProgram(scaled.rows, scaled.cost, scaled.lower, scaled.upper, scaled.constant)
        self.relaxation = DantzigWolfe(self.lp, self.network, job.clock)
        self.incumbent = Incumbent(scaled, job.stopping, job.news)
        self.incumbent.offer_starts(job.starts)
        self.bound = -math.inf
        self.nodes = 0
        self.duals: dict[str, float] | None = None

    @cached_property
    def twins(self) -> Twins:
        return Twins(self.lp, self.network)

    def outcome(self, stopped_by: Stop) -> Outcome:
        found = outcome_of(self.incumbent, min(self.bound, self.incumbent.value), self.nodes, stopped_by)
        return replace(found, duals=self.duals)

    def run(self) -> bool:
        """Whether it settles the problem. If not, the whole matrix must be searched. May raise Stopped."""
        self.job.check_limits(self.nodes)
        self._solve_the_lp()
        relaxation = self.relaxation
        if relaxation.is_infeasible:
            self.bound = math.inf
            return True
        if not (relaxation.master.meets_rows and math.isfinite(self.bound)):
            return False
        duals = np.zeros(len(self.scaled.rows))
        duals[relaxation.is_linking] = relaxation.master.duals
        self.duals = named_duals(self.job.problem, self.scaled, duals)
        point = relaxation.x
        self.incumbent.offer(point)
        return self._search_cores(point)

    def _solve_the_lp(self) -> None:
        for _ in self.relaxation.rounds(_SHARE_OF_THE_GAP * self.job.stopping.gap):
            self.bound = self.relaxation.best.bound
            if self.relaxation.master.meets_rows:  # until then, the bound may only reflect the master's penalty
                self._report()
        self.nodes += 1

    def _search_cores(self, point: Floats) -> bool:
        priced = self.relaxation.best
        arcs = self.network.columns
        detours = self.network.detours(priced.lengths, priced.paths)
        if self.bound < self.incumbent.cutoff and self.job.parameters.allow(FixAndOptimize.name):
            self._by_clusters(point, detours)
        ranks = ranks_of(self.network, self.lp.cost, detours)
        gap = self.job.stopping.gap
        size = _FIRST_CORE
        while self.bound < self.incumbent.cutoff:
            self.job.check_limits(self.nodes)
            may_help = priced.bound + detours < self.incumbent.cutoff
            in_core = ((ranks < size) | (point[arcs] > 0)) & may_help
            chosen = np.ones(self.scaled.width, bool)
            chosen[arcs] = in_core
            if self.incumbent.x is not None:
                chosen |= self.incumbent.x != 0
            outside = priced.bound + float(detours[~chosen[arcs]].min(initial=math.inf))
            if size == _FIRST_CORE:
                self._search(chosen, _FIRST_NODES, _FIRST_SHARE * gap, outside)
            elif in_core.sum() < may_help.sum():
                self._search(chosen, _LATER_NODES, highs_mip.NEARLY_ALL * gap, outside)
            else:
                self._search(chosen, math.inf, highs_mip.NEARLY_ALL * gap, outside)
                return self.bound >= self.incumbent.cutoff
            size *= _WIDENING
        return True

    def _by_clusters(self, point: Floats, detours: Floats) -> None:
        """Where the components fall into clusters, make one cluster whole at a time, and then improve each in turn.

        A search of them all together must stumble on a plan for every cluster at once, and seldom does.
        """
        network = self.network
        clusters = clusters_of(network, self.relaxation.of_arcs, np.abs(self.relaxation.best.duals) > _NO_PRICE)
        if len(clusters) < 2 or len(network.sources) < _FEWEST_FOR_CLUSTERS:
            return
        x: Floats | None = self.twins.merged(point)
        is_merged_away = self.twins.stands_for[network.columns] != network.columns
        for size, nodes, gap in _PASSES:
            for own in clusters:
                self.job.check_limits(self.nodes)
                if x is None or self.bound >= self.incumbent.cutoff:
                    return
                x = self._with_one_cluster_searched(
                    x, np.where(own & ~is_merged_away, detours, np.inf), size, nodes, gap
                )
                if x is not None and not (x[network.columns] % 1).any():
                    self.incumbent.offer(self.twins.dealt_out(x))
                    self._report()

    def _with_one_cluster_searched(
        self, x: Floats, detours: Floats, size: int, nodes: int, gap: float
    ) -> Floats | None:
        """The arcs that have a finite detour are searched, in a core that is widened until it holds a plan."""
        arcs = self.network.columns
        ranks = ranks_of(self.network, self.lp.cost, detours)
        is_own = np.isfinite(detours)
        is_fixed, whole = np.zeros((2, self.scaled.width), bool)
        is_fixed[arcs] = ~is_own
        while True:
            whole[arcs] = is_own & ((ranks < size) | (x[arcs] > 0))
            chosen = np.ones(self.scaled.width, bool)
            chosen[arcs] = whole[arcs]
            found = search_with_the_rest_fixed(self.twins.lp, x, is_fixed, whole, chosen, self.job.clock, nodes, gap)
            if found is not None or size > is_own.sum():
                return found
            size *= _WIDENING

    def _search(self, chosen: Flags, most_nodes: float, gap: float, outside: float) -> None:
        """Search a core. No plan that uses an arc outside it costs less than `outside`."""
        job = self.job
        lp, boost = highs_mip.with_costs_in_sight(self.twins.lp)
        chosen = self.twins.merged_choice(chosen)
        needed = lp.rows.touching(chosen) | (lp.rows.lower > 0) | (lp.rows.upper < 0)
        search = IntegerSearch(replace(lp, rows=lp.rows.select(needed)), self.scaled.integer, chosen, job.log.lp_echo)
        if self.incumbent.x is not None:
            search.start_from(self.twins.merged(self.incumbent.x))
        search.stop_at(boost * (self.bound + gap * abs(self.bound)))
        earlier = self.nodes

        def watch(state: MipState) -> None:
            self.nodes = earlier + state.nodes
            self.bound = max(self.bound, min(state.bound / boost, outside))
            self._report()

        nodes = min(most_nodes, job.stopping.nodes - self.nodes)
        end = search.run(job.clock, nodes, gap, lambda x: self.incumbent.offer(self.twins.dealt_out(x)), watch)
        if end.ending in (Ending.OPTIMAL, Ending.NODE_LIMIT, Ending.STOPPED):
            watch(end)
        if end.ending is Ending.STOPPED:
            raise Stopped(reason_for_stop())
        if self.bound < self.incumbent.cutoff:
            job.check_limits(self.nodes)

    def _report(self) -> None:
        money = self.scaled.money
        self.job.report(self.nodes, None, self.incumbent.value * money, min(self.bound, self.incumbent.value) * money)
