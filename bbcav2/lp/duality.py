"""Lower bounds worked out from duals, which hold whatever the LP solver claims.

For any row weights y, and d = cost − Aᵀy:  cost·x = y·(A·x) + d·x. Each part has a least value over the row and
column bounds, and their sum is a bound. With no cost, a bound above 0 proves that there is no solution.
"""

from dataclasses import dataclass

import numpy as np

from bbcav2.algebra.gub import GubRows
from bbcav2.algebra.sparse import sum_by
from bbcav2.lp.session import LinearProgram
from lcp_common.exchange.matrix import Floats

_ROUNDING = 1e-12
_NOISE = 1e-14
"""A reduced cost is rounding error if it is this small beside its column's charge, or beside the largest dual."""
_TOLERANCE = 1e-9
"""On a column with no bound on that side, even an implied one, it counts as 0 if this small beside its own parts."""


@dataclass(frozen=True)
class Certificate:
    """A proven lower bound on an LP, with the duals that prove it."""

    bound: float
    reduced: Floats
    """The reduced costs behind the bound: moving a column off its cheaper end raises the bound at this rate."""
    prices: Floats
    """The reduced costs at the duals as given, for choosing columns to add."""
    duals: Floats


def certify(lp: LinearProgram, duals: Floats, gub: GubRows, lower: Floats, upper: Floats) -> Certificate:
    """The bound that `duals` prove. `lower` and `upper` are the LP's bounds, or tighter ones that its rows imply."""
    rows = lp.rows
    sides = np.where(duals > 0, rows.lower, rows.upper)
    duals = np.where(np.isfinite(sides), duals, 0.0)
    charged = rows.weighted(duals, len(lp.cost))
    prices = lp.cost - charged
    noise = _NOISE * np.abs(duals).max(initial=0.0)
    prices[np.abs(prices) <= _ROUNDING * np.abs(charged) + noise] = 0.0
    reduced, rebate = _one_per_choice(prices, gub, lp.upper, len(rows))
    moving = np.flatnonzero(reduced)
    ends = np.where(reduced[moving] > 0, lower[moving], upper[moving])
    if np.isinf(ends).any():
        parts = sum_by(rows.columns, np.abs(rows.values * duals[rows.rows]), len(lp.cost)) + np.abs(lp.cost)
        ends[np.isinf(ends) & (np.abs(reduced) <= _TOLERANCE * parts + 100 * noise)[moving]] = 0.0
    bound = lp.constant + duals @ np.where(duals != 0, sides, 0.0) + rebate + reduced[moving] @ ends
    return Certificate(float(bound), reduced, prices, duals)


def _one_per_choice(prices: Floats, gub: GubRows, upper: Floats, height: int) -> tuple[Floats, float]:
    """The shares of a GUB row sum to at most 1, so only its most negative reduced cost counts."""
    width = len(gub.row)
    gaining = np.flatnonzero((prices[:width] < 0) & (gub.row >= 0) & np.isinf(upper[:width]))
    if not len(gaining):
        return prices, 0.0
    best = np.zeros(height + 1)  # the last stays 0, for the columns in no GUB row
    np.minimum.at(best, gub.row[gaining], prices[gaining] / gub.share[gaining])
    reduced = prices.copy()
    reduced[:width] -= best[gub.row] * gub.share
    reduced[gaining] = np.maximum(reduced[gaining], 0.0)
    return reduced, float(best.sum())
