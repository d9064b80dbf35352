"""Solving an LP with only the columns that have been of use, and proving the answer for all of them."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.gub import find_gub_rows
from bbcav2.algebra.propagation import propagate
from bbcav2.algebra.sparse import Rows, ranks, stack
from bbcav2.control.parameters import DEFAULTS, Parameters
from bbcav2.control.stopping import Clock, Stopped, reason_for_stop
from bbcav2.lp.crash import crash_basis
from bbcav2.lp.duality import Certificate, certify
from bbcav2.lp.rays import Runaway, farkas_weights, improving_ray
from bbcav2.lp.session import Basis, Ending, LinearProgram, Session
from bbcav2.problem.scaled import BIG_ENTRY, ScaledProblem
from lcp_common.exchange.matrix import Flags, Floats, Indices

PRICING = "pricing"
_AGREEMENT = 1e-10
"""How far, relatively, the bound from the duals may fall short of the LP's value."""
_DOUBT = 1e-7
"""A shortfall above this, with no column left to add, calls for a second opinion."""
_ATTRACTIVE = 1e-9
"""A column is added if its reduced cost is below minus this, which is a tenth of HiGHS's tolerance."""
_FEASIBLE = 1e-7
"""Ten times HiGHS's tolerance, so that what it calls feasible passes."""
_INFEASIBLE = 1e-10
"""A ray of length 1 must prove a violation of this much, which is well above rounding error."""


class PricingParameters(NamedTuple):
    """Which columns an LP starts with, and how many are added at a time."""

    narrow: float = 3
    """With fewer columns than this for each row, pricing costs more than it saves, and all are loaded."""
    wide: float = 7
    """With this many, the columns used lately are a poor guess at those that a node will use."""
    near: int = 12
    """A wide LP starts instead with this many for each row, of those that its parent's duals price lowest."""
    each: int = 3
    """The columns added from one GUB row at a time. Only one can take the whole row, so more would mostly be idle."""
    memory: int = 25
    """A column that no solution has used for this many LPs is left out again, which keeps the LP small."""


@dataclass
class _Usage:
    """The number of LPs solved so far, and for each column the last of them that used it."""

    last_used: Indices
    solves: int = 0


@dataclass(frozen=True)
class Answer:
    """What one LP showed."""

    bound: float
    """Proven. Infinite if there is no solution; −∞ if nothing is known."""
    x: Floats | None = None
    """None if the LP was cut off, infeasible or too hard."""
    certificate: Certificate | None = None


Slack = Callable[[Floats, float], float]
"""Given a solution and a bound, how far apart their values may be for pricing to stop."""


def exact(x: Floats, bound: float) -> float:
    return 0.0


class ColumnGeneration:
    """Loads the likely columns, prices the rest at each solution's duals, and adds those that would gain."""

    def __init__(
        self,
        scaled: ScaledProblem,
        session: Session,
        clock: Clock,
        suggestion: Sequence[int] = (),
        parameters: Parameters = DEFAULTS,
    ) -> None:
        self.parameters = parameters
        self.tuning = tuning = parameters.of(PricingParameters)
        self.session = session
        self.clock = clock
        self.suggestion = np.unique(np.array(suggestion, np.intp))
        self.width = scaled.width
        self.is_wide = self.width > tuning.wide * len(scaled.rows)
        self.gub = find_gub_rows(scaled.rows, scaled.lower, scaled.column_scale)
        self.implied = propagate(scaled.rows, scaled.lower, scaled.upper, np.zeros(self.width, bool), 4)
        is_worth_it = self.width >= tuning.narrow * len(scaled.rows) and (self.gub.row >= 0).any()
        loads_all = not (is_worth_it and parameters.allow(PRICING))
        self.essential = scaled.integer & (not scaled.totals) | loads_all
        self.essential[scaled.concave.columns] = self.essential[list(scaled.totals)] = True
        self._usage = _Usage(np.full(self.width, -tuning.memory - 1))
        self.note_use(self._cheapest(np.arange(self.width), scaled.cost))
        is_big = np.abs(scaled.rows.values) > BIG_ENTRY
        self._big_entries = scaled.rows.columns[is_big], np.abs(scaled.rows.values[is_big])

    def sibling(self) -> "ColumnGeneration":
        """Another LP over the same matrix. The two share only what they learn of which columns are useful."""
        other = copy.copy(self)
        other.session = Session(self.session.echo)
        return other

    def note_use(self, columns: Indices) -> None:
        """These columns will be loaded with the next few LPs."""
        self._usage.last_used[columns] = self._usage.solves

    def load(self, lp: LinearProgram, basis: Basis | None, extra_upper: Floats | None = None) -> None:
        """`lp` is the scaled problem's LP with other costs and bounds, and perhaps more rows and columns at the end.

        `extra_upper` are bounds that those columns are known to keep, for use in proofs.
        """
        self._take(lp, extra_upper)
        if basis is None and len(self.suggestion):
            basis = Basis(self.suggestion, self.suggestion[:0], np.zeros(len(lp.rows), bool), suggested=True)
        basis = basis or crash_basis(lp, self.gub, self.clock, self.parameters)
        chosen = np.ones(len(lp.cost), bool)
        if basis is None or basis.near is None:
            likely = self._usage.last_used >= self._usage.solves - self.tuning.memory
        else:
            likely = np.unpackbits(basis.near, count=self.width).view(bool)
        chosen[: self.width] = self.essential | (likely & (lp.upper[: self.width] > 0))
        chosen |= (lp.lower != 0) | (lp.upper < 0)
        if basis is not None:
            chosen[basis.columns] = chosen[basis.at_upper] = True
        self.session.load(lp, chosen, basis)
        self.waiting: Flags = ~chosen & (lp.upper > 0)

    def _take(self, lp: LinearProgram, extra_upper: Floats | None) -> None:
        """Note the LP, and the bounds that its certificates may use."""
        self.lp = lp
        self.lower = lp.lower.copy()
        self.upper = lp.upper.copy()
        self.lower[: self.width] = np.maximum(lp.lower[: self.width], self.implied[0])
        self.upper[: self.width] = np.minimum(lp.upper[: self.width], self.implied[1])
        if extra_upper is not None:
            self.upper[self.width :] = extra_upper

    def add_rows(self, rows: Rows) -> None:
        self.lp = replace(self.lp, rows=stack([self.lp.rows, rows]))
        self.session.add_rows(rows)

    def change_cost(self, cost: Floats) -> None:
        """The constant becomes 0."""
        self.session.change_cost(cost, np.flatnonzero(cost != self.lp.cost))
        self.lp = replace(self.lp, cost=cost, constant=0.0)

    def keep_rows(self, kept: Flags) -> None:
        if not kept.all():
            self.lp = replace(self.lp, rows=self.lp.rows.select(kept))
            self.session.drop_rows(np.flatnonzero(~kept))

    def basis(self, x: Floats) -> Basis | None:
        return self.session.basis(x, self.lp)

    def with_near_columns(self, basis: Basis, prices: Floats) -> Basis:
        """The basis, with the columns that its duals price lowest. One that they price below 0 is left to pricing."""
        if not self.is_wide:
            return basis
        prices = prices[: self.width]
        columns = np.flatnonzero((prices >= -_FEASIBLE) & (self.lp.upper[: self.width] > 0))
        most = self.tuning.near * len(self.lp.rows)
        if most < len(columns):
            columns = columns[np.argpartition(prices[columns], most)[:most]]
        is_near = np.zeros(self.width, bool)
        is_near[columns] = True
        return replace(basis, near=np.packbits(is_near))

    def solve(self, cutoff: float = math.inf, slack: Slack = exact, primal: bool = False) -> Answer:
        """Solve, or show that the value is at least `cutoff`. Raises Runaway if the cost falls without end."""
        self._usage.solves += 1
        answer, trusted = self._price_out(self._run(cutoff, primal), cutoff, slack)
        if not trusted and answer.x is None and (ray := improving_ray(self.lp, self.clock)) is not None:
            raise Runaway(ray[: self.width])
        for presolve in (False, True):
            if trusted:
                break
            self._add(np.flatnonzero(self.waiting))
            ending = self._unless_stopped(self.session.run_cold(self.clock.remaining(), presolve))
            again, trusted = self._price_out(ending, cutoff, slack)
            if trusted or (again.x is not None, again.bound) >= (answer.x is not None, answer.bound):
                answer = again
        if not trusted and answer.x is None:
            proof = self._farkas_proof(farkas_weights(self.lp, self.clock))
            if proof is not None and proof.bound > _INFEASIBLE:
                return Answer(math.inf)
        return answer

    def _price_out(self, ending: Ending, cutoff: float, slack: Slack) -> tuple[Answer, bool]:
        """Add columns until the answer holds for the whole LP. Also says whether the duals bear it out."""
        while ending in (Ending.OPTIMAL, Ending.CUT_OFF, Ending.INFEASIBLE):
            if ending is Ending.INFEASIBLE:
                proof = self._infeasibility()
                if proof is not None and proof.bound > _INFEASIBLE:
                    return Answer(math.inf), True
                if proof is None or not self._add_attractive(proof.prices):
                    break
                ending = self._run(cutoff)
                continue
            x, duals = self.session.solution()
            proof = certify(self.lp, duals, self.gub, self.lower, self.upper, x)
            if proof.bound >= cutoff:
                return Answer(proof.bound), True
            if ending is Ending.CUT_OFF:
                ending = self._run(cutoff if self._add_attractive(proof.prices) else math.inf)
                continue
            size = 1 + float(np.abs(self.lp.cost) @ np.abs(x))
            shortfall = float(self.lp.cost @ x) + self.lp.constant - proof.bound
            close = shortfall <= _AGREEMENT * size or shortfall <= slack(x, proof.bound)
            if close or not self._add_attractive(proof.prices):
                self.note_use(np.flatnonzero(x[: self.width]))
                is_borne_out = close or shortfall <= _DOUBT * size
                return Answer(proof.bound, x, proof), is_borne_out and not self._leans_on_a_big_m(x)
            ending = self._run(cutoff, primal=True)
        return Answer(-math.inf), False

    def _leans_on_a_big_m(self, x: Floats) -> bool:
        """Whether a column is out of its bounds by less than HiGHS's tolerance, and a huge entry makes that count."""
        columns, sizes = self._big_entries
        if not len(columns):
            return False
        outside = np.abs(x[columns] - np.clip(x[columns], self.lp.lower[columns], self.lp.upper[columns]))
        return bool((outside * sizes > _FEASIBLE).any())

    def _infeasibility(self) -> Certificate | None:
        ray = self.session.dual_ray()
        if ray is None or not ray.any():
            # HiGHS has no ray for a row with nothing loaded in it, so the rows that 0 does not meet stand in.
            rows = self.lp.rows
            live = ~self.waiting & ((self.lp.lower != 0) | (self.lp.upper != 0))
            empty = np.bincount(rows.rows[live[rows.columns]], minlength=len(rows)) == 0
            ray = np.select([empty & (rows.lower > 0), empty & (rows.upper < 0)], [1.0, -1.0], 0.0)
        return self._farkas_proof(ray)

    def _farkas_proof(self, ray: Floats | None) -> Certificate | None:
        if ray is None or not ray.any():
            return None
        free = replace(self.lp, cost=np.zeros(len(self.lp.cost)), constant=0.0)
        return certify(free, ray / np.abs(ray).max(), self.gub, self.lower, self.upper)

    def _add_attractive(self, prices: Floats) -> bool:
        attractive = np.flatnonzero(self.waiting & (prices < -_ATTRACTIVE))
        self._add(self._cheapest(attractive, prices))
        return bool(len(attractive))

    def _cheapest(self, columns: Indices, prices: Floats) -> Indices:
        """The cheapest few of `columns` in each GUB row, and all that are in none."""
        columns = columns[np.lexsort((prices[columns], self.gub.row[columns]))]
        row = self.gub.row[columns]
        return columns[(ranks(row) < self.tuning.each) | (row < 0)]

    def _add(self, columns: Indices) -> None:
        if len(columns):
            self.waiting[columns] = False
            self.session.add_columns(self.lp, columns)

    def _run(self, cutoff: float, primal: bool = False) -> Ending:
        return self._unless_stopped(self.session.run(self.clock.remaining(), cutoff, primal))

    def _unless_stopped(self, ending: Ending) -> Ending:
        if ending is Ending.STOPPED:
            raise Stopped(reason_for_stop())
        return ending
