"""Which column to split: that with the largest error, as in Falk and Soland, but weighed by pseudo-costs."""

import math
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.propagation import WHOLE
from bbcav2.methods.envelope.branching.interface import BranchingRule
from bbcav2.methods.envelope.branching.split_points import SplitPointParameters, shapes_of, split_point
from bbcav2.methods.envelope.cuts.local import GOMORY_CUTS
from bbcav2.methods.envelope.relaxation.context import Context
from bbcav2.methods.envelope.relaxation.node_lp import NodeLp
from bbcav2.methods.envelope.tree.node import Node, NodeSolution, Split, StrongSplit
from lcp_common.exchange.matrix import Flags, Floats, Indices

PSEUDO_COSTS = "pseudo-costs"
STRONG_BRANCHING = "strong-branching"
_CURVE, _CHARGE, _FRACTION = range(3)
_NO_ERROR = 1e-13
"""An error this small is only the rounding of a term's value."""


class BranchingParameters(NamedTuple):
    """When fractions are split, and how hard strong branching looks."""

    relaxation_gap: float = 1e-3
    """Fractions wait until the continuous relaxation is solved to this gap, since they move while the types do."""
    candidates: int = 8
    """Strong branching solves two LPs for each, and the best split is nearly always among so many."""
    least_fraction: float = 1e-3
    """A column that is nearer to a whole number would gain nothing on one side."""
    untried: float = 3.0
    """A column that has never been split or tried counts as this many times as promising, so that each gets tried."""
    favour: float = 4.0
    """A gain that was measured is worth this many that are only expected."""
    least_gain: float = 1e-4
    """Each side counts as gaining this share of the gap, so that a product of gains still ranks the other side."""


class PseudoCostBranching(BranchingRule):
    """A pseudo-cost is what earlier splits of a column gained, for each unit of error or fraction that they removed."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.parameters = context.job.parameters
        self.tuning = self.parameters.of(BranchingParameters)
        self.split_tuning = self.parameters.of(SplitPointParameters)
        self.concave = shapes_of(context.scaled)
        self.is_part = context.boxes.is_part
        self.integer = context.boxes.integer
        self.links = context.boxes.links
        self.history = np.zeros((2, 3, 2, len(self.integer)))
        """Gains, then counts: by kind of split, side and column."""

    def choose(self, node: Node) -> Split | None:
        assert node.solution is not None
        point = node.solution.point
        if not len(point):
            return None
        sizes, kinds = self._by_error(node, node.solution)
        fraction = np.where(self.integer, np.abs(point - np.round(point)), 0.0)
        if not sizes.any() or self.context.incumbent.relaxation_is_solved(node.bound, self.tuning.relaxation_gap):
            by_fraction = (fraction > WHOLE) & (sizes == 0)
            if ((fraction > WHOLE) & ~self.is_part).any():
                by_fraction &= ~self.is_part
            kinds[by_fraction] = _FRACTION
            sizes[by_fraction] = fraction[by_fraction]
        if not sizes.any():
            return _on_a_tiny_fraction(node, point, fraction)

        expected = self._expected_gains(sizes, kinds)
        if node.strong_split:
            expected[kinds == _FRACTION] = 0.0
            if self.tuning.favour * node.strong_split.gain >= expected.max():
                return node.strong_split.split
        index = int(expected.argmax())
        kind = int(kinds[index])
        if kind == _FRACTION:
            below, above = _round_both_ways(float(point[index]))
        else:
            term = self.concave.terms[index]
            below, above = split_point(node, index, term, bool(self.integer[index]), self.split_tuning)
        return Split(index, below, above, kind, size=float(sizes[index]))

    def look_ahead(self, node: Node, lp: NodeLp) -> StrongSplit | None:
        """Strong branching: once whole numbers are being enforced, try the likeliest fractions on the LP itself."""
        tuning = self.tuning
        gap = self.context.incumbent.cutoff - node.bound
        is_wanted = self.parameters.allow(STRONG_BRANCHING) and node.start.has_cuts_from(GOMORY_CUTS)
        if not is_wanted or node.solution is None or not 0 < gap < math.inf:
            return None
        point = node.solution.point
        fraction = np.where(self.integer & ~self.is_part, np.abs(point - np.round(point)), 0.0)
        sizes = np.where(fraction > tuning.least_fraction, fraction, 0.0)
        expected = self._expected_gains(sizes, np.full(len(point), _FRACTION))
        _, counts = self.history
        expected[counts[_FRACTION, 0] == 0] *= tuning.untried
        value = lp.solver.session.value
        tried = []
        for index in np.argsort(-expected, kind="stable")[
            : min(tuning.candidates, np.count_nonzero(expected))
        ].tolist():
            split = Split(index, *_round_both_ways(float(point[index])), _FRACTION, size=float(fraction[index]))
            gains = [max(each - value, tuning.least_gain * gap) for each in lp.trial_values(split, value + gap)]
            for side, gain in enumerate(gains):
                self.learn(split, side, gain)
            tried.append(StrongSplit(split, gain=math.sqrt(math.prod(gains))))
        return max(tried, key=lambda each: each.gain, default=None)

    def learn(self, split: Split, side: int, gain: float) -> None:
        if math.isfinite(gain) and self.parameters.allow(PSEUDO_COSTS):
            self.history[:, split.kind, side, split.index] += max(gain, 0.0) / split.size, 1

    def _negligible_error(self) -> float:
        """So small that all the terms' errors together are a tenth of what counts as rounding error in a cost."""
        if len(self.context.scaled.curved):  # a row that is broken by the least amount keeps a point from being a plan
            return _NO_ERROR
        return max(self.context.incumbent.noise / (10 * len(self.concave) + 1), _NO_ERROR)

    def _by_error(self, node: Node, solution: NodeSolution) -> tuple[Floats, Indices]:
        """For each column of the box, the error that a split of it would remove, and the kind of that split."""
        point = solution.point
        errors = solution.errors
        count = len(self.concave)
        lower = node.box.lower[:count]
        upper = node.box.upper[:count]
        is_inside = (lower < point[:count]) & (point[:count] < upper)
        charge_is_open = (self.concave.jump > 0) & (lower == 0)
        removed = np.where(charge_is_open, self._with_linked(errors, charge_is_open), errors)

        sizes = np.zeros(len(point))
        sizes[:count] = np.where(is_inside & (errors > self._negligible_error()), removed, 0.0)
        kinds = np.full(len(point), _FRACTION)
        kinds[:count] = np.where(charge_is_open, _CHARGE, _CURVE)
        return sizes, kinds

    def _expected_gains(self, sizes: Floats, kinds: Indices) -> Floats:
        """For each column, the geometric mean of what its two children are expected to gain."""
        rates_by_side = self._rates()[kinds, :, np.arange(len(sizes))]
        gains: Floats = sizes * np.sqrt(rates_by_side.prod(axis=1))
        return gains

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
