"""Problems that are mixed-integer linear programs, and that HiGHS's own search solves faster than ours."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bbcav2.algebra.gub import find_gub_rows
from bbcav2.algebra.propagation import propagate
from bbcav2.algebra.sparse import Rows, stack
from bbcav2.control.stopping import Stopped, reason_for_stop
from bbcav2.job.incumbent import Incumbent
from bbcav2.job.outcome import Job, Outcome, outcome_of
from bbcav2.lp.integer_search import IntegerSearch, MipState
from bbcav2.lp.session import Ending, LinearProgram
from bbcav2.methods.envelope import method as envelope
from bbcav2.problem.original import Problem
from bbcav2.problem.scaled import ScaledProblem, scale_problem
from bbcav2.problem.structure import find_structure
from lcp_common.exchange.matrix import Flags, Floats
from lcp_common.exchange.solution_file import Stop

_STOPS: dict[Ending, Stop] = {Ending.OPTIMAL: "gap", Ending.STOPPED: "time_limit", Ending.NODE_LIMIT: "node_limit"}
_SMALLEST_ENTRY = 1e-11
_LARGEST_ENTRY = 1e9
"""HiGHS's bound cannot be checked, so it gets no entry that it would drop, or that would swamp its tolerances."""
_MANY_TOTALS = 300
"""With more, as in a large roster of pools, splitting and cutting on the totals is quicker than HiGHS's search."""
NEARLY_ALL = 0.9
"""HiGHS is asked for this share of the gap, so that rounding the integers cannot undo the proof."""
_WIDEST = 1e5
"""A piece wider than this could slip through HiGHS's integer tolerance without paying its charge."""


def suits(problem: Problem) -> bool:
    """Integer columns, or fixed charges that get no cuts from us, need HiGHS's cuts and presolve."""
    if problem.row_terms or any(term.has_power or term.quadratic for term in problem.terms.values()):
        return False
    if not (problem.matrix.integer.any() or any(term.jump for term in problem.terms.values())):
        return False
    scaled = scale_problem(problem)
    if not has_safe_entries(scaled) or scaled.has_a_big_m or len(scaled.totals) > _MANY_TOTALS:
        return False
    if not problem.terms:
        return True
    lower, upper = _term_bounds(scaled)
    if not ((lower <= upper) & (np.maximum(-lower, upper) < _WIDEST)).all():
        return False
    needs, _ = find_structure(scaled, find_gub_rows(scaled.rows, scaled.lower, scaled.column_scale))
    return bool(scaled.integer.any()) or not needs


def has_safe_entries(scaled: ScaledProblem) -> bool:
    sizes = np.abs(scaled.rows.values)
    return not ((sizes > _LARGEST_ENTRY) | (sizes < _SMALLEST_ENTRY)).any()


def with_costs_in_sight(lp: LinearProgram) -> tuple[LinearProgram, float]:
    """HiGHS's bound cannot be checked, so no cost may be small enough for its tolerance to overlook.

    Returns the LP with its costs multiplied, and the factor.
    """
    costs = np.abs(lp.cost[lp.cost != 0])
    boost = max(min(1e-3 / float(costs.min()), 1e9 / float(costs.max())), 1.0) if len(costs) else 1.0
    return replace(lp, cost=lp.cost * boost, constant=lp.constant * boost), boost


def solve_or_branch(job: Job) -> Outcome:
    """By HiGHS's search if that suits the problem, and otherwise by our own."""
    return solve(job) if suits(job.problem) else envelope.solve(replace(job, saver=None))


def solve(job: Job) -> Outcome:
    scaled = scale_problem(job.problem)
    lp, integer = _with_pieces(scaled)
    lp, boost = with_costs_in_sight(lp)
    money = scaled.money / boost
    incumbent = Incumbent(scaled, job.stopping, job.news)
    incumbent.offer_starts(job.starts)

    def watch(state: MipState) -> None:
        job.report(state.nodes, None, incumbent.value * scaled.money, state.bound * money)

    def search(presolve: str) -> MipState:
        highs = IntegerSearch(lp, integer, np.ones(len(integer), bool), job.log.lp_echo)
        highs.session.set(presolve=presolve)
        highs.stop_on(job.stall)
        return highs.run(job.clock, job.stopping.nodes, NEARLY_ALL * job.stopping.gap, incumbent.offer, watch)

    try:
        end = search(presolve="on")
        if end.ending is Ending.INFEASIBLE:  # HiGHS's presolve is known to say so of some problems that are feasible
            end = search(presolve="off")
    except Stopped as stop:
        return outcome_of(incumbent, -math.inf, 0, stop.reason)
    if end.ending is Ending.INFEASIBLE and incumbent.x is None:
        return outcome_of(incumbent, math.inf, end.nodes, "gap")
    if end.ending in _STOPS and (end.ending is not Ending.OPTIMAL or end.bound / boost >= incumbent.cutoff):
        why = reason_for_stop() if end.ending is Ending.STOPPED else _STOPS[end.ending]
        return outcome_of(incumbent, end.bound / boost, end.nodes, "stall" if job.stall.has_come else why)
    # It is unbounded, or the answer does not bear checking.
    starts = [] if incumbent.x is None else [incumbent.x * scaled.column_scale]
    return envelope.solve(replace(job, saver=None, starts=starts))


def _term_bounds(scaled: ScaledProblem) -> tuple[Floats, Floats]:
    lower, upper = propagate(scaled.rows, scaled.lower, scaled.upper, scaled.integer)
    return lower[scaled.concave.columns], upper[scaled.concave.columns]


def _with_pieces(scaled: ScaledProblem) -> tuple[LinearProgram, Flags]:
    """Each straight piece of a term gets a binary that picks it, and a column that holds x if it is picked."""
    columns: list[tuple[float, float, float, bool]] = []  # cost, lower, upper, integer
    rows: list[tuple[dict[int, float], float, float]] = []
    concave = scaled.concave
    for column, term, low, high in zip(concave.columns.tolist(), concave.terms, *_term_bounds(scaled), strict=True):
        ends = [low, *(corner for corner, _ in term.points[1:-1] if low < corner < high), high]
        parts = {column: -1.0}
        picks = {}
        for start, end in pairwise(ends):
            slope = (term.smooth(end) - term.smooth(start)) / (end - start or 1.0)
            part = scaled.width + len(columns)
            pick = scaled.width + len(columns) + 1
            price = term.jump + term.smooth(start) - slope * start - term.smooth(0)
            columns += [(slope, min(start, 0), max(end, 0), False), (price, 0, 1, True)]
            rows += [({part: 1, pick: -start}, 0, math.inf), ({part: 1, pick: -end}, -math.inf, 0)]
            parts[part] = picks[pick] = 1.0
        rows += [(parts, 0, 0), (picks, 0 if term.jump else 1, 1)]  # with no piece picked, x = 0 and pays no charge
    cost, lower, upper, integer = np.array(columns, float).reshape(-1, 4).T
    lp = LinearProgram(
        stack([scaled.rows, Rows.of(rows)]),
        np.append(scaled.cost, cost),
        np.append(scaled.lower, lower),
        np.append(scaled.upper, upper),
        scaled.constant + sum(term.smooth(0) for term in concave.terms),
    )
    return lp, np.append(scaled.integer, integer > 0)
