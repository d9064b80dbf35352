"""Choosing units for rows, columns and money, all powers of two.

A unit that is too large is the danger, since real values then sink below the tolerances. Models are full of huge
numbers that say nothing of the answer's size (a loose budget, a big M, a penalty), so the choices lean low.
"""

import numpy as np

from bbcav2.algebra.sparse import Rows, sum_by
from lcp_common.exchange.matrix import Flags, Floats, Indices

_PASSES = 4
"""Geometric scaling changes little after a few passes."""
_ABOVE_SMALL = 10
"""A unit is at most 2 to this power times the small values."""
_SUNK = 2.0**-12
"""A limit that is scaled to less than this keeps fewer than five digits above the LP's tolerance."""


def row_and_column_scales(rows: Rows, lower: Floats, upper: Floats, integer: Flags) -> tuple[Floats, Floats]:
    """Geometric scaling. Integer columns keep their unit; the rest take theirs from those, or else from the sides.

    The entry of a binary beside continuous columns is taken for a big M, and gives them no unit. That of a general
    integer is usually a price or a size. It is taken for a big M only if the unit that it gives would sink a limit.
    """
    has_continuous = np.bincount(rows.rows[~integer[rows.columns]], minlength=len(rows)) > 0
    is_mixed = integer[rows.columns] & has_continuous[rows.rows]
    is_binary = (upper - lower <= 1)[rows.columns]
    by_row, by_column = _scales(rows, lower, upper, integer, has_continuous, is_mixed & is_binary)
    if (is_mixed & ~is_binary).any():
        limits = np.concatenate((rows.lower * by_row, rows.upper * by_row, lower / by_column, upper / by_column))
        if ((limits != 0) & (np.abs(limits) < _SUNK)).any():
            return _scales(rows, lower, upper, integer, has_continuous, is_mixed)
    return by_row, by_column


def _scales(
    rows: Rows, lower: Floats, upper: Floats, integer: Flags, has_continuous: Flags, is_switch: Flags
) -> tuple[Floats, Floats]:
    """The entries that `is_switch` marks are left out."""
    is_whole = integer[rows.columns]
    logs = np.log2(np.abs(rows.values))
    logs[is_switch] = 0.0
    of_rows = sum_by(rows.rows, logs, len(rows))
    in_rows = np.maximum(np.diff(rows.starts) - np.bincount(rows.rows[is_switch], minlength=len(rows)), 1)
    # Only the continuous columns change their units, and a city has few of those.
    on_rows, on_columns, logs = rows.rows[~is_whole], rows.columns[~is_whole], logs[~is_whole]
    by_column = np.zeros(len(integer))
    for _ in range(_PASSES):
        by_row = -(of_rows + sum_by(on_rows, by_column[on_columns], len(rows))) / in_rows
        by_column = -_means(on_columns, logs + by_row[on_rows], len(integer))
    if not (is_whole & ~is_switch & has_continuous[rows.rows]).any():
        floors = np.append((rows.lower * 2**by_row)[has_continuous], (lower / 2**by_column)[~integer])
        ceilings = np.append((rows.upper * 2**by_row)[has_continuous], (upper / 2**by_column)[~integer])
        shift = _activity(floors, ceilings)
        by_row[has_continuous] -= shift
        by_column[~integer] += shift
    return 2.0 ** np.round(by_row), 2.0 ** np.round(by_column)


def money_scale(costs: Floats) -> float:
    """About the median cost; but less if many are far smaller, as real costs are beside penalties."""
    if not len(logs := _logs(costs)):
        return 1.0
    median = logs[(len(logs) - 1) // 2]
    logs = logs[logs > median - 36]  # the rest are lost in rounding
    return float(2.0 ** np.round(np.clip(logs[len(logs) // 10] + _ABOVE_SMALL, median - 17, median)))


def _activity(floors: Floats, ceilings: Floats) -> float:
    """The log of a typical value. Limits that exclude 0 force one; the others may be as loose as they like."""
    forced = _logs(np.append(floors[floors > 0], ceilings[ceilings < 0]))
    limits = _logs(np.append(floors, ceilings))
    if not len(forced):
        return float(limits[0]) if len(limits) else 0.0
    median = forced[(len(forced) - 1) // 2]
    return float(np.clip(limits[0] + _ABOVE_SMALL, median - 15, median))


def _logs(values: Floats) -> Floats:
    return np.sort(np.log2(np.abs(values[np.isfinite(values) & (values != 0)])))


def _means(groups: Indices, values: Floats, size: int) -> Floats:
    return sum_by(groups, values, size) / np.maximum(np.bincount(groups, minlength=size), 1)
