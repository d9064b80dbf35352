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

_ARITHMETIC = 2 * float(np.finfo(float).eps)
"""The share of its parts by which a sum may be out. It is taken off every bound, which matters where costs cancel."""
_ROUNDING = 1e-12
_NOISE = 1e-14
"""A reduced cost is rounding error if it is this small beside its column's charge, or beside the largest dual."""
_TOLERANCE = 1e-9
"""On a column with no bound on that side, even an implied one, the same holds at this share of its own parts."""
_FAR = 1e3
"""In the scaled problem's units. Rounding error times a greater distance than this would swamp the gap."""


@dataclass(frozen=True)
class Certificate:
    """A proven lower bound on an LP, with the duals that prove it."""

    bound: float
    reduced: Floats
    """The reduced costs behind the bound: moving a column off its cheaper end raises the bound at this rate."""
    prices: Floats
    """The reduced costs at the duals as given, for choosing columns to add."""
    duals: Floats


def certify(
    lp: LinearProgram, duals: Floats, gub: GubRows, lower: Floats, upper: Floats, x: Floats | None = None
) -> Certificate:
    """The bound that `duals` prove. `lower` and `upper` are the LP's bounds, or tighter ones that its rows imply.

    Each column is charged at its cheaper end. There is one exception, without which no LP with a free column could be
    certified. A reduced cost that is only rounding error, and whose end is far off or infinite, is charged at the LP's
    solution `x`, or else at the value nearest 0.
    """
    rows = lp.rows
    sides = np.where(duals > 0, rows.lower, rows.upper)
    duals = np.where(np.isfinite(sides), duals, 0.0)
    sides = np.where(duals != 0, sides, 0.0)
    charged = rows.weighted(duals, len(lp.cost))
    prices = lp.cost - charged
    reduced, rebate = _one_per_choice(prices, gub, lp.upper, len(rows))
    noise = _NOISE * np.abs(duals).max(initial=0.0)
    is_noise = np.abs(reduced) <= _ROUNDING * np.abs(charged) + noise

    # Nearly every column stands at a cheaper end of 0, and adds nothing.
    own = np.flatnonzero((reduced <= 0) | (lower != 0))
    rates = reduced[own]
    at = np.clip(0.0, lower[own], upper[own]) if x is None else x[own]
    ends = np.where(rates > 0, lower[own], upper[own])
    ends = np.where(is_noise[own] & ((rates == 0) | (np.abs(ends - at) > _FAR)), at, ends)
    if np.isinf(ends).any():
        parts = sum_by(rows.columns, np.abs(rows.values * duals[rows.rows]), len(lp.cost)) + np.abs(lp.cost)
        ends = np.where(np.isinf(ends) & (np.abs(rates) <= _TOLERANCE * parts[own] + 100 * noise), at, ends)

    bound = lp.constant + duals @ sides + rebate + rates @ ends
    if np.isfinite(bound):
        of_columns = np.maximum(np.abs(lp.cost[own]), np.abs(charged[own])) @ np.abs(ends)
        bound -= _ARITHMETIC * (abs(lp.constant) + np.abs(duals) @ np.abs(sides) + of_columns)
    return Certificate(float(bound), np.where(is_noise, 0.0, reduced), prices, duals)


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
