"""The problem as the search sees it: always minimised, and scaled so that its numbers are near 1.

The LP's tolerances are absolute. Scaling is what makes a model in dollars and one in millions behave alike.
Every factor is a power of two, so no digit is lost.
"""

from dataclasses import dataclass

import numpy as np

from bbcav2.curves import Curves
from bbcav2.problem import Problem
from bbcav2.sparse import Rows, sum_by
from common.matrix import Flags, Floats, Indices
from common.terms import Term

_PASSES = 4


@dataclass(frozen=True, eq=False)
class Program:
    rows: Rows
    cost: Floats
    constant: float
    lower: Floats
    upper: Floats
    integer: Flags
    curves: Curves
    row_scale: Floats
    column_scale: Floats
    """The user's x is the program's times this."""
    money: float
    """The user's objective is the program's times this: negative when the user maximises."""

    @property
    def width(self) -> int:
        return len(self.cost)

    def objective(self, x: Floats) -> float:
        return float(self.cost @ x + self.constant + self.curves.value(x[self.curves.columns]).sum())


def scaled(problem: Problem) -> Program:
    matrix, rows = problem.matrix, problem.rows
    row_scale, column_scale = _scales(rows, matrix.integer, np.maximum(np.abs(matrix.lower), np.abs(matrix.upper)))
    columns = np.array(list(problem.terms), np.intp)
    steps = [term.value(float(column_scale[column])) - term.value(0) for column, term in problem.terms.items()]
    money = 2.0 ** round(_typical_log(np.concatenate((matrix.cost * column_scale, steps))))
    money *= -1 if matrix.maximize else 1
    terms = [_scaled_term(term, float(column_scale[column]), money) for column, term in problem.terms.items()]
    values = rows.values * row_scale[rows.rows] * column_scale[rows.columns]
    lower = matrix.lower / column_scale
    lower[columns] = np.maximum(lower[columns], [term.lowest for term in terms])
    return Program(
        rows=Rows(rows.rows, rows.columns, values, rows.lower * row_scale, rows.upper * row_scale),
        cost=matrix.cost * column_scale / money,
        constant=matrix.constant / money,
        lower=np.where(matrix.integer, np.ceil(lower - 1e-9), lower),
        upper=np.where(matrix.integer, np.floor(matrix.upper + 1e-9), matrix.upper / column_scale),
        integer=matrix.integer,
        curves=Curves(columns, terms),
        row_scale=row_scale,
        column_scale=column_scale,
        money=money,
    )


def _scales(rows: Rows, integer: Flags, reach: Floats) -> tuple[Floats, Floats]:
    """Geometric scaling, with the right-hand side as one more column. Integer columns keep their unit."""
    logs = np.log2(np.abs(rows.values))
    by_row, by_column = np.zeros(len(rows)), np.zeros(len(integer))
    for _ in range(_PASSES):
        by_row = -_means(rows.rows, logs + by_column[rows.columns], len(rows))
        by_column = np.where(integer, 0.0, -_means(rows.columns, logs + by_row[rows.rows], len(integer)))
    if not integer.any():
        sides = np.where(np.isfinite(rows.upper), rows.upper, rows.lower) * 2**by_row
        shift = _typical_log(sides if np.any(np.isfinite(sides) & (sides != 0)) else reach / 2**by_column)
        by_row, by_column = by_row - shift, by_column + shift
    return 2.0 ** np.round(by_row), 2.0 ** np.round(by_column)


def _means(groups: Indices, values: Floats, size: int) -> Floats:
    return sum_by(groups, values, size) / np.maximum(np.bincount(groups, minlength=size), 1)


def _typical_log(values: Floats) -> float:
    """The median of log2 |value|, which a few huge or tiny values do not move."""
    sizes = np.sort(np.abs(values[np.isfinite(values) & (values != 0)]))
    return float(np.log2(sizes[len(sizes) // 2])) if len(sizes) else 0.0


def _scaled_term(term: Term, unit: float, money: float) -> Term:
    return Term(
        fixed=term.fixed / money,
        scale=term.scale * unit**term.exponent / money,
        exponent=term.exponent,
        offset=term.offset / unit,
        quadratic=term.quadratic * unit**2 / money,
        points=tuple((x / unit, y / money) for x, y in term.points),
    )
