"""A search to and from a checkpoint, in the user's names and units, so that it outlives changes to the scaling."""

import numpy as np

from bbcav2.checkpoint import Progress
from bbcav2.curves import JUST_ABOVE_ZERO
from bbcav2.envelope.frontier import Frontier
from bbcav2.envelope.node import Box, Node
from bbcav2.envelope.search import Search
from lcp_common.exchange.matrix import Floats


def progress_of(search: Search, earlier_nodes: int) -> Progress:
    program, problem, best = search.program, search.job.problem, search.incumbent
    units, root = program.column_scale[search.boxes.columns], search.boxes.implied
    names = [problem.matrix.column_names[column] for column in search.boxes.columns.tolist()]
    boxes = []
    for node in search.frontier:
        lower, upper = _times(node.box.lower, units), node.box.upper * units
        own = np.flatnonzero((node.box.lower != root.lower) | (node.box.upper != root.upper)).tolist()
        boxes.append(
            (node.bound * program.money, node.depth, {names[at]: (float(lower[at]), float(upper[at])) for at in own})
        )
    plan = None if best.x is None else problem.named(best.x * program.column_scale)
    return Progress(plan, earlier_nodes + search.nodes, best.gap, search.frontier.least_closed * program.money, boxes)


def resume(search: Search, progress: Progress) -> None:
    """Replace the root by the saved nodes.

    They were pruned against the saved plan and gap. If the gap is now tighter, or that plan no longer passes the
    checks, they prove too little, and the root stays.
    """
    if progress.boxes is None or progress.gap > search.incumbent.gap or not len(search.frontier):
        return
    problem, best = search.job.problem, search.incumbent
    if progress.plan is not None:
        saved = problem.objective(problem.vector(progress.plan)) / search.program.money
        if best.value > saved + best.noise:
            return
    program, root = search.program, search.frontier.take().box
    names = problem.matrix.column_names
    places = {names[column]: at for at, column in enumerate(search.boxes.columns.tolist())}
    units = program.column_scale[search.boxes.columns]
    search.frontier = Frontier()
    search.frontier.close(progress.closed / program.money)
    for bound, depth, ranges in progress.boxes:
        lower, upper = np.full(len(units), -np.inf), np.full(len(units), np.inf)
        for name, (low, high) in ranges.items():
            lower[places[name]], upper[places[name]] = low, high
        box = Box(np.maximum(_times(lower, 1 / units), root.lower), np.minimum(upper / units, root.upper))
        search.frontier.push(Node(box, bound / program.money, depth))


def _times(lower: Floats, factors: Floats) -> Floats:
    return np.where(lower == JUST_ABOVE_ZERO, lower, lower * factors)
