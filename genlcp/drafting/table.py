"""A table whose columns are known, and the account of what was made of its rows."""

from typing import NamedTuple

import pandas as pd

from genlcp.drafting.columns import Columns
from genlcp.drafting.export import Export
from lcp_common.base.errors import a_few, counted

_IDS_IN_A_NOTE = 4


class _Note(NamedTuple):
    """A sentence about the whole file, or one that holds for each of some rows."""

    what: str
    is_a_warning: bool
    places: "pd.Index[str] | None" = None


class Table:
    """`table` has those of the file's rows that are still of use."""

    row_word = "row"

    def __init__(self, export: Export, columns: Columns) -> None:
        self.export = export
        self.columns = columns
        self.table = export.table
        self.stakes = pd.Series(dtype=float)
        """By a row's place, the money that rests on it, once that is known."""
        self._notes: list[_Note] = []

    def cells(self, key: str) -> "pd.Series[str]":
        if key in self.columns.taken:
            return self.table[self.columns.taken[key]]
        return pd.Series("", self.table.index, dtype=object)

    def say(self, what: str, is_a_warning: bool = False) -> None:
        self._notes.append(_Note(what, is_a_warning))

    def tell(self, which: "pd.Series[bool]", what: str, is_a_warning: bool = False) -> None:
        """`what` is a sentence that holds for each of these rows."""
        if which.any():
            self._notes.append(_Note(what, is_a_warning, which.index[which]))

    @property
    def notes(self) -> list[str]:
        """Those on the whole file come first. The others, and the rows in each, have the most money at stake first."""
        of_rows = [
            (self.stakes.reindex(note.places).fillna(0.0), note) for note in self._notes if note.places is not None
        ]
        of_rows.sort(key=lambda each: -each[0].sum())
        said = [(note.what, note) for note in self._notes if note.places is None]
        for stakes, note in of_rows:
            places = stakes.sort_values(ascending=False, kind="stable").index.tolist()
            named = [*self.named(places[: _IDS_IN_A_NOTE + 1]), *places[_IDS_IN_A_NOTE + 1 :]]
            said.append(
                (f"in {counted(len(places), self.row_word)} ({a_few(named, _IDS_IN_A_NOTE)}), {note.what}", note)
            )
        return [f"{'warning: ' if note.is_a_warning else ''}{self.export.source}: {what}." for what, note in said]

    def named(self, places: list[str]) -> list[str]:
        """Such as `0145 on line 7`."""
        if "id" not in self.columns.taken:
            return places
        ids = self.export.table[self.columns.taken["id"]][places]
        return [f"{unit} on {at}" if unit else at for unit, at in zip(ids, places, strict=True)]
