"""Bounds on columns that follow from the rows and the other columns' bounds."""

import numpy as np

from bbcav2.algebra.sparse import Rows, sum_by
from lcp_common.exchange.matrix import Flags, Floats

_ROUNDING = 1e-13
"""Each row is loosened by this share of its parts, so that rounding error moves no bound inwards."""
WHOLE = 1e-6
"""A value this near a whole number counts as that number."""


def propagate(rows: Rows, lower: Floats, upper: Floats, integer: Flags, passes: int = 8) -> tuple[Floats, Floats]:
    """Tighter bounds that cut off no feasible point. They cross where the rows cannot be met."""
    lower = lower.copy()
    upper = upper.copy()
    for _ in range(passes):
        old_lower = lower.copy()
        old_upper = upper.copy()
        _apply(rows, rows.values, rows.upper, lower, upper)
        _apply(rows, -rows.values, -rows.lower, lower, upper)
        lower[integer] = np.ceil(lower[integer] - WHOLE)
        upper[integer] = np.floor(upper[integer] + WHOLE)
        if (lower > upper).any() or not (_moved(old_lower, lower) or _moved(old_upper, upper)):
            break
    return lower, upper


def _apply(rows: Rows, values: Floats, limit: Floats, lower: Floats, upper: Floats) -> None:
    """From values·x ≤ limit: each column has the room that the others leave when they take the least."""
    rising = values > 0
    least = values * np.where(rising, lower[rows.columns], upper[rows.columns])
    endless = np.isinf(least)
    least[endless] = 0.0
    slack = limit - sum_by(rows.rows, least, len(rows)) + _ROUNDING * sum_by(rows.rows, np.abs(least), len(rows))
    usable = (sum_by(rows.rows, endless.astype(float), len(rows))[rows.rows] == endless) & (slack < 1e15)[rows.rows]
    reach = (slack[rows.rows] + least) / values
    np.minimum.at(upper, rows.columns[usable & rising], reach[usable & rising])
    np.maximum.at(lower, rows.columns[usable & ~rising], reach[usable & ~rising])


def _moved(old: Floats, new: Floats) -> bool:
    changed = old != new
    return bool((np.abs(old[changed] - new[changed]) > 0.05 * np.abs(new[changed])).any())
