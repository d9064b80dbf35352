"""The envelope method, from a problem to an outcome."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms
from bbcav2.control.log import Log
from bbcav2.control.stopping import Stopped
from bbcav2.job.news import News
from bbcav2.job.outcome import Job, Outcome, outcome_of
from bbcav2.lp.rays import Runaway
from bbcav2.methods.envelope.ascent import Ascent
from bbcav2.methods.envelope.decomposition.parts import parts_of
from bbcav2.methods.envelope.saving import progress_of, resume
from bbcav2.methods.envelope.search import Search
from bbcav2.problem.scaled import ScaledProblem, needs_a_bound, scale_problem
from lcp_common.exchange.solution_file import Stop
from lcp_common.exchange.terms import Term

_FRACTIONAL_GAP = 5e-4
_FRACTIONAL_NODES = 300
_MANY_TERMS = 120
"""With fewer, one tree for all the parts of a problem is the quicker."""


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
        for _ in chain(_first_bounds(search, is_resumed=earlier > 0), _steps(search)):
            search.report()
            if saver and saver.is_due:
                saver.save(progress_of(search, earlier))
        search.finish()
    except Stopped as stop:
        stopped_by = stop.reason
    if saver and search.has_begun:
        saver.save(progress_of(search, earlier))
    return outcome_of(search.incumbent, search.bound, earlier + search.nodes, stopped_by)


def _first_bounds(search: Search, is_resumed: bool) -> Iterator[None]:
    """Ways to raise the search's floor before its own tree is grown."""
    if not (len(search.scaled.concave) and search.has_work):
        return
    if len(search.boxes.totals):
        yield from _with_fractions_first(search)
    elif not (is_resumed and math.isfinite(search.job.stopping.nodes)):  # else it might use up the nodes each time
        yield from _by_parts(search)


def _by_parts(search: Search) -> Iterator[None]:
    if len(search.scaled.concave) >= _MANY_TERMS and search.has_work and (parts := parts_of(search.job.problem)):
        yield from Ascent(search, parts, solve).rounds()


def _with_fractions_first(search: Search) -> Iterator[None]:
    """The best fractional plan is quick to find, shows where the whole ones lie, and bounds their cost."""
    scaled = search.scaled
    most_nodes = search.job.stopping.nodes
    stopping = replace(search.job.stopping, gap=max(search.job.stopping.gap, _FRACTIONAL_GAP), nodes=math.inf)
    job = Job(search.job.problem, stopping, search.job.clock, Log())
    fractional = Search(replace(scaled, integer=np.zeros(scaled.width, bool)), job)
    fractional.begin()

    def steps() -> Iterator[None]:
        while fractional.has_work and fractional.nodes < min(_FRACTIONAL_NODES, most_nodes):
            fractional.step()
            yield

    for _ in chain(_by_parts(fractional) if math.isinf(most_nodes) else (), steps()):
        search.floor = fractional.bound
        if fractional.incumbent.x is not None:
            search.incumbent.offer(fractional.incumbent.x)
        if (fractional.schedule.is_root_done or math.isfinite(fractional.floor)) and not search.schedule.is_root_done:
            search.schedule.after_another_root()
        yield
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
