"""The envelope method, from a problem to an outcome."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms
from bbcav2.control.log import Log
from bbcav2.control.stopping import Stopped
from bbcav2.job.news import News
from bbcav2.job.outcome import Job, Outcome, outcome_of
from bbcav2.lp.rays import Runaway
from bbcav2.methods.envelope.saving import progress_of, resume
from bbcav2.methods.envelope.search import Search
from bbcav2.problem.scaled import ScaledProblem, needs_a_bound, scale_problem
from lcp_common.exchange.solution_file import Stop
from lcp_common.exchange.terms import Term

_FRACTIONAL_GAP = 5e-4
_FRACTIONAL_NODES = 300


def solve(job: Job) -> Outcome:
    search = Search(scale_problem(job.problem), job)
    try:
        return _finish(search)
    except Runaway as runaway:
        curved = search.scaled.curved
        if (stops := curved.stop(runaway.ray)).any():
            in_doubt = curved.terms.columns[stops[curved.row]]
            raise needs_a_bound(job.problem, int(in_doubt[np.abs(runaway.ray[in_doubt]).argmax()])) from None
        # A ray proves nothing by itself: there must also be a plan to start from.
        found = _finish(Search(_costless(search.scaled), replace(job, workers=None, saver=None, news=News())))
        if found.x is None:
            return found
        return Outcome("unbounded", "gap", nodes=found.nodes, ray=runaway.ray * search.scaled.column_scale)


def _finish(search: Search) -> Outcome:
    saver = search.job.saver
    earlier = saver.progress.nodes if saver and saver.progress else 0
    stopped_by: Stop = "gap"
    try:
        search.begin()
        if saver and saver.progress:
            resume(search, saver.progress)
        if len(search.boxes.totals) and len(search.scaled.concave) and search.has_work:
            _with_fractions_first(search)
        for _ in _steps(search):
            search.report()
            if saver and saver.is_due:
                saver.save(progress_of(search, earlier))
        search.finish()
    except Stopped as stop:
        stopped_by = stop.reason
    if saver and search.has_begun:
        saver.save(progress_of(search, earlier))
    return outcome_of(search.incumbent, search.bound, earlier + search.nodes, stopped_by)


def _with_fractions_first(search: Search) -> None:
    """The best fractional plan is quick to find, shows where the whole ones lie, and bounds their cost."""
    scaled = search.scaled
    stopping = replace(search.job.stopping, gap=max(search.job.stopping.gap, _FRACTIONAL_GAP))
    job = Job(search.job.problem, stopping, search.job.clock, Log())
    fractional = Search(replace(scaled, integer=np.zeros(scaled.width, bool)), job)
    fractional.begin()
    most_nodes = min(_FRACTIONAL_NODES, stopping.nodes)
    while fractional.has_work and fractional.nodes < most_nodes:
        fractional.step()
        search.floor = fractional.bound
        if fractional.incumbent.x is not None:
            search.incumbent.offer(fractional.incumbent.x)
        if fractional.schedule.is_root_done and not search.schedule.is_root_done:
            search.schedule.after_another_root()
        search.report()
    if most_nodes:
        search.schedule.for_whole_plans(search.floor, nodes=0)


def _steps(search: Search) -> Iterator[None]:
    if search.job.workers:
        from bbcav2.methods.envelope.parallel_search import steps_on_workers

        yield from steps_on_workers(search, search.job.workers)
        return
    while search.has_work:
        search.step()
        yield


def _costless(scaled: ScaledProblem) -> ScaledProblem:
    columns = scaled.concave.columns if len(scaled.curved) else scaled.concave.columns[:0]
    curved = replace(scaled.curved, multiple=0 * scaled.curved.multiple)
    concave = ConcaveTerms(columns, [Term()] * len(columns))
    return replace(scaled, cost=np.zeros(scaled.width), constant=0.0, concave=concave, curved=curved)
