"""The linking rows as plain limits on the flows, with the columns that only keep accounts eliminated.

A fund's balance, a budget's remainder and a total all follow from the flows. Gaussian elimination takes them out, and
their bounds become the limits. A fund that carries over, for example, becomes a limit on all spending up to each year.
The columns that remain, such as the purchases of chargers, are called free.
"""

from typing import NamedTuple

import numpy as np

from bbcav2.lp.duality import Certificate
from bbcav2.lp.session import LinearProgram
from lcp_common.exchange.matrix import Flags, Floats, Indices

_CANCELLED = 1e-11
"""An entry that elimination has brought below this share of its parts is taken to be 0."""


class Limits(NamedTuple):
    """Rows of the form  of_flows · activities + of_free · free columns ≤ most."""

    of_flows: Floats
    of_free: Floats
    most: Floats


class Projection:
    """Of a compact LP, whose first columns are those that are no arcs. `integer` has a flag for each of those."""

    def __init__(self, lp: LinearProgram, integer: Flags) -> None:
        rows = lp.rows
        count = len(integer)
        table = np.zeros((len(rows) + 1, len(lp.cost) + 1))
        """The last row is the cost, and the last column is the right-hand side of each equation."""
        table[rows.rows, rows.columns] = rows.values
        table[-1, :-1] = lp.cost
        table[:, :-1] *= (lp.lower != 0) | (lp.upper != 0)  # such as the activity of a row that no arc enters
        is_an_equation = rows.lower == rows.upper
        table[:-1, -1] = np.where(is_an_equation, rows.upper, 0.0)
        is_a_total = integer & (np.bincount(rows.columns, minlength=count)[:count] == 1)
        can_vary = (lp.lower < lp.upper)[:count]
        equations = np.flatnonzero(is_an_equation)
        pivot_rows, self._eliminated = _eliminate(table, equations, can_vary, ~integer | is_a_total)
        self.free: Indices = np.setdiff1d(np.arange(count), self._eliminated)
        definitions = table[pivot_rows]
        self.cost_of_flows: Floats = table[-1, count:-1]

        # An eliminated column is its equation's side less the rest of its row, so its bounds limit that rest.
        self._kept = kept = np.setdiff1d(np.arange(len(rows)), pivot_rows)
        shift = np.where(is_an_equation, rows.upper, 0.0)[kept] - table[kept, -1]
        sides = definitions[:, -1]
        entries = np.vstack((table[kept], definitions))
        most = np.append(rows.upper[kept] - shift, sides - lp.lower[self._eliminated])
        least = np.append(rows.lower[kept] - shift, sides - lp.upper[self._eliminated])
        entries, most = np.vstack((entries, -entries)), np.append(most, -least)
        # The bounds of a total are only those that every plan keeps to. A limit that matters has a row of its own.
        is_a_limit = np.tile(np.append(np.ones(len(kept), bool), ~is_a_total[self._eliminated]), 2)
        self._is_used = is_a_limit & np.isfinite(most) & entries[:, count:-1].any(axis=1)
        entries = entries[self._is_used]
        self.limits = Limits(entries[:, count:-1], entries[:, self.free], most[self._is_used])
        of_free = self.limits.of_free
        helpful = np.where(of_free > 0, lp.lower[self.free], np.where(of_free < 0, lp.upper[self.free], 0.0))
        self.most_for_the_flows: Floats = self.limits.most - (of_free * helpful).sum(axis=1)
        """What each limit allows the flows, whatever the free columns do. It may be infinite."""

    def prices(self, certificate: Certificate) -> Floats:
        """What the duals of the compact LP charge for each limit."""
        of_the_upper_side = np.append(-certificate.duals[self._kept], certificate.prices[self._eliminated])
        prices: Floats = np.append(of_the_upper_side, -of_the_upper_side)[self._is_used].clip(0)
        return prices


def _eliminate(table: Floats, equations: Indices, can_vary: Flags, may_go: Flags) -> tuple[Indices, Indices]:
    """Gauss–Jordan elimination in place. Gives the rows that got a pivot, and their columns.

    A column that is alone in its equation may always go, since the flows alone then settle it.
    """
    pivots = []
    for row in equations.tolist():
        sizes = np.abs(table[row, : len(may_go)]) * can_vary
        sizes *= may_go | (np.count_nonzero(sizes) == 1)
        if sizes.any():
            column = int(sizes.argmax())
            table[row] /= table[row, column]
            others = np.setdiff1d(np.flatnonzero(table[:, column]), row)
            taken = np.outer(table[others, column], table[row])
            left = table[others] - taken
            table[others] = np.where(np.abs(left) > _CANCELLED * np.abs(taken), left, 0.0)
            pivots.append((row, column))
    rows, columns = np.array(pivots, np.intp).reshape(-1, 2).T
    return rows, columns
