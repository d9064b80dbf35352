"""The last check of a plan, against the matrix as it was read: no scaling, no cuts, no LP."""

import numpy as np

from bbcav2.problem.original import Problem
from lcp_common.exchange.matrix import Floats

TOLERANCE = 1e-6


def check_plan(problem: Problem, x: Floats) -> None:
    """A failure is a fault of ours, and no plan is written."""
    matrix = problem.matrix
    height = len(matrix.row_names)
    parts = matrix.entry_values * x[matrix.entry_columns]
    activity = np.bincount(matrix.entry_rows, parts, height)
    allowed = TOLERANCE * np.bincount(matrix.entry_rows, np.abs(parts) + np.abs(matrix.entry_values), height) + 1e-12
    broken = (activity < matrix.row_lower - allowed) | (activity > matrix.row_upper + allowed)
    if broken.any():
        raise ArithmeticError(f"the plan found breaks the row {matrix.row_names[int(broken.argmax())]}")
    slack = TOLERANCE * (1 + np.abs(x))
    broken = ~((x >= matrix.lower - slack) & (x <= matrix.upper + slack)) | (matrix.integer & (x != np.round(x)))
    if broken.any():
        raise ArithmeticError(f"the plan found has a wrong value for {matrix.column_names[int(broken.argmax())]}")
