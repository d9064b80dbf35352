"""Whole plans from beam searches through the years, at the LP's prices."""

from typing import NamedTuple

import numpy as np

from bbcav2.algebra.sparse import sum_by
from bbcav2.methods.flows.heuristics.beam import Beam, Limits
from bbcav2.methods.flows.heuristics.completion import offer_flows, others_for
from bbcav2.methods.flows.heuristics.moves import Moves
from bbcav2.methods.flows.relaxation.context import Context
from bbcav2.methods.flows.relaxation.cores import NO_DETOUR, Ranking
from bbcav2.methods.flows.relaxation.plugin import Plugin
from lcp_common.exchange.matrix import Floats
from lcp_common.exchange.reference import BUDGET


class Effort(NamedTuple):
    """One round of beam searches."""

    core: int
    """The arcs with a detour among which they choose."""
    width: int
    temperatures: tuple[int, ...]
    """For each search, the rank of the detour that serves as its temperature. The smallest fleets do best with the
    low ranks, and those of some hundreds of vehicles with the high ones."""


class BeamParameters(NamedTuple):
    """How hard the beam searches try."""

    rounds: tuple[Effort, ...] = (
        Effort(1000, 50, (300, 100, 1000)),
        Effort(3000, 200, (100, 30, 300, 1000)),
        Effort(6000, 1000, (100, 300, 30)),
    )
    """A search of the first round takes a tenth of a second, and is usually within 0.02% of the best plan."""
    limits: int = 12
    components: int = 500
    """A core serves so many limits that have a price, as one budget has. A fleet with several funds gets that much for
    each of them, if it has so many components for each."""
    enough: float = 0.05
    """The first round goes on until the plan is within this share of the gap. A city's gap is worth a few vehicles,
    and its manager would notice them if they stood in the wrong years."""
    caution: float = 0.3
    """What the penalty for passing a limit starts at, against its estimate. The moves are more plentiful than their
    detours suggest, since one move makes room for the next."""
    more_caution: float = 10
    """The factor by which that rises for a limit that a search has failed to keep."""
    most_work: int = 50_000_000
    """Steps times width times limits, which is about a second. A later round is left out if it would take more."""
    most_to_polish: int = 3_000_000
    """A search that takes more is not repeated for a plan that is proven. That would gain about 0.001%."""
    most_entries: int = 20_000_000
    """Arcs or steps, times limits. Beyond this, the tables of a search take too much memory."""


class BeamSearch(Plugin):
    """The free columns are held at whole values near the LP's meanwhile, so that the limits are on the flows alone."""

    name = "beam-search"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.tuning = context.job.parameters.of(BeamParameters)
        self._caution: Floats | None = None

    def wants_to_run(self, round_: int) -> bool:
        return 0 <= round_ < len(self.tuning.rounds) and self._could_gain(round_)

    def _could_gain(self, round_: int) -> bool:
        context = self.context
        is_worth_polishing = round_ == 0 and context.incumbent.x is not None
        return not (context.is_within(self.tuning.enough) if is_worth_polishing else context.is_settled)

    def run(self, round_: int) -> None:
        context = self.context
        projection, root, network = context.projection, context.root, context.network
        if projection is None or root is None or (most := self._most()) is None:
            return
        effort = self.tuning.rounds[round_]
        of_flows = projection.limits.of_flows
        prices = projection.prices(root.certificate)
        priced = context.flows.price(projection.cost_of_flows + prices @ of_flows)
        detours = network.detours(priced.lengths, priced.paths)
        shares = int(np.count_nonzero(prices)) // self.tuning.limits, len(network.sources) // self.tuning.components
        times = max(min(shares), 1)
        moves = Moves(network, priced, Ranking(network, context.lp.cost, detours).first(times * effort.core))
        if network.supply[moves.component].sum() * len(most) > self.tuning.most_entries:
            return
        limits = Limits(np.vstack((context.flows.by_arc[moves.arcs] @ of_flows.T, np.zeros(len(most)))), most, prices)
        if self._caution is None:
            self._caution = np.full(len(most), self.tuning.caution)
        in_order = np.sort(detours[np.isfinite(detours) & (detours > NO_DETOUR)])
        for rank in effort.temperatures:
            temperature = float(in_order[min(times * rank, len(in_order) // 3)]) if len(in_order) else 1.0
            beam = Beam(moves, network.supply, limits, detours[moves.arcs], temperature)
            work = len(beam.steps) * effort.width * len(most)
            if round_ and work > self.tuning.most_work:
                return
            found = beam.search(effort.width, self._caution, context.job.clock)
            self._caution[found.is_broken] *= self.tuning.more_caution
            if not found.is_broken.any():
                offer_flows(context, sum_by(moves.arcs, found.flow, len(detours)))
            if not self._could_gain(round_) or (context.is_settled and work > self.tuning.most_to_polish):
                break

    def _most(self) -> Floats | None:
        """What the free columns leave of each limit. They are rounded with no regard to the budgets, since the flows
        can then make room for them.
        """
        context = self.context
        assert context.projection is not None and context.root is not None
        flows, limits, free = context.flows, context.projection.limits, context.projection.free
        others, activities = np.split(context.root.compact_point, [len(flows.others)])
        is_whole = np.zeros(len(others), bool)
        is_whole[free] = context.scaled.integer[flows.others][free]
        if is_whole.any():
            is_a_budget = np.isin(np.flatnonzero(flows.is_linking), context.job.problem.rows_tagged(BUDGET))
            if (rounded := others_for(context, activities, is_whole, ~is_a_budget)) is None:
                return None
            others = rounded
        return limits.most - limits.of_free @ others[free]
