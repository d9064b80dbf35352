"""The last check of a plan, against the matrix as it was read: no scaling, no cuts, no LP."""

from dataclasses import replace

import numpy as np

from bbcav2.algebra.sparse import Rows, sum_by
from bbcav2.problem.original import Problem
from lcp_common.exchange.matrix import Flags, Floats

TOLERANCE = 1e-6
"""The usual feasibility tolerance of integer solvers."""
_ROUNDING = 1e-14
"""Enough for a sum of thousands of prices, which are not exact in binary."""
_MOST_DIGITS = 12
"""Of the sixteen digits of floating point, a sum needs a few to spare."""


def least_entries(rows: Rows, column_scale: Floats) -> Floats:
    """For each row, the least that one of the user's units of any column adds to it. 0 for an empty row."""
    sizes = np.abs(rows.values)
    rescaled = np.flatnonzero((column_scale != 1)[rows.columns])
    sizes[rescaled] /= column_scale[rows.columns[rescaled]]
    starts = rows.starts
    has_entries = np.diff(starts) > 0
    least = np.zeros(len(rows))
    least[has_entries] = np.minimum.reduceat(sizes, starts[:-1][has_entries])
    return least


def broken_rows(rows: Rows, x: Floats, integer: Flags, floor: Floats, tolerance: float) -> Flags:
    """A row may be out by `tolerance` times the sum of `floor` and twice its continuous parts.

    Whole numbers are exact, so their parts allow only rounding error, and the limit allows none. A big M then widens
    no tolerance, on either side of the row.
    """
    rows = rows.within(x != 0)  # a city's plan uses one column in thirty
    parts = rows.values * x[rows.columns]
    activity = sum_by(rows.rows, parts, len(rows))
    shares = np.where(integer[rows.columns], _ROUNDING, 2 * tolerance)
    allowed = tolerance * floor + sum_by(rows.rows, shares * np.abs(parts), len(rows))
    broken: Flags = ~(np.abs(activity - np.clip(activity, rows.lower, rows.upper)) <= allowed)
    return broken


def widest_row(problem: Problem) -> str | None:
    """Words for the row whose entries lie too far apart for floating point, if there is one."""
    rows = problem.rows
    least = least_entries(rows, np.ones(len(problem.matrix.cost)))
    spans = np.log10(np.abs(rows.values)) - np.log10(least[rows.rows])
    if not len(spans) or spans.max() < _MOST_DIGITS:
        return None
    entry = int(spans.argmax())
    row = int(rows.rows[entry])
    column = problem.describe_column(int(rows.columns[entry]))
    return f"the row {problem.matrix.row_names[row]} has {rows.values[entry]:g} for {column}, beside {least[row]:g}"


def check_plan(problem: Problem, x: Floats) -> None:
    """A failure is a fault of ours, and no plan is written."""
    matrix = problem.matrix
    floor = least_entries(problem.rows, np.ones(len(x)))
    upper = matrix.row_upper.copy()
    for row, terms in problem.row_terms.items():
        values = [term.value(float(x[column])) for column, term in terms.items()]
        upper[row] -= sum(values)
        floor[row] += sum(map(abs, values))
    broken = broken_rows(replace(problem.rows, upper=upper), x, matrix.integer, floor, TOLERANCE)
    if broken.any():
        raise ArithmeticError(f"the plan found breaks the row {matrix.row_names[int(broken.argmax())]}")
    slack = TOLERANCE * (1 + np.abs(x))
    broken = ~((x >= matrix.lower - slack) & (x <= matrix.upper + slack)) | (matrix.integer & (x != np.round(x)))
    if broken.any():
        raise ArithmeticError(f"the plan found has a wrong value for {matrix.column_names[int(broken.argmax())]}")
