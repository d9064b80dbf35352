"""A run: one solution of the matrix, under its own bounds and limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from bbcav2.problem.original import Problem
from lcp_common.base.errors import Refusal
from lcp_common.exchange.reference import BUDGET
from lcp_common.exchange.solution_file import Purpose

DEFAULT_NAME = "Least cost"

Range = tuple[float | None, float | None]
"""A lower and an upper bound. None leaves that side as the matrix has it."""


@dataclass(frozen=True)
class Run:
    """By default, the matrix as it stands."""

    name: str = DEFAULT_NAME
    bounds: Mapping[int, Range] = field(default_factory=dict)
    limits: Mapping[str, float] = field(default_factory=dict)
    """Fields of StoppingRules that differ from the command line's."""
    verbosity: int = 0
    basis: tuple[int, ...] = ()
    """Columns to try first in the basis."""
    notes: tuple[str, ...] = ()
    purpose: Purpose = "run"
    subject: str | None = None
    ceiling: float = math.inf
    """A plan that costs more is of no interest, so the search may stop at that bound."""
    budget: float | None = None
    """What the sides of the rows that are tagged as budgets are multiplied by."""

    def applied_to(self, problem: Problem) -> Problem:
        matrix = problem.matrix
        if self.bounds:
            matrix = replace(matrix, lower=matrix.lower.copy(), upper=matrix.upper.copy())
        for column, (low, high) in self.bounds.items():
            matrix.lower[column] = matrix.lower[column] if low is None else low
            matrix.upper[column] = matrix.upper[column] if high is None else high
        if self.budget is not None:
            sides = matrix.row_lower.copy(), matrix.row_upper.copy()
            for side in sides:
                side[[row for row in problem.rows_tagged(BUDGET) if math.isfinite(side[row])]] *= self.budget
            matrix = replace(matrix, row_lower=sides[0], row_upper=sides[1])
        return problem.with_limits(matrix)


def forbidden(problem: Problem, column: int) -> Range:
    """A column that the matrix keeps away from 0 cannot be forbidden: the run is then infeasible."""
    return max(float(problem.matrix.lower[column]), 0.0), min(float(problem.matrix.upper[column]), 0.0)


def check_range(problem: Problem, column: int, bounds: Range) -> None:
    matrix = problem.matrix
    term = max(problem.terms_on.get(column, ()), key=lambda each: each.lowest, default=None)
    low = bounds[0]
    name = matrix.column_names[column]
    if term and low is not None and low < term.lowest:
        raise Refusal(f"the cost of {name} is concave only from {term.lowest:g} up", "Raise the lower bound.")
    if problem.column_list and low is not None and low < 0 <= matrix.lower[column]:
        raise Refusal(f"{problem.describe_column(column)} cannot be negative", "Raise the lower bound.")
    if column in problem.thinned_columns:
        raise Refusal(
            f"{name} is an alternative of a task whose dominated alternatives were dropped, "
            "and with it restricted one of those may be the best",
            "Make the matrix again with genlcp --keep-all.",
        )


def keep_all_hint(problem: Problem) -> str:
    if not problem.thinned_columns:
        return ""
    return " A dominated alternative has a column only if the matrix is made with genlcp --keep-all."
