"""The best plan so far, and the bound at which a part of the search can be dropped."""

import math
from collections.abc import Iterable

import numpy as np

from bbcav2.limits import Limits
from bbcav2.program import Program
from bbcav2.propagation import WHOLE
from bbcav2.sparse import sum_by
from lcp_common.exchange.matrix import Floats

ZERO = 1e-9
"""An LP value this small is noise, and must not set off a fixed charge."""
FEASIBLE = 1e-7
_NOISE = 1e-9


class Incumbent:
    def __init__(self, program: Program, limits: Limits) -> None:
        self.program, self.gap = program, limits.gap
        self.ceiling = limits.ceiling / abs(program.money)
        rows = program.rows
        # A row's tolerance is at least this, but never looser than the last check's, which is in the user's units.
        self._floor = np.minimum(
            5 * sum_by(rows.rows, np.abs(rows.values) / program.column_scale[rows.columns], len(rows)), 1
        )
        self.x: Floats | None = None
        self.value = math.inf
        self.guide: Floats | None = None
        """The cheapest point offered, whole or not: where the heuristics start from."""
        self.guide_value = math.inf
        self.noise = 0.0
        """Differences of cost below this are rounding error, whatever the gap asked for."""

    @property
    def cutoff(self) -> float:
        """A bound of this or more leaves no room for a plan that is better by more than the gap."""
        if self.x is None:
            return self.ceiling
        return min(self.proof, self.ceiling)

    @property
    def proof(self) -> float:
        """The bound that proves this plan best, to within the gap."""
        return self.value - max(self.gap * abs(self.value) * (1 - 1e-9), self.noise)

    def offer(self, x: Floats) -> float:
        """Take x if it is a plan and a better one. Returns its cost, whether or not it is a plan."""
        program = self.program
        x = np.clip(x[: program.width], program.lower, program.upper)
        whole = np.round(x[program.integer])
        fractional = bool((np.abs(x[program.integer] - whole) > WHOLE).any())
        if not fractional:
            x[program.integer] = whole
        tidy = np.where(np.abs(x) < ZERO, np.clip(0.0, program.lower, program.upper), x)
        value = program.objective(tidy)
        if fractional and value < self.guide_value and self._meets_rows(tidy):
            self.guide, self.guide_value = tidy, value
        if value >= self.value - self.noise / 2 or fractional:
            return value
        if not self._meets_rows(tidy):  # the small values were real
            tidy, value = x, program.objective(x)
            if value >= self.value or not self._meets_rows(x):
                return value
        self.x, self.value = tidy, value
        if value < self.guide_value:
            self.guide, self.guide_value = tidy, value
        parts = np.abs(program.cost) @ np.abs(x) + np.abs(program.curves.value(tidy[program.curves.columns])).sum()
        self.noise = _NOISE * max(float(parts) + abs(program.constant), 1e-3)
        return value

    def offer_starts(self, starts: Iterable[Floats]) -> None:
        """Plans in the user's units."""
        for x in starts:
            self.offer(x / self.program.column_scale)

    def _meets_rows(self, x: Floats) -> bool:
        rows = self.program.rows
        parts = rows.values * x[rows.columns]
        activity = sum_by(rows.rows, parts, len(rows))
        allowed = FEASIBLE * (self._floor + sum_by(rows.rows, np.abs(parts), len(rows)))
        return bool(((activity >= rows.lower - allowed) & (activity <= rows.upper + allowed)).all())
