"""The method for flows, from a problem to an outcome."""

from contextlib import suppress
from dataclasses import replace

from bbcav2.algebra.propagation import propagate
from bbcav2.control.stopping import Stopped
from bbcav2.job.incumbent import Incumbent
from bbcav2.job.outcome import Job, Outcome
from bbcav2.lp.rays import Runaway
from bbcav2.methods.flows.branch_and_price import BranchAndPriceParameters, branch_and_price
from bbcav2.methods.flows.relaxation.context import Context
from bbcav2.methods.flows.relaxation.dantzig_wolfe import DantzigWolfeParameters
from bbcav2.methods.flows.relaxation.prepared import prepared_for
from bbcav2.methods.flows.search import search
from bbcav2.methods.highs import method as highs_mip
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.reference import PIN

DANTZIG_WOLFE = "dantzig-wolfe"
_MOST_LINKING_ROWS = 1500
"""With more, as when futures are tied position by position, the master LP is no quicker than the whole one."""


def suits(job: Job) -> bool:
    problem = job.problem
    if not job.parameters.allow(DANTZIG_WOLFE) or problem.row_terms or (network := problem.network) is None:
        return False
    arcs = network.columns
    if problem.terms:
        is_large = len(arcs) >= job.parameters.of(BranchAndPriceParameters).least_arcs
        if not is_large or not problem.terms.keys().isdisjoint(arcs.tolist()):
            return False
    matrix = problem.matrix
    upper = matrix.upper[arcs]
    is_free = (matrix.lower[arcs] == 0) & ((upper == 0) | (upper >= network.supply[network.component]))
    is_whole = matrix.integer[arcs].all() and not (network.supply % 1).any()
    linking = len(matrix.row_names) - len(network.rows) - len(problem.rows_tagged(PIN))
    return bool(is_whole and is_free.all() and linking <= _MOST_LINKING_ROWS)


def solve(job: Job) -> Outcome:
    network = job.problem.network
    assert network is not None
    tuning = (
        job.parameters.of(BranchAndPriceParameters) if job.problem.terms else job.parameters.of(DantzigWolfeParameters)
    )
    prepared = prepared_for(job, network, tuning.blocks)
    scaled = prepared.scaled
    if not highs_mip.has_safe_entries(scaled):
        return highs_mip.solve_or_branch(job)
    if job.problem.rows_tagged(PIN) and _is_plainly_infeasible(scaled):
        return Outcome("infeasible", "gap")
    incumbent = Incumbent(scaled, job.stopping, job.news)
    incumbent.offer_starts(job.starts)
    context = Context(job, incumbent, prepared)
    try:
        with suppress(Runaway):
            (branch_and_price if job.problem.terms else search)(context)
    except Stopped as stop:
        return context.outcome(stop.reason)
    return context.outcome("gap") if context.is_settled else _of_the_whole_matrix(context)


def _of_the_whole_matrix(context: Context) -> Outcome:
    """It is searched from the best plan so far. If a limit stops that, the bound so far still holds."""
    job, incumbent, scaled = context.job, context.incumbent, context.scaled
    starts = [] if incumbent.x is None else [incumbent.x * scaled.column_scale]
    stopping = replace(job.stopping, nodes=max(job.stopping.nodes - context.nodes, 0))
    rest = highs_mip.solve_or_branch(replace(job, starts=starts, stopping=stopping))
    context.nodes += rest.nodes
    if rest.status not in ("feasible", "unknown"):
        return replace(rest, nodes=context.nodes)
    incumbent.offer_starts([] if rest.x is None else [rest.x])
    if rest.bound is not None:
        context.bound = max(context.bound, rest.bound / scaled.money)
    return context.outcome(rest.stopped_by)


def _is_plainly_infeasible(scaled: ScaledProblem) -> bool:
    """Bound propagation sees at once when a pin calls for an arc that is too large for every row it could use.

    The LP does not, since it can spread that arc over several years, and the cores would be widened for minutes.
    """
    lower, upper = propagate(scaled.rows, scaled.lower, scaled.upper, scaled.integer)
    return bool((lower > upper)[scaled.integer].any())
