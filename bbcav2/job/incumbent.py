"""The best plan so far, and the bound at which a part of the search can be dropped."""

import math
from collections.abc import Iterable

import numpy as np

from bbcav2.algebra.propagation import WHOLE
from bbcav2.algebra.sparse import sum_by
from bbcav2.control.stopping import StoppingRules
from bbcav2.job.news import News
from bbcav2.problem.scaled import ScaledProblem
from bbcav2.problem.verify import broken_rows, least_entries
from lcp_common.exchange.matrix import Flags, Floats

ZERO = 1e-9
"""An LP value this small is noise, and must not set off a fixed charge."""
FEASIBLE = 1e-7
"""A tenth of the last check's tolerance, so that no plan that is taken here fails there."""
_NOISE = 1e-9
"""Costs that agree to this share are equal. The LP's own tolerances allow no finer distinction."""
_UNSEEN = 1e-6
"""Where costs cancel, a share of their sizes could hide a real choice. So a difference counts as rounding error only
up to the cost of this much of the cheapest column, or of the constant."""


class Incumbent:
    """Takes a point as the best plan only after checking it against the rows and the true costs."""

    def __init__(self, scaled: ScaledProblem, stopping: StoppingRules, news: News) -> None:
        self.scaled = scaled
        self.gap = stopping.gap
        self.ceiling = stopping.ceiling / abs(scaled.money)
        self.news = news
        # A row's tolerance is at least this, but never looser than the last check's, which is in the user's units.
        self._floor = np.minimum(5 * least_entries(scaled.rows, scaled.column_scale), 1)
        costs = np.abs(
            np.concatenate((scaled.cost, scaled.concave.value(np.ones(len(scaled.concave))), [scaled.constant]))
        )
        self._unseen = _UNSEEN * float(costs[costs > 0].min(initial=1.0))
        self.x: Floats | None = None
        self.value = math.inf
        self.relaxed_x: Floats | None = None
        """The best point of the continuous relaxation, in which fractions are allowed. The heuristics start from it."""
        self.relaxed_value = math.inf
        self.noise = 0.0
        """Differences of cost below this are rounding error, whatever the gap asked for."""

    @property
    def cutoff(self) -> float:
        """A bound of this or more rules out any plan that is better by more than the gap.

        It lies a rounding error above the proof. A worker may hold a copy of the best plan that is cheaper in its
        last bits, and what that worker drops at its own cutoff must still prove the plan that is kept here.
        """
        if self.x is None:
            return self.ceiling
        return min(self.proof + self.noise, self.ceiling)

    @property
    def proof(self) -> float:
        """The bound that proves this plan best, to within the gap."""
        return self.value - max(self.gap * abs(self.value) * (1 - 1e-9), 2 * self.noise)

    def relaxation_is_solved(self, bound: float, gap: float) -> bool:
        """Whether this bound proves the best point of the continuous relaxation, to within this gap."""
        return bound >= self.relaxed_value - gap * abs(self.relaxed_value)

    def offer(self, x: Floats) -> float:
        """Take x if it is a plan and a better one. Returns its cost, whether or not it is a plan."""
        scaled = self.scaled
        x = np.clip(x[: scaled.width], scaled.lower, scaled.upper)
        used = np.flatnonzero(x)  # a city's plan uses one column in thirty
        counts = used[scaled.integer[used]]
        whole = np.round(x[counts])
        fractional = bool((np.abs(x[counts] - whole) > WHOLE).any())
        if not fractional:
            x[counts] = whole
        small = used[np.abs(x[used]) < ZERO]
        tidy = x.copy()
        tidy[small] = np.clip(0.0, scaled.lower[small], scaled.upper[small])
        value = scaled.objective(tidy)
        if fractional and value < self.relaxed_value and self._meets_rows(tidy):
            self.relaxed_x = tidy
            self.relaxed_value = value
        if value >= self.value - self.noise / 2 or fractional:
            return value
        if not self._meets_rows(tidy):  # the small values were real
            tidy = x
            value = scaled.objective(x)
            if value >= self.value or not self._meets_rows(x):
                return value
        self.x = tidy
        self.value = value
        self.news.of_a_plan(tidy * scaled.column_scale)
        if value < self.relaxed_value:
            self.relaxed_x = tidy
            self.relaxed_value = value
        parts = (
            np.abs(scaled.cost[used] * x[used]).sum() + np.abs(scaled.concave.value(tidy[scaled.concave.columns])).sum()
        )
        self.noise = max(
            _NOISE * abs(value), min(_NOISE * max(float(parts) + abs(scaled.constant), 1e-3), self._unseen)
        )
        return value

    def offer_starts(self, starts: Iterable[Floats]) -> None:
        """Plans in the user's units."""
        for x in starts:
            self.offer(x / self.scaled.column_scale)

    def _meets_rows(self, x: Floats) -> bool:
        if len(self.scaled.curved) and broken_curved_rows(self.scaled, x).any():
            return False
        return not broken_rows(self.scaled.rows, x, self.scaled.integer, self._floor, FEASIBLE).any()


def broken_curved_rows(scaled: ScaledProblem, x: Floats) -> Flags:
    curved = scaled.curved
    sizes = sum_by(curved.row, np.abs(curved.terms.value(x[curved.terms.columns])), len(curved))
    floor = np.minimum(5 * least_entries(curved.linear, scaled.column_scale), 1) + sizes
    return broken_rows(curved.at(x), x, scaled.integer, floor, FEASIBLE)
