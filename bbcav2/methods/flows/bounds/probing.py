"""Shutting the arcs that no plan can use, such as a purchase that no year's money can pay for."""

from typing import NamedTuple

import numpy as np

from bbcav2.methods.flows.relaxation.plugin import BEFORE_THE_LP, Plugin

_MARGIN = 1e-6
"""An arc is shut only if it passes a limit by more than the last check of a plan would let through."""


class ProbingParameters(NamedTuple):
    """Which limits are probed."""

    least_share: float = 0.25
    """A limit is probed only if one arc may take this share of it. Smaller arcs nearly always fit."""
    most_work: int = 30_000_000
    """Arcs times limits, which is about a second."""


class Probing(Plugin):
    """The LP can spread a large purchase over several years, and so may be far too low until such arcs are shut."""

    name = "probing"

    def wants_to_run(self, round_: int) -> bool:
        return round_ == BEFORE_THE_LP

    def run(self, round_: int) -> None:
        """With its use of one limit as each arc's length, an arc's detour is what it adds to the least possible use."""
        context = self.context
        if (projection := context.projection) is None:
            return
        tuning = context.job.parameters.of(ProbingParameters)
        network, of_flows, most = context.network, projection.limits.of_flows, projection.most_for_the_flows
        largest = np.abs(of_flows) @ context.flows.largest
        limits = np.flatnonzero((most != 0) & (largest > tuning.least_share * most))
        for limit in limits[: tuning.most_work // len(network.columns)]:
            context.job.clock.remaining()
            least = context.flows.price(of_flows[limit])
            room = most[limit] - least.value + _MARGIN * (1 + abs(most[limit]))
            if room < 0:
                context.raise_bound(np.inf)
                return
            with np.errstate(invalid="ignore"):
                context.flows = context.flows.without(network.detours(least.lengths, least.paths) > room)
