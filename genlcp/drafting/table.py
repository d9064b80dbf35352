"""A table whose columns are known, and the account of what was made of its rows."""

import pandas as pd

from genlcp.drafting.columns import Columns
from genlcp.drafting.export import Export
from lcp_common.base.errors import a_few, counted


class Table:
    """`table` has those of the file's rows that are still of use."""

    row_word = "row"

    def __init__(self, export: Export, columns: Columns) -> None:
        self.export = export
        self.columns = columns
        self.notes: list[str] = []
        self.table = export.table

    def cells(self, key: str) -> "pd.Series[str]":
        if key in self.columns.taken:
            return self.table[self.columns.taken[key]]
        return pd.Series("", self.table.index, dtype=object)

    def say(self, what: str, is_a_warning: bool = False) -> None:
        self.notes.append(f"{'warning: ' if is_a_warning else ''}{self.export.source}: {what}.")

    def tell(self, which: "pd.Series[bool]", what: str, is_a_warning: bool = False, by_id: bool = False) -> None:
        """`what` is a sentence that holds for each of these rows."""
        if places := self._named(which, by_id):
            self.say(f"in {counted(len(places), self.row_word)} ({a_few(places)}), {what}", is_a_warning)

    def _named(self, which: "pd.Series[bool]", by_id: bool) -> list[str]:
        places: list[str] = which.index[which].tolist()
        if not by_id:
            return places
        return [f"{unit} on {at}" if unit else at for unit, at in zip(self.cells("id")[places], places, strict=True)]
