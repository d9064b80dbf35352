"""The problem as the search sees it: always minimised, and scaled so that its numbers are near 1.

The LP's tolerances are absolute. Scaling is what makes a model in dollars and one in millions behave alike.
Every factor is a power of two, so no digit is lost.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms
from bbcav2.algebra.scaling import money_scale, row_and_column_scales
from bbcav2.algebra.sparse import Rows
from bbcav2.problem.original import Problem
from bbcav2.problem.totals import find_totals
from lcp_common.exchange.matrix import Flags, Floats, Indices
from lcp_common.exchange.terms import Term


@dataclass(frozen=True, eq=False)
class ScaledProblem:
    """Minimise cost·x + constant + the concave terms, over the rows and bounds."""

    rows: Rows
    cost: Floats
    constant: float
    lower: Floats
    upper: Floats
    integer: Flags
    concave: ConcaveTerms
    totals: Mapping[int, Indices]
    """The parts of each column that is a sum of whole ones."""
    row_scale: Floats
    column_scale: Floats
    """The user's x is the scaled problem's times this."""
    money: float
    """The user's objective is the scaled problem's times this: negative when the user maximises."""

    @property
    def width(self) -> int:
        return len(self.cost)

    def objective(self, x: Floats) -> float:
        return float(self.cost @ x + self.constant + self.concave.value(x[self.concave.columns]).sum())


def scale_problem(problem: Problem) -> ScaledProblem:
    matrix = problem.matrix
    rows = problem.rows
    row_scale, column_scale = row_and_column_scales(rows, matrix.lower, matrix.upper, matrix.integer)
    columns = np.array(list(problem.terms), np.intp)
    units = np.clip(column_scale, matrix.lower, matrix.upper).tolist()
    steps = [term.value(units[column]) - term.value(0) for column, term in problem.terms.items()]
    money = money_scale(np.append(matrix.cost * column_scale, steps)) * (-1 if matrix.maximize else 1)
    terms = [_scaled_term(term, float(column_scale[column]), money) for column, term in problem.terms.items()]
    values = rows.values * row_scale[rows.rows] * column_scale[rows.columns]
    lower = matrix.lower / column_scale
    lower[columns] = np.maximum(lower[columns], [term.lowest for term in terms])
    return ScaledProblem(
        rows=Rows(rows.rows, rows.columns, values, rows.lower * row_scale, rows.upper * row_scale),
        cost=matrix.cost * column_scale / money,
        constant=matrix.constant / money,
        lower=np.where(matrix.integer, np.ceil(lower - 1e-9), lower),
        upper=np.where(matrix.integer, np.floor(matrix.upper + 1e-9), matrix.upper / column_scale),
        integer=matrix.integer,
        concave=ConcaveTerms(columns, terms),
        totals=find_totals(rows, matrix.integer),
        row_scale=row_scale,
        column_scale=column_scale,
        money=money,
    )


def _scaled_term(term: Term, unit: float, money: float) -> Term:
    return Term(
        fixed=term.fixed / money,
        scale=term.scale * unit**term.exponent / money,
        exponent=term.exponent,
        offset=term.offset / unit,
        quadratic=term.quadratic * unit**2 / money,
        points=tuple((x / unit, y / money) for x, y in term.points),
    )
