"""A problem in the paper's form: minimise Σ f_j(x_j) with A·x ≥ b and x ≥ 0, where f = fixed + scale·x^exponent."""

from dataclasses import dataclass

import numpy as np

from bbcav2.problem.original import Problem
from bbcav2.problem.scaled import ScaledProblem
from lcp_common.base.errors import Refusal
from lcp_common.exchange.matrix import Flags, Floats

MOST_CELLS = 4_000_000
_ENDLESS = 1e12
"""A capacity above this counts as unlimited, which only makes the test harder to pass."""


@dataclass(frozen=True)
class Plant:
    """A capacity problem in the paper's form: outputs·x ≥ required, at a fixed charge and a power for each process."""

    outputs: Floats
    """A, with a row for each product. A row that was an upper limit is negated."""
    required: Floats
    equation: Flags
    fixed: Floats
    scale: Floats
    exponent: Floats
    scale_as_given: Floats
    """Per unit of the user's capacity, for the branching rule that compares them."""

    def capacities(self, budgets: Floats) -> Floats:
        """f⁻¹: how much of each process a budget for its variable cost would buy."""
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            sizes = (budgets / self.scale) ** (1 / self.exponent)
        return np.where(budgets <= 0, 0.0, np.where(sizes < _ENDLESS, sizes, np.inf))


def check_assumptions(problem: Problem) -> None:
    matrix = problem.matrix
    if matrix.maximize or matrix.integer.any():
        raise _unsuited("it minimises, over continuous columns only")
    if problem.row_terms:
        raise _unsuited("its rows must be linear")
    if len(matrix.row_names) * len(matrix.column_names) > MOST_CELLS:
        raise _unsuited(f"rows times columns is over its limit of {MOST_CELLS:,}")
    for index, name in enumerate(matrix.column_names):
        term = problem.terms.get(index)
        cost = matrix.cost[index]
        if matrix.lower[index] != 0 or np.isfinite(matrix.upper[index]):
            raise _unsuited(f"every column must run from 0 with no upper bound, and {name} does not")
        if cost < 0 or (term and term.scale < 0):
            raise _unsuited(f"costs must never fall, and that of {name} does")
        if term and (term.quadratic or term.points or term.offset or (term.has_power and cost)):
            raise _unsuited(f"every cost must be fixed + scale·x^exponent, and that of {name} is not")
    for name, low, high in zip(matrix.row_names, matrix.row_lower, matrix.row_upper, strict=True):
        if low != high and np.isfinite(low) == np.isfinite(high):
            raise _unsuited(f"every row must have one limit, and {name} does not")


def plant_of(scaled: ScaledProblem) -> Plant:
    rows = scaled.rows
    concave = scaled.concave
    outputs = np.zeros((len(rows), scaled.width))
    outputs[rows.rows, rows.columns] = rows.values
    sign = np.where(np.isfinite(rows.lower), 1.0, -1.0)
    fixed = np.zeros(scaled.width)
    scale = scaled.cost.copy()
    exponent = np.ones(scaled.width)
    fixed[concave.columns] = concave.jump
    exponent[concave.columns] = concave.exponent
    scale[concave.columns] += concave.scale + concave.last_slope
    as_given = scale / scaled.column_scale**exponent
    required = np.where(sign > 0, rows.lower, -rows.upper)
    return Plant(outputs * sign[:, None], required, rows.lower == rows.upper, fixed, scale, exponent, as_given)


def _unsuited(reason: str) -> Refusal:
    return Refusal(f"the surrogate method cannot solve this: {reason}", "Use --method auto.")
