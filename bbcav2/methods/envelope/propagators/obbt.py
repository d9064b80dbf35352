"""Optimisation-based bound tightening (OBBT): how far each concave column can go in a node's LP, under the cutoff.

A term's error falls with the square of its range. Where many terms each have a small error, branching would need a
node for every combination of their halves, while one round of this shrinks them all.

The LP's value is never used. Its duals give an inequality among the concave columns, and the box follows from that.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.sparse import Rows
from bbcav2.lp.duality import Certificate
from bbcav2.lp.rays import Runaway
from bbcav2.methods.envelope.cuts.local import GOMORY_CUTS, SURROGATE_CUTS
from bbcav2.methods.envelope.propagators.interface import Propagator, Reduction, Timing
from bbcav2.methods.envelope.relaxation.context import Context
from bbcav2.methods.envelope.relaxation.node_lp import NodeLp
from bbcav2.methods.envelope.tree.inequalities import Inequalities
from bbcav2.methods.envelope.tree.node import Box, Node, Start
from lcp_common.exchange.matrix import Floats

_UPPER, _LOWER = -1, 1
_HIGHEST_AT = 0.4
"""A learning curve stands highest above its chord at about this share of the way along a range."""


class Thresholds(NamedTuple):
    """What a round must promise. A node's gap is its distance from the cutoff."""

    widest_gap: float
    """The gap must be under this share of the cutoff."""
    spread: float
    """With the error in no more terms than this, in effect, it is quicker to branch."""
    leaves: float
    """A round must leave no more than this share of the gap, for another to follow without a split."""
    worth: float
    """A term is left alone if its greatest error is under this share of the gap."""


class ObbtParameters(NamedTuple):
    """A round solves an LP for each bound, so it runs only where it will spare many nodes."""

    least_error: float = 0.3
    """With less error than this share of the gap, smaller boxes would gain little."""
    reached: float = 0.15
    """A bound is filtered out if some solution has come within this share of the range of it."""
    nodes_if_wide: int = 200
    """In a wide LP, a round must price in so many columns that it waits for a tree of this size."""
    inequalities_kept: int = 60
    """About a round's worth. Older ones were made for larger boxes, and seldom cut."""
    usual: Thresholds = Thresholds(widest_gap=0.03, spread=5, leaves=0.6, worth=0.06)
    """With a wider gap, a fleet's types are not settled, and the boxes would hardly shrink."""
    with_gomory_cuts: Thresholds = Thresholds(widest_gap=0.03, spread=3, leaves=0.8, worth=0.02)
    """Nodes that have Gomory cuts are dear, so more is spent to spare them."""
    with_surrogate_cuts: Thresholds = Thresholds(widest_gap=1, spread=3, leaves=0.8, worth=0.6)
    """Those cuts gain from every lower upper bound, at any gap. There are many columns, so only the worst are tried."""


class Obbt(Propagator):
    """Runs where the error is spread over many terms, and the gap is small."""

    name = "obbt"
    timing = Timing.INSTEAD_OF_BRANCHING

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.tuning = context.job.parameters.of(ObbtParameters)

    def wants_to_run(self, node: Node, nodes: int) -> bool:
        tuning = self.tuning
        if node.solution is None or (self.context.relaxation.lp.is_wide and nodes < tuning.nodes_if_wide):
            return False
        thresholds = self._thresholds(node.start)
        cutoff = self.context.incumbent.cutoff
        gap = cutoff - node.bound
        if not 0 < gap < min(thresholds.widest_gap * abs(cutoff), thresholds.leaves * node.gap_before_obbt):
            return False
        errors = np.maximum(node.solution.errors, 0.0)
        total = float(errors.sum())
        return total >= tuning.least_error * gap and total**2 > thresholds.spread * float(errors @ errors)

    def propagate(self, node: Node) -> Reduction:
        cutoff = self.context.incumbent.cutoff
        gap = cutoff - node.bound
        lp = NodeLp(self.context.relaxation, node.box, node.start.with_few_columns(), cutoff)
        lp.solve()
        if lp.x is None:
            return Reduction(Node(node.box, max(node.bound, lp.bound), node.depth, gap_before_obbt=0.0), math.inf)
        start = replace(lp.next_start(), envelope=None)  # every chord moves, so the old ones would not help
        one_round = _Round(lp, lp.x, node.inequalities, self.tuning)
        box = one_round.shrunk(node.box, least_height=self._thresholds(start).worth * gap)
        moved = None if box is None else int(((box.lower != node.box.lower) | (box.upper != node.box.upper)).sum())
        self.context.trace.tightened(node.bound, moved)
        if box is None:
            return Reduction(None, cutoff)
        smaller = Node(box, node.bound, node.depth, start, inequalities=one_round.inequalities, gap_before_obbt=gap)
        return Reduction(smaller, cutoff)

    def _thresholds(self, start: Start) -> Thresholds:
        if start.has_cuts_from(GOMORY_CUTS):
            return self.tuning.with_gomory_cuts
        return self.tuning.with_surrogate_cuts if start.has_cuts_from(SURROGATE_CUTS) else self.tuning.usual


class _Round:
    """One round, on an LP whose solution is x. It changes that LP's objective."""

    def __init__(self, node_lp: NodeLp, x: Floats, inequalities: Inequalities | None, tuning: ObbtParameters) -> None:
        self.node_lp = node_lp
        self.lp = node_lp.solver
        self.concave = node_lp.concave
        self.chords = node_lp.chords
        self.inequalities = inequalities
        self.tuning = tuning
        self.least_seen = x[self.concave.columns]
        self.most_seen = self.least_seen
        lp = self.lp.lp
        columns = np.flatnonzero(lp.cost)
        under_the_cutoff = dict(zip(columns.tolist(), lp.cost[columns].tolist(), strict=True))
        self.lp.add_rows(Rows.of([(under_the_cutoff, -math.inf, node_lp.cutoff - lp.constant)]))

    def shrunk(self, box: Box, least_height: float) -> Box | None:
        """The part of the box in which a plan could cost less than the cutoff, or None if there is none."""
        worst_first = np.argsort(-self._heights(box), kind="stable").tolist()
        for sign in (_UPPER, _LOWER):
            heights = self._heights(box)
            for term in worst_first:
                if heights[term] <= least_height or self._is_nearly_reached(box, term, sign):
                    continue
                if not self._push(term, sign):
                    return None
                smaller = self.node_lp.relaxation.boxes.within(box, self.inequalities)
                if smaller is None:
                    return None
                box = smaller
                heights = self._heights(box)
        return box

    def _heights(self, box: Box) -> Floats:
        """About how far each term rises above its chord."""
        lower = box.lower[: len(self.concave)]
        upper = box.upper[: len(self.concave)]
        is_finite = np.isfinite(lower) & np.isfinite(upper)
        inside = (1 - _HIGHEST_AT) * np.where(is_finite, lower, 1.0) + _HIGHEST_AT * np.where(is_finite, upper, 1.0)
        return np.where(is_finite, self.concave.value(inside) - self.concave.chords(lower, upper).at(inside), np.inf)

    def _is_nearly_reached(self, box: Box, term: int, sign: int) -> bool:
        lower = float(box.lower[term])
        upper = float(box.upper[term])
        beyond = upper - self.most_seen[term] if sign == _UPPER else self.least_seen[term] - lower
        width = upper - lower if math.isfinite(upper - lower) else 0.0
        return bool(beyond <= self.tuning.reached * width)

    def _push(self, term: int, sign: int) -> bool:
        """Minimise sign·x, and note what that shows. False if no point is under the cutoff."""
        cost = np.zeros(len(self.lp.lp.cost))
        cost[self.concave.columns[term]] = sign
        self.lp.change_cost(cost)
        try:
            answer = self.lp.solve(primal=True)
        except Runaway:
            return True
        if answer.x is not None and answer.certificate is not None and math.isfinite(answer.bound):
            point = answer.x[self.concave.columns]
            self.least_seen = np.minimum(self.least_seen, point)
            self.most_seen = np.maximum(self.most_seen, point)
            found = self._inequality(answer.certificate, term, sign)
            self.inequalities = found.after(self.inequalities, self.tuning.inequalities_kept)
        return answer.bound < math.inf

    def _inequality(self, proof: Certificate, term: int, sign: int) -> Inequalities:
        """The certificate says that, for every plan under the cutoff,

            sign·x ≥ bound + Σ reduced cost·(x − its cheaper end) + Σ excess price·(f(x) − chord(x)),

        where the sums run over the concave columns. Those over the other columns are at least 0, and are left out.
        """
        columns = self.concave.columns
        reduced = proof.reduced[columns]
        ends = np.where(reduced > 0, self.lp.lower[columns], self.lp.upper[columns])
        reduced = np.where(np.isfinite(ends), reduced, 0.0)
        ends = np.where(np.isfinite(ends), ends, 0.0)
        weights = self.node_lp.excess_prices(proof.reduced, of_cost=-float(proof.duals[-1]))
        slopes = reduced - weights * self.chords.slope
        slopes[term] -= sign
        limit = float(reduced @ ends + weights @ self.chords.intercept) - proof.bound
        return Inequalities(weights[None], slopes[None], np.array([limit]))
