"""A problem as the user gave it: the matrix, its cost terms, and where they came from."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

import numpy as np

from bbcav2.algebra.network import Network, find_network
from bbcav2.algebra.sparse import Rows
from lcp_common.exchange.matrix import Floats, Matrix
from lcp_common.exchange.reference import NODE, THINNED, Entry
from lcp_common.exchange.terms import Term


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise the matrix's linear cost plus the terms, in the user's own units."""

    matrix: Matrix
    terms: Mapping[int, Term]
    """By column index."""
    column_entries: Mapping[str, Entry] = field(default_factory=dict)
    row_entries: Mapping[str, Entry] = field(default_factory=dict)
    row_terms: Mapping[int, Mapping[int, Term]] = field(default_factory=dict)
    """By row and column: concave terms that add to a ≤ row. Such a row is *curved*."""

    def vector(self, columns: Mapping[str, float]) -> Floats:
        x = np.zeros(len(self.matrix.column_names))
        for name, value in columns.items():
            if (column := self._column_numbers.get(name)) is not None:
                x[column] = value
        return x

    def with_limits(self, matrix: Matrix) -> "Problem":
        """With a matrix that differs only in its bounds, and in the sides of rows that are no nodes.

        What was worked out from the names and the entries is passed on, since for a city that takes a second.
        """
        other = replace(self, matrix=matrix)
        vars(other).update(
            network=self.network,
            rows=replace(self.rows, lower=matrix.row_lower, upper=matrix.row_upper),
            _rows_by_tag=self._rows_by_tag,
            _column_numbers=self._column_numbers,
        )
        return other

    def named(self, x: Floats) -> dict[str, float]:
        """The nonzero values, by column name."""
        return {self.matrix.column_names[column]: float(x[column]) for column in np.flatnonzero(x).tolist()}

    def describe_column(self, column: int) -> str:
        name = self.matrix.column_names[column]
        return f"{name} ({self.column_entries[name].label})" if name in self.column_entries else name

    def label_of(self, column: int) -> str:
        name = self.matrix.column_names[column]
        return self.column_entries[name].label if name in self.column_entries else name

    def rows_tagged(self, tag: str) -> list[int]:
        return list(self._rows_by_tag.get(tag, ()))

    @cached_property
    def _rows_by_tag(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for row, entry in enumerate(map(self.row_entries.get, self.matrix.row_names)):
            for tag in entry.tags if entry else ():
                rows[tag].append(row)
        return rows

    @cached_property
    def _column_numbers(self) -> dict[str, int]:
        return dict(zip(self.matrix.column_names, count()))

    @cached_property
    def thinned_columns(self) -> set[int]:
        """The columns of the rows from which others were dropped."""
        return set(self.matrix.entry_columns[np.isin(self.matrix.entry_rows, self.rows_tagged(THINNED))].tolist())

    @cached_property
    def rows(self) -> Rows:
        matrix = self.matrix
        order = np.argsort(matrix.entry_rows, kind="stable")
        entries = matrix.entry_rows[order], matrix.entry_columns[order], matrix.entry_values[order]
        return Rows(*entries, matrix.row_lower, matrix.row_upper)

    @cached_property
    def network(self) -> Network | None:
        """The acyclic flows that the rows' tags speak of, if there are any."""
        is_node = np.zeros(len(self.matrix.row_names), bool)
        is_node[self.rows_tagged(NODE)] = True
        return find_network(self.rows, is_node, len(self.matrix.column_names)) if is_node.any() else None

    @cached_property
    def linear_rows(self) -> Rows:
        """The rows, with each curved one emptied."""
        return self.rows.emptied(list(self.row_terms))

    @cached_property
    def terms_on(self) -> dict[int, list[Term]]:
        """For each column that has any, its terms: that of the objective first."""
        found = {column: [term] for column, term in self.terms.items()}
        for terms in self.row_terms.values():
            for column, term in terms.items():
                found.setdefault(column, []).append(term)
        return found

    @property
    def is_modular(self) -> bool:
        return any(term.exp for term in self.terms.values())

    def objective(self, x: Floats) -> float:
        if self.is_modular:  # the product of two sums, which the method always leaves equal
            return (sum(term.exp * math.exp(x[column]) for column, term in self.terms.items()) / 2) ** 2
        nonlinear = (term.value(float(x[column])) for column, term in self.terms.items())
        return math.fsum([*(self.matrix.cost * x)[x != 0].tolist(), self.matrix.constant, *nonlinear])
