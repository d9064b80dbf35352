"""The problem as the search sees it: always minimised, and scaled so that its numbers are near 1.

The LP's tolerances are absolute. Scaling is what makes a model in dollars and one in millions behave alike.
Every factor is a power of two, so no digit is lost.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from bbcav2.algebra.concave import ConcaveTerms
from bbcav2.algebra.propagation import propagate
from bbcav2.algebra.scaling import money_scale, row_and_column_scales
from bbcav2.algebra.sparse import Rows
from bbcav2.problem.curved_rows import CurvedRows
from bbcav2.problem.original import Problem
from bbcav2.problem.totals import find_totals
from lcp_common.base.errors import Refusal
from lcp_common.exchange.matrix import Flags, Floats, Indices
from lcp_common.exchange.terms import Term

BIG_ENTRY = 1e4
"""A scaled entry above this is a big M: it turns an error within the LP's tolerance into one that matters."""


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
    """A column that is concave only in rows has an empty term here."""
    curved: CurvedRows
    """In `rows`, these are empty."""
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

    @property
    def has_a_big_m(self) -> bool:
        """Whether a whole column has a huge entry, which presolve could not reduce."""
        return bool((np.abs(self.rows.values[self.integer[self.rows.columns]]) > BIG_ENTRY).any())

    def objective(self, x: Floats) -> float:
        return float(self.cost @ x + self.constant + self.concave.value(x[self.concave.columns]).sum())


def scale_problem(problem: Problem) -> ScaledProblem:
    """Raises Refusal if a term in a row has no chord."""
    matrix = problem.matrix
    rows = problem.rows
    row_scale, column_scale = row_and_column_scales(_in_size(problem), matrix.lower, matrix.upper, matrix.integer)
    columns = np.array(list(problem.terms_on), np.intp)
    units = np.clip(column_scale, matrix.lower, matrix.upper)
    steps = [term.value(float(units[column])) - term.value(0) for column, term in problem.terms.items()]
    money = money_scale(np.append(matrix.cost * column_scale, steps)) * (-1 if matrix.maximize else 1)
    terms = [_scaled_term(problem.terms.get(at, Term()), float(column_scale[at]), money) for at in problem.terms_on]
    values = rows.values * row_scale[rows.rows] * column_scale[rows.columns]
    scaled_rows = Rows(rows.rows, rows.columns, values, rows.lower * row_scale, rows.upper * row_scale)
    lower = matrix.lower / column_scale
    lowest = np.array([max(term.lowest for term in own) for own in problem.terms_on.values()])
    lower[columns] = np.maximum(lower[columns], lowest / column_scale[columns])
    scaled = ScaledProblem(
        rows=scaled_rows.emptied(list(problem.row_terms)),
        cost=matrix.cost * column_scale / money,
        constant=matrix.constant / money,
        lower=np.where(matrix.integer, np.ceil(lower - 1e-9), lower),
        upper=np.where(matrix.integer, np.floor(matrix.upper + 1e-9), matrix.upper / column_scale),
        integer=matrix.integer,
        concave=ConcaveTerms(columns, terms),
        curved=_curved_rows(problem, scaled_rows, row_scale, column_scale, terms),
        totals=find_totals(rows, matrix.integer, problem.network.rows if problem.network else None),
        row_scale=row_scale,
        column_scale=column_scale,
        money=money,
    )
    return _with_chords_in_rows(scaled, problem) if problem.row_terms else scaled


def _in_size(problem: Problem) -> Rows:
    """The rows, with an entry of about its slope for each term."""
    if not problem.row_terms:
        return problem.rows
    entries = [
        (row, column, abs(term.value(2.0) - term.value(1.0)) or term.jump)
        for row, terms in problem.row_terms.items()
        for column, term in terms.items()
    ]
    rows, columns, slopes = map(np.array, zip(*entries, strict=True))
    return replace(problem.rows, values=np.abs(problem.rows.values)).with_entries(rows, columns, slopes)


def _curved_rows(
    problem: Problem, rows: Rows, row_scale: Floats, column_scale: Floats, of_objective: list[Term]
) -> CurvedRows:
    numbers = sorted(problem.row_terms)
    places = {column: place for place, column in enumerate(problem.terms_on)}
    where = [(at, column) for at, row in enumerate(numbers) for column in problem.row_terms[row]]
    terms = [
        _scaled_term(problem.row_terms[numbers[at]][column], float(column_scale[column]), 1 / row_scale[numbers[at]])
        for at, column in where
    ]
    place = [places[column] for _, column in where]
    return CurvedRows(
        numbers=np.array(numbers, np.intp),
        linear=rows.select(np.isin(np.arange(len(rows)), numbers)) if numbers else Rows.of([]),
        terms=ConcaveTerms(np.array([column for _, column in where], np.intp), terms),
        row=np.array([at for at, _ in where], np.intp),
        place=np.array(place, np.intp),
        multiple=np.array([term.multiple_of(of_objective[at]) for term, at in zip(terms, place, strict=True)], float),
    )


def _with_chords_in_rows(scaled: ScaledProblem, problem: Problem) -> ScaledProblem:
    """Give the columns of terms in rows whatever bounds the rows imply, where they have none of their own."""
    terms = scaled.curved.terms
    columns = terms.columns
    if np.isfinite(scaled.upper[columns] - scaled.lower[columns]).all():
        return scaled
    least, most = propagate(scaled.rows, scaled.lower, scaled.upper, scaled.integer)
    is_open_below = np.isinf(least[columns])
    is_open_above = np.isinf(most[columns])
    has_no_chord = is_open_below & (is_open_above | np.isinf(terms.first_slope))
    has_no_chord |= is_open_above & np.isinf(terms.last_slope)
    if has_no_chord.any():
        raise needs_a_bound(problem, int(columns[has_no_chord][0]))
    lower = scaled.lower.copy()
    upper = scaled.upper.copy()
    lower[columns] = least[columns]
    upper[columns] = scaled.curved.ceilings(least, most)[columns]
    return replace(scaled, lower=lower, upper=upper)


def needs_a_bound(problem: Problem, column: int) -> Refusal:
    reason = f"{problem.describe_column(column)} has a concave term in a row, and the rows do not show its range"
    return Refusal(reason, "Give it a lower and an upper bound.")


def _scaled_term(term: Term, unit: float, money: float) -> Term:
    return Term(
        fixed=term.fixed / money,
        scale=term.scale * unit**term.exponent / money,
        exponent=term.exponent,
        offset=term.offset / unit,
        quadratic=term.quadratic * unit**2 / money,
        points=tuple((x / unit, y / money) for x, y in term.points),
    )
