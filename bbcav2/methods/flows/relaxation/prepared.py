"""All that the method works out from the arcs before it searches. A solve with other limits can use it again."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from bbcav2.algebra.network import Network
from bbcav2.job.outcome import Job
from bbcav2.methods.flows.relaxation.compact import linear_part
from bbcav2.methods.flows.relaxation.dantzig_wolfe import WarmStart
from bbcav2.methods.flows.relaxation.flow_pricing import Flows
from bbcav2.methods.flows.relaxation.twins import Twins
from bbcav2.problem.scaled import ScaledProblem, scale_problem
from lcp_common.exchange.matrix import Matrix

_MOST_DRIFT = 16
"""The units were chosen for the first solve's limits. They still suit limits that are within this factor of those."""


@dataclass(eq=False)
class Prepared:
    """`matrix` is the one that it was first made for."""

    matrix: Matrix
    scaled: ScaledProblem
    network: Network
    blocks: int
    warm_start: WarmStart = field(default_factory=WarmStart)
    """The proposals and the prices with which the last LP ended."""

    @cached_property
    def flows(self) -> Flows:
        return Flows(linear_part(self.scaled), self.network, self.blocks)

    @cached_property
    def twins(self) -> Twins:
        return Twins(self.flows)

    def suits(self, matrix: Matrix) -> bool:
        """Whether that matrix differs only in the sides of its rows, and in those by no more than a moderate factor."""
        own = self.matrix
        same = ("entry_rows", "entry_columns", "entry_values", "cost", "lower", "upper", "integer")
        if matrix.constant != own.constant or not all(_equal(getattr(matrix, key), getattr(own, key)) for key in same):
            return False
        new, old = (np.append(each.row_lower, each.row_upper) for each in (matrix, own))
        new, old = new[new != old], old[new != old]
        if not (np.isfinite(old) & (old != 0)).all():
            return False
        return bool(((new / old > 1 / _MOST_DRIFT) & (new / old < _MOST_DRIFT)).all())


def _equal(one: np.ndarray, other: np.ndarray) -> bool:
    return one is other or np.array_equal(one, other)


def prepared_for(job: Job, network: Network, blocks: int) -> Prepared:
    """From the job's memory, if that suits its problem."""
    matrix = job.problem.matrix
    prepared = job.memory.recall(Prepared)
    if prepared is None or not prepared.suits(matrix):
        prepared = Prepared(matrix, scale_problem(job.problem), network, blocks)
        job.memory.keep(prepared)
    scaled = prepared.scaled
    rows = replace(scaled.rows, lower=matrix.row_lower * scaled.row_scale, upper=matrix.row_upper * scaled.row_scale)
    prepared.scaled = replace(scaled, rows=rows)
    return prepared
