"""The first box.

A term whose slope has a limit needs no bound: its chord runs off at that slope. A falling square has none, so its
column is bounded here by LP. If the rows set it no bound either, the cost falls without end.
"""

import math

import numpy as np

from bbcav2.envelope.boxes import Boxes
from bbcav2.envelope.node import Box
from bbcav2.limits import Stopped
from bbcav2.lp import LinearProgram
from bbcav2.pricing import PricedLP
from bbcav2.program import Program


def root_box(program: Program, boxes: Boxes, lp: PricedLP) -> Box | None:
    """None if the problem is infeasible."""
    box = None if (program.lower > program.upper).any() else boxes.settled(boxes.implied)
    curves = program.curves
    for term, column in enumerate(curves.columns.tolist()):
        for sign, slope in ((1, curves.first_slope[term]), (-1, curves.last_slope[term])):
            if box is None:
                return None
            bounds = box.lower if sign > 0 else box.upper
            if math.isinf(slope) and math.isinf(bounds[term]):
                cost = np.zeros(program.width)
                cost[column] = sign
                lp.load(LinearProgram(program.rows, cost, *boxes.column_bounds(box)), None)
                least = lp.solve().bound
                if least == -math.inf:
                    raise Stopped("gap")
                bounds[term] = sign * least
                box = boxes.settled(box) if least < math.inf else None
    return box
