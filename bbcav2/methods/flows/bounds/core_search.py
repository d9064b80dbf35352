"""HiGHS's search of a core, as in algorithms for the knapsack problem.

A plan that uses an arc costs at least the LP's bound plus that arc's detour. So the good plans lie among the arcs with
small detours, and HiGHS searches only those. Each round has a wider core, and the last has every arc that could be in a
better plan.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.sparse import stack
from bbcav2.control.stopping import Stopped, reason_for_stop
from bbcav2.lp.integer_search import IntegerSearch, MipState
from bbcav2.lp.session import Ending
from bbcav2.methods.flows.relaxation.context import Context
from bbcav2.methods.flows.relaxation.cores import Ranking
from bbcav2.methods.flows.relaxation.plugin import Plugin
from bbcav2.methods.highs import method as highs_mip
from lcp_common.exchange.matrix import Flags, Floats


class CoreParameters(NamedTuple):
    """The cores, and how long each is searched."""

    first_round: int = 2
    """The earlier rounds are left to plug-ins that are quicker."""
    first_size: int = 500
    """The arcs with a detour in the first core. For a city with one budget, so many hold a plan well within 0.01%."""
    widening: int = 3
    """Cores grow by this factor, so that all those that fail are together smaller than the one that succeeds."""
    nodes: int = 100
    """For every core but the last. HiGHS finds its good plans at or near the root."""
    root: int = 100
    """The nodes that its root counts for, as work. Its cuts and heuristics take at least as long as so many."""


class CoreSearch(Plugin):
    """`has_searched_all` says that nothing more can come of it."""

    name = "core-search"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.tuning = context.job.parameters.of(CoreParameters)
        self.has_searched_all = False

    def wants_to_run(self, round_: int) -> bool:
        return round_ >= self.tuning.first_round and not (self.has_searched_all or self.context.is_settled)

    def run(self, round_: int) -> None:
        context = self.context
        arcs, root = context.network.columns, context.root
        assert root is not None
        size = self.tuning.first_size * self.tuning.widening ** (round_ - self.tuning.first_round)
        may_help = context.least_with < context.incumbent.cutoff
        is_ranked = Ranking(context.network, context.lp.cost, root.detours).first(size) | (root.point[arcs] > 0)
        chosen = np.ones(context.scaled.width, bool)
        chosen[arcs] = is_ranked & may_help
        self.has_searched_all = not (may_help & ~is_ranked).any()
        if context.incumbent.x is not None:
            chosen |= context.incumbent.x != 0
        outside = float(context.least_with[~chosen[arcs]].min(initial=math.inf))
        self._search(chosen, math.inf if self.has_searched_all else self.tuning.nodes, outside)

    def _search(self, chosen: Flags, most_nodes: float, outside: float) -> None:
        """No plan that uses an arc outside the core costs less than `outside`."""
        context = self.context
        job, incumbent, twins = context.job, context.incumbent, context.prepared.twins
        lp, boost = highs_mip.with_costs_in_sight(twins.merged_lp(context.lp))
        chosen = twins.merged_choice(chosen)
        rows = stack([lp.rows, context.cuts]).within(chosen)
        needed = rows.touching(chosen) | (rows.lower > 0) | (rows.upper < 0)
        search = IntegerSearch(replace(lp, rows=rows.select(needed)), context.scaled.integer, chosen, job.log.lp_echo)
        if incumbent.x is not None:
            search.start_from(twins.merged(incumbent.x))
        gap = highs_mip.NEARLY_ALL * job.stopping.gap
        search.stop_at(boost * (context.bound + gap * abs(context.bound)))
        if self.has_searched_all:
            search.stop_on(job.stall, boost * context.bound)
        earlier = context.nodes

        def watch(state: MipState) -> None:
            context.nodes = earlier + state.nodes
            context.raise_bound(min(state.bound / boost, outside))

        def take(x: Floats) -> None:
            if context.scaled.objective(x) < incumbent.value - incumbent.noise:  # dealing out takes long
                incumbent.offer(twins.dealt_out(x))

        end = search.run(job.clock, min(most_nodes, job.stopping.nodes - context.nodes), gap, take, watch)
        if end.ending in (Ending.OPTIMAL, Ending.NODE_LIMIT, Ending.STOPPED):
            watch(end)
        if end.ending is Ending.STOPPED:
            raise Stopped(reason_for_stop())
        if not self.has_searched_all:
            job.stall.note(
                (self.tuning.root + context.nodes - earlier) * len(rows.values), incumbent.value, context.bound
            )
