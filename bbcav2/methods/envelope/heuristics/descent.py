"""Finding good plans early. Nothing here bears on the proof."""

import math
from collections.abc import Iterator

import numpy as np

from bbcav2.job.incumbent import ZERO, Incumbent
from bbcav2.lp.column_generation import ColumnGeneration
from bbcav2.lp.session import Basis, LinearProgram
from bbcav2.methods.envelope.tree.boxes import Boxes
from bbcav2.methods.envelope.tree.node import Box
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.matrix import Floats

_MOST_STEPS = 6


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
            if (x := self._solve(self._prices(point))) is None:
                return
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

    def _prices(self, point: Floats) -> Floats:
        """Marginal prices. A column at 0 is priced as if a small order had to bear its whole charge."""
        point = np.clip(point, self.lower, self.upper)
        small = np.full(len(point), 1e-2 * max(float(point.max(initial=0.0)), 1e-3))
        shut = (np.abs(point) <= ZERO) & (self.lower >= 0)
        average = (self.concave.value(small) - self.concave.value(0 * small)) / small
        return np.minimum(np.where(shut, average, self.concave.slope(np.where(shut, small, point))), 1e9)

    def at_marginal_prices(self, x: Floats) -> LinearProgram:
        """The LP whose cost touches the true one at x, and lies above it elsewhere."""
        point = x[self.concave.columns]
        prices = self._prices(point)
        constant = self.scaled.constant + float((self.concave.value(point) - prices * point).sum())
        return LinearProgram(self.scaled.rows, self._costs(prices), *self.bounds, constant)

    def _costs(self, prices: Floats) -> Floats:
        cost = self.scaled.cost.copy()
        cost[self.concave.columns] += prices
        return cost

    def _solve(self, prices: Floats) -> Floats | None:
        cost = self._costs(prices)
        before = self.lp.session.work
        self.lp.load(LinearProgram(self.scaled.rows, cost, *self.bounds), self.basis)
        x = self.lp.solve(primal=self.basis is not None).x
        self.work += self.lp.session.work - before
        if x is not None:
            self.basis = self.lp.basis(x)
        return x
