"""Rows of the form a·x + Σ g(x) ≤ limit, where each g is concave.

With its chord in place of each g, such a row lets in every plan, and so serves for bounds. With a tangent it lets in
only plans, and so serves to find them.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms, Lines
from bbcav2.algebra.sparse import Rows, sum_by
from lcp_common.exchange.matrix import Flags, Floats, Indices

_FARTHEST = 1e15
"""Beyond this, floating point cannot tell one unit from the next."""
_LEVEL = 1e-9
"""A smaller slope or height is taken to be rounding error."""


@dataclass(frozen=True, eq=False)
class CurvedRows:
    """They are counted from 0 among themselves. The arrays after `terms` have an item for each term."""

    numbers: Indices
    """Their places among all the rows."""
    linear: Rows
    terms: ConcaveTerms
    row: Indices
    place: Indices
    """That of the term's column among the problem's concave columns."""
    multiple: Floats
    """How many times the objective's term on that column it is; 0 if they differ in shape."""

    def __len__(self) -> int:
        return len(self.numbers)

    def with_lines(self, lines: Lines) -> Rows:
        """With a straight line in place of each term."""
        rows = self.linear.with_entries(self.row, self.terms.columns, lines.slope)
        return replace(rows, upper=rows.upper - sum_by(self.row, lines.intercept, len(self)))

    def at(self, x: Floats) -> Rows:
        """Linear rows that x meets just if it meets the true ones."""
        values = self.terms.value(x[self.terms.columns])
        return replace(self.linear, upper=self.linear.upper - sum_by(self.row, values, len(self)))

    def stop(self, ray: Floats) -> Flags:
        """The rows that may be broken far along a ray. A term that levels off can still rise without end."""
        steps = ray[self.terms.columns]
        moves = steps != 0
        slopes = np.where(steps > 0, self.terms.last_slope, self.terms.first_slope)
        drift = self.linear.times(ray) + sum_by(self.row[moves], slopes[moves] * steps[moves], len(self))
        is_moved = np.bincount(self.row[moves], minlength=len(self)) > 0
        # A row with a term that moves is safe only if it clearly falls; any other, if it does not rise.
        stops: Flags = drift > np.where(is_moved, -_LEVEL, _LEVEL)
        return stops

    def ceilings(self, lower: Floats, upper: Floats) -> Floats:
        """Upper bounds, with a finite one for each column whose term would by itself break its row."""
        columns = self.terms.columns
        chords = self.with_lines(self.terms.chords(lower[columns], upper[columns]))
        least = chords.values * np.where(chords.values > 0, lower[chords.columns], upper[chords.columns])
        slack = chords.upper - sum_by(chords.rows, least, len(self))
        upper = upper.copy()
        lacks_one = np.isinf(upper[columns]) & np.isfinite(lower[columns])
        for term in np.flatnonzero(lacks_one & np.isfinite(slack[self.row])).tolist():
            column = columns[term]
            reach = self._reach(term, float(lower[column]), float(slack[self.row[term]]))
            upper[column] = min(upper[column], reach)
        return upper

    def _reach(self, term: int, start: float, slack: float) -> float:
        """An x from which a term stands above its endless chord by more than `slack`. That height never falls."""
        own = self.terms.terms[term]
        step = 1.0
        while step < _FARTHEST:
            height = own.value(start + step) - own.value(start) - self.terms.last_slope[term] * step
            if height > slack + _LEVEL * (1 + abs(slack) + abs(own.value(start + step))):
                return start + step
            step *= 2
        return math.inf
