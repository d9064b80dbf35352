"""Collects labelled rows, columns and cost terms into a matrix."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lcp_common.base.errors import Refusal
from lcp_common.exchange.matrix import Matrix
from lcp_common.exchange.mps.fields import INFINITY
from lcp_common.exchange.reference import PART, tagged
from lcp_common.exchange.terms import Term


class Part(NamedTuple):
    """One of several models in a matrix."""

    number: int = 0
    prefix: str = ""
    """Starts each of its names."""
    title: str = ""
    """Starts each of its labels."""
    weight: float = 1.0
    """Multiplies its costs."""


class Builder:
    """Rows are added first; each column then gives its entries in them."""

    def __init__(self, objective_name: str) -> None:
        self.objective_name = objective_name
        self.row_labels: dict[str, str] = {}
        self.column_labels: dict[str, str] = {}
        self.terms: dict[str, Term] = {}
        self.row_terms: dict[str, dict[str, Term]] = {}
        self.part = Part()
        """What is being added now. Callers use its names without the prefix."""
        self.notes: list[str] = []
        self._row_limits: list[tuple[float, float]] = []
        self._columns: list[tuple[float, float, float, bool, int]] = []
        self._entry_rows: list[int] = []
        self._entry_values: list[float] = []
        self._late_entries: list[tuple[str, int, float]] = []

    @property
    def size(self) -> str:
        return f"{len(self.row_labels):,} rows, {len(self.column_labels):,} columns"

    def add_row(self, name: str, label: str, low: float, high: float | None = None) -> int:
        """Add low ≤ row ≤ high, or an equation if there is no `high`. Returns the row's index."""
        self.row_labels[self.part.prefix + name] = self.part.title + label
        self._row_limits.append((low, low if high is None else high))
        return len(self._row_limits) - 1

    def add_column(
        self,
        name: str,
        label: str,
        entries: Mapping[int, float],
        cost: float = 0.0,
        lower: float = 0.0,
        upper: float = math.inf,
        integer: bool = False,
    ) -> None:
        if max(map(abs, (cost, *entries.values()))) >= INFINITY:
            raise Refusal(f"a number for '{label}' reaches {INFINITY:g}", "Use a larger unit.")
        label = tagged(self.part.title + label, f"{PART} {self.part.number}", self.part.number > 0)
        self.column_labels[self.part.prefix + name] = label
        self._columns.append((self.part.weight * cost, lower, upper, integer, len(entries)))
        rows = sorted(entries)  # so that the order in which the user wrote them does not show in the matrix
        self._entry_rows += rows
        self._entry_values += map(entries.__getitem__, rows)

    def add_entry(self, row: int, column: str, value: float) -> None:
        """For a row that was added after its column. The column's name is given whole."""
        self._late_entries.append((column, row, value))

    def add_term(self, column: str, term: Term) -> None:
        self.terms[self.part.prefix + column] = term.times(self.part.weight)

    def add_row_terms(self, row: str, terms: Mapping[str, Term]) -> None:
        self.row_terms[self.part.prefix + row] = {self.part.prefix + column: term for column, term in terms.items()}

    def matrix(self, name: str) -> Matrix:
        cost, lower, upper, integer, lengths = np.array(self._columns, float).reshape(-1, 5).T
        row_lower, row_upper = np.array(self._row_limits, float).reshape(-1, 2).T
        places = {column: at for at, column in enumerate(self.column_labels)}
        late = np.array([(places[column], row, value) for column, row, value in self._late_entries]).reshape(-1, 3).T
        columns = np.append(np.repeat(np.arange(len(cost)), lengths.astype(np.intp)), late[0]).astype(np.intp)
        rows = np.append(self._entry_rows, late[1]).astype(np.intp)
        values = np.append(self._entry_values, late[2])
        kept = np.argsort(columns, kind="stable")
        kept = kept[values[kept] != 0]
        return Matrix(
            name=name,
            objective_name=self.objective_name,
            row_names=list(self.row_labels),
            column_names=list(self.column_labels),
            entry_rows=rows[kept],
            entry_columns=columns[kept],
            entry_values=values[kept],
            row_lower=row_lower,
            row_upper=row_upper,
            cost=cost,
            lower=lower,
            upper=upper,
            integer=integer > 0,
            has_cost_file=bool(self.terms or self.row_terms),
        )
