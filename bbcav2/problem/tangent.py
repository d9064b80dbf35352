"""The linear problem that touches a concave one at a point."""

from dataclasses import replace

import numpy as np

from bbcav2.algebra.concave import STEEPEST, ConcaveTerms
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.matrix import Floats


def tangent_problem(scaled: ScaledProblem, point: Floats) -> ScaledProblem:
    """Each of the objective's terms is replaced by its tangent, so no plan costs less here than it truly does.

    A concave column that is at 0 stays there, if leaving it would bring a charge or a very steep price.
    """
    concave = scaled.concave
    is_shut = (point == 0) & ((concave.jump > 0) | ((concave.scale > 0) & (concave.offset == 0)))
    slope = np.where(is_shut, 0.0, np.minimum(concave.slope(point), STEEPEST))
    cost = scaled.cost.copy()
    cost[concave.columns] += slope
    upper = scaled.upper.copy()
    upper[concave.columns[is_shut]] = 0.0
    constant = scaled.constant + float((concave.value(point) - slope * point).sum())
    return replace(scaled, cost=cost, upper=upper, constant=constant, concave=ConcaveTerms(concave.columns[:0], []))
