"""Where to split a concave column."""

import math
from dataclasses import replace
from typing import NamedTuple

from bbcav2.algebra.concave import JUST_ABOVE_ZERO, ConcaveTerms
from bbcav2.algebra.propagation import WHOLE
from bbcav2.methods.envelope.tree.node import Node
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.terms import Term


class SplitPointParameters(NamedTuple):
    """Falk and Soland split at the LP's value. The split is moved where that would leave one side nearly as it was."""

    low: float = 0.25
    headroom: float = 1.5
    """The bound on purchases is often ten times the optimum. So a value in the lowest quarter of such a range is split
    at this multiple of itself, which cuts off the rest at once."""
    margin: float = 0.3
    """Any other split keeps this share of the range on each side, so that both chords rise."""
    mostly_paid: float = 0.3
    """Where cuts leave less than this share of a term unpaid, x = 0 against x > 0 would gain little."""


def shapes_of(scaled: ScaledProblem) -> ConcaveTerms:
    """For each concave column, a term that shows where to split it: with a charge if any of its terms has one."""
    if not len(scaled.curved):
        return scaled.concave
    shapes = list(scaled.concave.terms)
    for place, term in zip(scaled.curved.place.tolist(), scaled.curved.terms.terms, strict=True):
        if shapes[place] == Term():
            shapes[place] = term
        elif term.jump and not shapes[place].jump:
            shapes[place] = replace(shapes[place], fixed=term.jump)
    return ConcaveTerms(scaled.concave.columns, shapes)


def split_point(
    node: Node, index: int, term: Term, is_whole: bool, tuning: SplitPointParameters
) -> tuple[float, float]:
    """The top of the lower side, and the bottom of the upper side."""
    assert node.solution is not None
    x = float(node.solution.point[index])
    lower = float(node.box.lower[index])
    upper = float(node.box.upper[index])
    is_low = x > 0 and lower >= 0 and x - lower < tuning.low * (upper - lower)
    is_paid = is_low and term.has_power and node.solution.errors[index] < tuning.mostly_paid * term.value(x)
    if term.jump and lower == 0 and not is_paid:
        below = 0.0
        above = JUST_ABOVE_ZERO
    elif term.points and not (term.has_power or term.quadratic):
        corners = [corner for corner, _ in term.points[1:-1] if lower < corner < upper]
        below = above = min(corners, key=lambda corner: abs(corner - x), default=x)
    elif is_low and lower < tuning.low * upper:
        below = above = min(tuning.headroom * x, math.sqrt(x * upper))
    elif math.isfinite(upper - lower):
        margin = tuning.margin * (upper - lower)
        below = above = min(max(x, lower + margin), upper - margin)
    else:
        below = above = x
    if node.holes is not None and node.holes.lower[index] <= above and below <= node.holes.upper[index]:
        below = float(node.holes.lower[index])
        above = float(node.holes.upper[index])
        below = 0.0 if below == JUST_ABOVE_ZERO else below
    if is_whole:
        below = min(math.floor(below + WHOLE), upper - 1)
        above = max(below + 1, math.ceil(above - WHOLE))
    return below, above
