"""Rays: directions along which an LP's cost falls without end, and row weights that show it to be infeasible."""

import numpy as np

from bbcav2.algebra.sparse import Rows
from bbcav2.control.stopping import Clock
from bbcav2.lp.session import Ending, LinearProgram, Session
from lcp_common.exchange.matrix import Floats


class Runaway(Exception):
    """The problem is unbounded along `ray`, provided that it has any solution."""

    def __init__(self, ray: Floats) -> None:
        super().__init__(ray)
        self.ray = ray


def improving_ray(lp: LinearProgram, clock: Clock) -> Floats | None:
    """The steepest direction, of at most 1 in each column, that no row or bound ever stops; checked here."""
    rows = lp.rows
    lower = np.where(np.isinf(lp.lower), -1.0, 0.0)
    upper = np.where(np.isinf(lp.upper), 1.0, 0.0)
    sides = np.where(np.isinf(rows.lower), -np.inf, 0.0), np.where(np.isinf(rows.upper), np.inf, 0.0)
    cone = Rows(rows.rows, rows.columns, rows.values, *sides)
    session = Session()
    session.load(LinearProgram(cone, lp.cost, lower, upper), np.ones(len(lp.cost), bool), None)
    if session.run_cold(clock.remaining(), presolve=True) is not Ending.OPTIMAL:
        return None
    ray = np.clip(session.solution()[0], lower, upper)
    drift = cone.times(ray)
    stays_feasible = ((drift >= cone.lower - 1e-9) & (drift <= cone.upper + 1e-9)).all()
    return ray if stays_feasible and lp.cost @ ray < -1e-7 else None


def farkas_weights(lp: LinearProgram, clock: Clock) -> Floats | None:
    """Row weights that may show the LP to be infeasible: the duals of a phase-one LP, which the caller must check.

    That LP pays 1 for each unit by which it breaks a row, so it always has a solution. HiGHS solves it where it cannot
    decide about the LP itself.
    """
    width = len(lp.cost)
    count = 2 * len(lp.rows)
    each = np.arange(count)
    elastic = LinearProgram(
        rows=lp.rows.with_entries(each // 2, width + each, np.tile([1.0, -1.0], len(lp.rows))),
        cost=np.append(np.zeros(width), np.ones(count)),
        lower=np.append(lp.lower, np.zeros(count)),
        upper=np.append(lp.upper, np.full(count, np.inf)),
    )
    session = Session()
    session.load(elastic, np.ones(width + count, bool), None)
    return session.solution()[1] if session.run_cold(clock.remaining(), presolve=False) is Ending.OPTIMAL else None
