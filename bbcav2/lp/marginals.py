"""What a small change to each row's limit would cost, near a plan."""

import contextlib

import numpy as np

from bbcav2.algebra.sparse import stack
from bbcav2.control.stopping import Clock, Stopped
from bbcav2.lp.column_generation import ColumnGeneration
from bbcav2.lp.rays import Runaway
from bbcav2.lp.session import LinearProgram, Session
from bbcav2.problem.original import Problem
from bbcav2.problem.scaled import ScaledProblem, scale_problem
from bbcav2.problem.tangent import tangents
from lcp_common.exchange.matrix import Floats
from lcp_common.exchange.texts import Values


def row_duals(problem: Problem, x: Floats, seconds: float) -> dict[str, float] | None:
    """The duals of the LP at the plan's marginal prices, with integers relaxed. None if that LP is not solved.

    A column at 0 that would pay a fixed charge, or an infinite price, to leave it is held there.
    """
    scaled = scale_problem(problem)
    point = x / scaled.column_scale
    cost = scaled.cost.copy()
    upper = scaled.upper.copy()
    cost[scaled.concave.columns] += tangents(scaled.concave, point[scaled.concave.columns], upper).slope
    in_rows = scaled.curved.terms
    rows = stack([scaled.rows, scaled.curved.with_lines(tangents(in_rows, point[in_rows.columns], upper))])
    with contextlib.suppress(Stopped, Runaway):
        lp = ColumnGeneration(scaled, Session(), Clock(seconds))
        lp.note_use(np.flatnonzero(x))
        lp.load(LinearProgram(rows, cost, scaled.lower, upper), None)
        if certificate := lp.solve().certificate:
            duals = certificate.duals[: len(scaled.rows)].copy()
            duals[scaled.curved.numbers] = certificate.duals[len(scaled.rows) :]
            return named_duals(problem, scaled, duals)
    return None


def named_duals(problem: Problem, scaled: ScaledProblem, duals: Floats) -> dict[str, float]:
    """Those that are not 0, by the names of their rows and in the user's units."""
    duals = np.where(np.abs(duals) > 1e-9, duals, 0) * scaled.row_scale * scaled.money
    return dict(Values(duals, problem.matrix.row_names))
