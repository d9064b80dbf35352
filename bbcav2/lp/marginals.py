"""What a small change to each row's limit would cost, near a plan."""

import contextlib

import numpy as np

from bbcav2.control.stopping import Clock, Stopped
from bbcav2.lp.column_generation import ColumnGeneration
from bbcav2.lp.rays import Runaway
from bbcav2.lp.session import LinearProgram, Session
from bbcav2.problem.original import Problem
from bbcav2.problem.scaled import scale_problem
from lcp_common.exchange.matrix import Floats


def row_duals(problem: Problem, x: Floats, seconds: float) -> dict[str, float] | None:
    """The duals of the LP at the plan's marginal prices, with integers relaxed. None if that LP is not solved.

    A column at 0 that would pay a fixed charge, or an infinite price, to leave it is held there.
    """
    scaled = scale_problem(problem)
    concave = scaled.concave
    own = (x / scaled.column_scale)[scaled.concave.columns]
    shut = (own == 0) & ((concave.jump > 0) | ((concave.scale > 0) & (concave.offset == 0)))
    cost = scaled.cost.copy()
    upper = scaled.upper.copy()
    cost[concave.columns] += np.where(shut, 0.0, np.minimum(concave.slope(own), 1e9))
    upper[concave.columns[shut]] = 0.0
    with contextlib.suppress(Stopped, Runaway):
        lp = ColumnGeneration(scaled, Session(), Clock(seconds))
        lp.last_used[x != 0] = 0
        lp.load(LinearProgram(scaled.rows, cost, scaled.lower, upper), None)
        if certificate := lp.solve().certificate:
            duals = np.where(np.abs(certificate.duals) > 1e-9, certificate.duals, 0) * scaled.row_scale * scaled.money
            return {problem.matrix.row_names[row]: float(duals[row]) for row in np.flatnonzero(duals).tolist()}
    return None
