"""What the sections of an MPS file mean: a matrix, put together as the file is read."""

import math
import re
from collections.abc import Iterator
from itertools import chain, compress

import numpy as np

from lcp_common.base.errors import Refusal, a_few, quote, suggest
from lcp_common.exchange.matrix import Flags, Floats, Indices, Matrix
from lcp_common.exchange.mps.bulk import BulkColumns


class Assembly:
    """Takes the entries in the file's order, and refuses any that contradicts an earlier one."""

    def __init__(self) -> None:
        self.name = ""
        self.objective_name = ""
        self.maximize = False
        self.rows: dict[str, int] = {}
        self.row_kinds: list[str] = []
        self.sides: dict[int, float] = {}
        self.ranges: dict[int, float] = {}
        self.columns: dict[str, int] = {}
        self.entries: list[dict[int, float]] = []
        """For each column, by row; unless they were read in bulk."""
        self.bulk: BulkColumns | None = None
        self.lifted: list[int] = []
        """The columns that were given a PL bound in bulk."""
        self.only_in_bounds: list[str] = []
        self.integers: set[str] = set()
        self.lower: dict[str, float] = {}
        self.upper: dict[str, float] = {}

    def has_name(self, name: str) -> bool:
        return name in self.rows or name in self.columns

    def add_row(self, kind: str, name: str) -> None:
        if name in self.rows:
            raise Refusal(f"the row {quote(name)} is defined twice", "Rename one of them.")
        self.rows[name] = len(self.rows)
        self.row_kinds.append(kind)

    def choose_objective(self) -> None:
        """The row that OBJNAME names, or else the first N row. Other N rows constrain nothing and are dropped."""
        free = [name for name, kind in zip(self.rows, self.row_kinds, strict=True) if kind == "N"]
        if self.objective_name and self.objective_name not in free:
            problem = f"OBJNAME names {quote(self.objective_name)}, which is not among the N rows above"
            raise Refusal(problem, suggest(self.objective_name, free))
        self.objective_name = self.objective_name or next(iter(free), "")

    def row(self, name: str) -> int:
        try:
            return self.rows[name]
        except KeyError:
            raise Refusal(f"unknown row {quote(name)}", suggest(name, self.rows)) from None

    def column(self, name: str, integer: bool) -> dict[int, float]:
        """The column's entries by row, for the reader to fill."""
        if integer:
            self.integers.add(name)
        if name not in self.columns:
            self.columns[name] = len(self.columns)
            self.entries.append({})
        return self.entries[self.columns[name]]

    def take_in_bulk(self, bulk: BulkColumns) -> None:
        self.bulk = bulk
        self.columns = dict(zip(bulk.names, range(len(bulk.names)), strict=True))

    def lift_upper_bounds(self, names: list[str]) -> bool:
        """Give each a PL bound; or do nothing and say False, if any is unknown or has an upper bound already."""
        try:
            columns = list(map(self.columns.__getitem__, names))
        except KeyError:
            return False
        if any(map(self.upper.__contains__, names)):
            return False
        self.lifted += columns
        return True

    def set_side(self, name: str, value: float) -> None:
        row = self.row(name)
        if row in self.sides:
            raise Refusal(f"duplicate entry: the row {quote(name)} has a right-hand side already", "Keep one.")
        if math.isinf(value) and (self.row_kinds[row] != ("L" if value > 0 else "G") or row in self.ranges):
            raise Refusal(f"the row {quote(name)} cannot have that infinite right-hand side", "Write a number.")
        self.sides[row] = value

    def set_range(self, name: str, value: float) -> None:
        row = self.row(name)
        if row in self.ranges:
            raise Refusal(f"duplicate entry: the row {quote(name)} has a range already", "Keep one.")
        if self.row_kinds[row] == "N" or math.isinf(self.sides.get(row, 0)):
            raise Refusal(f"the row {quote(name)} is free, so it cannot have a range", "Remove the range.")
        self.ranges[row] = value

    def set_bound(self, kind: str, name: str, value: float) -> None:
        if name not in self.columns:
            if self.bulk or re.fullmatch(r"[-+.\d]+", name):  # a number here shows that the fields are misread
                raise Refusal(f"unknown column {quote(name)}", suggest(name, self.columns))
            self.only_in_bounds.append(name)
            self.column(name, integer=False)
        low = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf, "BV": 0.0}.get(kind)
        high = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf, "BV": 1.0}.get(kind)
        if low == math.inf or high == -math.inf:
            raise Refusal(f"no value of {quote(name)} can meet that infinite bound", "Check its sign.")
        for side, bounds, new in (("a lower", self.lower, low), ("an upper", self.upper, high)):
            if new is not None:
                if math.isfinite(old := bounds.get(name, math.inf)) and old != new:
                    raise Refusal(f"duplicate entry: {quote(name)} has {side} bound of {old:g} already", "Keep one.")
                bounds[name] = new
        if kind in ("BV", "LI", "UI"):
            self.integers.add(name)

    def notes(self) -> Iterator[str]:
        """What solvers read in different ways."""
        free = [name for name, kind in zip(self.rows, self.row_kinds, strict=True) if kind == "N"]
        if dropped := [name for name in free if name != self.objective_name]:
            yield f"{self.objective_name} is the objective. The other N rows count for nothing: {a_few(dropped)}."
        if self.only_in_bounds:
            yield f"columns that only BOUNDS names have no cost and no row: {a_few(self.only_in_bounds)}."
        is_binary = self._are_integers() & ~self._have_bounds()
        if binary := sorted(compress(self.columns, is_binary.tolist())):
            yield f"integer columns with no bound are read as 0 or 1: {a_few(binary)}. A PL bound lifts that."
        if falling := [name for name, high in self.upper.items() if high < 0 and name not in self.lower]:
            yield f"columns with only a negative upper bound are read as having no lower one: {a_few(falling)}."

    def matrix(self) -> Matrix:
        rows, columns, values = self._all_entries()
        objective = self.rows.get(self.objective_name, -1)
        cost = np.zeros(len(self.columns))
        cost[columns[rows == objective]] = values[rows == objective]

        binding = np.array([kind != "N" for kind in self.row_kinds], bool)
        kept = binding[rows] & (values != 0)
        row_limits = np.array([self._row_limits(row) for row in np.flatnonzero(binding).tolist()]).reshape(-1, 2)
        integer = self._are_integers()
        lower, upper = (self._by_column(given) for given in (self.lower, self.upper))
        # An integer column with no bound is binary, as most solvers read it.
        upper = np.where(np.isnan(upper), np.where(integer & ~self._have_bounds(), 1.0, np.inf), upper)
        lower = np.where(np.isnan(lower), np.where(upper < 0, -np.inf, 0.0), lower)
        return Matrix(
            name=self.name,
            objective_name=self.objective_name or "COST",
            row_names=[name for name, row in self.rows.items() if binding[row]],
            column_names=list(self.columns),
            entry_rows=(np.cumsum(binding) - 1)[rows[kept]],
            entry_columns=columns[kept],
            entry_values=values[kept],
            row_lower=row_limits[:, 0].copy(),
            row_upper=row_limits[:, 1].copy(),
            cost=cost,
            lower=lower,
            upper=upper,
            integer=integer,
            constant=0.0 - self.sides.get(objective, 0.0),
            maximize=self.maximize,
        )

    def _row_limits(self, row: int) -> tuple[float, float]:
        kind = self.row_kinds[row]
        side = self.sides.get(row, 0.0)
        if row not in self.ranges:
            return -math.inf if kind == "L" else side, math.inf if kind == "G" else side
        width = self.ranges[row]
        return (side - abs(width), side) if kind == "L" or (kind == "E" and width < 0) else (side, side + abs(width))

    def _all_entries(self) -> tuple[Indices, Indices, Floats]:
        if self.bulk:
            return self.bulk.entry_rows, self.bulk.entry_columns, self.bulk.entry_values
        entries = self.entries
        columns = np.repeat(np.arange(len(entries)), np.fromiter(map(len, entries), np.intp))
        values = np.fromiter(chain.from_iterable(map(dict.values, entries)), np.float64)
        return np.fromiter(chain.from_iterable(entries), np.intp), columns, values

    def _are_integers(self) -> Flags:
        integer = self.bulk.is_integer.copy() if self.bulk else np.zeros(len(self.columns), bool)
        integer[[self.columns[name] for name in self.integers]] = True
        return integer

    def _have_bounds(self) -> Flags:
        have_bounds: Flags = ~(np.isnan(self._by_column(self.lower)) & np.isnan(self._by_column(self.upper)))
        have_bounds[self.lifted] = True
        return have_bounds

    def _by_column(self, bounds: dict[str, float]) -> Floats:
        """NaN where none is given."""
        values = np.full(len(self.columns), np.nan)
        values[np.fromiter(map(self.columns.__getitem__, bounds), np.intp)] = np.fromiter(bounds.values(), float)
        return values
