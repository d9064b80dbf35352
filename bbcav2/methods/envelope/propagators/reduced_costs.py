"""Reduced-cost fixing, with the terms' true shapes.

The duals of a node's LP say: a plan with this column at x costs at least the node's bound plus
reduced cost·(x − its cheaper end) + excess price·(f(x) − chord(x)). That rise is concave in x, so the values at
which it passes the incumbent form one range. At an end of the box the range shrinks the box; inside, it is a hole
that branching can step over. An infinite bound becomes finite this way once there is an incumbent.
"""

import math
from dataclasses import replace

import numpy as np

from bbcav2.algebra.concave import JUST_ABOVE_ZERO, ConcaveTerms
from bbcav2.methods.envelope.cuts.local import SURROGATE_CUTS
from bbcav2.methods.envelope.propagators.interface import Propagator, Reduction, Timing
from bbcav2.methods.envelope.propagators.obbt import Obbt
from bbcav2.methods.envelope.tree.node import Box, Node, NodeSolution
from lcp_common.exchange.matrix import Floats

_NEAR_END = 2.0 ** -np.arange(12.0, 4.0, -0.5)
_FRACTIONS = np.concatenate(([0.0], _NEAR_END, np.arange(1, 16) / 16, 1 - _NEAR_END[::-1], [1.0]))[:, None]
"""The points of a range at which the rise is worked out. They crowd at the ends, where a concave rise is steepest."""
_FAR = np.concatenate(([0.0], 2.0 ** np.linspace(-8, 30, len(_FRACTIONS) - 1)))[:, None]
"""The same for a range with one end, as distances from it."""


class ReducedCostFixing(Propagator):
    """Runs at nearly every node, since it needs no further LP.

    Beside surrogate cuts it runs only while some range has no end. OBBT shrinks those boxes much further, and the small
    steps that are taken here would each have the node solved again.
    """

    name = "reduced-costs"
    timing = Timing.AFTER_THE_LP

    def wants_to_run(self, node: Node, nodes: int) -> bool:
        if node.solution is None or not math.isfinite(self.context.incumbent.value - node.solution.bound):
            return False
        is_left_to_obbt = node.start.has_cuts_from(SURROGATE_CUTS) and self.context.job.parameters.allow(Obbt.name)
        return not (is_left_to_obbt and np.isfinite(node.box.upper).all())

    def propagate(self, node: Node) -> Reduction:
        assert node.solution is not None
        best = self.context.incumbent.value
        point = node.solution.point
        old = node.box
        new, holes = _tightened(old, self.context.scaled.concave, node.solution, best - node.solution.bound)
        rose_past = (new.lower != old.lower) & (point <= new.lower)
        fell_past = (new.upper != old.upper) & (point >= new.upper)
        solution = None if (rose_past | fell_past).any() else node.solution
        return Reduction(replace(node, box=new, holes=holes, solution=solution), best)


def _tightened(box: Box, concave: ConcaveTerms, solution: NodeSolution, gap: float) -> tuple[Box, Box]:
    """The box without the values that would raise the bound by more than `gap`, and each term's hole."""
    chords = solution.chords
    reduced = solution.reduced
    lower = box.lower.copy()
    upper = box.upper.copy()
    count = len(concave)
    cheaper_end = np.where(reduced > 0, lower, upper)
    usable = (reduced != 0) & np.isfinite(cheaper_end)
    reduced = np.where(usable, reduced, 0.0)
    cheaper_end = np.where(usable, cheaper_end, 0.0)
    reach = cheaper_end + gap / np.where(usable, reduced, 1.0)

    grid = _grid(lower[:count], upper[:count])
    rise = reduced[:count] * (grid - cheaper_end[:count])
    rise += solution.excess_price * (concave.value(grid) - chords.at(grid))
    # The margin covers the rounding of large values far out on the grid.
    beyond = rise > gap + 1e-12 * np.abs(chords.slope * grid)
    hole = Box(np.where(beyond, grid, np.inf).min(axis=0), np.where(beyond, grid, -np.inf).max(axis=0))
    top = beyond[-1] & (np.isfinite(upper[:count]) | (reduced[:count] >= 0)) & ~beyond[0]
    bottom = beyond[0] & (np.isfinite(lower[:count]) | (reduced[:count] <= 0)) & ~beyond[-1]
    upper[:count] = np.where(top, np.where(hole.lower == JUST_ABOVE_ZERO, 0.0, hole.lower), upper[:count])
    lower[:count] = np.where(bottom, hole.upper, lower[:count])
    inner = ~(beyond[0] | beyond[-1])
    holes = Box(np.where(inner, hole.lower, np.inf), np.where(inner, hole.upper, -np.inf))
    return Box(
        np.where(reduced < 0, np.maximum(lower, reach), lower), np.where(reduced > 0, np.minimum(upper, reach), upper)
    ), holes


def _grid(lower: Floats, upper: Floats) -> Floats:
    """Rising points across each range, a column for each term."""
    start = np.where(np.isfinite(lower), lower, upper)
    end = np.where(np.isfinite(upper), upper, lower)
    grid: Floats = start + _FRACTIONS * (end - start)
    grid[-1] = end
    if (np.isinf(lower) | np.isinf(upper)).any():
        grid = np.where(np.isinf(upper), start + _FAR, np.where(np.isinf(lower), end - _FAR[::-1], grid))
    grid[1] = np.where((lower == 0) & (upper > 0), JUST_ABOVE_ZERO, grid[1])
    return grid
