"""The methods, and the way from a problem to a checked solution."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from bbcav2 import handover
from bbcav2.diagnosis import why_infeasible, why_unbounded
from bbcav2.envelope import method as envelope
from bbcav2.konig import method as konig
from bbcav2.limits import Clock, relative_gap
from bbcav2.log import Log
from bbcav2.marginals import row_duals
from bbcav2.outcome import Job, Outcome
from bbcav2.problem import Problem
from bbcav2.runs.run import Run
from bbcav2.settings import Settings
from bbcav2.surrogate import method as surrogate
from bbcav2.verify import check_plan
from common.errors import Refusal
from common.solution_file import Solution

_MOST_STARTS = 20
_GRACE = 2.0


def _auto(job: Job) -> Outcome:
    if job.problem.is_modular:
        return konig.solve(job)
    return handover.solve(job) if handover.suits(job.problem) else envelope.solve(job)


METHODS: dict[str, Callable[[Job], Outcome]] = {
    "auto": _auto,
    "envelope": envelope.solve,
    "surrogate": surrogate.solve,
    "konig": konig.solve,
}


def solve_problem(
    problem: Problem, run: Run, settings: Settings, log: Log, others: Sequence[Solution] = ()
) -> Solution:
    """Solve one run, starting from the plans of `others`. Raises Refusal if the method does not suit."""
    if problem.is_modular and settings.method not in ("auto", "konig"):
        raise Refusal(
            f"the {settings.method} method cannot solve this: exp terms are not concave", "Use --method auto."
        )
    problem, limits = run.applied_to(problem), replace(settings.limits, **run.limits, ceiling=run.ceiling)
    starts = [problem.vector(other.columns) for other in others[-_MOST_STARTS:] if other.has_plan]
    job = Job(problem, limits, Clock(limits.seconds), log, settings.surrogate, starts, run.basis)
    log.begin(run.verbosity)
    outcome = METHODS[settings.method](job) if problem.matrix.column_names else _with_no_columns(problem)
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
    proof = outcome.status, outcome.stopped_by, objective, bound, gap
    return Solution(
        run.name,
        *proof,
        outcome.nodes,
        seconds,
        columns,
        outcome.details,
        _reasons(job, outcome) if run.purpose != "alternative" else (),
        _duals(job, outcome),
        run.purpose,
        run.subject,
    )


def _reasons(job: Job, outcome: Outcome) -> list[str]:
    if outcome.ray is not None:
        return why_unbounded(job.problem, outcome.ray)
    return why_infeasible(job, _auto) if outcome.status == "infeasible" else []


def _duals(job: Job, outcome: Outcome) -> dict[str, float] | None:
    """One more LP, which may run a little past the time limit, but not far."""
    if outcome.x is None or job.problem.is_modular or not len(outcome.x):
        return None
    return row_duals(job.problem, outcome.x, max(job.limits.seconds - job.clock.elapsed, _GRACE))


def _with_no_columns(problem: Problem) -> Outcome:
    matrix = problem.matrix
    if (matrix.row_lower > 0).any() or (matrix.row_upper < 0).any():
        return Outcome("infeasible", "gap")
    return Outcome("optimal", "gap", np.zeros(0), matrix.constant)
