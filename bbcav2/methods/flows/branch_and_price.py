"""Whole flows beside concave costs, as when a successor has a development cost or a learning curve.

The envelope method searches the compact problem, and Dantzig–Wolfe decomposition solves each node's LP. That bounds
the cost with fractions allowed, which in a large fleet is very nearly the cost in whole vehicles. Each new best point
is made whole by a search of flows, with every concave term replaced by its tangent there.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from bbcav2.control.stopping import Stopped
from bbcav2.job.incumbent import Incumbent
from bbcav2.job.news import News
from bbcav2.methods.envelope import plugins
from bbcav2.methods.envelope.heuristics.interface import Occasion
from bbcav2.methods.envelope.propagators.obbt import Obbt
from bbcav2.methods.envelope.relaxation.context import context_of
from bbcav2.methods.envelope.search import Search
from bbcav2.methods.flows.heuristics.simple_plans import SimplePlans
from bbcav2.methods.flows.relaxation.compact import compact_problem
from bbcav2.methods.flows.relaxation.context import Context
from bbcav2.methods.flows.relaxation.dantzig_wolfe import DantzigWolfe
from bbcav2.methods.flows.relaxation.plugin import BEFORE_THE_LP
from bbcav2.methods.flows.search import search
from bbcav2.problem.tangent import tangent_problem
from lcp_common.exchange.matrix import Floats


class BranchAndPriceParameters(NamedTuple):
    """How the gap is shared out."""

    least_arcs: int = 20_000
    """In a smaller problem whole vehicles add too much for this bound to prove, and the LPs are quick as they are."""
    for_the_tree: float = 0.3
    """The tree drops only nodes within this share of the gap, so that it can make up for what whole vehicles add."""
    for_rounding: float = 0.2
    """A point is made whole to this share."""
    rounds: int = 3
    """Or for so many rounds. Later ones would prove only the tangent problem."""
    for_an_lp: float = 0.05
    """No LP is solved more closely than this share, since its last rounds gain the least."""
    new_start: float = 0.2
    """A point is made whole again once it has improved by this share. That takes as long as many nodes."""
    blocks: int = 25
    """Fewer than for a single LP, since the master is solved hundreds of times and its pool is already rich."""


def branch_and_price(context: Context) -> None:
    """If it does not settle the problem, the whole matrix must be searched. May raise Stopped or Runaway."""
    job = context.job
    tuning = job.parameters.of(BranchAndPriceParameters)
    if job.parameters.allow(SimplePlans.name):
        context.check_limits()
        SimplePlans(context).run(BEFORE_THE_LP)
    if (tree := _tree(context, tuning)) is None:
        context.raise_bound(math.inf)
        return
    relaxed = tree.context.incumbent
    made_whole_at = math.inf
    while tree.has_work and not context.is_settled:
        nodes = tree.nodes
        tree.step()
        if job.stall.note((tree.nodes - nodes) * len(context.network.columns), context.incumbent.value, tree.bound):
            raise Stopped("stall")
        context.bound, context.nodes = tree.bound, tree.nodes
        context.report(tree.waiting)
        has_improved = made_whole_at - relaxed.value > tuning.new_start * job.stopping.gap * abs(relaxed.value)
        if has_improved and tree.root_heuristics_have_run and not context.is_settled:
            made_whole_at = relaxed.value
            _make_whole(context, relaxed, tuning)
    if relaxed.x is not None and not context.is_settled:
        tree.run_heuristics(Occasion.END)
        if relaxed.value < made_whole_at:
            _make_whole(context, relaxed, tuning)


def _tree(context: Context, tuning: BranchAndPriceParameters) -> Search | None:
    job = context.job
    gap = job.stopping.gap
    # Cuts need a basis. OBBT's LPs each take as long as a node here, and it measures slower than branching.
    unsuited = {Obbt.name, *(kind.name for kind in plugins.SEPARATORS)}
    own = job.for_a_subproblem(job.problem, replace(job.stopping, gap=tuning.for_the_tree * gap))
    own = replace(own, parameters=replace(job.parameters, disabled=job.parameters.disabled | unsuited))
    compact = compact_problem(context.scaled, context.flows)
    lp = DantzigWolfe(compact, context.flows, job.clock, job.parameters, tuning.for_an_lp * gap)
    of_the_tree = context_of(own, Incumbent(compact, own.stopping, own.news), lp)
    return Search(of_the_tree) if of_the_tree else None


def _make_whole(context: Context, relaxed: Incumbent, tuning: BranchAndPriceParameters) -> None:
    job = context.job
    assert relaxed.x is not None
    linear = tangent_problem(context.scaled, relaxed.x[relaxed.scaled.concave.columns])
    stopping = replace(job.stopping, gap=tuning.for_rounding * job.stopping.gap, nodes=math.inf)
    own = Context(
        job.for_a_subproblem(job.problem, stopping),
        Incumbent(linear, stopping, _PassedOn(context.incumbent)),
        context.prepared,
    )
    before = context.incumbent.value
    try:
        search(own, tuning.rounds)
    finally:
        if context.incumbent.value < before:
            context.duals = own.duals


class _PassedOn(News):
    """Offers each plan of the tangent problem to the true problem's incumbent, as soon as it is found."""

    def __init__(self, incumbent: Incumbent) -> None:
        super().__init__()
        self.incumbent = incumbent

    def of_a_plan(self, x: Floats) -> None:
        self.incumbent.offer_starts([x])
