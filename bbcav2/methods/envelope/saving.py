"""A search to and from a checkpoint, in the user's names and units, so that it outlives changes to the scaling."""

import numpy as np

from bbcav2.algebra.concave import JUST_ABOVE_ZERO
from bbcav2.methods.envelope.search import Search
from bbcav2.methods.envelope.tree.frontier import Subtree
from bbcav2.methods.envelope.tree.node import Box, Node
from bbcav2.runs.checkpoint import Progress
from lcp_common.exchange.matrix import Floats


def progress_of(search: Search, earlier_nodes: int) -> Progress:
    context = search.context
    scaled = context.scaled
    problem = context.job.problem
    best = context.incumbent
    units = scaled.column_scale[context.boxes.columns]
    root = context.boxes.implied
    names = [problem.matrix.column_names[column] for column in context.boxes.columns.tolist()]
    subtree = search.subtree()
    boxes = []
    for node in subtree.nodes:
        lower = _times(node.box.lower, units)
        upper = node.box.upper * units
        own = np.flatnonzero((node.box.lower != root.lower) | (node.box.upper != root.upper)).tolist()
        ranges = {names[at]: (float(lower[at]), float(upper[at])) for at in own}
        boxes.append((node.bound * scaled.money, node.depth, ranges))
    plan = None if best.x is None else problem.values(best.x * scaled.column_scale)
    return Progress(plan, earlier_nodes + search.nodes, best.gap, subtree.closed * scaled.money, boxes)


def resume(search: Search, progress: Progress) -> None:
    """Replace the root by the saved nodes.

    They were pruned against the saved plan and gap. If the gap is now tighter, or that plan no longer passes the
    checks, they prove too little, and the root stays.
    """
    context = search.context
    scaled = context.scaled
    problem = context.job.problem
    best = context.incumbent
    if progress.boxes is None or progress.gap > best.gap:
        return
    if progress.plan is not None:
        saved = problem.objective(problem.vector(progress.plan)) / scaled.money
        if best.value > saved + best.noise:
            return
    root = context.root
    names = problem.matrix.column_names
    places = {names[column]: at for at, column in enumerate(context.boxes.columns.tolist())}
    units = scaled.column_scale[context.boxes.columns]
    nodes = []
    for bound, depth, ranges in progress.boxes:
        lower = np.full(len(units), -np.inf)
        upper = np.full(len(units), np.inf)
        for name, (low, high) in ranges.items():
            lower[places[name]] = low
            upper[places[name]] = high
        box = Box(np.maximum(_times(lower, 1 / units), root.lower), np.minimum(upper / units, root.upper))
        nodes.append(Node(box, bound / scaled.money, depth))
    search.restart_from(Subtree(nodes, progress.closed / scaled.money))


def _times(lower: Floats, factors: Floats) -> Floats:
    return np.where(lower == JUST_ABOVE_ZERO, lower, lower * factors)
