"""Collects labelled rows, columns and cost terms into an instance."""

import math
from array import array
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from lcp_common.base.errors import Refusal
from lcp_common.exchange.instance import Instance
from lcp_common.exchange.matrix import Floats, Indices, Matrix, stable_order
from lcp_common.exchange.mps.fields import INFINITY
from lcp_common.exchange.mps.writer import as_written
from lcp_common.exchange.reference import PART, Reference, entry_of, tagged
from lcp_common.exchange.terms import Term
from lcp_common.exchange.texts import Spell, Texts
from lcp_common.fleet.plan import HoldingColumns


class Part(NamedTuple):
    """One of several models in a matrix."""

    number: int = 0
    prefix: str = ""
    """Starts each of its names."""
    title: str = ""
    """Starts each of its labels."""
    weight: float = 1.0
    """Multiplies its costs."""


class Entries(NamedTuple):
    """Entries of a matrix, in any order. Those at one place add up."""

    rows: Indices
    columns: Indices
    values: Floats

    @staticmethod
    def joined(parts: "list[Entries]") -> "Entries":
        return Entries(*map(np.concatenate, zip(_NO_ENTRIES, *parts, strict=True)))

    def merged(self, height: int) -> "Entries":
        """By column and then by row, so that the order in which the user wrote things does not show in the matrix."""
        cells = self.columns * max(height, 1) + self.rows
        order = stable_order(cells)
        firsts = np.flatnonzero(np.diff(cells[order], prepend=-1))
        sums = np.add.reduceat(self.values[order], firsts)
        kept = order[firsts[sums != 0]]
        return Entries(self.rows[kept], self.columns[kept], as_written(sums[sums != 0]))


_NO_ENTRIES = Entries(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


class Builder:
    """Rows are added first; each column then gives its entries in them.

    A row or a column that is added by itself has its name at once. Those that are added in bulk have only a way to
    spell theirs.
    """

    def __init__(self, objective_name: str) -> None:
        self.objective_name = objective_name
        self.row_names, self.row_labels, self.column_names, self.column_labels = (Texts() for _ in range(4))
        self.column_numbers: dict[str, int] = {}
        """Of the columns that were added by themselves."""
        self.start: dict[int, float] = {}
        self.legend: list[HoldingColumns] = []
        self.part = Part()
        """What is being added now. Callers use its names without the prefix."""
        self.notes: list[str] = []
        self._row_numbers: dict[str, int] = {}
        self._row_tags: dict[str, list[int]] = defaultdict(list)
        self._terms: dict[str, Term] = {}
        self._row_terms: dict[str, dict[str, Term]] = {}
        self._row_limits = array("d")
        """The lower and the upper limit of each row."""
        self._cost, self._lower, self._upper, self._integer = array("d"), array("d"), array("d"), array("b")
        self._loose_entries = array("d")
        """The row, the column and the value of each entry of the columns since the last block."""
        self._blocks: list[Entries] = []
        """Each is merged, and has later columns than the one before."""
        self._late_entries: list[tuple[int, int, float]] = []

    def add_row(self, name: str, label: str, low: float, high: float | None = None) -> int:
        """Add low ≤ row ≤ high, or an equation if there is no `high`. Returns the row's index."""
        row = self._row_numbers[self.part.prefix + name] = len(self.row_names)
        self.row_names.append(self.part.prefix + name)
        self.row_labels.append(self.part.title + label)
        for tag in entry_of(label).tags:
            self._row_tags[tag].append(row)
        self._row_limits.extend((low, low if high is None else high))
        return row

    def add_equations(self, names: Spell, labels: Spell, tag: str, sides: Floats) -> Indices:
        """Add many rows at once, all with one tag. Returns their indices."""
        rows = len(self.row_names) + np.arange(len(sides))
        self.row_names.add_block(_between(self.part.prefix, names, ""), len(sides))
        self.row_labels.add_block(_between(self.part.title, labels, tagged("", tag)), len(sides))
        self._row_tags[tag] += rows.tolist()
        self._row_limits.frombytes(np.repeat(sides.astype(float), 2).tobytes())
        return rows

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
        column = self.column_numbers[self.part.prefix + name] = len(self._cost)
        self.column_names.append(self.part.prefix + name)
        self.column_labels.append(self.part.title + label + self._tag_of_the_part)
        self._cost.append(self.part.weight * cost)
        self._lower.append(lower)
        self._upper.append(upper)
        self._integer.append(integer)
        for row, value in entries.items():
            self._loose_entries.extend((row, column, value))

    def add_columns(self, names: Spell, labels: Spell, cost: Floats, entries: Entries, integer: bool) -> None:
        """Add many columns at once, each from 0 up. In `entries`, they count from 0."""
        is_too_large = ~(np.abs(cost) < INFINITY)
        is_too_large[entries.columns[~(np.abs(entries.values) < INFINITY)]] = True
        if is_too_large.any():
            raise _too_large(labels(np.flatnonzero(is_too_large)[:1])[0])
        self._end_the_loose_columns()
        self._blocks.append(entries._replace(columns=entries.columns + len(self._cost)).merged(len(self.row_names)))
        self.column_names.add_block(_between(self.part.prefix, names, ""), len(cost))
        self.column_labels.add_block(_between(self.part.title, labels, self._tag_of_the_part), len(cost))
        self._cost.frombytes((self.part.weight * cost).tobytes())
        self._lower.extend(array("d", [0.0]) * len(cost))
        self._upper.extend(array("d", [math.inf]) * len(cost))
        self._integer.extend(array("b", [integer]) * len(cost))

    @property
    def _tag_of_the_part(self) -> str:
        return tagged("", f"{PART} {self.part.number}") if self.part.number else ""

    def _end_the_loose_columns(self) -> None:
        self._blocks.append(_entries_of(np.array(self._loose_entries)).merged(len(self.row_names)))
        self._loose_entries = array("d")

    def add_entry(self, row: int, column: str, value: float) -> None:
        """For a row that was added after its column. The column's name is given whole."""
        self._late_entries.append((row, self.column_numbers[column], value))

    def add_term(self, column: str, term: Term) -> None:
        self._terms[self.part.prefix + column] = term.times(self.part.weight)

    def add_row_terms(self, row: str, terms: Mapping[str, Term]) -> None:
        self._row_terms[self.part.prefix + row] = {self.part.prefix + column: term for column, term in terms.items()}

    def finished(self, name: str, gap: float | None) -> Instance:
        """Its numbers are just as an MPS file holds them, so a search gives the same plan from either."""
        self._end_the_loose_columns()
        entries = Entries.joined(self._blocks)
        self._blocks.clear()
        if self._late_entries:
            late = _entries_of(np.array(self._late_entries))
            entries = Entries.joined([entries, late]).merged(len(self.row_names))
        row_lower, row_upper = _as_limits(self._row_limits).reshape(-1, 2).T
        matrix = Matrix(
            name=name,
            objective_name=self.objective_name,
            row_names=self.row_names,
            column_names=self.column_names,
            entry_rows=entries.rows,
            entry_columns=entries.columns,
            entry_values=entries.values,
            row_lower=row_lower.copy(),
            row_upper=row_upper.copy(),
            cost=as_written(np.frombuffer(self._cost)),
            lower=_as_limits(self._lower),
            upper=_as_limits(self._upper),
            integer=np.array(self._integer, bool),
            has_cost_file=bool(self._terms or self._row_terms),
            gap=gap,
            start=self.start,
        )
        in_rows = {self._row_numbers[row]: self._by_number(terms) for row, terms in self._row_terms.items()}
        return Instance(
            matrix,
            self._by_number(self._terms),
            Reference(self.column_labels),
            Reference(self.row_labels, self._row_tags),
            {row: terms for row, terms in in_rows.items() if terms},
        )

    def _by_number(self, terms: Mapping[str, Term]) -> dict[int, Term]:
        return {self.column_numbers[column]: term for column, term in terms.items() if term != Term()}


def _entries_of(triples: Floats) -> Entries:
    rows, columns, values = triples.reshape(-1, 3).T
    return Entries(rows.astype(np.intp), columns.astype(np.intp), values)


def _as_limits(limits: "array[float]") -> Floats:
    values = as_written(np.frombuffer(limits))
    return np.where(np.abs(values) < INFINITY, values, np.copysign(np.inf, values))


def _between(start: str, spell: Spell, end: str) -> Spell:
    return (lambda places: [start + text + end for text in spell(places)]) if start or end else spell


def _too_large(label: str) -> Refusal:
    return Refusal(f"a number for '{label}' reaches {INFINITY:g}", "Use a larger unit.")
