"""A quick first whole plan: round one column at a time, whichever way costs less, and solve the LP again.

Totals go first, in the matrix's order. In a fleet that is the order of time, so each year makes good the last.
"""

import math
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.propagation import WHOLE
from bbcav2.control.stopping import Clock
from bbcav2.lp.session import Ending, LinearProgram, Session
from lcp_common.exchange.matrix import Floats, Indices

_MOST_WORK = 1.5e8
_MOST_DEAD_ENDS = 15
_STEPS_EACH = 5
"""A column with no bound can be rounded again and again, so the steps are counted."""


class _Rounded(NamedTuple):
    """One way to go on from a point: the bounds, and their LP's solution."""

    value: float
    x: Floats
    lower: Floats
    upper: Floats


def dive(lp: LinearProgram, order: Indices, clock: Clock) -> Floats | None:
    """A point at which the columns of `order` are whole. At a dead end, the latest rounding not taken is tried."""
    session = Session()
    session.load(lp, np.ones(len(lp.cost), bool), None)

    def solved(lower: Floats, upper: Floats) -> list[_Rounded]:
        session.change_bounds(order, lower, upper)
        if session.run(clock.remaining()) is not Ending.OPTIMAL:
            return []
        x = session.solution()[0]
        return [_Rounded(float(lp.cost @ x), x, lower, upper)]

    waiting = solved(lp.lower[order], lp.upper[order])
    dead_ends = 0
    for _ in range(_STEPS_EACH * (len(order) + _MOST_DEAD_ENDS)):
        if not waiting or session.work >= _MOST_WORK or dead_ends >= _MOST_DEAD_ENDS:
            break
        here = waiting.pop()
        values = here.x[order]
        fractional = np.flatnonzero(np.abs(values - np.round(values)) > WHOLE)
        if not len(fractional):
            return here.x
        first = fractional[0]
        raised = here.lower.copy()
        raised[first] = math.ceil(values[first])
        lowered = here.upper.copy()
        lowered[first] = math.floor(values[first])
        ways = solved(here.lower, lowered) + solved(raised, here.upper)
        waiting += sorted(ways, key=lambda way: -way.value)
        if not ways:
            dead_ends += 1
    return None
