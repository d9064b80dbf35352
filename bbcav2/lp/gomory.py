"""Gomory's mixed-integer cuts.

Add up the rows, with any weights, and measure each column and each row's slack from the bound that it is nearer:
Σ a·v = b, with every v ≥ 0. Let f0 be the fraction in b, and f that in a. Then every whole solution has

    Σ over whole v of min(f / f0, (1 − f) / (1 − f0))·v  +  Σ over the others of max(a / f0, −a / (1 − f0))·v  ≥  1.

This holds whatever the weights. HiGHS is trusted only to suggest good ones: those of a row of its tableau.
"""

from typing import NamedTuple

import numpy as np

from bbcav2.lp.session import LinearProgram
from lcp_common.exchange.matrix import Flags, Floats, Indices

LEAST_FRACTION = 0.01
"""A cut divides by f0 and by 1 − f0, so one from a smaller fraction would magnify the rounding error too much."""
_NOISE = 1e-11
"""A weight or a sum below this is what is left when entries cancel."""
_LARGEST_SUM = 1e6
"""The fraction in a larger sum has too few digits left for the margin to cover its error."""
_WIDEST = 1e6
"""A cut's coefficients are kept within this ratio, since wider ones make the LP unreliable."""
_MARGIN = 1e-8
"""Each cut is loosened by this share of its size at the LP's point."""
_LEAST_VIOLATION = 1e-4
"""A cut that is broken by less would hardly move the LP."""


class GomoryCuts(NamedTuple):
    """x[columns] @ values ≥ sides: each cut is a column of `values`, whose largest entry is 1."""

    columns: Indices
    values: Floats
    sides: Floats
    violations: Floats


class _Nearer(NamedTuple):
    """v = sign·(value − bound), for the nearer of two bounds. A value with neither cannot be in a cut."""

    bound: Floats
    sign: Floats
    is_free: Flags


def _nearer(values: Floats, lower: Floats, upper: Floats) -> _Nearer:
    from_above = upper - values < values - lower
    bound = np.where(from_above, upper, lower)
    is_free = np.isinf(bound)
    return _Nearer(np.where(is_free, 0.0, bound), np.where(from_above, -1.0, 1.0)[:, None], is_free)


class _Adder:
    """Adds up the rows with many sets of weights at once, over the columns that are not fixed."""

    def __init__(self, lp: LinearProgram, is_weighed: Flags) -> None:
        rows = lp.rows
        entries = np.flatnonzero(is_weighed[rows.rows] & (lp.lower != lp.upper)[rows.columns])
        entries = entries[np.argsort(rows.columns[entries], kind="stable")]
        self.columns, self._starts = np.unique(rows.columns[entries], return_index=True)
        self._rows = rows.rows[entries]
        self._values = rows.values[entries, None]

    def summed(self, weights: Floats) -> Floats:
        parts = weights[self._rows]
        parts *= self._values
        return np.add.reduceat(parts, self._starts) if len(parts) else parts


def gomory_cuts(lp: LinearProgram, integer: Flags, x: Floats, weights: Floats, reach: Floats) -> GomoryCuts:
    """The safe cuts that x breaks. `weights` has a row for each of the LP's, and a column for each cut to try.

    `reach` has upper bounds that the LP's rows imply, for tidying away tiny coefficients.
    """
    rows = lp.rows
    slacks = _nearer(rows.times(x), rows.lower, rows.upper)
    of_fixed = rows.times(np.where(lp.lower == lp.upper, lp.lower, 0.0))
    sides = slacks.bound - of_fixed
    weights = np.where((np.abs(weights) < _NOISE) | slacks.is_free[:, None], 0.0, weights)
    adder = _Adder(lp, np.count_nonzero(weights, axis=1) > 0)
    columns = adder.columns
    own = _nearer(x[columns], lp.lower[columns], lp.upper[columns])

    summed = adder.summed(weights)
    summed[np.abs(summed) < _NOISE] = 0.0
    f0 = (sides @ weights - own.bound @ summed) % 1
    is_usable = (f0 > LEAST_FRACTION) & (f0 < 1 - LEAST_FRACTION) & ~summed[own.is_free].any(axis=0)
    size = (np.abs(slacks.bound) + np.abs(of_fixed)) @ np.abs(weights) + np.abs(own.bound) @ np.abs(summed)
    is_usable &= size < _LARGEST_SUM
    f0 = f0[is_usable]

    # For a whole v, the formula is that for the others, once a has been moved by a whole number to [f0 − 1, f0].
    a = summed[:, is_usable] * own.sign
    a[integer[columns]] -= np.ceil(a[integer[columns]] - f0)
    of_columns = _coefficients(a, f0) * own.sign
    of_slacks = _coefficients(-weights[:, is_usable] * slacks.sign, f0) * slacks.sign
    of_slacks[rows.lower == rows.upper] = 0.0

    values = of_columns + adder.summed(of_slacks)
    least = 1 + own.bound @ of_columns + sides @ of_slacks
    return _tidied(columns, values, least, x[columns], lp.lower[columns], reach[columns])


def _coefficients(a: Floats, f0: Floats) -> Floats:
    return np.maximum(a / f0, a / (f0 - 1))


def _tidied(columns: Indices, values: Floats, sides: Floats, x: Floats, lower: Floats, upper: Floats) -> GomoryCuts:
    """Tiny coefficients move to the side, at the most that they could add."""
    largest = np.abs(values).max(axis=0, initial=1 / _WIDEST)
    values /= largest
    sizes = np.abs(values)
    at, cut = np.nonzero((sizes < 1 / _WIDEST) & (sizes > _NOISE))
    most = values[at, cut] * np.where(values[at, cut] > 0, upper[at], lower[at])
    sides = sides / largest - np.bincount(cut, most, len(sides)) - _MARGIN * (1 + np.abs(x) @ sizes)
    values[sizes < 1 / _WIDEST] = 0.0
    violations = sides - x @ values
    kept = (violations > _LEAST_VIOLATION) & (largest > 1 / _WIDEST) & (largest < _WIDEST)
    return GomoryCuts(columns, values[:, kept], sides[kept], violations[kept])
