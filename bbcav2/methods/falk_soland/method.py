"""Falk and Soland's search, as Chapter 3 of the 1972 report gives it: no cuts, no pricing and no heuristics.

A node is a box for the concave columns. With each term's chord over the box as its cost, an LP gives a lower bound, and
a solution that is itself a plan. The node with the least bound is split in two, by the weak refining rule: on the term
that lies furthest above its chord, at the LP's own value.
"""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from bbcav2.control.parameters import Parameters
from bbcav2.control.stopping import Stopped
from bbcav2.job.incumbent import ZERO, Incumbent
from bbcav2.job.outcome import Job, Outcome, outcome_of
from bbcav2.job.trace import Listed, Trace
from bbcav2.lp.column_generation import PRICING, ColumnGeneration
from bbcav2.lp.rays import Runaway
from bbcav2.lp.session import Basis, LinearProgram, Session
from bbcav2.problem.scaled import scale_problem
from lcp_common.base.errors import Refusal
from lcp_common.exchange.matrix import Floats
from lcp_common.exchange.solution_file import Stop


@dataclass(frozen=True, order=True)
class Node:
    """A box whose LP has been solved, and where it is to be split."""

    bound: float
    number: int
    depth: int = field(compare=False)
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    term: int = field(compare=False)
    at: float = field(compare=False)


def solve(job: Job) -> Outcome:
    if job.problem.matrix.integer.any() or job.problem.row_terms:
        raise _unsuited("it takes continuous columns and linear rows only")
    search = Search(job)
    stopped_by: Stop = "gap"
    try:
        search.run()
    except Stopped as stop:
        stopped_by = stop.reason
    except Runaway:
        raise _unsuited("the cost of one of its LPs falls without end") from None
    return outcome_of(search.best, search.bound, search.nodes, stopped_by)


class Search:
    """The cycle of the 1972 report's Fig. 3-3."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.problem = scale_problem(job.problem)
        self.terms = self.problem.concave
        without_pricing = Parameters(disabled=job.parameters.disabled | {PRICING})
        self.lp = ColumnGeneration(self.problem, Session(job.log.lp_echo), job.clock, job.basis, without_pricing)
        self.basis: Basis | None = None
        self.best = Incumbent(self.problem, job.stopping, job.news)
        self.trace = Trace(job, self.best, self.terms.columns)
        self.branching_list: list[Node] = []
        self.in_hand = -math.inf
        """The bound of the node whose halves are being solved."""
        self.least_discarded = math.inf
        self.nodes = 0

    @property
    def bound(self) -> float:
        waiting = self.branching_list[0].bound if self.branching_list else math.inf
        return min(waiting, self.in_hand, self.least_discarded, self.best.value)

    def run(self) -> None:
        self.examine(*self.first_box(), depth=0)
        self.in_hand = math.inf
        while self.branching_list and self.branching_list[0].bound < self.best.cutoff:
            listed = (Listed(each.bound, (each.term, each.at)) for each in self.branching_list)
            self.trace.open_nodes(len(self.branching_list), listed)
            node = heapq.heappop(self.branching_list)
            self.in_hand = node.bound
            self.trace.split(node.bound, node.term, node.at, node.at)
            self.examine(node.lower, _with(node.upper, node.term, node.at), node.depth + 1)
            self.examine(_with(node.lower, node.term, node.at), node.upper, node.depth + 1)
            self.in_hand = math.inf
            money = self.problem.money
            self.job.report(self.nodes, len(self.branching_list), self.best.value * money, self.bound * money)

    def first_box(self) -> tuple[Floats, Floats]:
        """The matrix's own bounds; or where it has none, those that its rows imply."""
        columns = self.terms.columns
        given = self.problem.lower, self.problem.upper
        lower, upper = (
            np.where(np.isfinite(own), own, implied)[columns]
            for own, implied in zip(given, self.lp.implied, strict=True)
        )
        if (endless := np.isinf(upper - lower)).any():
            name = self.job.problem.describe_column(int(columns[endless][0]))
            raise _unsuited(f"each concave column needs a lower and an upper bound, and {name} lacks one")
        return lower, upper

    def examine(self, lower: Floats, upper: Floats, depth: int) -> None:
        """Solve a box's LP. Its solution may be a better plan; and the box is listed, unless it can hold no better."""
        self.job.check_limits(self.nodes)
        bound, x = self.underestimate(lower, upper)
        self.nodes += 1
        bound = max(bound, self.in_hand)
        if x is not None:
            self.best.offer(x)
        split = self.weak_refining_rule(x, lower, upper) if x is not None and bound < self.best.cutoff else None
        self.trace.node(self.nodes, depth, bound, lower, upper, x if split else None)
        if x is not None:
            self.trace.solution(x)
        if split:
            heapq.heappush(self.branching_list, Node(bound, self.nodes, depth, lower, upper, *split))
        else:
            self.least_discarded = min(self.least_discarded, bound)

    def underestimate(self, lower: Floats, upper: Floats) -> tuple[float, Floats | None]:
        """The value and the solution of the LP that has the terms' chords for their costs."""
        problem = self.problem
        columns = self.terms.columns
        chords = self.terms.chords(lower, upper)
        constant = problem.constant + float(chords.intercept.sum())
        lp = LinearProgram(problem.rows, problem.cost.copy(), problem.lower.copy(), problem.upper.copy(), constant)
        lp.cost[columns] += chords.slope
        lp.lower[columns] = lower
        lp.upper[columns] = upper
        if (lp.lower > lp.upper).any():
            return math.inf, None
        self.lp.load(lp, self.basis)
        answer = self.lp.solve()
        if answer.x is not None:
            self.basis = self.lp.basis(answer.x)
        return answer.bound, answer.x

    def weak_refining_rule(self, x: Floats, lower: Floats, upper: Floats) -> tuple[int, float] | None:
        """The term that lies furthest above its chord, and its column's value. None if each is on its chord."""
        point = np.clip(x[self.terms.columns], lower, upper)
        distances = self.terms.value(point) - self.terms.chords(lower, upper).at(point)
        distances[(point - lower < ZERO) | (upper - point < ZERO)] = 0.0
        if not (distances > 0).any():
            return None
        term = int(distances.argmax())
        return term, float(point[term])


def _with(bounds: Floats, term: int, value: float) -> Floats:
    changed = bounds.copy()
    changed[term] = value
    return changed


def _unsuited(reason: str) -> Refusal:
    return Refusal(f"the falk-soland method cannot solve this: {reason}", "Use --method auto.")
