"""Dantzig–Wolfe decomposition of an LP that is acyclic flows, tied together by a few linking rows.

At any prices of the linking rows, each component takes its shortest path, and the sum is a Lagrangian bound on the
whole LP. That bound holds whatever the prices, so it does not rest on the LP solver. A small master LP mixes the paths
found so far, and its duals are the next prices. The prices are smoothed towards the best so far (Wentges), which keeps
them from swinging.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.gub import NO_CHOICES
from bbcav2.algebra.sparse import Rows, stack
from bbcav2.control.parameters import Parameters
from bbcav2.control.stopping import Clock
from bbcav2.lp.column_generation import Answer, ColumnGeneration, Slack, exact
from bbcav2.lp.duality import Certificate, certify
from bbcav2.lp.session import Basis, Ending, LinearProgram, Session
from bbcav2.methods.flows.relaxation.flow_pricing import Flows, Priced
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.matrix import Floats, Indices

_PENALTIES = 1e3, 1e6, 1e9
"""What the master pays for each unit by which it breaks a row, in units of the median cost. It starts low, since a
high penalty gives the first rounds wild prices, and rises only if a row stays broken."""
_MET = 1e-7
"""Ten times HiGHS's tolerance, so that a row which it calls met passes."""
_GAINING = 1e-9
"""A proposal's reduced cost must be below 0 by this share of its cost, or it is only rounding error."""


class DantzigWolfeParameters(NamedTuple):
    """The size of the master LP, and when it is solved well enough."""

    blocks: int = 60
    """More blocks take fewer rounds, and make each master LP slower. With so many, a city takes about twenty rounds."""
    smoothing: float = 0.7
    """The weight of the best prices so far. The first duals come from the penalty, and are far from the right ones."""
    share_of_the_gap: float = 1e-3
    """The LP is solved until it leaves only this share of the gap, so that nearly all is left for rounding."""
    most_rounds: int = 1000
    """A guard against cycling. Stopping early costs only the strength of the bound."""
    memory: int = 8
    """A proposal that no solution has used for this many LPs is forgotten, which keeps the master small."""


@dataclass(eq=False)
class _Proposal:
    """A path for each component of a block."""

    block: int
    arcs: Indices
    activities: Floats
    age: int = 0


@dataclass(eq=False)
class WarmStart:
    """What one LP passes on to the next over the same flows. Any proposals and any prices are valid for it."""

    pool: list[_Proposal] = field(default_factory=list)
    duals: Floats | None = None


class Bound(NamedTuple):
    """What some duals prove. The certificate's bound is that of the whole LP, the flows included."""

    certificate: Certificate
    priced: Priced


class DantzigWolfe(ColumnGeneration):
    """Solves LPs over a compact problem, whose last columns are the flows' activities, and holds those to true flows.
    An LP cannot be changed once it is loaded, so it serves neither cuts nor OBBT.

    `tolerance` is the share of its value to which an LP is solved. `watch` is told of each higher bound on the way.
    """

    def __init__(
        self, compact: ScaledProblem, flows: Flows, clock: Clock, parameters: Parameters, tolerance: float
    ) -> None:
        super().__init__(compact, Session(), clock, (), parameters)
        self.flows = flows
        self.own_tuning = parameters.of(DantzigWolfeParameters)
        self.tolerance = tolerance
        self.watch: Callable[[float], None] = lambda bound: None
        self.activities = slice(len(flows.others), self.width)
        self.best: Bound | None = None
        """Of the LP that was solved last."""
        self.warm_start = WarmStart()
        """Its siblings share this."""
        self._in_the_master: list[_Proposal] = []
        self._weights = np.zeros(0)
        self.duals = np.zeros(0)
        """The master's own, which are 0 for every row that its solution leaves slack."""

    def load(self, lp: LinearProgram, basis: Basis | None, extra_upper: Floats | None = None) -> None:
        self._take(lp, extra_upper)

    def basis(self, x: Floats) -> Basis | None:
        return None  # the pool of proposals is what one LP passes on to the next

    def solve(self, cutoff: float = math.inf, slack: Slack = exact, primal: bool = False) -> Answer:
        self.best = None
        start = self.warm_start
        if not start.pool:
            self.best = self._bound_at(np.zeros(len(self.lp.rows)))
            if self.best.priced.value == math.inf:
                return Answer(math.inf)
            start.pool = self._proposals(self.best)
        elif start.duals is not None:
            self.best = self._bound_at(start.duals)
        for penalty in _PENALTIES:
            master = _Master(self.lp, self.activities, self.flows.blocks, penalty, self.session)
            self._in_the_master = list(start.pool)
            master.add(self._in_the_master)
            is_solved = self._price_out_flows(master, cutoff, slack)
            self._forget_unused(master)
            if not is_solved or self._bound >= cutoff:
                break
            if master.meets_rows:
                assert self.best is not None
                self._weights = master.weights
                self.duals = master.duals
                return Answer(self._bound, master.point(), self.best.certificate)
            if self._is_proven_infeasible(master.duals):
                return Answer(math.inf)
        return Answer(self._bound)

    def whole_point(self, x: Floats) -> Floats:
        """The solution of the last LP, as one of the problem that has all the arcs."""
        flows = self.flows
        whole = np.zeros(flows.width)
        whole[flows.others] = x[: len(flows.others)]
        for at in np.flatnonzero(self._weights > 0).tolist():
            arcs = self._in_the_master[at].arcs
            whole[flows.network.columns[arcs]] += self._weights[at] * flows.supplies(arcs)
        return whole

    @property
    def _bound(self) -> float:
        return self.best.certificate.bound if self.best else -math.inf

    def _price_out_flows(self, master: "_Master", cutoff: float, slack: Slack) -> bool:
        """Add proposals until the bound is near the master's value. False if HiGHS finds no optimum of the master."""
        tuning = self.own_tuning
        for _ in range(tuning.most_rounds):
            ending = self._run(math.inf, primal=master.is_solved)
            if ending is not Ending.OPTIMAL:
                ending = self._unless_stopped(self.session.run_cold(self.clock.remaining(), presolve=False))
            if ending is not Ending.OPTIMAL:
                return False
            master.read_solution()
            gaining = []
            if self.best and math.isfinite(self._bound):
                smoothed = tuning.smoothing * self.best.certificate.duals + (1 - tuning.smoothing) * master.duals
                gaining = master.gaining(self._proposals(self._try(smoothed)))
            gaining = gaining or master.gaining(self._proposals(self._try(master.duals)))
            enough = self.tolerance * abs(master.value)
            if master.meets_rows:  # until then, the bound may only reflect the penalty
                self.watch(self._bound)
                enough = max(enough, slack(master.point(), self._bound))
            if not gaining or self._bound >= min(cutoff, master.value - enough):
                break
            master.add(gaining)
            self._in_the_master += gaining
        return True

    def _try(self, duals: Floats) -> Bound:
        bound = self._bound_at(duals)
        if self.best is None or bound.certificate.bound > self._bound:
            self.best = bound
        return bound

    def _bound_at(self, duals: Floats, lp: LinearProgram | None = None) -> Bound:
        """The activities are left out of the LP's own sum, and their reduced costs are the prices of the paths."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[self.activities] = upper[self.activities] = 0.0
        own = certify(lp or self.lp, duals, NO_CHOICES, lower, upper)
        priced = self.flows.price(own.prices[self.activities])
        own.reduced[self.activities] = 0.0
        return Bound(replace(own, bound=own.bound + priced.value if priced.value < math.inf else math.inf), priced)

    def _proposals(self, bound: Bound) -> list[_Proposal]:
        each_block = enumerate(zip(*self.flows.proposals(bound.priced), strict=True))
        return [_Proposal(block, arcs, activities) for block, (arcs, activities) in each_block]

    def _forget_unused(self, master: "_Master") -> None:
        if master.is_solved:
            for proposal, weight in zip(self._in_the_master, master.weights.tolist(), strict=False):
                proposal.age = 0 if weight > 0 else proposal.age + 1
            self.warm_start.pool = [each for each in self._in_the_master if each.age < self.own_tuning.memory]

    def _is_proven_infeasible(self, duals: Floats) -> bool:
        """With no costs, a bound above 0 shows that no point meets the rows (Farkas)."""
        lp = self.lp
        direction = duals / np.abs(duals).max()
        sides = np.nan_to_num([lp.rows.lower, lp.rows.upper], posinf=0, neginf=0)
        rounding = _MET * (1 + np.abs(direction) @ np.abs(sides).max(axis=0))
        costless = replace(lp, cost=np.zeros(len(lp.cost)), constant=0.0)
        return bool(self._bound_at(direction, costless).certificate.bound > rounding)


class _Master:
    """The restricted master LP. In place of the activities it has the proposals, and two artificial columns a row."""

    def __init__(self, lp: LinearProgram, activities: slice, blocks: int, penalty: float, session: Session) -> None:
        self.session = session
        self.activities = activities
        self.blocks = blocks
        self.height = height = len(lp.rows)
        self.own = len(lp.cost)
        self.first_proposal = self.own + 2 * height
        rows = lp.rows
        is_activity = (rows.columns >= activities.start) & (rows.columns < activities.stop)
        self.per_activity = np.zeros((activities.stop - activities.start, height + 1))
        """The entries of each activity's column, and last its cost."""
        self.per_activity[rows.columns[is_activity] - activities.start, rows.rows[is_activity]] = rows.values[
            is_activity
        ]
        self.per_activity[:, -1] = lp.cost[activities]
        self.proposed = np.zeros((0, len(self.per_activity)))

        each = np.arange(2 * height)
        eased = rows.with_entries(each // 2, self.own + each, np.tile([1.0, -1.0], height))
        chosen = np.ones(self.first_proposal, bool)
        chosen[activities] = False
        master = LinearProgram(
            rows=stack([eased, Rows.of([({}, 1.0, 1.0)] * blocks)]),
            cost=np.append(lp.cost, np.full(2 * height, penalty)),
            lower=np.append(lp.lower, np.zeros(2 * height)),
            upper=np.append(lp.upper, np.full(2 * height, np.inf)),
            constant=lp.constant,
        )
        session.load(master, chosen, None)
        self.is_solved = False

    def add(self, proposals: list[_Proposal]) -> None:
        activities = np.array([each.activities for each in proposals])
        self.proposed = np.vstack((self.proposed, activities))
        columns = activities @ self.per_activity
        in_block = np.eye(self.blocks)[[each.block for each in proposals]]
        self.session.add_dense_columns(columns[:, -1], np.hstack((columns[:, :-1], in_block)))

    def read_solution(self) -> None:
        self.x, duals = self.session.solution()
        self.duals, self.block_duals = np.split(duals, [self.height])
        self.weights = self.x[self.first_proposal :]
        self.value = self.session.value
        self.meets_rows = bool((self.x[self.own : self.first_proposal] <= _MET).all())
        self.is_solved = True

    def gaining(self, proposals: list[_Proposal]) -> list[_Proposal]:
        """Of a proposal for each block, those that have a reduced cost below 0."""
        costs = np.array([each.activities for each in proposals]) @ (self.per_activity @ np.append(-self.duals, 1.0))
        is_gaining = costs - self.block_duals < -_GAINING * (1 + np.abs(costs))
        return [each for each, gains in zip(proposals, is_gaining.tolist(), strict=True) if gains]

    def point(self) -> Floats:
        """The solution, over the LP's own columns."""
        x = self.x[: self.own].copy()
        x[self.activities] = self.weights @ self.proposed[: len(self.weights)]
        return x
