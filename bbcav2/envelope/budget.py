"""The surrogate test, as a way to shrink boxes.

Where no cost is negative, a better plan cannot spend more on one column than the best plan's cost less what the
box already commits. With the upper bounds that follow, the chord LP is at least as strong as Sohn and Bricker's
test, so a node that their test would fathom is closed by its own LP.
"""

import math

import numpy as np

from bbcav2.envelope.node import Box
from bbcav2.program import Program


class Budget:
    def __init__(self, program: Program) -> None:
        self.curves, self.constant = program.curves, program.constant
        rising = all(term.scale >= 0 and not (term.quadratic or term.points) for term in self.curves.terms)
        self.applies = rising and bool((program.cost >= 0).all() and (program.lower >= 0).all())
        self.scale = np.where(self.curves.scale > 0, self.curves.scale, self.curves.last_slope)

    def affordable(self, box: Box, best: float) -> Box:
        """The part of the box in which a plan could cost less than `best`."""
        if not self.applies or math.isinf(best):
            return box
        curves, count = self.curves, len(self.curves)
        committed = curves.value(box.lower[:count])
        left = best - self.constant - committed.sum() + committed - curves.jump
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            most = (left / self.scale + curves.offset**curves.exponent) ** (1 / curves.exponent) - curves.offset
        most = np.where(left < 0, 0.0, np.where(most < 1e9, most * (1 + 1e-9) + 1e-9, np.inf))
        upper = box.upper.copy()
        upper[:count] = np.minimum(upper[:count], most)
        return Box(box.lower, upper)
