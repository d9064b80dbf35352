"""Totals: whole columns that a row defines as the sum of others. In a fleet, the numbers bought and owned."""

import numpy as np

from bbcav2.algebra.sparse import Rows
from lcp_common.exchange.matrix import Flags, Indices


def find_totals(rows: Rows, integer: Flags, nodes: Indices | None = None) -> dict[int, Indices]:
    """Each with its parts. The row is an equation against 0; the total's entry is 1, and all the others are −1.

    The rows of a network's `nodes` are left out. One that a single arc leaves looks like a total, but is not worth
    splitting as one.
    """

    def count(entries: Flags) -> Indices:
        return np.bincount(rows.rows[entries], minlength=len(rows))

    is_odd = ~integer[rows.columns] | (np.abs(rows.values) != 1)
    is_sum = (rows.lower == 0) & (rows.upper == 0) & (count(is_odd) == 0) & (count(rows.values > 0) == 1)
    if nodes is not None:
        is_sum[nodes] = False
    starts = rows.starts
    totals = {}
    for entry in np.flatnonzero(is_sum[rows.rows] & (rows.values > 0)).tolist():
        own = slice(starts[rows.rows[entry]], starts[rows.rows[entry] + 1])
        totals[int(rows.columns[entry])] = rows.columns[own][rows.values[own] < 0]
    return dict(sorted(totals.items()))
