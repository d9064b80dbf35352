"""Dropping what a whole plan can do without.

A plan that is proven only to within a gap may hold a vehicle that it never uses, which its reader would notice. So a
last integer search may lower any whole column, and raise none. Nearly all of them are then fixed at 0, and it is quick.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from bbcav2.control.stopping import Clock, Stopped
from bbcav2.job.incumbent import Incumbent
from bbcav2.job.outcome import Job, Outcome
from bbcav2.lp.integer_search import IntegerSearch
from bbcav2.lp.session import LinearProgram
from bbcav2.problem.original import Problem
from bbcav2.problem.scaled import scale_problem
from bbcav2.problem.tangent import tangent_problem
from lcp_common.exchange.matrix import Floats

_NODES = 30
_SECONDS = 2.0
"""HiGHS's presolve nearly always finishes it. These only keep a hard case from delaying the plan."""


def trimmed(job: Job, outcome: Outcome) -> Outcome:
    problem = job.problem
    if outcome.x is None or outcome.exact or not _has_something_to_drop(problem, outcome.x):
        return outcome
    scaled = scale_problem(problem)
    x = outcome.x / scaled.column_scale
    linear = tangent_problem(scaled, x[scaled.concave.columns])
    upper = np.where(scaled.integer, np.minimum(linear.upper, np.maximum(x, 0.0)), linear.upper)
    lp = LinearProgram(linear.rows, linear.cost, linear.lower, upper, linear.constant)
    best = Incumbent(scaled, job.stopping, job.news)
    best.offer(x)
    search = IntegerSearch(lp, scaled.integer, (upper != 0) | (linear.lower != 0))
    search.start_from(x)
    with suppress(Stopped):
        search.run(Clock(_SECONDS), _NODES, 0.0, best.offer)
    return outcome if best.x is None else replace(outcome, x=best.x * scaled.column_scale)


def _has_something_to_drop(problem: Problem, x: Floats) -> bool:
    """A flow cannot be lowered, and beside flows a whole column that has no cost of its own only adds them up."""
    may_fall = problem.matrix.integer & (x != 0)
    if problem.network:
        may_fall[problem.network.columns] = False
        may_fall &= problem.matrix.cost != 0
    return bool(may_fall.any())
