"""The envelope method, from a problem to an outcome."""

import math
from dataclasses import replace

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms
from bbcav2.control.stopping import Stopped
from bbcav2.job.incumbent import Incumbent
from bbcav2.job.news import News
from bbcav2.job.outcome import Job, Outcome, outcome_of
from bbcav2.lp.rays import Runaway
from bbcav2.methods.envelope.phases import PHASES
from bbcav2.methods.envelope.relaxation.context import context_of
from bbcav2.methods.envelope.saving import progress_of, resume
from bbcav2.methods.envelope.search import Search
from bbcav2.problem.scaled import ScaledProblem, needs_a_bound, scale_problem
from lcp_common.exchange.solution_file import Stop
from lcp_common.exchange.terms import Term


def solve(job: Job) -> Outcome:
    scaled = scale_problem(job.problem)
    try:
        return _run_phases(job, scaled)
    except Runaway as runaway:
        curved = scaled.curved
        if (stops := curved.stop(runaway.ray)).any():
            in_doubt = curved.terms.columns[stops[curved.row]]
            raise needs_a_bound(job.problem, int(in_doubt[np.abs(runaway.ray[in_doubt]).argmax()])) from None
        # A ray proves nothing by itself: there must also be a plan to start from.
        found = _run_phases(replace(job, workers=None, saver=None, news=News()), _costless(scaled))
        if found.x is None:
            return found
        return Outcome("unbounded", "gap", nodes=found.nodes, ray=runaway.ray * scaled.column_scale)


def _run_phases(job: Job, scaled: ScaledProblem) -> Outcome:
    saver = job.saver
    earlier = saver.progress.nodes if saver and saver.progress else 0
    incumbent = Incumbent(scaled, job.stopping, job.news)
    incumbent.offer_starts(job.starts)
    try:
        context = context_of(job, incumbent)
    except Stopped as stop:
        return outcome_of(incumbent, -math.inf, earlier, stop.reason)
    if context is None:
        return outcome_of(incumbent, incumbent.value, earlier, "gap")

    search = Search(context)
    if saver and saver.progress:
        resume(search, saver.progress)
    stopped_by: Stop = "gap"
    try:
        for phase in PHASES:
            for _ in phase(search):
                if saver and saver.is_due:
                    saver.save(progress_of(search, earlier))
                search.report()
    except Stopped as stop:
        stopped_by = stop.reason
    if saver:
        saver.save(progress_of(search, earlier))
    return outcome_of(incumbent, search.bound, earlier + search.nodes, stopped_by)


def _costless(scaled: ScaledProblem) -> ScaledProblem:
    columns = scaled.concave.columns if len(scaled.curved) else scaled.concave.columns[:0]
    curved = replace(scaled.curved, multiple=0 * scaled.curved.multiple)
    concave = ConcaveTerms(columns, [Term()] * len(columns))
    return replace(scaled, cost=np.zeros(scaled.width), constant=0.0, concave=concave, curved=curved)
