"""The search of whole flows under linear costs.

Dantzig–Wolfe decomposition gives the LP's bound, and prices for the linking rows. The plug-ins then run in rounds, each
with more effort than the last, until the plan is proven.
"""

import math
from itertools import count

import numpy as np

from bbcav2.lp.marginals import named_duals
from bbcav2.methods.flows import plugins
from bbcav2.methods.flows.bounds.core_search import CoreParameters
from bbcav2.methods.flows.relaxation.compact import compact_problem
from bbcav2.methods.flows.relaxation.context import Context, Root
from bbcav2.methods.flows.relaxation.dantzig_wolfe import DantzigWolfe, DantzigWolfeParameters, WarmStart
from bbcav2.methods.flows.relaxation.plugin import BEFORE_THE_LP, Plugin


def search(context: Context, most_rounds: float = math.inf) -> None:
    """If it does not settle the problem, the whole matrix must be searched. May raise Stopped or Runaway.

    `most_rounds` holds only once there is a plan.
    """
    parameters = context.job.parameters
    kinds = (*plugins.PROPAGATORS, *plugins.HEURISTICS, *plugins.SEPARATORS, *plugins.ENUMERATORS)
    parts = [kind(context) for kind in kinds if parameters.allow(kind.name)]
    context.check_limits()
    _run(parts, BEFORE_THE_LP)
    if not context.is_settled:
        _solve_the_lp(context)
    if context.root is None:
        return
    for round_ in count():
        is_idle = not _run(parts, round_) and round_ >= parameters.of(CoreParameters).first_round
        if context.is_settled or is_idle or (round_ + 1 >= most_rounds and context.incumbent.x is not None):
            return
        context.check_limits()


def _run(parts: list[Plugin], round_: int) -> bool:
    """Whether any of them ran."""
    ran = False
    for part in parts:
        if part.wants_to_run(round_):
            part.run(round_)
            part.context.job.stall.note(0, part.context.incumbent.value, part.context.bound)
            ran = True
    return ran


def _solve_the_lp(context: Context) -> None:
    job, flows, scaled = context.job, context.flows, context.scaled
    tolerance = job.parameters.of(DantzigWolfeParameters).share_of_the_gap * job.stopping.gap
    relaxation = DantzigWolfe(compact_problem(scaled, flows), flows, job.clock, job.parameters, tolerance)
    relaxation.watch = context.raise_bound
    # Earlier proposals may use arcs that probing has shut.
    relaxation.warm_start = context.prepared.warm_start if flows is context.prepared.flows else WarmStart()
    relaxation.load(context.compact_lp, None)
    answer = relaxation.solve()
    context.nodes += 1
    context.raise_bound(answer.bound)
    if answer.x is None or relaxation.best is None or math.isinf(answer.bound):
        return
    certificate, priced = relaxation.best
    relaxation.warm_start.duals = certificate.duals
    duals = np.zeros(len(scaled.rows))
    duals[flows.is_linking] = relaxation.duals
    context.duals = named_duals(job.problem, scaled, duals)
    detours = context.network.detours(priced.lengths, priced.paths)
    context.root = Root(relaxation.whole_point(answer.x), answer.x, certificate, detours)
    context.least_with = certificate.bound + detours
    context.offer(context.root.point)
