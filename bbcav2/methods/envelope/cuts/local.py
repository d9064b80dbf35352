"""Local cuts: those that hold only within the box where they were made. A node keeps them for the nodes below it.

A cut may speak of a term's excess over its chord, and chords change from node to node. So it is kept in terms of the
term's whole cost, chord plus excess, and is put back in terms of each node's own chords.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bbcav2.algebra.concave import Lines
from bbcav2.algebra.sparse import Rows
from lcp_common.exchange.matrix import Floats, Indices

GOMORY_CUTS = "gomory-cuts"
"""A node that has cuts from this source is one at which whole numbers are being enforced."""
SURROGATE_CUTS = "surrogate-cuts"


@dataclass(frozen=True, eq=False)
class LocalCut:
    """values·x[columns] + on_columns·(the concave columns) + on_costs·(their terms) ≥ side."""

    source: str
    """The name of the separator that made it."""
    columns: Indices
    values: Floats
    on_columns: Floats
    on_costs: Floats
    side: float


class LocalCutRows:
    """Turns an LP's rows into that form, and back. `unit` is that of each excess column, or empty if there are none."""

    def __init__(self, concave_columns: Indices, width: int, unit: Floats) -> None:
        self.concave_columns = concave_columns
        self.width = width
        self.unit = unit
        self.tail = np.append(concave_columns, width + np.arange(len(unit)))

    def from_a_row(self, source: str, values: Floats, side: float, chords: Lines) -> LocalCut:
        """From values·x ≥ side, over all the columns of the LP that has these chords."""
        values = values.copy()
        on_costs = values[self.width :] / self.unit if len(self.unit) else np.zeros(len(self.concave_columns))
        on_columns = values[self.concave_columns] - on_costs * chords.slope
        values[self.tail] = 0.0
        columns = np.flatnonzero(values)
        return LocalCut(
            source, columns, values[columns], on_columns, on_costs, side + float(on_costs @ chords.intercept)
        )

    def rows(self, cuts: Sequence[LocalCut], chords: Lines) -> Rows:
        shape = len(cuts), len(self.concave_columns)
        on_costs = np.array([cut.on_costs for cut in cuts]).reshape(shape)
        tails = np.array([cut.on_columns for cut in cuts]).reshape(shape) + on_costs * chords.slope
        if len(self.unit):
            tails = np.hstack((tails, on_costs * self.unit))
        columns = [self.tail[:0]]
        values = [np.zeros(0)]
        for cut, tail in zip(cuts, tails, strict=True):
            columns += cut.columns, self.tail
            values += cut.values, tail
        flat = np.concatenate(values)
        kept = np.flatnonzero(flat)
        rows = np.repeat(np.arange(len(cuts)), np.array([len(cut.columns) + len(self.tail) for cut in cuts], np.intp))
        sides = np.array([cut.side for cut in cuts]) - on_costs @ chords.intercept
        return Rows(rows[kept], np.concatenate(columns)[kept], flat[kept], sides, np.full(len(cuts), np.inf))
