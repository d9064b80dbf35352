"""All of a problem's concave terms, evaluated together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lcp_common.exchange.matrix import Floats, Indices
from lcp_common.exchange.terms import Term

JUST_ABOVE_ZERO = 1e-100
"""The lower bound that stands for x > 0: the fixed charge is paid, and the LP sees a bound of 0."""
STEEPEST = 1e9
"""Near 0 a power term's slope has no limit. A tangent gets no more than this, which an LP can still work with."""

ALL = slice(None)


@dataclass(frozen=True)
class Lines:
    """slope·x + intercept, one line for each term."""

    slope: Floats
    intercept: Floats

    def at(self, x: Floats) -> Floats:
        return self.slope * x + self.intercept


class ConcaveTerms:
    """Methods take an x for each term, or for each of the terms listed in `which`."""

    def __init__(self, columns: Indices, terms: Sequence[Term]) -> None:
        self.columns = columns
        self.terms = terms
        self.jump = np.array([term.jump for term in terms], float)
        self.scale = np.array([term.scale if term.has_power else 0.0 for term in terms], float)
        self.exponent = np.array([term.exponent if term.has_power else 1.0 for term in terms], float)
        self.offset = np.array([term.offset if term.has_power else 0.0 for term in terms], float)
        self.quadratic = np.array([term.quadratic for term in terms], float)
        self._at_offset = self.offset**self.exponent
        # A concave broken line is the least of its pieces. Short ones repeat their last piece.
        pieces = [_pieces(term) for term in terms]
        most = max(map(len, pieces), default=1)
        padded = np.array([own + own[-1:] * (most - len(own)) for own in pieces], float).reshape(-1, most, 2)
        self._slopes = padded[:, :, 0]
        self._intercepts = padded[:, :, 1]
        self._has_lines = bool(padded.any())
        self._has_offsets = bool(self.offset.any())
        self._has_squares = bool(self.quadratic.any())
        self.last_slope = np.where((self.quadratic < 0) | (self.exponent > 1), -np.inf, self._slopes[:, -1])
        self.first_slope = np.where(self.quadratic < 0, np.inf, self._slopes[:, 0])

    def __len__(self) -> int:
        return len(self.terms)

    def value(self, x: Floats, which: Any = ALL) -> Floats:
        if self._has_offsets:
            power = np.maximum(x + self.offset[which], 0.0) ** self.exponent[which] - self._at_offset[which]
        else:
            power = np.maximum(x, 0.0) ** self.exponent[which]
        total: Floats = self.scale[which] * power + np.where(x > 0, self.jump[which], 0.0)
        if self._has_squares:
            total += self.quadratic[which] * x * x
        if self._has_lines:
            total += self._lines(x, which).min(axis=-1)
        return total

    def slope(self, x: Floats, which: Any = ALL) -> Floats:
        """The slope of a tangent at a finite x, leaving out the jump."""
        base = np.maximum(x + self.offset[which], JUST_ABOVE_ZERO)
        exponent = self.exponent[which]
        total: Floats = self.scale[which] * exponent * base ** (exponent - 1) + 2 * self.quadratic[which] * x
        if self._has_lines:
            piece = self._lines(x, which).argmin(axis=-1)
            total += self._slopes[np.arange(len(self))[which], piece]
        return total

    def least_slope(self, upper: Floats) -> Floats:
        """A slope that each term has at least, up to `upper`. At 0 the true one may be infinite."""
        finite = np.isfinite(upper)
        return np.where(finite, self.slope(np.where(finite & (upper > 1e-6), upper, 1.0)), self.last_slope)

    def chords(self, lower: Floats, upper: Floats) -> Lines:
        """The convex envelopes on a box. Towards an infinite end, the chord takes the term's limiting slope."""
        start = np.where(np.isfinite(lower), lower, upper)
        end = np.where(np.isfinite(upper), upper, start)
        base = self.value(start)
        width = end - start
        slope = (self.value(end) - base) / np.where(width > 0, width, 1.0)
        slope = np.where(np.isinf(upper), self.last_slope, np.where(np.isinf(lower), self.first_slope, slope))
        return Lines(slope, base - slope * start)

    def _lines(self, x: Floats, which: Any) -> Floats:
        lines: Floats = self._slopes[which] * x[..., None] + self._intercepts[which]
        return lines


def _pieces(term: Term) -> list[tuple[float, float]]:
    linear = term.scale if term.exponent == 1 else 0.0
    pieces = [(slope + linear, y - slope * x) for slope, (x, y) in zip(term.slopes, term.points, strict=False)]
    return pieces or [(linear, 0.0)]
