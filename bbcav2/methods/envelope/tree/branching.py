"""Which column to split, and where."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bbcav2.algebra.concave import JUST_ABOVE_ZERO, ConcaveTerms
from bbcav2.algebra.propagation import WHOLE
from bbcav2.methods.envelope.tree.node import Node, Probed, Split
from bbcav2.problem.scaled import ScaledProblem
from bbcav2.problem.structure import Link
from lcp_common.exchange.matrix import Flags, Floats, Indices
from lcp_common.exchange.terms import Term

_CURVE, _CHARGE, _FRACTION = range(3)
_PROBES = 8
_CLEARLY = 1e-3
_UNTRIED = 3.0
"""A column that has never been split or probed counts as this many times as promising."""
_FAVOUR = 4.0
"""A gain that was measured is worth this many that are only expected."""
_HEADROOM = 1.5
_MARGIN = 0.3
"""A split keeps this share of the range on each side."""
_MOSTLY_PAID = 0.3


def shapes_of(scaled: ScaledProblem) -> ConcaveTerms:
    """For each concave column, a term that shows where to split it: with a charge if any of its terms has one."""
    if not len(scaled.curved):
        return scaled.concave
    shapes = list(scaled.concave.terms)
    for place, term in zip(scaled.curved.place.tolist(), scaled.curved.terms.terms, strict=True):
        if shapes[place] == Term():
            shapes[place] = term
        elif term.jump and not shapes[place].jump:
            shapes[place] = replace(shapes[place], fixed=term.jump)
    return ConcaveTerms(scaled.concave.columns, shapes)


class Branching:
    """Picks the largest error, as Falk and Soland do, but weighed by what such splits have gained: pseudo-costs."""

    def __init__(self, concave: ConcaveTerms, integer: Flags, links: list[Link], is_part: Flags) -> None:
        self.concave = concave
        self.is_part = is_part
        self.integer = integer
        self.links = links
        self.history = np.zeros((2, 3, 2, len(integer)))
        """Gains, then counts: by kind of split, side and column."""

    def choose(self, node: Node, point: Floats, errors: Floats, negligible: float, fractions: bool) -> Split | None:
        """None if the LP's point is whole where it must be, and its cost has no error worth a split.

        Without `fractions`, a fractional column is split only if there is no such error.
        """
        if not len(point):
            return None
        sizes, kinds = self._by_error(node, point, errors, negligible)
        fraction = np.where(self.integer, np.abs(point - np.round(point)), 0.0)
        if fractions or not sizes.any():
            by_fraction = (fraction > WHOLE) & (sizes == 0)
            if ((fraction > WHOLE) & ~self.is_part).any():
                by_fraction &= ~self.is_part
            kinds[by_fraction] = _FRACTION
            sizes[by_fraction] = fraction[by_fraction]
        if not sizes.any():
            return _on_a_tiny_fraction(node, point, fraction)

        expected = self._expected_gains(sizes, kinds)
        if node.probed:
            expected[kinds == _FRACTION] = 0.0
            if _FAVOUR * node.probed.gain >= expected.max():
                return node.probed.split
        index = int(expected.argmax())
        kind = int(kinds[index])
        x = float(point[index])
        if kind == _FRACTION:
            below, above = _round_both_ways(x)
        else:
            below, above = self._place(node, index, x, errors)
        return Split(index, below, above, kind, size=float(sizes[index]))

    def _by_error(self, node: Node, point: Floats, errors: Floats, negligible: float) -> tuple[Floats, Indices]:
        """For each column of the box, the error that a split of it would remove, and the kind of that split."""
        count = len(self.concave)
        lower = node.box.lower[:count]
        upper = node.box.upper[:count]
        is_inside = (lower < point[:count]) & (point[:count] < upper)
        charge_is_open = (self.concave.jump > 0) & (lower == 0)
        removed = np.where(charge_is_open, self._with_linked(errors, charge_is_open), errors)

        sizes = np.zeros(len(point))
        sizes[:count] = np.where(is_inside & (errors > negligible), removed, 0.0)
        kinds = np.full(len(point), _FRACTION)
        kinds[:count] = np.where(charge_is_open, _CHARGE, _CURVE)
        return sizes, kinds

    def _expected_gains(self, sizes: Floats, kinds: Indices) -> Floats:
        """For each column, the geometric mean of what its two children are expected to gain."""
        rates_by_side = self._rates()[kinds, :, np.arange(len(sizes))]
        gains: Floats = sizes * np.sqrt(rates_by_side.prod(axis=1))
        return gains

    def probe(self, point: Floats, trial: Callable[[Split], list[float]]) -> Probed | None:
        """Strong branching: try the likeliest fractions on the LP itself. `trial` gives what each side gains."""
        fraction = np.where(self.integer & ~self.is_part, np.abs(point - np.round(point)), 0.0)
        expected = self._expected_gains(np.where(fraction > _CLEARLY, fraction, 0.0), np.full(len(point), _FRACTION))
        _, counts = self.history
        expected[counts[_FRACTION, 0] == 0] *= _UNTRIED
        tried = []
        for index in np.argsort(-expected, kind="stable")[: min(_PROBES, np.count_nonzero(expected))].tolist():
            below, above = _round_both_ways(float(point[index]))
            split = Split(index, below, above, _FRACTION, size=float(fraction[index]))
            gains = trial(split)
            for side, gain in enumerate(gains):
                self.learn(split, side, gain)
            tried.append(Probed(split, gain=math.sqrt(math.prod(gains))))
        return max(tried, key=lambda each: each.gain, default=None)

    def learn(self, split: Split, side: int, gain: float) -> None:
        if math.isfinite(gain):
            self.history[:, split.kind, side, split.index] += max(gain, 0.0) / split.size, 1

    def _with_linked(self, errors: Floats, charge_is_open: Flags) -> Floats:
        """Closing a column closes those linked under it, and opening it opens those above: the mean of the two sums.

        Along running totals it peaks in the middle, so the year of the first purchase is found by halving.
        """
        under = np.maximum(errors, 0.0).tolist()
        above = np.where(charge_is_open, under, 0.0).tolist()
        for link in self.links:
            under[link.larger] += under[link.smaller]
        for link in reversed(self.links):
            above[link.smaller] += above[link.larger]
        mean: Floats = np.sqrt(np.multiply(under, above))
        return mean

    def _rates(self) -> Floats:
        """Gain in bound for each unit of size. A column with little history leans on the average of its kind."""
        gains, counts = self.history
        average = (gains.sum(axis=2, keepdims=True) + 1) / (counts.sum(axis=2, keepdims=True) + 1)
        rates: Floats = (gains + average) / (counts + 1)
        return rates

    def _place(self, node: Node, index: int, x: float, errors: Floats) -> tuple[float, float]:
        term = self.concave.terms[index]
        lower = float(node.box.lower[index])
        upper = float(node.box.upper[index])
        low_in_range = x > 0 and lower >= 0 and x - lower < (upper - lower) / 4
        # Where cuts make the LP pay most of the charge already, x = 0 against x > 0 would gain little.
        paid = low_in_range and term.has_power and errors[index] < _MOSTLY_PAID * term.value(x)
        if term.jump and lower == 0 and not paid:
            below = 0.0
            above = JUST_ABOVE_ZERO
        elif term.points and not (term.has_power or term.quadratic):
            corners = [corner for corner, _ in term.points[1:-1] if lower < corner < upper]
            below = above = min(corners, key=lambda corner: abs(corner - x), default=x)
        elif low_in_range and lower < upper / 4:
            # The bound on purchases is often ten times the optimum, and a split at x would leave nearly all of it.
            below = above = min(_HEADROOM * x, math.sqrt(x * upper))
        elif math.isfinite(upper - lower):
            margin = _MARGIN * (upper - lower)
            below = above = min(max(x, lower + margin), upper - margin)
        else:
            below = above = x
        if node.holes is not None and node.holes.lower[index] <= above and below <= node.holes.upper[index]:
            below = float(node.holes.lower[index])
            above = float(node.holes.upper[index])
            below = 0.0 if below == JUST_ABOVE_ZERO else below
        if self.integer[index]:
            below = min(math.floor(below + WHOLE), upper - 1)
            above = max(below + 1, math.ceil(above - WHOLE))
        return below, above


def _on_a_tiny_fraction(node: Node, point: Floats, fraction: Floats) -> Split | None:
    """The node is still open, so its point was no plan. Times a big M, even a tiny fraction can be why."""
    is_inside = (node.box.lower < point) & (point < node.box.upper)
    sizes = np.where(is_inside, fraction, 0.0)
    if not sizes.any():
        return None
    index = int(sizes.argmax())
    below, above = _round_both_ways(float(point[index]))
    return Split(index, below, above, _FRACTION)


def _round_both_ways(x: float) -> tuple[float, float]:
    return math.floor(x), math.floor(x) + 1
