"""Bounds from the objective cutoff: Sohn and Bricker's surrogate test, as a way to shrink boxes.

Where no cost is negative, a better plan cannot spend more on one column than the best plan's cost less what the
box already commits. With the upper bounds that follow, the chord LP is at least as strong as their test, so a node
that their test would fathom is closed by its own LP.
"""

import math
from dataclasses import replace

import numpy as np

from bbcav2.methods.envelope.propagators.interface import Propagator, Reduction, Timing
from bbcav2.methods.envelope.relaxation.context import Context
from bbcav2.methods.envelope.tree.node import Box, Node

_MARGIN = 1e-9
"""Each bound is loosened by this, to cover the rounding of the root that gives it."""
_USELESS = 1e9
"""A larger bound would not raise a chord, and would only make the LP less accurate."""


class CostBounds(Propagator):
    """Spends the best plan's cost on one column at a time."""

    name = "cost-bounds"
    timing = Timing.BEFORE_THE_LP

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        scaled = context.scaled
        self.concave = scaled.concave
        rising = all(term.scale >= 0 and not (term.quadratic or term.points) for term in self.concave.terms)
        self.applies = rising and bool((scaled.cost >= 0).all() and (scaled.lower >= 0).all())
        self.scale = np.where(self.concave.scale > 0, self.concave.scale, self.concave.last_slope)

    def wants_to_run(self, node: Node, nodes: int) -> bool:
        return self.applies and math.isfinite(self.context.incumbent.value)

    def propagate(self, node: Node) -> Reduction:
        concave = self.concave
        count = len(concave)
        best = self.context.incumbent
        committed = concave.value(node.box.lower[:count])
        left = best.value + best.noise - self.context.scaled.constant - committed.sum() + committed - concave.jump
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            most = (left / self.scale + concave.offset**concave.exponent) ** (1 / concave.exponent) - concave.offset
        most = np.where(left < 0, 0.0, np.where(most < _USELESS, most * (1 + _MARGIN) + _MARGIN, np.inf))
        upper = node.box.upper.copy()
        upper[:count] = np.minimum(upper[:count], most)
        return Reduction(replace(node, box=Box(node.box.lower, upper)), best.value)
