"""Gomory cuts as a node keeps them, for itself and the nodes below it.

A cut may speak of a term's excess over its chord, and chords change from node to node. So it is kept in terms of the
term's whole cost, chord plus excess, and is put back in terms of each node's own chords.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bbcav2.algebra.concave import Lines
from bbcav2.algebra.sparse import Rows
from bbcav2.lp.gomory import GomoryCuts
from lcp_common.exchange.matrix import Floats, Indices

_PARALLEL = 0.999


@dataclass(frozen=True, eq=False)
class Rounding:
    """values·x[columns] + on_columns·(the concave columns) + on_costs·(their terms) ≥ side."""

    columns: Indices
    values: Floats
    on_columns: Floats
    on_costs: Floats
    side: float


class Roundings:
    """Turns an LP's cuts into that form, and back. `unit` is that of each excess column, or empty if there are none."""

    def __init__(self, concave_columns: Indices, width: int, unit: Floats) -> None:
        self.concave_columns = concave_columns
        self.width = width
        self.unit = unit
        self.tail = np.append(concave_columns, width + np.arange(len(unit)))

    def deepest(self, cuts: GomoryCuts, most: int, chords: Lines) -> list[Rounding]:
        """The cuts that lie furthest from the point, leaving out any that is nearly parallel to a deeper one."""
        lengths = np.linalg.norm(cuts.values, axis=0)
        directions = cuts.values / lengths
        is_parallel = directions.T @ directions > _PARALLEL
        is_needed = np.ones(len(lengths), bool)
        chosen: list[Rounding] = []
        for cut in np.argsort(-cuts.violations / lengths, kind="stable").tolist():
            if is_needed[cut] and len(chosen) < most:
                values = np.zeros(self.width + len(self.unit))
                values[cuts.columns] = cuts.values[:, cut]
                chosen.append(self._kept(values, float(cuts.sides[cut]), chords))
                is_needed &= ~is_parallel[cut]
        return chosen

    def _kept(self, values: Floats, side: float, chords: Lines) -> Rounding:
        on_costs = values[self.width :] / self.unit if len(self.unit) else np.zeros(len(self.concave_columns))
        on_columns = values[self.concave_columns] - on_costs * chords.slope
        values[self.tail] = 0.0
        columns = np.flatnonzero(values)
        return Rounding(columns, values[columns], on_columns, on_costs, side=side + float(on_costs @ chords.intercept))

    def rows(self, cuts: Sequence[Rounding], chords: Lines) -> Rows:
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
