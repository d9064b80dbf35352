"""The phases of a solve, in order. Each decides whether it applies, and yields whenever the search may be saved."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bbcav2.control.stopping import Stopped
from bbcav2.job.incumbent import Incumbent
from bbcav2.job.outcome import Job, Outcome, outcome_of
from bbcav2.methods.envelope.decomposition.ascent import DualAscent, DualAscentParameters
from bbcav2.methods.envelope.decomposition.parts import parts_of
from bbcav2.methods.envelope.heuristics.interface import Occasion
from bbcav2.methods.envelope.relaxation.context import context_of
from bbcav2.methods.envelope.search import Search
from bbcav2.problem.scaled import ScaledProblem, scale_problem

DUAL_DECOMPOSITION = "dual-decomposition"
RELAXATION_FIRST = "relaxation-first"


class RelaxationParameters(NamedTuple):
    """How far the continuous relaxation is solved before whole numbers are enforced."""

    gap: float = 5e-4
    """Whole numbers add more than this to most fleets' cost, so a closer bound would prove nothing more."""
    nodes: int = 300
    """A relaxation that needs more is as hard as the problem itself, and its tree would be grown twice."""


def dual_decomposition(search: Search) -> Iterator[None]:
    """Bound a problem that has several scenarios by solving each alone."""
    context = search.context
    job = context.job
    is_large = len(context.scaled.concave) >= job.parameters.of(DualAscentParameters).least_terms
    # Under a limit on nodes, this phase could use them all up, and leave none for a plan or for a resumed tree.
    is_resumed = bool(job.saver and job.saver.progress and job.saver.progress.nodes)
    must_save_nodes = math.isfinite(job.stopping.nodes) and (is_resumed or len(context.boxes.totals) > 0)
    if not (is_large and search.has_work and job.parameters.allow(DUAL_DECOMPOSITION)) or must_save_nodes:
        return
    if parts := parts_of(job.problem):
        relaxation_gap = job.parameters.of(RelaxationParameters).gap if len(context.boxes.totals) else 0.0
        ascent = DualAscent(context, parts, _solve_a_part, max(job.stopping.gap, relaxation_gap), search.raise_bound)
        for number, _ in enumerate(ascent.rounds()):
            if number == 0:
                search.run_heuristics(Occasion.FIRST_RELAXED_POINT)
            yield


def continuous_relaxation(search: Search) -> Iterator[None]:
    """The best plan with fractions is quick to find, shows where the whole ones lie, and bounds their cost."""
    context = search.context
    job = context.job
    tuning = job.parameters.of(RelaxationParameters)
    applies = len(context.scaled.concave) and len(context.boxes.totals) and job.stopping.nodes
    if not (applies and search.has_work and job.parameters.allow(RELAXATION_FIRST)):
        return
    stopping = replace(job.stopping, gap=max(job.stopping.gap, tuning.gap), nodes=math.inf)
    relaxed = _new_search(
        job.for_a_subproblem(job.problem, stopping),
        replace(context.scaled, integer=np.zeros(context.scaled.width, bool)),
    )
    if relaxed is None:
        return
    if math.isfinite(search.bound) and context.incumbent.relaxed_x is not None:
        relaxed.raise_bound(search.bound)
        relaxed.context.incumbent.offer(context.incumbent.relaxed_x)
    while relaxed.has_work and relaxed.nodes < min(tuning.nodes, job.stopping.nodes):
        relaxed.step()
        search.raise_bound(relaxed.bound)
        if (x := relaxed.context.incumbent.x) is not None:
            context.incumbent.offer(x)
        if relaxed.root_heuristics_have_run and not search.root_heuristics_have_run:
            search.skip_root_heuristics()
            search.run_heuristics(Occasion.FIRST_RELAXED_POINT)
        yield
    search.run_heuristics(Occasion.NODE)


def tree_search(search: Search) -> Iterator[None]:
    if workers := search.context.job.workers:
        from bbcav2.methods.envelope.parallel_search import steps_on_workers

        yield from steps_on_workers(search, workers)
        return
    while search.has_work:
        search.step()
        yield


def last_improvement(search: Search) -> Iterator[None]:
    search.run_heuristics(Occasion.END)
    yield


PHASES: list[Callable[[Search], Iterator[None]]] = [
    dual_decomposition,
    continuous_relaxation,
    tree_search,
    last_improvement,
]


def _new_search(job: Job, scaled: ScaledProblem) -> Search | None:
    """None if the problem is infeasible on its face."""
    incumbent = Incumbent(scaled, job.stopping, job.news)
    incumbent.offer_starts(job.starts)
    context = context_of(job, incumbent)
    return Search(context) if context else None


def _solve_a_part(job: Job) -> Outcome:
    """By the tree alone. Its bound holds wherever a limit stops it."""
    search = _new_search(job, scale_problem(job.problem))
    if search is None:
        return Outcome("infeasible", "gap")
    with suppress(Stopped):
        while search.has_work:
            search.step()
        search.run_heuristics(Occasion.END)
    return outcome_of(search.context.incumbent, search.bound, search.nodes, "node_limit")
