"""Curved rows in a node's LP.

Each term becomes its chord. Where it is a multiple of the objective's term on the same column, the row also takes that
multiple of the term's excess column, so that what the cuts add to a cost counts against a budget too.
"""

import numpy as np

from bbcav2.algebra.sparse import Rows, sum_by
from bbcav2.job.incumbent import ZERO, broken_curved_rows
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.matrix import Floats

_LEAST_PRICE = 0.05
"""A broken row may be slack in the LP, and have no dual. Mending it is still taken to cost this much."""


class RowChords:
    """For one box. `unit` is that of each excess column, or None if the LP has none."""

    def __init__(self, scaled: ScaledProblem, lower: Floats, upper: Floats, unit: Floats | None) -> None:
        self.scaled = scaled
        self.curved = curved = scaled.curved
        self.lower = lower[curved.place]
        self.upper = upper[curved.place]
        self.chords = curved.terms.chords(self.lower, self.upper)
        self.per_excess = None if unit is None else curved.multiple * unit[curved.place]

    @property
    def rows(self) -> Rows:
        rows = self.curved.with_lines(self.chords)
        if self.per_excess is None:
            return rows
        return rows.with_entries(self.curved.row, self.scaled.width + self.curved.place, self.per_excess)

    def errors(self, x: Floats, duals: Floats) -> Floats:
        """For each concave column, by how much the LP understates it in the rows that x breaks, in terms of cost."""
        curved = self.curved
        columns = curved.terms.columns
        counted = self.chords.at(x[columns])
        if self.per_excess is not None:
            counted += self.per_excess * x[self.scaled.width + curved.place]
        plan = np.where(np.abs(x) < ZERO, 0.0, x)[: self.scaled.width]
        plan[columns] = np.clip(plan[columns], self.lower, self.upper)
        prices = np.where(broken_curved_rows(self.scaled, plan), np.maximum(np.abs(duals), _LEAST_PRICE), 0.0)
        understated = np.maximum(curved.terms.value(plan[columns]) - counted, 0.0)
        return sum_by(curved.place, prices[curved.row] * understated, len(self.scaled.concave))
