"""The LP of a node: some processes left out, and some rows held at equality."""

from dataclasses import replace

import numpy as np

from bbcav2.job.outcome import Job
from bbcav2.lp.column_generation import Answer, ColumnGeneration
from bbcav2.lp.session import Basis, LinearProgram, Session
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.exchange.matrix import Flags, Floats

_DEAREST = 1e6
"""Costs are capped for the LP's sake. A lower cost gives a lower value, so a bound still holds."""


class NodeLP:
    """The LP over the processes that a node still allows, each run starting from the last basis."""

    def __init__(self, scaled: ScaledProblem, job: Job) -> None:
        self.scaled = scaled
        self.lp = ColumnGeneration(scaled, Session(job.log.lp_echo), job.clock)
        self.sign = np.where(np.isfinite(scaled.rows.lower), 1.0, -1.0)
        self.basis: Basis | None = None

    def solve(self, cost: Floats, allowed: Flags, tight: Flags) -> Answer:
        rows = self.scaled.rows
        side = np.where(self.sign > 0, rows.lower, rows.upper)
        held = replace(rows, lower=np.where(tight, side, rows.lower), upper=np.where(tight, side, rows.upper))
        upper = np.where(allowed, np.inf, 0.0)
        self.lp.load(LinearProgram(held, np.minimum(cost, _DEAREST), self.scaled.lower, upper), self.basis)
        answer = self.lp.solve()
        if answer.x is not None:
            self.basis = self.lp.basis(answer.x)
        return answer
