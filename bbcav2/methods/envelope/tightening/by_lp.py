"""Tightening by LP: how far each concave column can go, over a node's LP with its cost held under the cutoff.

A term's error falls with the square of its range. Where many terms each have a small error, branching would need a
node for every combination of their halves, while one round of this shrinks them all.

The LP's value is never used. Its duals give an inequality among the concave columns, and the box follows from that.
"""

import math
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.sparse import Rows
from bbcav2.lp.duality import Certificate
from bbcav2.lp.rays import Runaway
from bbcav2.methods.envelope.tree.inequalities import Inequalities
from bbcav2.methods.envelope.tree.node import Box, Node, Start
from bbcav2.methods.envelope.tree.relaxation import Relaxation, Solved
from lcp_common.exchange.matrix import Floats

# "Room" is a node's distance from the cutoff.
_CLOSE = 0.03
"""With more room than this share of the cutoff, the types are not settled, and the boxes would hardly shrink."""
_SHARE = 0.3
"""With less error than this share of the room, smaller boxes would gain little."""
_NEAR = 0.15
"""A bound is left alone if some point is known to come within this share of the range of it."""
_UPPER, _LOWER = -1, 1


class _Keenness(NamedTuple):
    """How readily to tighten. Nodes that are being rounded are dear, so more is spent to spare them."""

    spread: float
    """With the error in no more terms than this, in effect, it is quicker to branch."""
    leaves: float
    """A round must leave no more than this share of the room, for another to follow without a split."""
    worth: float
    """A term is left alone if its greatest error is under this share of the room."""


def _keenness(start: Start) -> _Keenness:
    return _Keenness(3, 0.8, 0.02) if start.roundings else _Keenness(5, 0.6, 0.06)


def is_worth_tightening(node: Node, cutoff: float) -> bool:
    keenness = _keenness(node.start)
    room = cutoff - node.bound
    if node.errors is None or not 0 < room < min(_CLOSE * abs(cutoff), keenness.leaves * node.room_before):
        return False
    errors = np.maximum(node.errors, 0.0)
    total = float(errors.sum())
    return total >= _SHARE * room and total**2 > keenness.spread * float(errors @ errors)


class TighteningRound:
    """One round, on the LP that the relaxation has just solved. It leaves that LP changed."""

    def __init__(self, relaxation: Relaxation, solved: Solved, cutoff: float, known: Inequalities | None) -> None:
        self.relaxation = relaxation
        self.lp = relaxation.lp
        self.concave = relaxation.concave
        self.chords = solved.chords
        self.known = known
        self.worth = _keenness(solved.start).worth
        self.least_seen = solved.x[self.concave.columns]
        self.most_seen = self.least_seen
        lp = self.lp.lp
        columns = np.flatnonzero(lp.cost)
        under_the_cutoff = dict(zip(columns.tolist(), lp.cost[columns].tolist(), strict=True))
        self.lp.add_rows(Rows.of([(under_the_cutoff, -math.inf, cutoff - lp.constant)]))

    def shrunk(self, box: Box, room: float) -> Box | None:
        """The part of the box in which a plan could cost less than the cutoff, or None if there is none."""
        worst_first = np.argsort(-self._heights(box), kind="stable").tolist()
        for sign in (_UPPER, _LOWER):
            heights = self._heights(box)
            for term in worst_first:
                if heights[term] <= self.worth * room or self._is_nearly_reached(box, term, sign):
                    continue
                if not self._push(term, sign):
                    return None
                smaller = self.relaxation.boxes.within(box, self.known)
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
        inside = 0.6 * np.where(is_finite, lower, 1.0) + 0.4 * np.where(is_finite, upper, 1.0)
        return np.where(is_finite, self.concave.value(inside) - self.concave.chords(lower, upper).at(inside), np.inf)

    def _is_nearly_reached(self, box: Box, term: int, sign: int) -> bool:
        lower = float(box.lower[term])
        upper = float(box.upper[term])
        beyond = upper - self.most_seen[term] if sign == _UPPER else self.least_seen[term] - lower
        width = upper - lower if math.isfinite(upper - lower) else 0.0
        return bool(beyond <= _NEAR * width)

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
            self.known = self._inequality(answer.certificate, term, sign).after(self.known)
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
        weights = self.relaxation.excess_prices(proof.reduced, of_cost=-float(proof.duals[-1]))
        slopes = reduced - weights * self.chords.slope
        slopes[term] -= sign
        limit = float(reduced @ ends + weights @ self.chords.intercept) - proof.bound
        return Inequalities(weights[None], slopes[None], np.array([limit]))
