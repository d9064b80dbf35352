"""The state of one search of flows, which all its plug-ins share."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.sparse import NO_ROWS
from bbcav2.job.incumbent import Incumbent
from bbcav2.job.outcome import Job, Outcome, outcome_of
from bbcav2.lp.duality import Certificate
from bbcav2.lp.session import LinearProgram
from bbcav2.methods.flows.relaxation.compact import linear_part
from bbcav2.methods.flows.relaxation.prepared import Prepared
from bbcav2.methods.flows.relaxation.projection import Projection
from lcp_common.exchange.matrix import Floats
from lcp_common.exchange.solution_file import Stop

_LARGEST_TABLE = 5_000_000
"""Entries. The projection works on a dense table, which takes too long beside large pools."""


class Root(NamedTuple):
    """The solution of the LP."""

    point: Floats
    compact_point: Floats
    certificate: Certificate
    detours: Floats
    """For each arc. A plan that uses it costs at least the certificate's bound and this."""


@dataclass(eq=False)
class Context:
    """`bound` holds for the whole problem at every moment. Costs are in the scaled problem's units."""

    job: Job
    incumbent: Incumbent
    prepared: Prepared

    def __post_init__(self) -> None:
        self.scaled = self.incumbent.scaled
        self.network = self.prepared.network
        self.flows = self.prepared.flows
        """Probing may put a copy here, in which more arcs are shut."""
        self.bound = -math.inf
        self.nodes = 0
        self.duals: dict[str, float] | None = None
        self.root: Root | None = None
        self.least_with = np.full(len(self.network.columns), -math.inf)
        """For each arc, a bound on the plans that use it."""
        self.cuts = NO_ROWS
        """Rows that every plan keeps to."""

    @cached_property
    def lp(self) -> LinearProgram:
        return linear_part(self.scaled)

    @cached_property
    def compact_lp(self) -> LinearProgram:
        return self.flows.compact(self.lp)

    @cached_property
    def projection(self) -> Projection | None:
        lp = self.compact_lp
        is_small = len(lp.rows) * len(lp.cost) <= _LARGEST_TABLE
        return Projection(lp, self.scaled.integer[self.flows.others]) if is_small else None

    @property
    def is_settled(self) -> bool:
        return self.bound >= self.incumbent.cutoff

    def is_within(self, share: float) -> bool:
        """Whether the best plan is proven to that share of the gap."""
        value = self.incumbent.value
        return math.isfinite(value) and value - self.bound <= share * (value - self.incumbent.proof)

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.report()

    def offer(self, x: Floats) -> None:
        self.incumbent.offer(x)
        self.report()

    def report(self, open_nodes: int | None = None) -> None:
        value, money = self.incumbent.value, self.scaled.money
        self.job.report(self.nodes, open_nodes, value * money, min(self.bound, value) * money)

    def check_limits(self) -> None:
        self.job.check_limits(self.nodes)

    def outcome(self, stopped_by: Stop) -> Outcome:
        found = outcome_of(self.incumbent, min(self.bound, self.incumbent.value), self.nodes, stopped_by)
        return replace(found, duals=self.duals)
