"""Cuts from each limit as a whole knapsack, for fleets in which one vehicle takes much of a year's money.

An item is the choice to leave a node by an arc of some weight, as to buy for one position in one year. The cuts bring
the LP near the bound of a Lagrangian decomposition that has a knapsack for each year. They are valid whatever the LP
solver does, and the bound is certified from its duals.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.gub import NO_CHOICES
from bbcav2.algebra.sparse import Rows, stack, sum_by
from bbcav2.control.stopping import Stopped, reason_for_stop
from bbcav2.lp.duality import certify
from bbcav2.lp.session import Ending, LinearProgram, Session
from bbcav2.methods.flows.bounds.knapsack import cut_off
from bbcav2.methods.flows.relaxation.context import Context
from bbcav2.methods.flows.relaxation.plugin import Plugin
from lcp_common.exchange.matrix import Floats, Indices

_MARGIN = 1e-6
"""Of a limit. The knapsack is larger by this, so that it holds every plan that the last check would let through."""
_VIOLATED = 1e-3


class KnapsackParameters(NamedTuple):
    """How finely, and for how long, cuts are looked for."""

    round_: int = 1
    """They wait for a good plan, which leaves fewer arcs in the LP."""
    most_arcs: int = 10_000
    """With more, the fleet is so large that whole vehicles add little, and the LP is slow."""
    cells: int = 10_000
    """Rounding a weight down then frees at most 0.01% of the limit."""
    most_items: int = 12
    """All the sets of so many items are listed."""
    most_passes: int = 60
    least_gain: float = 0.02
    """The passes end once three together close less than this share of what is left to prove."""


class _Knapsack(NamedTuple):
    """One limit. Each of its arcs belongs to an item, and each item has a weight in cells."""

    arcs: Indices
    items: Indices
    weights: Indices


class KnapsackCuts(Plugin):
    """It leaves the cuts that bind in the context, for the search of the cores."""

    name = "knapsack-cuts"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.tuning = context.job.parameters.of(KnapsackParameters)

    def wants_to_run(self, round_: int) -> bool:
        context = self.context
        if round_ != self.tuning.round_ or context.is_settled:
            return False
        return bool((context.least_with < context.incumbent.cutoff).sum() <= self.tuning.most_arcs)

    def run(self, round_: int) -> None:
        context = self.context
        network = context.network
        may_help = context.least_with < context.incumbent.cutoff
        outside = float(context.least_with[~may_help].min(initial=np.inf))
        upper = context.lp.upper.copy()
        upper[network.columns] = may_help * network.supply[network.component]
        lp = replace(context.lp, upper=upper)
        knapsacks = list(self._knapsacks(np.flatnonzero(may_help)))
        session, of_separation = Session(), Session()
        session.load(lp, (upper != 0) | (lp.lower != 0), None)
        bounds: list[float] = []
        while knapsacks and len(bounds) < self.tuning.most_passes:
            ending = session.run(context.job.clock.remaining())
            if ending is Ending.STOPPED:
                raise Stopped(reason_for_stop())
            if ending is not Ending.OPTIMAL:
                return
            x, duals = session.solution()
            bounds.append(self._take_the_bound(lp, duals, x, outside))
            left = context.incumbent.cutoff - bounds[-1]
            if context.is_settled or (len(bounds) > 3 and bounds[-1] - bounds[-4] < self.tuning.least_gain * left):
                return
            if not (cuts := [cut for each in knapsacks for cut in self._cuts(each, x, of_separation)]):
                return
            session.add_rows(stack(cuts))
            lp = replace(lp, rows=stack([lp.rows, *cuts]))

    def _knapsacks(self, arcs: Indices) -> Iterator[_Knapsack]:
        """Of the limits to which no arc gives anything back. Leaving an arc out of one only loosens it.

        A component that has several units, or that is merged with its twins, is left out.
        """
        context = self.context
        if (projection := context.projection) is None:
            return
        network, cells = context.network, self.tuning.cells
        first = context.prepared.twins.first
        is_single = (np.bincount(first, network.supply)[first] == 1)[network.component[arcs]]
        uses = (context.flows.by_arc[arcs] @ projection.limits.of_flows.T).T
        for use, most in zip(uses, projection.most_for_the_flows, strict=True):
            if 0 < most < np.inf and (use >= 0).all():
                weights = np.floor(np.minimum(use / (most + _MARGIN * (1 + most)), 2) * cells).astype(np.intp)
                own = np.flatnonzero(is_single & (weights > 0))
                keys, items = np.unique(network.tail[arcs[own]] * (2 * cells + 1) + weights[own], return_inverse=True)
                if len(own):
                    yield _Knapsack(arcs[own], items, keys % (2 * cells + 1))

    def _cuts(self, knapsack: _Knapsack, x: Floats, session: Session) -> Iterator[Rows]:
        columns = self.context.network.columns[knapsack.arcs]
        point = sum_by(knapsack.items, x[columns], len(knapsack.weights))
        cut = cut_off(point, knapsack.weights, self.tuning.cells, self.tuning.most_items, session)
        if cut and cut.coefficients @ point > cut.most + _VIOLATED:
            values = cut.coefficients[knapsack.items]
            yield Rows.of(
                [(dict(zip(columns[values > 0].tolist(), values[values > 0], strict=True)), -np.inf, cut.most)]
            )

    def _take_the_bound(self, lp: LinearProgram, duals: Floats, x: Floats, outside: float) -> float:
        """The LP has only the arcs that could help, and a plan with any other costs at least `outside`."""
        context = self.context
        network = context.network
        certificate = certify(lp, duals, NO_CHOICES, lp.lower, lp.upper, x)
        lengths = np.where(lp.upper[network.columns] > 0, certificate.reduced[network.columns].clip(0), np.inf)
        with np.errstate(invalid="ignore"):
            least = certificate.bound + network.detours(lengths, network.shortest_paths(lengths))
        context.least_with = np.maximum(context.least_with, np.fmin(least, outside))
        context.cuts = lp.rows.select((np.arange(len(duals)) >= len(context.lp.rows)) & (duals != 0))
        context.raise_bound(min(certificate.bound, outside))
        return certificate.bound
