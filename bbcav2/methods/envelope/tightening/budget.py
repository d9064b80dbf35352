"""The surrogate test, as a way to shrink boxes.

Where no cost is negative, a better plan cannot spend more on one column than the best plan's cost less what the
box already commits. With the upper bounds that follow, the chord LP is at least as strong as Sohn and Bricker's
test, so a node that their test would fathom is closed by its own LP.
"""

import math

import numpy as np

from bbcav2.methods.envelope.tree.node import Box
from bbcav2.problem.scaled import ScaledProblem


class Budget:
    """Spends the best plan's cost on one column at a time."""

    def __init__(self, scaled: ScaledProblem) -> None:
        self.concave = scaled.concave
        self.constant = scaled.constant
        rising = all(term.scale >= 0 and not (term.quadratic or term.points) for term in self.concave.terms)
        self.applies = rising and bool((scaled.cost >= 0).all() and (scaled.lower >= 0).all())
        self.scale = np.where(self.concave.scale > 0, self.concave.scale, self.concave.last_slope)

    def affordable(self, box: Box, best: float) -> Box:
        """The part of the box in which a plan could cost less than `best`."""
        if not self.applies or math.isinf(best):
            return box
        concave = self.concave
        count = len(self.concave)
        committed = concave.value(box.lower[:count])
        left = best - self.constant - committed.sum() + committed - concave.jump
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            most = (left / self.scale + concave.offset**concave.exponent) ** (1 / concave.exponent) - concave.offset
        most = np.where(left < 0, 0.0, np.where(most < 1e9, most * (1 + 1e-9) + 1e-9, np.inf))
        upper = box.upper.copy()
        upper[:count] = np.minimum(upper[:count], most)
        return Box(box.lower, upper)
