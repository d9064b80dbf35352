"""Surrogate cuts: what it must cost to meet a weighted sum of covering rows.

Measure each column z from its lower bound, and add up ≥ rows with any multipliers u ≥ 0. If the side u·b is above 0,
divide by it and drop the negative entries. That is a surrogate constraint, Σ w·z ≥ 1, and it implies

    Σ min(1, w·z) ≥ 1.

Let s be the least slope of a column's cost f over its range, and h(z) = f(lower + z) − f(lower) − s·z. Then h is
concave, rises, and is 0 at 0, so min(1, w·z) ≤ h(z) / h(1 / w). Each column may therefore stand in the sum either as
w·z or as h(z) / h(1 / w), and the sum is still at least 1. The second form is linear in the column's cost, so the LP
cannot meet the row at the price of a distant chord. The deepest cut takes whichever is smaller at the LP's point.

Sohn and Bricker use the same constraints to test a whole node. This holds whatever the multipliers.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.matrix import Floats, Indices

_MOST_CELLS = 200_000
"""The rows are held as a dense matrix, and a larger one would take longer to search than a node's LP to solve."""
_LEAST_SIDE = 1e-6
"""A surrogate constraint's side must be this share of its parts, or it could be only rounding error."""
_FARTHEST = 1e9
"""A column that would have to go further than this to meet a row does next to nothing for it."""
_FLAT = 1e-4
"""An h below this, in the scaled problem's money, would give the cut an entry too large for the LP."""


@dataclass(frozen=True, eq=False)
class CoveringRows:
    """entries·x[columns] ≥ sides. The first of the columns are the concave ones that `terms` lists."""

    entries: Floats
    sides: Floats
    columns: Indices
    terms: Indices
    rows: Indices
    signs: Floats
    """Each is the problem's row times its sign."""


def covering_rows(scaled: ScaledProblem) -> CoveringRows | None:
    """The rows that have concave columns, if any of them asks for more of those than their lower bounds give."""
    rows = scaled.rows
    is_concave = np.zeros(scaled.width, bool)
    is_concave[scaled.concave.columns] = True
    is_usable = rows.touching(is_concave) & ~rows.touching(np.isinf(scaled.lower))
    floors, ceilings = (np.flatnonzero(is_usable & np.isfinite(side)) for side in (rows.lower, rows.upper))
    chosen = np.append(floors, ceilings)
    signs = np.append(np.ones(len(floors)), -np.ones(len(ceilings)))
    sides = np.append(rows.lower[floors], -rows.upper[ceilings])
    is_used = np.bincount(rows.columns[is_usable[rows.rows]], minlength=scaled.width) > 0
    terms = np.flatnonzero(is_used[scaled.concave.columns])
    columns = np.append(scaled.concave.columns[terms], np.flatnonzero(is_used & ~is_concave))
    if not len(chosen) or len(chosen) * max(len(columns), len(chosen)) > _MOST_CELLS:
        return None
    usable = rows.select(is_usable)
    place = np.zeros(scaled.width, np.intp)
    place[columns] = np.arange(len(columns))
    dense = np.zeros((len(usable), len(columns)))
    dense[usable.rows, place[usable.columns]] = usable.values
    entries = signs[:, None] * dense[(np.cumsum(is_usable) - 1)[chosen]]
    is_covering = (sides > entries @ scaled.lower[columns]) & (entries[:, : len(terms)] > 0).any(axis=1)
    return CoveringRows(entries, sides, columns, terms, chosen, signs) if is_covering.any() else None


class SurrogateCuts(NamedTuple):
    """on_columns·x[columns] + on_costs·f(x) ≥ sides, with a row for each cut."""

    on_columns: Floats
    on_costs: Floats
    sides: Floats


class Surrogates:
    """The cuts of one box, at one point. Multipliers come as a matrix, with a row for each cut."""

    def __init__(
        self, covering: CoveringRows, concave: ConcaveTerms, lower: Floats, upper: Floats, x: Floats, charged: Floats
    ) -> None:
        """`lower`, `upper` and `x` are for the covering rows' columns, and `charged` for their terms."""
        self.concave = concave
        self.terms = covering.terms
        self.count = count = len(covering.terms)
        self.lower = lower
        self.widths = upper - lower
        self.entries = np.where(self.widths > 0, covering.entries, 0.0)
        self.sides = covering.sides - covering.entries @ lower
        self.sizes = np.abs(covering.sides) + np.abs(covering.entries) @ np.abs(lower)
        self.foot = concave.value(lower[:count], self.terms)
        whole_upper = np.ones(len(concave))
        whole_upper[self.terms] = upper[:count]
        self.slope = concave.least_slope(whole_upper)[self.terms]
        self.z = np.maximum(x - lower, 0.0)
        self.paid = np.maximum(charged - self.foot - self.slope * self.z[:count], 0.0)
        """What the LP pays of each h."""
        self.used = np.flatnonzero(self.z[:count] > 0)
        self.linear = count + np.flatnonzero(self.z[count:] > 0)

    def left_sides(self, multipliers: Floats) -> Floats:
        """Of each deepest cut, at the point. The point breaks the cut if this is under 1."""
        used = self.used
        columns = np.append(used, self.linear)
        side = self._side(multipliers)
        weights = np.maximum(multipliers @ self.entries[:, columns], 0.0) / side[:, None]
        parts = weights * self.z[columns]
        heights = self._heights(weights[:, : len(used)], used)
        by_cost = np.where(heights > _FLAT, self.paid[used] / np.maximum(heights, _FLAT), np.inf)
        parts[:, : len(used)] = np.minimum(parts[:, : len(used)], by_cost)
        return np.where(np.isfinite(side), parts.sum(axis=1), np.inf)

    def cuts(self, multipliers: Floats) -> SurrogateCuts:
        count = self.count
        weights = np.maximum(multipliers @ self.entries, 0.0) / self._side(multipliers)[:, None]
        own = weights[:, :count]
        heights = self._heights(own, np.arange(count))
        # A column at its lower bound adds nothing either way. By its cost it cannot then enter at a chord's price.
        is_by_cost = (heights > _FLAT) & (self.paid <= heights * own * self.z[:count])
        on_costs = np.where(is_by_cost, 1 / np.maximum(heights, _FLAT), 0.0)
        weights[:, :count] = np.where(is_by_cost, -on_costs * self.slope, own)
        return SurrogateCuts(weights, on_costs, 1 + weights @ self.lower + on_costs @ self.foot)

    def _side(self, multipliers: Floats) -> Floats:
        """Infinite where the sum asks for nothing, so that all its weights are 0."""
        side: Floats = multipliers @ self.sides
        return np.where(side > _LEAST_SIDE * (multipliers @ self.sizes), side, np.inf)

    def _heights(self, weights: Floats, places: Indices) -> Floats:
        """h(1 / w). Where that lies beyond the range, the cost form is no better than the other, and this is 0."""
        is_inside = weights * np.minimum(self.widths[places], _FARTHEST) > 1
        reach = is_inside / np.where(is_inside, weights, 1.0)
        values = self.concave.value(self.lower[places] + reach, self.terms[places])
        heights: Floats = values - self.foot[places] - self.slope[places] * reach
        return heights
