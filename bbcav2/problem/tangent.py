"""The linear problem that touches a concave one at a point."""

from dataclasses import replace

import numpy as np

from bbcav2.algebra.concave import STEEPEST, ConcaveTerms, Lines
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.matrix import Floats


def tangent_problem(scaled: ScaledProblem, point: Floats) -> ScaledProblem:
    """Each of the objective's terms is replaced by its tangent, so no plan costs less here than it truly does.

    A concave column that is at 0 stays there, if leaving it would bring a charge or a very steep price.
    """
    concave = scaled.concave
    upper = scaled.upper.copy()
    lines = tangents(concave, point, upper)
    cost = scaled.cost.copy()
    cost[concave.columns] += lines.slope
    constant = scaled.constant + float(lines.intercept.sum())
    return replace(scaled, cost=cost, upper=upper, constant=constant, concave=ConcaveTerms(concave.columns[:0], []))


def tangents(terms: ConcaveTerms, point: Floats, upper: Floats) -> Lines:
    """At a value for each term. Where a term has none, its column is held at 0 in `upper`."""
    is_shut = (point == 0) & ((terms.jump > 0) | ((terms.scale > 0) & (terms.offset == 0)))
    upper[terms.columns[is_shut]] = 0.0
    slope = np.where(is_shut, 0.0, np.minimum(terms.slope(point), STEEPEST))
    return Lines(slope, terms.value(point) - slope * point)
