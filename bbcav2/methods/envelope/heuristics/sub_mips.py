"""Sub-MIPs: short integer searches by HiGHS, over a tangent LP in which the totals are held near a known point."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.propagation import WHOLE
from bbcav2.lp.integer_search import IntegerSearch
from bbcav2.lp.session import LinearProgram
from bbcav2.methods.envelope.heuristics.tangents import TangentLp
from bbcav2.methods.envelope.relaxation.context import Context
from lcp_common.exchange.matrix import Flags, Floats

_QUICK = {"mip_detect_symmetry": False, "mip_allow_restart": False, "mip_pscost_minreliable": 0}
"""These parts of HiGHS pay only in a long search."""


class SubMipParameters(NamedTuple):
    """The size of a sub-MIP, and when one is worth its time."""

    large: int = 10_000
    """With more columns than this, even HiGHS's root takes too long, and a sub-MIP gets only a core of them."""
    core: float = 0.03
    """The share of a large problem's columns in that core, beside those in use already."""
    nodes: int = 30
    """HiGHS finds its good plans at or near the root."""
    overhead: int = 6
    """An iteration of HiGHS's integer search costs about this many of a plain LP."""
    few_totals: int = 30
    """With fewer, the tree finds better plans as soon as any sub-MIP would."""
    relaxation_gap: float = 1e-3
    """Better plans are sought once the continuous relaxation is solved to this gap, as the types are then settled."""


class SubMips:
    """Keeps count of their work, so that it can be held to a share."""

    def __init__(self, context: Context, tangents: TangentLp) -> None:
        self.context = context
        self.scaled = scaled = context.scaled
        self.tangents = tangents
        self.tuning = context.job.parameters.of(SubMipParameters)
        self.is_large = scaled.width > self.tuning.large
        plain = np.setdiff1d(list(scaled.totals), scaled.concave.columns).astype(np.intp)
        self.totals = plain[np.bincount(scaled.rows.columns, minlength=scaled.width)[plain] > 1]
        """Those that are held. A total that stands in no row but its own only follows the others."""
        self.work = 0
        self._reduced = np.zeros(scaled.width)

    def is_time_to_improve(self, bound: float) -> bool:
        best = self.context.incumbent
        is_settled = best.relaxation_is_solved(bound, self.tuning.relaxation_gap)
        return is_settled and bound < best.cutoff and len(self.totals) >= self.tuning.few_totals

    def around(self, lp: LinearProgram, x: Floats, steps: Floats) -> LinearProgram:
        """With each total held within its steps of the whole numbers next to its value in x."""
        totals = self.totals
        lower = lp.lower.copy()
        upper = lp.upper.copy()
        lower[totals] = np.maximum(lower[totals], np.floor(x[totals] + WHOLE) - steps)
        upper[totals] = np.minimum(upper[totals], np.ceil(x[totals] - WHOLE) + steps)
        return replace(lp, lower=lower, upper=upper)

    def rank_columns(self, lp: LinearProgram) -> None:
        """Later cores go by this LP's reduced costs."""
        if (reduced := self.tangents.reduced_costs(lp)) is not None:
            self._reduced = reduced

    def core(self, x: Floats, times: float = 1) -> Flags:
        """The columns in use, the totals and the slacks, and those of the rest that have the least reduced costs."""
        scaled = self.scaled
        is_slack = ~scaled.integer & (self.context.relaxation.lp.gub.row < 0)
        chosen: Flags = (x != 0) | (scaled.lower != 0) | is_slack
        chosen[list(scaled.totals)] = chosen[scaled.concave.columns] = True
        by_promise = np.argsort(np.where(chosen, math.inf, np.abs(self._reduced)), kind="stable")
        chosen[by_promise[: round(times * self.tuning.core * len(x))]] = True
        return chosen

    def search(self, lp: LinearProgram, chosen: Flags, nodes: int, gap: float, start: Floats | None = None) -> bool:
        """Offers the plans that it finds, and says whether it ran to its end."""
        search = IntegerSearch(lp, self.scaled.integer, chosen)
        search.session.set(**_QUICK)
        if start is not None:
            search.start_from(start)
        end = search.run(self.context.job.clock, nodes, gap, take=self.context.incumbent.offer)
        self.work += self.tuning.overhead * search.session.work
        return end.nodes < nodes
