"""The methods, and the way from a problem to a checked solution."""

from collections.abc import Callable

import numpy as np

from bbcav2 import handover
from bbcav2.envelope import method as envelope
from bbcav2.limits import Clock, Limits, relative_gap
from bbcav2.log import Log
from bbcav2.outcome import Job, Outcome
from bbcav2.problem import Problem
from bbcav2.verify import check_plan
from common.solution_file import Solution


def _auto(job: Job) -> Outcome:
    return handover.solve(job) if handover.suits(job.problem) else envelope.solve(job)


METHODS: dict[str, Callable[[Job], Outcome]] = {"auto": _auto, "envelope": envelope.solve}


def solve_problem(problem: Problem, name: str, method: str, limits: Limits, log: Log) -> Solution:
    job = Job(problem, limits, Clock(limits.seconds), log)
    log.begin()
    outcome = METHODS[method](job) if problem.matrix.column_names else _with_no_columns(problem)
    objective, bound, gap, columns = None, outcome.bound, None, {}
    if outcome.x is not None:
        check_plan(problem, outcome.x)
        objective = problem.objective(outcome.x)
        names = problem.matrix.column_names
        columns = {names[index]: float(outcome.x[index]) for index in np.flatnonzero(outcome.x).tolist()}
        if bound is not None:
            bound = objective if outcome.exact else bound
            gap = relative_gap(objective, bound)
            log.progress(outcome.nodes, None, objective, bound, last=True)
    log.clear()
    seconds = round(job.clock.elapsed, 3)
    return Solution(name, outcome.status, outcome.stopped_by, objective, bound, gap, outcome.nodes, seconds, columns)


def _with_no_columns(problem: Problem) -> Outcome:
    matrix = problem.matrix
    if (matrix.row_lower > 0).any() or (matrix.row_upper < 0).any():
        return Outcome("infeasible", "gap")
    return Outcome("optimal", "gap", np.zeros(0), matrix.constant)
