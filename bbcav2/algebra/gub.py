"""GUB rows: those that share one total among nonnegative columns (the 1972 report's generalized upper bounds)."""

from dataclasses import dataclass

import numpy as np

from bbcav2.algebra.sparse import Rows, sum_by
from lcp_common.exchange.matrix import Floats, Indices


@dataclass(frozen=True)
class GubRows:
    """Column c has the share `share[c]·x_c` of the row `row[c]`, or has the row −1. A row's shares sum to at most 1."""

    row: Indices
    share: Floats


def find_gub_rows(rows: Rows, lower: Floats, column_scale: Floats) -> GubRows:
    """Rows whose coefficients were all equal before scaling. No column is in two; equations have first call."""
    starts = rows.starts
    unscaled = rows.values / column_scale[rows.columns]
    odd = (unscaled != unscaled[starts[rows.rows]]) | (unscaled <= 0) | (lower[rows.columns] != 0)
    suitable = (sum_by(rows.rows, odd.astype(float), len(rows)) == 0) & (rows.upper > 0) & np.isfinite(rows.upper)
    choice = np.full(len(lower), -1)
    share = np.zeros(len(lower))
    for row in sorted(np.flatnonzero(suitable).tolist(), key=lambda row: rows.lower[row] != rows.upper[row]):
        entries = slice(starts[row], starts[row + 1])
        columns = rows.columns[entries]
        if (choice[columns] < 0).all():
            choice[columns] = row
            share[columns] = rows.values[entries] / rows.upper[row]
    return GubRows(choice, share)


NO_CHOICES = GubRows(np.zeros(0, np.intp), np.zeros(0))
