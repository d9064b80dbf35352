"""The tangent LP, in which each concave term is replaced by its tangent at a point.

A tangent lies above its term, so the LP's solution costs no more than the point. Solving again from that solution is
successive linear programming (the Frank–Wolfe method), which ends at a local optimum.
"""

import math
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.concave import STEEPEST, ConcaveTerms, Lines
from bbcav2.algebra.sparse import stack
from bbcav2.job.incumbent import ZERO
from bbcav2.lp.rays import Runaway
from bbcav2.lp.session import Basis, LinearProgram
from bbcav2.methods.envelope.relaxation.context import Context
from lcp_common.exchange.matrix import Flags, Floats

_OVERSTEP = 1e3
"""The price of passing a curved row: far above the scaled costs, so that it is paid only where nothing else will do."""
_STILL = 1e-6
"""A step that gains less than this share of the cost has reached the local optimum."""


class TangentParameters(NamedTuple):
    """How far a descent goes, and how much of the search's work all the descents may take."""

    most_steps: int = 6
    """Nearly every descent ends by itself in two or three."""
    resolution: int = 16
    """Points that agree to about one part in this many count as the same start, and are tried once."""
    small_order: float = 0.01
    """A column at 0 has an infinite slope. It is priced as an order of this share of the largest, charge included."""
    large_order: float = 0.1
    """With no LP to start from, each column starts at this share of its bound, which is often ten times the optimum."""
    new_start: float = 1e-4
    """A point must be better by this share, the usual gap, for a heuristic to start again from it."""
    root_effort: float = 0.35
    later_effort: float = 0.1
    """The descents' share of all LP work. A good plan at the root prunes the whole tree, so more is spent there."""


class TangentLp:
    """A point is a value for each concave column. It has its own solver, so it never disturbs a node's LP."""

    def __init__(self, context: Context) -> None:
        self.scaled = context.scaled
        self.incumbent = context.incumbent
        self.tuning = context.job.parameters.of(TangentParameters)
        self.concave = self.scaled.concave
        self.lower = context.root.lower[: len(self.concave)]
        self.upper = context.root.upper[: len(self.concave)]
        self._bounds = context.boxes.column_bounds(context.root)
        self._nodes_session = context.relaxation.lp.session
        self._lp = context.relaxation.lp.sibling()
        self._basis: Basis | None = None
        self._tried: set[bytes] = set()

    @property
    def all_work(self) -> int:
        """That of these LPs and of the nodes' together."""
        return self._lp.session.work + self._nodes_session.work

    def is_within(self, share: float) -> bool:
        """Whether the descents have so far taken less than this share of the work."""
        return self._lp.session.work < share * self.all_work

    @property
    def large_orders(self) -> Floats | None:
        """A point to start from before any LP is solved, if there are concave columns and all are bounded."""
        return self.tuning.large_order * self.upper if len(self.upper) and np.isfinite(self.upper).all() else None

    def descend(self, point: Floats, even_if_tried: bool = False) -> None:
        if even_if_tried:
            self._tried.clear()
        value = math.inf
        for _ in range(self.tuning.most_steps):
            roughly = np.round(self.tuning.resolution * np.arcsinh(point)).astype(int).tobytes()
            if roughly in self._tried:
                return
            self._tried.add(roughly)
            if (x := self._solve(point)) is None:
                return
            point = x[self.concave.columns]
            if x[self.scaled.width :].any():  # it oversteps a curved row, but the next tangents may suit it better
                continue
            before = value
            value = self.incumbent.offer(x)
            if before - value < max(value - self.incumbent.relaxed_value, _STILL * abs(value)) / 2:
                return  # at this pace it will not catch up with the best point

    def at(self, x: Floats) -> LinearProgram:
        """The LP whose cost and rows touch the true ones at x, and are no easier elsewhere."""
        return self._tangent_lp(x[self.concave.columns])

    def reduced_costs(self, lp: LinearProgram) -> Floats | None:
        """Of an LP that `at` gave."""
        self._lp.load(lp, None if len(self.scaled.curved) else self._basis)
        proof = self._lp.solve().certificate
        return proof.reduced if proof else None

    def _tangent_lp(self, point: Floats) -> LinearProgram:
        scaled = self.scaled
        point = np.clip(point, self.lower, self.upper)
        small = self.tuning.small_order * max(float(point.max(initial=0.0)), 1e-3)  # above 0, even if all are closed
        is_shut = (np.abs(point) <= ZERO) & (self.lower >= 0)
        lines = _tangents(self.concave, point, is_shut, small)
        cost = scaled.cost.copy()
        cost[self.concave.columns] += lines.slope
        rows = scaled.rows
        if len(curved := scaled.curved):
            rows = stack(
                [rows, curved.with_lines(_tangents(curved.terms, point[curved.place], is_shut[curved.place], small))]
            )
        return LinearProgram(rows, cost, *self._bounds, scaled.constant + float(lines.intercept.sum()))

    def _solve(self, point: Floats) -> Floats | None:
        self._lp.load(_with_oversteps(self._tangent_lp(point), len(self.scaled.curved)), self._basis)
        try:
            x = self._lp.solve(primal=self._basis is not None).x
        except Runaway:
            if not len(self.scaled.curved):
                raise
            x = None  # overstepping may be what pays without end
        if x is not None:
            self._basis = self._lp.basis(x)
        return x


def _tangents(terms: ConcaveTerms, point: Floats, is_shut: Flags, small: float) -> Lines:
    """A column at 0 is priced as if a `small` order had to bear its whole charge."""
    at_zero = terms.value(np.zeros(len(point)))
    average = (terms.value(np.full(len(point), small)) - at_zero) / small
    slope = np.minimum(np.where(is_shut, average, terms.slope(np.where(is_shut, small, point))), STEEPEST)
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
