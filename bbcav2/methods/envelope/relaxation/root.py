"""The first box.

A term whose slope has a limit needs no bound: its chord runs off at that slope. A falling square has none, so its
column is bounded here by LP. If the rows set it no bound either, the cost falls without end.
"""

import math

import numpy as np

from bbcav2.control.stopping import Stopped
from bbcav2.lp.column_generation import ColumnGeneration
from bbcav2.lp.session import LinearProgram
from bbcav2.methods.envelope.tree.boxes import Boxes
from bbcav2.methods.envelope.tree.node import Box
from bbcav2.problem.scaled import ScaledProblem


def root_box(scaled: ScaledProblem, boxes: Boxes, lp: ColumnGeneration) -> Box | None:
    """None if the problem is infeasible."""
    box = None if (scaled.lower > scaled.upper).any() else boxes.settled(boxes.implied)
    concave = scaled.concave
    for term, column in enumerate(concave.columns.tolist()):
        for sign, slope in ((1, concave.first_slope[term]), (-1, concave.last_slope[term])):
            if box is None:
                return None
            bounds = box.lower if sign > 0 else box.upper
            if math.isinf(slope) and math.isinf(bounds[term]):
                cost = np.zeros(scaled.width)
                cost[column] = sign
                lp.load(LinearProgram(scaled.rows, cost, *boxes.column_bounds(box)), None)
                least = lp.solve().bound
                if least == -math.inf:
                    raise Stopped("gap")
                bounds[term] = sign * least
                box = boxes.settled(box) if least < math.inf else None
    return box
