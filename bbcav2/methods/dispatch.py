"""The methods, and the way from a job to a checked solution."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

import numpy as np

from bbcav2.control.stopping import relative_gap
from bbcav2.job.outcome import Job, Outcome
from bbcav2.job.remote import on_a_worker
from bbcav2.lp.marginals import row_duals
from bbcav2.methods.diagnosis import why_infeasible, why_unbounded
from bbcav2.methods.envelope import method as envelope
from bbcav2.methods.envelope.heuristics.successive_lp import Polishing
from bbcav2.methods.flows import method as flows
from bbcav2.methods.highs import method as highs_mip
from bbcav2.methods.trimming import trimmed
from bbcav2.problem.presolve import PRESOLVE, presolved
from bbcav2.problem.verify import check_plan, widest_row
from bbcav2.runs.run import Run
from lcp_common.base.errors import Refusal
from lcp_common.exchange.solution_file import Solution

_GRACE = 2.0
"""The seconds past the time limit in which the duals may still be worked out."""


def solve_job(job: Job, method_name: str, run: Run) -> Solution:
    """Raises Refusal if the problem is outside the method's assumptions, or beyond floating point."""
    tidy = _presolved(job) if method_name in ("auto", "envelope") else job
    method = _method(tidy, method_name)
    outcome = on_a_worker(method, tidy) if job.workers and method is not envelope.solve else method(tidy)
    if method_name in ("auto", "envelope") and job.parameters.allow(Polishing.name):
        outcome = trimmed(tidy, outcome)
    is_inaccurate = outcome.stopped_by == "gap" and outcome.status in ("feasible", "unknown")
    if is_inaccurate and (row := widest_row(job.problem)):
        refusal = Refusal(
            f"{row}, which is too wide a range to compute with accurately", "Make it no larger than it must be."
        )
        if outcome.x is None:
            raise refusal
        job.log.warn(f"warning: {refusal.problem}. {refusal.remedy}")
    return replace(
        solution_of(job, outcome, run),
        reasons=() if run.purpose == "alternative" else _reasons(job, outcome),
        duals=_duals(job, outcome),
    )


def solution_of(job: Job, outcome: Outcome, run: Run) -> Solution:
    """With its plan checked against the matrix as it was read."""
    problem = job.problem
    objective = None
    bound = outcome.bound
    gap = None
    if outcome.x is not None:
        check_plan(problem, outcome.x)
        objective = problem.objective(outcome.x)
        if bound is not None:
            bound = max(bound, objective) if problem.matrix.maximize else min(bound, objective)
            gap = 0.0 if outcome.exact else relative_gap(objective, bound)
            job.log.progress(outcome.nodes, None, objective, bound, last=True)
    job.log.clear()
    return Solution(
        name=run.name,
        status=outcome.status,
        stopped_by=outcome.stopped_by,
        objective=objective,
        bound=bound,
        gap=gap,
        nodes=outcome.nodes,
        seconds=round(job.clock.elapsed, 3),
        columns={} if outcome.x is None else problem.values(outcome.x),
        details=outcome.details,
        purpose=run.purpose,
        subject=run.subject,
        budget=run.budget,
    )


def _presolved(job: Job) -> Job:
    return replace(job, problem=presolved(job.problem)) if job.parameters.allow(PRESOLVE) else job


def _method(job: Job, name: str) -> Callable[[Job], Outcome]:
    problem = job.problem
    if not problem.matrix.column_names:
        return _with_no_columns
    if problem.is_modular and name not in ("auto", "konig"):
        raise Refusal(f"the {name} method cannot solve this: exp terms are not concave", "Use --method auto.")
    if name != "auto":
        return _named(name)
    if problem.is_modular:
        return _named("konig")
    if flows.suits(job):
        return flows.solve
    if highs_mip.suits(problem):
        return highs_mip.solve
    return envelope.solve  # it measures faster than the surrogate method on capacity models too


def _named(name: str) -> Callable[[Job], Outcome]:
    """Each method has a folder of its name. It is imported only when wanted, since start-up counts."""
    solve: Callable[[Job], Outcome] = import_module(f"bbcav2.methods.{name.replace('-', '_')}.method").solve
    return solve


def _reasons(job: Job, outcome: Outcome) -> list[str]:
    if outcome.ray is not None:
        return why_unbounded(job.problem, outcome.ray)
    if outcome.status == "infeasible":
        return why_infeasible(job, _solve_quietly)
    return []


def _solve_quietly(job: Job) -> Outcome:
    job = _presolved(job)
    return _method(job, "auto")(job)


def _duals(job: Job, outcome: Outcome) -> dict[str, float] | None:
    """One more LP, which may run a little past the time limit, but not far."""
    if outcome.x is None or job.problem.is_modular or not len(outcome.x):
        return None
    if outcome.duals is not None:
        return outcome.duals
    return row_duals(job.problem, outcome.x, max(job.clock.left, _GRACE))


def _with_no_columns(job: Job) -> Outcome:
    matrix = job.problem.matrix
    if (matrix.row_lower > 0).any() or (matrix.row_upper < 0).any():
        return Outcome("infeasible", "gap")
    return Outcome("optimal", "gap", np.zeros(0), matrix.constant)
