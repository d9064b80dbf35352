"""A problem as the user gave it: the matrix, its cost terms, and where they came from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import count

import numpy as np

from bbcav2.algebra.network import Network, find_network
from bbcav2.algebra.sparse import Rows
from lcp_common.exchange.instance import Instance
from lcp_common.exchange.matrix import Floats, Matrix, stable_order
from lcp_common.exchange.reference import NODE, THINNED
from lcp_common.exchange.terms import Term
from lcp_common.exchange.texts import Values


@dataclass(frozen=True, eq=False)
class Problem(Instance):
    """An instance, in the user's own units, with what the search works out from it."""

    @staticmethod
    def of(instance: Instance) -> "Problem":
        return Problem(**{each.name: getattr(instance, each.name) for each in fields(Instance)})

    def vector(self, columns: Mapping[str, float]) -> Floats:
        x = np.zeros(len(self.matrix.column_names))
        if isinstance(columns, Values) and columns.names is self.matrix.column_names:
            x[columns.columns] = columns.amounts
            return x
        for name, value in columns.items():
            if (column := self._column_numbers.get(name)) is not None:
                x[column] = value
        return x

    def with_limits(self, matrix: Matrix) -> "Problem":
        """With a matrix that differs only in its bounds, and in the sides of rows that are no nodes.

        What was worked out from the entries is passed on, since for a city that takes a second.
        """
        other = replace(self, matrix=matrix)
        vars(other).update(
            network=self.network,
            rows=replace(self.rows, lower=matrix.row_lower, upper=matrix.row_upper),
        )
        return other

    def values(self, x: Floats) -> Values:
        return Values(x, self.matrix.column_names)

    def describe_column(self, column: int) -> str:
        name = self.matrix.column_names[column]
        return f"{name} ({entry.label})" if (entry := self.column_list.get(column)) else name

    def label_of(self, column: int) -> str:
        return entry.label if (entry := self.column_list.get(column)) else self.matrix.column_names[column]

    def rows_tagged(self, tag: str) -> Sequence[int]:
        return self.row_list.tagged(tag)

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
        order = stable_order(matrix.entry_rows)
        entries = matrix.entry_rows[order], matrix.entry_columns[order], matrix.entry_values[order]
        return Rows(*entries, matrix.row_lower, matrix.row_upper)

    @cached_property
    def network(self) -> Network | None:
        """The acyclic flows that the rows' tags speak of, if there are any."""
        is_node = np.zeros(len(self.matrix.row_names), bool)
        is_node[list(self.rows_tagged(NODE))] = True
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
