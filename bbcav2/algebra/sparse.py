"""The few sparse operations that the search needs. Importing scipy.sparse takes longer than many whole solves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lcp_common.exchange.matrix import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class Rows:
    """Constraints lower ≤ A·x ≤ upper. A's nonzeros are (rows, columns, values), sorted by row."""

    rows: Indices
    columns: Indices
    values: Floats
    lower: Floats
    upper: Floats

    @staticmethod
    def of(rows: Sequence[tuple[Mapping[int, float], float, float]]) -> "Rows":
        """From each row's entries by column, and its two limits."""
        return Rows(
            np.array([row for row, (entries, _, _) in enumerate(rows) for _ in entries], np.intp),
            np.array([column for entries, _, _ in rows for column in entries], np.intp),
            np.array([value for entries, _, _ in rows for value in entries.values()], float),
            np.array([lower for _, lower, _ in rows], float),
            np.array([upper for _, _, upper in rows], float),
        )

    def __len__(self) -> int:
        return len(self.lower)

    @property
    def starts(self) -> Indices:
        return np.searchsorted(self.rows, np.arange(len(self) + 1))

    def times(self, x: Floats) -> Floats:
        return sum_by(self.rows, self.values * x[self.columns], len(self))

    def weighted(self, weights: Floats, width: int) -> Floats:
        """Aᵀ·weights, for `width` columns."""
        return sum_by(self.columns, self.values * weights[self.rows], width)

    def touching(self, columns: Flags) -> Flags:
        """The rows that have an entry in any of these columns."""
        return np.bincount(self.rows[columns[self.columns]], minlength=len(self)) > 0

    def within(self, columns: Flags) -> "Rows":
        """With the entries of only these columns, which keep their numbers."""
        kept = np.flatnonzero(columns[self.columns])
        return Rows(self.rows[kept], self.columns[kept], self.values[kept], self.lower, self.upper)

    def select(self, kept: Flags) -> "Rows":
        if kept.all():
            return self
        entries = kept[self.rows]
        rows = (np.cumsum(kept) - 1)[self.rows[entries]]
        return Rows(rows, self.columns[entries], self.values[entries], self.lower[kept], self.upper[kept])

    def emptied(self, which: Sequence[int]) -> "Rows":
        """With these rows as 0 ≤ 0, so that the others keep their numbers."""
        if not which:
            return self
        is_emptied = np.isin(np.arange(len(self)), which)
        entries = ~is_emptied[self.rows]
        sides = np.where(is_emptied, -np.inf, self.lower), np.where(is_emptied, 0.0, self.upper)
        return Rows(self.rows[entries], self.columns[entries], self.values[entries], *sides)

    def with_entries(self, rows: Indices, columns: Indices, values: Floats) -> "Rows":
        """With these added to A. Entries at one place are summed, and zeros are left out."""
        columns = np.append(self.columns, columns)
        width = int(columns.max(initial=0)) + 1
        places, which = np.unique(np.append(self.rows, rows) * width + columns, return_inverse=True)
        sums = sum_by(which, np.append(self.values, values), len(places))
        places = places[sums != 0]
        return Rows(places // width, places % width, sums[sums != 0], self.lower, self.upper)


NO_ROWS = Rows.of([])


def stack(parts: Sequence[Rows]) -> Rows:
    parts = [part for part in parts if len(part)] or parts[:1]
    if len(parts) == 1:
        return parts[0]
    offsets = np.cumsum([0, *map(len, parts)])
    return Rows(
        np.concatenate([part.rows + offset for part, offset in zip(parts, offsets, strict=False)]),
        np.concatenate([part.columns for part in parts]),
        np.concatenate([part.values for part in parts]),
        np.concatenate([part.lower for part in parts]),
        np.concatenate([part.upper for part in parts]),
    )


def sum_by(groups: Indices, values: Floats, size: int) -> Floats:
    return np.bincount(groups, values, size).astype(float, copy=False)


def run_starts(labels: Indices) -> Flags:
    """True where a run of equal labels begins."""
    starts = np.ones(len(labels), bool)
    starts[1:] = labels[1:] != labels[:-1]
    return starts


def ranks(labels: Indices) -> Indices:
    """Each item's place, from 0, within its run of equal labels."""
    position = np.arange(len(labels))
    first: Indices = np.maximum.accumulate(np.where(run_starts(labels), position, 0))
    return position - first


def running_sums(values: Floats, starts: Flags) -> Floats:
    """Cumulative sums that begin again wherever `starts` is true."""
    totals = np.cumsum(values)
    first = np.flatnonzero(starts)
    earlier = np.concatenate(([0.0], totals))[first]
    sums: Floats = totals - np.repeat(earlier, np.diff(first, append=len(values)))
    return sums
