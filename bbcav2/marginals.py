"""What a small change to each row's limit would cost, near a plan."""

import contextlib

import numpy as np

from bbcav2.limits import Clock, Stopped
from bbcav2.lp import LinearProgram, Session
from bbcav2.pricing import PricedLP
from bbcav2.problem import Problem
from bbcav2.program import scaled
from bbcav2.rays import Runaway
from lcp_common.exchange.matrix import Floats


def row_duals(problem: Problem, x: Floats, seconds: float) -> dict[str, float] | None:
    """The duals of the LP at the plan's marginal prices, with integers relaxed. None if that LP is not solved.

    A column at 0 that would pay a fixed charge, or an infinite price, to leave it is held there.
    """
    program = scaled(problem)
    curves, own = program.curves, (x / program.column_scale)[program.curves.columns]
    shut = (own == 0) & ((curves.jump > 0) | ((curves.scale > 0) & (curves.offset == 0)))
    cost, upper = program.cost.copy(), program.upper.copy()
    cost[curves.columns] += np.where(shut, 0.0, np.minimum(curves.slope(own), 1e9))
    upper[curves.columns[shut]] = 0.0
    with contextlib.suppress(Stopped, Runaway):
        lp = PricedLP(program, Session(), Clock(seconds))
        lp.last_used[x != 0] = 0
        lp.load(LinearProgram(program.rows, cost, program.lower, upper), None)
        if certificate := lp.solve().certificate:
            duals = np.where(np.abs(certificate.duals) > 1e-9, certificate.duals, 0) * program.row_scale * program.money
            return {problem.matrix.row_names[row]: float(duals[row]) for row in np.flatnonzero(duals).tolist()}
    return None
