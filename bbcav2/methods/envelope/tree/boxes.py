"""What a change to one side of a box implies for the other sides, and for the rest of the columns."""

import numpy as np

from bbcav2.algebra.concave import JUST_ABOVE_ZERO
from bbcav2.algebra.propagation import WHOLE, propagate
from bbcav2.algebra.sparse import Rows, sum_by
from bbcav2.job.incumbent import ZERO
from bbcav2.methods.envelope.tree.inequalities import NARROWEST, Inequalities
from bbcav2.methods.envelope.tree.node import Box
from bbcav2.problem.scaled import ScaledProblem
from bbcav2.problem.structure import Link
from lcp_common.exchange.matrix import Flags, Floats, Indices

_CROSSED = 1e-7
"""Bounds that cross by less than this are taken to meet, since the rows' tolerance could let a plan through."""


class Boxes:
    """Knows which columns a box bounds, and the rows and links that tie them together."""

    def __init__(self, scaled: ScaledProblem, links: list[Link], implied: tuple[Floats, Floats]) -> None:
        self.scaled = scaled
        self.links = links
        plain_integers = scaled.integer.copy()
        plain_integers[scaled.concave.columns] = False
        self.columns: Indices = np.concatenate((scaled.concave.columns, np.flatnonzero(plain_integers)))
        self.integer = scaled.integer[self.columns]
        self.totals: Indices = np.array([total for total in scaled.totals if scaled.integer[total]], np.intp)
        parts = np.concatenate([self.totals[:0], *scaled.totals.values()])
        self.is_part = np.isin(self.columns, np.setdiff1d(parts, self.totals)) & plain_integers[self.columns]
        """By column of the box: whole, but to be split only once the totals are."""
        given = Box(scaled.lower[self.columns], scaled.upper[self.columns])
        self.implied = Box(*_taken(implied[0][self.columns], implied[1][self.columns], given))
        self._rows = _projected(scaled.rows, np.where(self.is_part, -1, self.columns), *implied, links)
        self._is_switch = (np.arange(len(self.columns)) < len(scaled.concave)) | (scaled.upper[self.columns] == 1)
        self._forced_out: dict[int, Indices] = {}

    def settled(self, box: Box) -> Box | None:
        """The box with all that its bounds imply for one another, or None if that leaves it empty."""
        lower = box.lower.copy()
        upper = box.upper.copy()
        if len(self._rows):
            implied = propagate(self._rows, lower, upper, self.integer, 2)
            lower, upper = _taken(*implied, box)
        if self.links:
            lower, upper = self._along_links(lower.tolist(), upper.tolist())
        if self.integer.any():
            floor = np.where(lower == JUST_ABOVE_ZERO, 1.0, np.ceil(lower - WHOLE))
            lower = np.where(self.integer, floor, lower)
            upper = np.where(self.integer, np.floor(upper + WHOLE), upper)
        crossed = lower > upper
        if crossed.any():
            excess = lower[crossed] - upper[crossed]
            if (excess > _CROSSED * (1 + np.abs(lower[crossed]))).any() or (lower[crossed] == JUST_ABOVE_ZERO).any():
                return None
            middle = np.clip(upper[crossed], box.lower[crossed], box.upper[crossed])
            lower[crossed] = upper[crossed] = middle
        return Box(lower, upper)

    def within(self, box: Box, inequalities: Inequalities | None) -> Box | None:
        """The same, after what the inequalities rule out."""
        if inequalities is None:
            return self.settled(box)
        count = len(self.scaled.concave)
        narrowed = inequalities.narrowed(box.lower[:count], box.upper[:count], self.scaled.concave)
        if narrowed is None:
            return None
        lower, upper = narrowed
        return self.settled(Box(np.append(lower, box.lower[count:]), np.append(upper, box.upper[count:])))

    def _along_links(self, lower: list[float], upper: list[float]) -> tuple[Floats, Floats]:
        for link in self.links:
            carried = lower[link.smaller] * (link.factor if lower[link.smaller] > JUST_ABOVE_ZERO else 1)
            lower[link.larger] = max(lower[link.larger], carried)
        for link in reversed(self.links):
            upper[link.smaller] = min(upper[link.smaller], upper[link.larger] / link.factor)
        return np.array(lower), np.array(upper)

    def column_bounds(self, box: Box) -> tuple[Floats, Floats]:
        """The bounds of all the scaled problem's columns within a box."""
        lower = self.scaled.lower.copy()
        upper = self.scaled.upper.copy()
        closed = set(np.flatnonzero((box.upper == 0) & self._is_switch).tolist())
        for term in closed - {link.smaller for link in self.links if link.larger in closed}:
            upper[self.forced_out(term)] = 0.0
        lower[self.columns] = np.where(box.lower == JUST_ABOVE_ZERO, 0.0, box.lower)
        upper[self.columns] = box.upper
        return lower, upper

    def forced_out(self, term: int) -> Indices:
        """The columns that must be 0 when this column of the box is at most 0."""
        if term not in self._forced_out:
            rows = self.scaled.rows
            nonnegative = self.scaled.lower == 0
            zero: Flags = nonnegative & (self.scaled.upper == 0)
            zero[self.columns[term]] = nonnegative[self.columns[term]]
            known = 0
            while known < zero.sum():
                known = int(zero.sum())
                for helps, side in ((rows.values < 0, rows.upper), (rows.values > 0, -rows.lower)):
                    helpers = ~zero[rows.columns] & (helps | ~nonnegative[rows.columns])
                    forcing = (side <= 0) & (np.bincount(rows.rows[helpers], minlength=len(rows)) == 0)
                    zero[rows.columns[forcing[rows.rows]]] = True
            self._forced_out[term] = np.flatnonzero(zero)
        return self._forced_out[term]


def _taken(lower: Floats, upper: Floats, box: Box) -> tuple[Floats, Floats]:
    """Implied bounds as the box takes them. One that is very near 0 is moved outwards, and never inwards.

    A lower bound that is only rounding error then sets off no fixed charge, and no chord is too steep for the LP.
    """
    lower = np.where((lower > 0) & (lower < ZERO), 0.0, lower)
    upper = np.where(np.abs(upper) < ZERO, np.where(upper > 0, NARROWEST, 0.0), upper)
    return np.maximum(lower, box.lower), np.minimum(upper, box.upper)


def _projected(rows: Rows, columns: Indices, lower: Floats, upper: Floats, links: list[Link]) -> Rows:
    """The rows that tie several of `columns` together, with the others replaced by their ranges. −1 is no column."""
    position = np.full(len(lower), -1)
    position[columns[columns >= 0]] = np.flatnonzero(columns >= 0)
    inside = position[rows.columns] >= 0
    ends = rows.values[~inside] * np.array([lower, upper])[:, rows.columns[~inside]]
    least = sum_by(rows.rows[~inside], ends.min(axis=0), len(rows))
    most = sum_by(rows.rows[~inside], ends.max(axis=0), len(rows))
    with np.errstate(invalid="ignore"):
        sides = np.fmax(rows.lower - most, -np.inf), np.fmin(rows.upper - least, np.inf)
    projected = Rows(rows.rows[inside], position[rows.columns[inside]], rows.values[inside], *sides)
    counts = np.bincount(projected.rows, minlength=len(rows))
    linked = np.zeros(len(columns))
    linked[[term for link in links for term in (link.larger, link.smaller)]] = 1
    is_link = (counts == 2) & (sum_by(projected.rows, linked[projected.columns], len(rows)) == 2)
    return projected.select((counts > 1) & ~is_link & (np.isfinite(sides[0]) | np.isfinite(sides[1])))
