"""The scenarios of a problem, which its reference list marks as parts, and its non-anticipativity constraints."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from bbcav2.algebra.propagation import propagate
from bbcav2.problem.original import Problem
from lcp_common.exchange.matrix import Flags, Floats, Indices
from lcp_common.exchange.reference import PART
from lcp_common.exchange.terms import Term
from lcp_common.exchange.texts import texts_at

_NONE = -1


@dataclass(frozen=True, eq=False)
class Part:
    """A problem of its own, with fractions allowed. `rows` and `columns` are its places in the whole."""

    problem: Problem
    rows: Indices
    columns: Indices

    def priced(self, cost: Floats) -> Problem:
        """With its share of other linear costs for the whole."""
        return replace(self.problem, matrix=replace(self.problem.matrix, cost=cost[self.columns]))


@dataclass(frozen=True, eq=False)
class Parts:
    """Any row that is neither a part's nor a linking row is left out, which only relaxes the problem."""

    each: list[Part]
    linking: Flags
    """By row: the equations among the columns of several parts."""


def parts_of(problem: Problem) -> Parts | None:
    """None unless there are several, and all that has a cost lies in them."""
    matrix = problem.matrix
    tags = {column: entry.tags[PART] for column, entry in problem.column_list.entries() if PART in entry.tags}
    numbers = {tag: number for number, tag in enumerate(dict.fromkeys(tags.values()))}
    of_column = np.full(len(matrix.cost), _NONE)
    of_column[list(tags)] = [numbers[tag] for tag in tags.values()]
    is_outside = of_column == _NONE
    if len(numbers) < 2 or matrix.cost[is_outside].any() or is_outside[list(problem.terms_on)].any():
        return None

    curved = [(row, column) for row, terms in problem.row_terms.items() for column in terms]
    rows = np.append(matrix.entry_rows, np.array([row for row, _ in curved], np.intp))
    columns = np.append(matrix.entry_columns, np.array([column for _, column in curved], np.intp))
    least = np.full(len(matrix.row_names), len(numbers))
    most = np.full(len(matrix.row_names), _NONE)
    np.minimum.at(least, rows, of_column[columns])
    np.maximum.at(most, rows, of_column[columns])
    of_row = np.where(least == most, least, _NONE)
    linking = (least != _NONE) & (least < most) & (matrix.row_lower == matrix.row_upper)

    # What a run forbids of a total outside the parts must still hold within them.
    _, implied = propagate(problem.linear_rows, matrix.lower, matrix.upper, matrix.integer, passes=1)
    upper = np.where((matrix.lower == 0) & (implied == 0), 0.0, matrix.upper)
    bounded = replace(problem, matrix=replace(matrix, upper=upper))
    return Parts([_part(bounded, of_row == number, of_column == number) for number in numbers.values()], linking)


def _part(problem: Problem, has_row: Flags, has_column: Flags) -> Part:
    whole = problem.matrix
    rows = np.flatnonzero(has_row)
    columns = np.flatnonzero(has_column)
    new_row = np.cumsum(has_row) - 1
    new_column = np.cumsum(has_column) - 1
    entries = has_row[whole.entry_rows]
    matrix = replace(
        whole,
        row_names=texts_at(whole.row_names, rows),
        column_names=texts_at(whole.column_names, columns),
        entry_rows=new_row[whole.entry_rows[entries]],
        entry_columns=new_column[whole.entry_columns[entries]],
        entry_values=whole.entry_values[entries],
        row_lower=whole.row_lower[rows],
        row_upper=whole.row_upper[rows],
        cost=whole.cost[columns],
        lower=whole.lower[columns],
        upper=whole.upper[columns],
        integer=np.zeros(len(columns), bool),
        constant=0.0,
    )

    def renumbered(terms: Mapping[int, Term]) -> dict[int, Term]:
        return {int(new_column[column]): term for column, term in terms.items() if has_column[column]}

    row_terms = {int(new_row[row]): renumbered(terms) for row, terms in problem.row_terms.items() if has_row[row]}
    return Part(Problem(matrix, renumbered(problem.terms), row_terms=row_terms), rows, columns)
