"""Finding good plans early. Nothing here bears on the proof."""

import math
from collections.abc import Iterator

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms, Lines
from bbcav2.algebra.sparse import stack
from bbcav2.job.incumbent import ZERO, Incumbent
from bbcav2.lp.column_generation import ColumnGeneration
from bbcav2.lp.rays import Runaway
from bbcav2.lp.session import Basis, LinearProgram
from bbcav2.methods.envelope.tree.boxes import Boxes
from bbcav2.methods.envelope.tree.node import Box
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.matrix import Flags, Floats

_MOST_STEPS = 6
_OVERSTEP = 1e3


class Heuristics:
    """Works from points: a value for each concave column."""

    def __init__(
        self, scaled: ScaledProblem, lp: ColumnGeneration, boxes: Boxes, incumbent: Incumbent, root: Box
    ) -> None:
        self.scaled = scaled
        self.lp = lp
        self.incumbent = incumbent
        self.links = boxes.links
        self.concave = scaled.concave
        self.lower = root.lower[: len(self.concave)]
        self.upper = root.upper[: len(self.concave)]
        self.bounds = boxes.column_bounds(root)
        self.basis: Basis | None = None
        self.work = 0
        self.tried: set[bytes] = set()
        self.moves: Iterator[Floats] = iter(())
        self.moves_from = math.inf

    def descend(self, point: Floats) -> None:
        """Re-solve at the marginal prices of the last plan. The cost never rises, as tangents lie above the terms."""
        value = math.inf
        for _ in range(_MOST_STEPS):
            roughly = np.round(16 * np.arcsinh(point)).astype(int).tobytes()
            if roughly in self.tried:
                return
            self.tried.add(roughly)
            if (x := self._solve(point)) is None:
                return
            if x[self.scaled.width :].any():  # it oversteps a curved row, but the next tangents may suit it better
                point = x[self.concave.columns]
                continue
            before = value
            value = self.incumbent.offer(x)
            if before - value < max(value - self.incumbent.guide_value, 1e-6 * abs(value)) / 2:
                return  # at this pace it will not catch up with the best plan
            point = x[self.concave.columns]

    def polish(self) -> None:
        """A plan proven to within the gap is often one step from the very best."""
        if self.incumbent.x is not None:
            self.tried.clear()
            self.descend(self.incumbent.x[self.concave.columns])

    def try_a_move(self) -> bool:
        """Close, open or swap a charge of the best plan, then descend. False once all have been tried."""
        best = self.incumbent
        if best.guide is not None and best.guide_value < self.moves_from - 1e-4 * abs(best.guide_value):
            self.moves = self._moves(best.guide[self.concave.columns])
            self.moves_from = best.guide_value
        if (point := next(self.moves, None)) is not None:
            self.descend(point)
        return point is not None

    def _moves(self, point: Floats) -> Iterator[Floats]:
        linked_under = {link.smaller for link in self.links}
        totals = [term for term in range(len(point)) if term not in linked_under and self.upper[term] > 0]
        used = sorted((term for term in totals if point[term] > ZERO), key=lambda term: point[term])
        unused = [term for term in totals if point[term] <= ZERO]
        large = float(point[used].max()) if used else 1.0
        yield point
        yield from (self._with(point, old, 0.0) for old in used)
        yield from (self._with(point, new, large) for new in unused)
        yield from (self._with(self._with(point, old, 0.0), new, large) for new in unused for old in used)

    def _with(self, point: Floats, term: int, value: float) -> Floats:
        point = point.copy()
        changed = {term}
        point[term] = value
        for link in reversed(self.links):
            if link.larger in changed:
                point[link.smaller] = point[link.larger] / link.factor
                changed.add(link.smaller)
        return point

    def at_marginal_prices(self, x: Floats) -> LinearProgram:
        """The LP whose cost and rows touch the true ones at x, and are no easier elsewhere."""
        return self._tangent_lp(x[self.concave.columns])

    def _tangent_lp(self, point: Floats) -> LinearProgram:
        scaled = self.scaled
        point = np.clip(point, self.lower, self.upper)
        small = 1e-2 * max(float(point.max(initial=0.0)), 1e-3)
        is_shut = (np.abs(point) <= ZERO) & (self.lower >= 0)
        lines = _tangents(self.concave, point, is_shut, small)
        cost = scaled.cost.copy()
        cost[self.concave.columns] += lines.slope
        rows = scaled.rows
        if len(curved := scaled.curved):
            rows = stack(
                [rows, curved.with_lines(_tangents(curved.terms, point[curved.place], is_shut[curved.place], small))]
            )
        return LinearProgram(rows, cost, *self.bounds, scaled.constant + float(lines.intercept.sum()))

    def _solve(self, point: Floats) -> Floats | None:
        before = self.lp.session.work
        self.lp.load(_with_oversteps(self._tangent_lp(point), len(self.scaled.curved)), self.basis)
        try:
            x = self.lp.solve(primal=self.basis is not None).x
        except Runaway:
            if not len(self.scaled.curved):
                raise
            x = None  # overstepping may be what pays without end
        self.work += self.lp.session.work - before
        if x is not None:
            self.basis = self.lp.basis(x)
        return x


def _tangents(terms: ConcaveTerms, point: Floats, is_shut: Flags, small: float) -> Lines:
    """A column at 0 is priced as if a `small` order had to bear its whole charge."""
    at_zero = terms.value(np.zeros(len(point)))
    average = (terms.value(np.full(len(point), small)) - at_zero) / small
    slope = np.minimum(np.where(is_shut, average, terms.slope(np.where(is_shut, small, point))), 1e9)
    return Lines(slope, np.where(is_shut, at_zero, terms.value(point) - slope * point))


def _with_oversteps(lp: LinearProgram, count: int) -> LinearProgram:
    """With a dear column for each of the last `count` rows, by which it may be passed."""
    if not count:
        return lp
    new = np.arange(count)
    last = np.arange(len(lp.rows)) >= len(lp.rows) - count
    eased = lp.rows.select(last).with_entries(new, len(lp.cost) + new, np.full(count, -1.0))
    return LinearProgram(
        rows=stack([lp.rows.select(~last), eased]),
        cost=np.append(lp.cost, np.full(count, _OVERSTEP)),
        lower=np.append(lp.lower, np.zeros(count)),
        upper=np.append(lp.upper, np.full(count, np.inf)),
        constant=lp.constant,
    )
