"""Presolve: the same problem, in numbers that floating point can work with.

The rows and the columns stay the same, and so does the optimum. These steps take out huge numbers that say nothing
about the answer. They are worked out in rational numbers, so that none adds an error of its own.

- Coefficient tightening (Savelsbergh, 1994). If a row can be passed by at most e, then a whole column that moves one
  step from its worst end makes the row redundant with an entry of e, just as it does with a big M.
- A whole column that the rows leave only one value is fixed, and its big M moves to the row's limits.
- The costs of fixed columns move to the constant, where those that cancel do so exactly. A column is also fixed if
  nothing keeps it from its cheaper bound (dual fixing).
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from bbcav2.algebra.propagation import propagate
from bbcav2.algebra.sparse import sum_by
from bbcav2.problem.original import Problem
from bbcav2.problem.verify import least_entries
from lcp_common.exchange.matrix import Floats, Indices, Matrix

PRESOLVE = "presolve"
_BIG = 100
"""An entry is tightened only if it is this many times too large. Ordinary rows then keep the form that the user gave
them, in which the search recognises totals, choices and flows."""
_DEAR = 1e4
"""Costs can cancel to a harmful degree only if some are this many times as large as others."""


def presolved(problem: Problem) -> Problem:
    """The problem itself, if there is nothing to do."""
    matrix = _with_fixed_costs_as_a_constant(problem, _with_tight_coefficients(problem))
    return problem if matrix is problem.matrix else replace(problem, matrix=matrix)


def _with_tight_coefficients(problem: Problem) -> Matrix:
    matrix = problem.matrix
    if problem.network:  # an arc's entries are prices and counts, and looking through a city's would take a second
        return matrix
    rows = problem.linear_rows
    sizes = np.abs(rows.values)
    is_large = matrix.integer[rows.columns]
    if is_large.any():
        is_large &= sizes > _BIG * least_entries(rows, np.ones(len(matrix.cost)))[rows.rows]
    if not is_large.any():
        return matrix
    lower, upper = propagate(rows, matrix.lower, matrix.upper, matrix.integer)
    if (lower > upper).any():
        return matrix

    # This estimate only chooses the rows to look at.
    sign = np.where(np.isfinite(rows.upper), 1, -1)
    values = sign[rows.rows] * rows.values
    most = sum_by(rows.rows, values * np.where(values > 0, upper[rows.columns], lower[rows.columns]), len(rows))
    with np.errstate(invalid="ignore"):
        excess = most - np.where(sign > 0, rows.upper, -rows.lower)
    is_one_sided = np.isinf(rows.lower) != np.isinf(rows.upper)
    is_too_large = is_one_sided[rows.rows] & (sizes > _BIG * excess[rows.rows])
    chosen = np.unique(rows.rows[is_large & (is_too_large | (lower == upper)[rows.columns])])
    if not len(chosen):
        return matrix

    tight = replace(
        matrix,
        **{name: getattr(matrix, name).copy() for name in ("entry_values", "row_lower", "row_upper", "lower", "upper")},
    )
    by_row = np.argsort(matrix.entry_rows, kind="stable")
    starts = problem.rows.starts
    for row in chosen.tolist():
        entries = _without_fixed_columns(tight, row, by_row[starts[row] : starts[row + 1]], lower, upper)
        if is_one_sided[row] and math.isfinite(most[row]):
            _tighten(tight, row, entries, lower, upper)
    kept = tight.entry_values != 0
    return replace(
        tight, **{name: getattr(tight, name)[kept] for name in ("entry_rows", "entry_columns", "entry_values")}
    )


def _without_fixed_columns(matrix: Matrix, row: int, entries: Indices, lower: Floats, upper: Floats) -> Indices:
    """Move the row's fixed whole columns to its limits, in place. Returns the entries that are left."""
    is_fixed = (matrix.integer & (lower == upper))[matrix.entry_columns[entries]]
    columns = matrix.entry_columns[entries[is_fixed]]
    taken = _exact_product(matrix.entry_values[entries[is_fixed]], lower[columns])
    matrix.lower[columns] = matrix.upper[columns] = lower[columns]
    matrix.entry_values[entries[is_fixed]] = 0.0
    for sides, sign in ((matrix.row_lower, -1), (matrix.row_upper, 1)):
        if math.isfinite(sides[row]):
            sides[row] = sign * _rounded_up(sign * (Fraction(float(sides[row])) - taken))
    left: Indices = entries[~is_fixed]
    return left


def _tighten(matrix: Matrix, row: int, entries: Indices, lower: Floats, upper: Floats) -> None:
    """Change one row in place. `lower` and `upper` are the bounds that the rows imply."""
    sign = 1 if math.isfinite(matrix.row_upper[row]) else -1
    sides = matrix.row_upper if sign > 0 else matrix.row_lower
    columns = matrix.entry_columns[entries]
    values = sign * matrix.entry_values[entries]
    ends = np.where(values > 0, upper[columns], lower[columns])
    # The new row is right only within these bounds, so they must no longer rest on the old one.
    matrix.upper[columns[values > 0]] = ends[values > 0]
    matrix.lower[columns[values < 0]] = ends[values < 0]

    side = Fraction(sign * float(sides[row]))
    excess = _exact_product(values, ends) - side
    if excess <= 0:  # no point within the bounds breaks the row
        matrix.entry_values[entries] = 0.0
        sides[row] = 0.0
        return
    enough = 2.0 ** math.ceil(math.log2(excess) + 1e-9)  # a power of two keeps the new side exact where the old one was
    is_big = matrix.integer[columns] & (np.abs(values) > enough)
    new_values = np.where(is_big, np.copysign(enough, values), values)
    side += _exact_product(new_values[is_big], ends[is_big]) - _exact_product(values[is_big], ends[is_big])
    matrix.entry_values[entries] = sign * new_values
    sides[row] = sign * _rounded_up(side)


def _rounded_up(value: Fraction) -> float:
    return float(value) if float(value) >= value else math.nextafter(float(value), math.inf)


def _with_fixed_costs_as_a_constant(problem: Problem, matrix: Matrix) -> Matrix:
    sizes = np.abs(matrix.cost[matrix.cost != 0])
    others = [abs(term.value(1.0)) for term in problem.terms.values()]
    if not len(sizes) or sizes.max() < _DEAR * min([sizes.min(), *filter(None, others)]):
        return matrix
    if problem.network is None:  # every arc is held by an equation, and looking through a city's takes long
        matrix = _after_dual_fixing(problem, matrix)
    values = _fixed_values(matrix)
    fixed = np.flatnonzero(~np.isnan(values) & (values != 0) & (matrix.cost != 0))
    if not len(fixed):
        return matrix
    cost = matrix.cost.copy()
    cost[fixed] = 0.0
    constant = Fraction(matrix.constant) + _exact_product(matrix.cost[fixed], values[fixed])
    return replace(matrix, cost=cost, constant=float(constant))


def _after_dual_fixing(problem: Problem, matrix: Matrix) -> Matrix:
    is_falling = (matrix.cost > 0) != matrix.maximize
    end = np.where(is_falling, matrix.lower, matrix.upper)
    lowers_its_row = is_falling[matrix.entry_columns] == (matrix.entry_values > 0)
    limits = np.where(lowers_its_row, matrix.row_lower[matrix.entry_rows], matrix.row_upper[matrix.entry_rows])
    is_free = (matrix.cost != 0) & np.isfinite(end) & (matrix.lower < matrix.upper)
    is_free &= ~matrix.integer | (end == np.round(end))
    is_free[matrix.entry_columns[np.isfinite(limits)]] = is_free[list(problem.terms_on)] = False
    if not is_free.any():
        return matrix
    return replace(matrix, lower=np.where(is_free, end, matrix.lower), upper=np.where(is_free, end, matrix.upper))


def _fixed_values(matrix: Matrix) -> Floats:
    """The value of each column that its bounds fix, or that stands alone in an equation. The others have NaN."""
    values = np.where(matrix.lower == matrix.upper, matrix.lower, np.nan)
    is_singleton = np.bincount(matrix.entry_rows, minlength=len(matrix.row_names)) == 1
    alone = (is_singleton & (matrix.row_lower == matrix.row_upper))[matrix.entry_rows]
    values[matrix.entry_columns[alone]] = matrix.row_lower[matrix.entry_rows[alone]] / matrix.entry_values[alone]
    return values


def _exact_product(left: Floats, right: Floats) -> Fraction:
    pairs = zip(left.tolist(), right.tolist(), strict=True)
    return sum((Fraction(one) * Fraction(other) for one, other in pairs if other), Fraction())
