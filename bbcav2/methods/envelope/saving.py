"""A search to and from a checkpoint, in the user's names and units, so that it outlives changes to the scaling."""

import numpy as np

from bbcav2.algebra.concave import JUST_ABOVE_ZERO
from bbcav2.methods.envelope.search import Search
from bbcav2.methods.envelope.tree.frontier import Frontier
from bbcav2.methods.envelope.tree.node import Box, Node
from bbcav2.runs.checkpoint import Progress
from lcp_common.exchange.matrix import Floats


def progress_of(search: Search, earlier_nodes: int) -> Progress:
    scaled = search.scaled
    problem = search.job.problem
    best = search.incumbent
    units = scaled.column_scale[search.boxes.columns]
    root = search.boxes.implied
    names = [problem.matrix.column_names[column] for column in search.boxes.columns.tolist()]
    boxes = []
    for node in search.frontier:
        lower = _times(node.box.lower, units)
        upper = node.box.upper * units
        own = np.flatnonzero((node.box.lower != root.lower) | (node.box.upper != root.upper)).tolist()
        boxes.append(
            (
                max(node.bound, search.floor) * scaled.money,
                node.depth,
                {names[at]: (float(lower[at]), float(upper[at])) for at in own},
            )
        )
    plan = None if best.x is None else problem.named(best.x * scaled.column_scale)
    return Progress(plan, earlier_nodes + search.nodes, best.gap, search.frontier.least_closed * scaled.money, boxes)


def resume(search: Search, progress: Progress) -> None:
    """Replace the root by the saved nodes.

    They were pruned against the saved plan and gap. If the gap is now tighter, or that plan no longer passes the
    checks, they prove too little, and the root stays.
    """
    if progress.boxes is None or progress.gap > search.incumbent.gap or not len(search.frontier):
        return
    problem = search.job.problem
    best = search.incumbent
    if progress.plan is not None:
        saved = problem.objective(problem.vector(progress.plan)) / search.scaled.money
        if best.value > saved + best.noise:
            return
    scaled = search.scaled
    root = search.frontier.take().box
    names = problem.matrix.column_names
    places = {names[column]: at for at, column in enumerate(search.boxes.columns.tolist())}
    units = scaled.column_scale[search.boxes.columns]
    search.frontier = Frontier()
    search.frontier.close(progress.closed / scaled.money)
    for bound, depth, ranges in progress.boxes:
        lower = np.full(len(units), -np.inf)
        upper = np.full(len(units), np.inf)
        for name, (low, high) in ranges.items():
            lower[places[name]] = low
            upper[places[name]] = high
        box = Box(np.maximum(_times(lower, 1 / units), root.lower), np.minimum(upper / units, root.upper))
        search.frontier.push(Node(box, bound / scaled.money, depth))


def _times(lower: Floats, factors: Floats) -> Floats:
    return np.where(lower == JUST_ABOVE_ZERO, lower, lower * factors)
