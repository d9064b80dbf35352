"""Fix-and-optimize, over the clusters into which the components fall, as a fleet's do by their funds."""

from typing import NamedTuple

import numpy as np

from bbcav2.algebra.network import Network
from bbcav2.algebra.sparse import Rows
from bbcav2.methods.envelope.heuristics.fix_and_optimize import FixAndOptimize
from bbcav2.methods.flows.relaxation.context import Context
from bbcav2.methods.flows.relaxation.cores import Ranking, search_with_the_rest_fixed
from bbcav2.methods.flows.relaxation.plugin import Plugin
from lcp_common.exchange.matrix import Flags, Floats

_NO_PRICE = 1e-9
"""A smaller dual is within HiGHS's tolerance of 0."""


class ClusterParameters(NamedTuple):
    """When the clusters are searched, and how hard."""

    first_round: int = 2
    """The beam searches of the earlier rounds are quicker."""
    passes: tuple[tuple[int, int, float], ...] = ((500, 1, 2e-4), (1500, 100, 3e-5))
    """For the pass of each round: the size of a core, the nodes of its search, and its gap. On Seattle's seven funds,
    they bring the plan within 0.01%."""
    enough: float = 0.3
    """A plan that is proven, but not to this share of the gap, still gets the first pass. A city's whole saving over
    its rule of thumb is about half of the gap."""
    fewest_components: int = 100
    """With fewer, one search of them all is as quick."""


class Clusters(Plugin):
    """Each cluster is improved in turn, with the others held fixed. A search of them all together must stumble on a
    good plan for every cluster at once, and seldom does.
    """

    name = FixAndOptimize.name

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.tuning = context.job.parameters.of(ClusterParameters)

    def wants_to_run(self, round_: int) -> bool:
        context = self.context
        is_large = len(context.network.sources) >= self.tuning.fewest_components
        if context.is_settled:
            return is_large and 0 <= round_ < self.tuning.first_round and not context.is_within(self.tuning.enough)
        return is_large and 0 <= round_ - self.tuning.first_round < len(self.tuning.passes)

    def run(self, round_: int) -> None:
        context = self.context
        network, twins, root = context.network, context.prepared.twins, context.root
        assert root is not None
        linking = context.flows.components_in_rows
        is_a_total = (linking.lower == 0) & (linking.upper == 0)  # such a row only adds up, and ties nothing by itself
        clusters = _clusters_of(network, linking, ~is_a_total & (np.abs(root.certificate.duals) > _NO_PRICE))
        if len(clusters) < 2:
            return
        x: Floats | None = twins.merged(root.point if context.incumbent.x is None else context.incumbent.x)
        is_merged_away = twins.stands_for[network.columns] != network.columns
        for own in clusters:
            context.check_limits()
            if x is None or context.is_within(self.tuning.enough):
                return
            detours = np.where(own & ~is_merged_away, root.detours, np.inf)
            x = self._with_one_searched(x, detours, *self.tuning.passes[max(round_ - self.tuning.first_round, 0)])
            if x is not None and not (x[network.columns] % 1).any():
                context.offer(twins.dealt_out(x))

    def _with_one_searched(self, x: Floats, detours: Floats, size: int, nodes: int, gap: float) -> Floats | None:
        """The arcs that have a finite detour are searched, in a core."""
        context = self.context
        arcs = context.network.columns
        is_own = np.isfinite(detours)
        is_fixed, whole = np.zeros((2, len(x)), bool)
        is_fixed[arcs] = ~is_own
        whole[arcs] = is_own & (Ranking(context.network, context.lp.cost, detours).first(size) | (x[arcs] > 0))
        chosen = np.ones(len(x), bool)
        chosen[arcs] = whole[arcs]
        whole[context.flows.others] = context.scaled.integer[context.flows.others] & (context.incumbent.x is not None)
        lp = context.prepared.twins.merged_lp(context.lp)
        return search_with_the_rest_fixed(lp, x, is_fixed, whole, chosen, context.job.clock, nodes, gap)


def _clusters_of(network: Network, linking: Rows, is_priced: Flags) -> list[Flags]:
    """The arcs of each set of components that are tied mainly to one another, as by a department's own fund.

    `linking` has a column for each component. A row that has no price, or that reaches over half of them, ties none.
    """
    count = len(network.sources)
    row, component = linking.rows, linking.columns
    is_tying = (is_priced & (2 * np.bincount(row, minlength=len(linking)) <= count))[row]
    row, component = row[is_tying], component[is_tying]
    cluster = np.where(np.isin(np.arange(count), component), np.arange(count), count)  # the untied ones go together
    while True:  # each component takes the least number of any that shares a row with it
        of_rows = np.full(len(linking), count)
        np.minimum.at(of_rows, row, cluster[component])
        if (of_rows[row] == cluster[component]).all():
            return [cluster[network.component] == each for each in np.unique(cluster)]
        np.minimum.at(cluster, component, of_rows[row])
