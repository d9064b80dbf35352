"""Whole flows under linear costs.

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
from bbcav2.lp.integer_search import IntegerSearch, MipState
from bbcav2.lp.marginals import named_duals
from bbcav2.lp.session import Ending, LinearProgram
from bbcav2.methods.envelope.heuristics.fix_and_optimize import FixAndOptimize
from bbcav2.methods.flows.compact import compact_problem, linear_part
from bbcav2.methods.flows.cores import Ranking, clusters_of, search_with_the_rest_fixed
from bbcav2.methods.flows.dantzig_wolfe import Bound, DantzigWolfe
from bbcav2.methods.flows.prepared import Prepared
from bbcav2.methods.flows.twins import Twins
from bbcav2.methods.highs import method as highs_mip
from lcp_common.exchange.matrix import Flags, Floats
from lcp_common.exchange.solution_file import Stop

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
"""A smaller dual is within HiGHS's tolerance of 0."""
_FEWEST_FOR_CLUSTERS = 100
"""With fewer components, one search of them all finds a plan at once."""
_PASSES = ((500, 1, 5e-4), (1500, 1, 2e-4), (1500, 100, 3e-5))
"""For each pass over the clusters: the size of a core, the nodes of its search, and its gap. On Seattle's seven funds,
the first gives a plan within 0.05% in a few seconds, and the others bring that below 0.01%."""


class CoreSearch:
    """From the LP's bound to the last core. The incumbent's problem must have no concave terms."""

    def __init__(self, job: Job, incumbent: Incumbent, prepared: Prepared) -> None:
        self.job = job
        self.scaled = scaled = incumbent.scaled
        self.prepared = prepared
        self.flows = prepared.flows
        self.network = prepared.network
        self.lp = linear_part(scaled)
        self.incumbent = incumbent
        self.bound = -math.inf
        self.nodes = 0
        self.duals: dict[str, float] | None = None

    @property
    def twins(self) -> Twins:
        return self.prepared.twins

    @cached_property
    def merged_lp(self) -> LinearProgram:
        return self.twins.merged_lp(self.lp)

    def outcome(self, stopped_by: Stop) -> Outcome:
        found = outcome_of(self.incumbent, min(self.bound, self.incumbent.value), self.nodes, stopped_by)
        return replace(found, duals=self.duals)

    def run(self, most_cores: float = math.inf, first_share: float = _FIRST_SHARE) -> bool:
        """Whether it settles the problem. If not, the whole matrix must be searched. May raise Stopped."""
        job = self.job
        job.check_limits(self.nodes)
        compact = compact_problem(self.scaled, self.flows)
        relaxation = DantzigWolfe(compact, self.flows, job.clock, job.parameters, _SHARE_OF_THE_GAP * job.stopping.gap)
        relaxation.watch = self._raise_bound
        relaxation.warm_start = self.prepared.warm_start
        relaxation.load(self.flows.compact(self.lp), None)
        answer = relaxation.solve()
        self.nodes += 1
        self.bound = answer.bound
        if answer.x is None or relaxation.best is None or math.isinf(answer.bound):
            return answer.bound == math.inf
        self.prepared.warm_start.duals = relaxation.best.certificate.duals
        duals = np.zeros(len(self.scaled.rows))
        duals[self.flows.is_linking] = relaxation.duals
        self.duals = named_duals(job.problem, self.scaled, duals)
        point = relaxation.whole_point(answer.x)
        self.incumbent.offer(point)
        return self._search_cores(point, relaxation.best, most_cores, first_share)

    def _raise_bound(self, bound: float) -> None:
        self.bound = bound
        self._report()

    def _search_cores(self, point: Floats, best: Bound, most_cores: float, first_share: float) -> bool:
        priced = best.priced
        lp_bound = best.certificate.bound
        arcs = self.network.columns
        detours = self.network.detours(priced.lengths, priced.paths)
        if self.bound < self.incumbent.cutoff and self.job.parameters.allow(FixAndOptimize.name):
            self._by_clusters(point, detours, best.certificate.duals)
        ranking = Ranking(self.network, self.lp.cost, detours)
        gap = self.job.stopping.gap
        size = _FIRST_CORE
        while self.bound < self.incumbent.cutoff:
            self.job.check_limits(self.nodes)
            may_help = lp_bound + detours < self.incumbent.cutoff
            in_core = (ranking.first(size) | (point[arcs] > 0)) & may_help
            chosen = np.ones(self.scaled.width, bool)
            chosen[arcs] = in_core
            if self.incumbent.x is not None:
                chosen |= self.incumbent.x != 0
            outside = lp_bound + float(detours[~chosen[arcs]].min(initial=math.inf))
            if size == _FIRST_CORE:
                self._search(chosen, _FIRST_NODES, first_share * gap, outside)
            elif in_core.sum() < may_help.sum():
                self._search(chosen, _LATER_NODES, highs_mip.NEARLY_ALL * gap, outside)
            else:
                self._search(chosen, math.inf, highs_mip.NEARLY_ALL * gap, outside)
                return self.bound >= self.incumbent.cutoff
            size *= _WIDENING
            if self.incumbent.x is not None and size >= _FIRST_CORE * _WIDENING**most_cores:
                return False
        return True

    def _by_clusters(self, point: Floats, detours: Floats, duals: Floats) -> None:
        """Where the components fall into clusters, make one cluster whole at a time, and then improve each in turn.

        A search of them all together must stumble on a plan for every cluster at once, and seldom does.
        """
        network = self.network
        if len(network.sources) < _FEWEST_FOR_CLUSTERS:
            return
        linking = self.flows.components_in_rows
        is_a_total = (linking.lower == 0) & (linking.upper == 0)  # such a row only adds up, and ties nothing by itself
        clusters = clusters_of(network, linking, ~is_a_total & (np.abs(duals) > _NO_PRICE))
        if len(clusters) < 2:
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
        ranking = Ranking(self.network, self.lp.cost, detours)
        is_own = np.isfinite(detours)
        is_fixed, whole = np.zeros((2, self.scaled.width), bool)
        is_fixed[arcs] = ~is_own
        while True:
            whole[arcs] = is_own & (ranking.first(size) | (x[arcs] > 0))
            chosen = np.ones(self.scaled.width, bool)
            chosen[arcs] = whole[arcs]
            found = search_with_the_rest_fixed(self.merged_lp, x, is_fixed, whole, chosen, self.job.clock, nodes, gap)
            if found is not None or size > is_own.sum():
                return found
            size *= _WIDENING

    def _search(self, chosen: Flags, most_nodes: float, gap: float, outside: float) -> None:
        """Search a core. No plan that uses an arc outside it costs less than `outside`."""
        job = self.job
        lp, boost = highs_mip.with_costs_in_sight(self.merged_lp)
        chosen = self.twins.merged_choice(chosen)
        rows = lp.rows.within(chosen)
        needed = rows.touching(chosen) | (rows.lower > 0) | (rows.upper < 0)
        search = IntegerSearch(replace(lp, rows=rows.select(needed)), self.scaled.integer, chosen, job.log.lp_echo)
        if self.incumbent.x is not None:
            search.start_from(self.twins.merged(self.incumbent.x))
        search.stop_at(boost * (self.bound + gap * abs(self.bound)))
        earlier = self.nodes

        def watch(state: MipState) -> None:
            self.nodes = earlier + state.nodes
            self.bound = max(self.bound, min(state.bound / boost, outside))
            self._report()

        def take(x: Floats) -> None:
            if self.scaled.objective(x) < self.incumbent.value - self.incumbent.noise:  # dealing out takes long
                self.incumbent.offer(self.twins.dealt_out(x))

        nodes = min(most_nodes, job.stopping.nodes - self.nodes)
        end = search.run(job.clock, nodes, gap, take, watch)
        if end.ending in (Ending.OPTIMAL, Ending.NODE_LIMIT, Ending.STOPPED):
            watch(end)
        if end.ending is Ending.STOPPED:
            raise Stopped(reason_for_stop())
        if self.bound < self.incumbent.cutoff:
            job.check_limits(self.nodes)

    def _report(self) -> None:
        money = self.scaled.money
        self.job.report(self.nodes, None, self.incumbent.value * money, min(self.bound, self.incumbent.value) * money)
