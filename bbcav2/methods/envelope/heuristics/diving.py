"""Diving, for a quick first plan: round one column at a time, whichever way costs less, and solve the LP again.

Totals go first, in the matrix's order. In a fleet that is the order of time, so each year makes good the last.
"""

import math
from typing import NamedTuple

import numpy as np

from bbcav2.algebra.propagation import WHOLE
from bbcav2.control.stopping import Clock
from bbcav2.lp.session import Ending, LinearProgram, Session
from bbcav2.methods.envelope.heuristics.interface import Heuristic, Occasion, Situation, Tools
from lcp_common.exchange.matrix import Floats, Indices


class DivingParameters(NamedTuple):
    """When a dive is given up."""

    most_work: float = 1.5e8
    """In iterations times entries: about a second, after which RENS is the better way to a first plan."""
    most_dead_ends: int = 15
    """Backtracking undoes only the latest roundings, so it seldom helps after this many."""
    steps_each: int = 5
    """A column with no bound can be rounded again and again, so the steps are counted."""


class Diving(Heuristic):
    """Dives from each new best point of the continuous relaxation, unless the problem is large."""

    name = "diving"

    def __init__(self, tools: Tools) -> None:
        super().__init__(tools)
        self.tuning = self.parameters.of(DivingParameters)
        self.dived_from = math.inf

    def wants_to_run(self, situation: Situation) -> bool:
        if situation.occasion is Occasion.END or not self.rounding_could_gain:
            return False
        return self.relaxed_point_is_new(self.dived_from) and not self.tools.sub_mips.is_large

    def run(self, situation: Situation) -> None:
        best = self.incumbent
        assert best.relaxed_x is not None
        self.dived_from = best.relaxed_value
        x = _dive(self.tools.tangents.at(best.relaxed_x), self._order(), self.tools.context.job.clock, self.tuning)
        if x is not None:
            best.offer(x)

    def _order(self) -> Indices:
        scaled = self.incumbent.scaled
        plain = np.setdiff1d(list(scaled.totals), scaled.concave.columns).tolist()
        of_totals = [total for total in plain if any(part in scaled.totals for part in scaled.totals[total][:1])]
        first = np.union1d(self.tools.sub_mips.totals, of_totals).astype(np.intp)
        return np.append(first, np.setdiff1d(np.flatnonzero(scaled.integer), first))


class _Rounded(NamedTuple):
    """One way to go on from a point: the bounds, and their LP's solution."""

    value: float
    x: Floats
    lower: Floats
    upper: Floats


def _dive(lp: LinearProgram, order: Indices, clock: Clock, tuning: DivingParameters) -> Floats | None:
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
    for _ in range(tuning.steps_each * (len(order) + tuning.most_dead_ends)):
        if not waiting or session.work >= tuning.most_work or dead_ends >= tuning.most_dead_ends:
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
