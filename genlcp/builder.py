"""Collects labelled rows, columns and cost terms into a matrix."""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lcp_common.base.errors import Refusal
from lcp_common.exchange.matrix import Floats, Indices, Matrix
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


class Columns(NamedTuple):
    """The costs and the entries of many columns. Entries at one place add up."""

    cost: Floats
    entry_rows: Indices
    entry_columns: Indices
    entry_values: Floats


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
        self._row_limits = array("d")
        """The lower and the upper limit of each row."""
        self._columns = array("d")
        """The cost, the two bounds, and whether it is an integer, of each column."""
        self._entries = array("d")
        """The row, the column and the value of each entry."""
        self._late_entries: list[tuple[str, int, float]] = []

    @property
    def size(self) -> str:
        return f"{len(self.row_labels):,} rows, {len(self.column_labels):,} columns"

    def add_row(self, name: str, label: str, low: float, high: float | None = None) -> int:
        """Add low ≤ row ≤ high, or an equation if there is no `high`. Returns the row's index."""
        self.row_labels[self.part.prefix + name] = self.part.title + label
        self._row_limits.extend((low, low if high is None else high))
        return len(self.row_labels) - 1

    def add_equations(self, names: Sequence[str], labels: Sequence[str], sides: Floats) -> Indices:
        """Add many rows at once. Returns their indices."""
        first = len(self.row_labels)
        prefix, title = self.part.prefix, self.part.title
        self.row_labels.update((prefix + name, title + label) for name, label in zip(names, labels, strict=True))
        self._row_limits.frombytes(np.repeat(sides.astype(float), 2).tobytes())
        return first + np.arange(len(names))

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
            raise _too_large(label)
        column = len(self.column_labels)
        self._name_columns([name], [label])
        self._columns.extend((self.part.weight * cost, lower, upper, integer))
        for row, value in entries.items():
            self._entries.extend((row, column, value))

    def add_columns(self, names: Sequence[str], labels: Sequence[str], columns: Columns, integer: bool) -> None:
        """Add many columns at once, each from 0 up."""
        is_too_large = ~(np.abs(columns.cost) < INFINITY)
        is_too_large[columns.entry_columns[~(np.abs(columns.entry_values) < INFINITY)]] = True
        if is_too_large.any():
            raise _too_large(labels[int(is_too_large.argmax())])
        first = len(self.column_labels)
        self._name_columns(names, labels)
        about = np.tile([0.0, 0.0, math.inf, integer], (len(names), 1))
        about[:, 0] = self.part.weight * columns.cost
        self._columns.frombytes(about.tobytes())
        entries = np.column_stack((columns.entry_rows, first + columns.entry_columns, columns.entry_values))
        self._entries.frombytes(entries.astype(float).tobytes())

    def _name_columns(self, names: Sequence[str], labels: Sequence[str]) -> None:
        prefix, title = self.part.prefix, self.part.title
        tag = tagged("", f"{PART} {self.part.number}", self.part.number > 0)
        pairs: Iterable[tuple[str, str]] = zip(names, labels, strict=True)
        if prefix or title or tag:
            pairs = ((prefix + name, title + label + tag) for name, label in pairs)
        self.column_labels.update(pairs)

    def add_entry(self, row: int, column: str, value: float) -> None:
        """For a row that was added after its column. The column's name is given whole."""
        self._late_entries.append((column, row, value))

    def add_term(self, column: str, term: Term) -> None:
        self.terms[self.part.prefix + column] = term.times(self.part.weight)

    def add_row_terms(self, row: str, terms: Mapping[str, Term]) -> None:
        self.row_terms[self.part.prefix + row] = {self.part.prefix + column: term for column, term in terms.items()}

    def matrix(self, name: str) -> Matrix:
        cost, lower, upper, integer = np.array(self._columns).reshape(-1, 4).T
        row_lower, row_upper = np.array(self._row_limits).reshape(-1, 2).T
        rows, columns, values = self._sorted_entries()
        return Matrix(
            name=name,
            objective_name=self.objective_name,
            row_names=list(self.row_labels),
            column_names=list(self.column_labels),
            entry_rows=rows,
            entry_columns=columns,
            entry_values=values,
            row_lower=row_lower,
            row_upper=row_upper,
            cost=cost,
            lower=lower,
            upper=upper,
            integer=integer > 0,
            has_cost_file=bool(self.terms or self.row_terms),
        )

    def _sorted_entries(self) -> tuple[Indices, Indices, Floats]:
        """By column and then by row, so that the order in which the user wrote things does not show in the matrix."""
        places = {name: at for at, name in enumerate(self.column_labels)} if self._late_entries else {}
        late = [(row, places[column], value) for column, row, value in self._late_entries]
        rows, columns, values = np.append(self._entries, late).reshape(-1, 3).T
        height = max(len(self.row_labels), 1)
        cells, cell_of = np.unique(columns.astype(np.intp) * height + rows.astype(np.intp), return_inverse=True)
        sums = np.bincount(cell_of, values).astype(float)
        cells = cells[sums != 0]
        return cells % height, cells // height, sums[sums != 0]


def _too_large(label: str) -> Refusal:
    return Refusal(f"a number for '{label}' reaches {INFINITY:g}", "Use a larger unit.")
