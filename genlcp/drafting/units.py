"""An export's rows as vehicles. Each row that is left out, and each gap that is filled, is reported."""

import math
import re

import pandas as pd

from genlcp.drafting.cells import THREE_PAIRS, amounts_of, years_of
from genlcp.drafting.columns import Columns
from genlcp.drafting.export import GONE, Export
from lcp_common.base.errors import a_few, bad_input, counted, quote

NO_TYPE = "Unclassified"
_AMOUNTS = ("price", "odometer", "distance", "operating_cost", "life")
_TOTAL = re.compile(r"(grand |sub ?)?totals?\b.*|.* totals?:?", re.IGNORECASE)
_QUANTITY = re.compile(r"qty|quantity|count|(no|number)\.? of (units|vehicles)", re.IGNORECASE)
_THOUSANDS = re.compile(r"[$£€'(] ?000|thousands|[$£€]k\b", re.IGNORECASE)
_MONTHS = re.compile(r"months?\b|\bmos?\b", re.IGNORECASE)
_TOKEN = 0.02
"""A price under this share of its type's usual one was a gift or a transfer."""
_LONGEST_WAIT = 2
"""A date further ahead than so many years is no order, but a slip."""
_FURTHEST_DUE = 50
_LONGEST_LIFE = 50
"""A column of longer lives is in months."""


class Units:
    """`table` has a column for every key, with NaN for a number that is not known."""

    def __init__(self, export: Export, columns: Columns, this_year: int) -> None:
        self.export = export
        self.columns = columns
        self.this_year = this_year
        self.notes: list[str] = []
        self.assumed: dict[tuple[str, str], str] = {}
        """By a row's place and a key: what was put in its gap."""
        self.rows = export.table
        self._leave_out_other_rows()
        self._point_out_those_gone()
        self._point_out_quantities()
        self.table = pd.DataFrame({"id": self._ids(), "type": self._types(), "group": self._cells("group")})
        self.table["year"] = self._years()
        self.table["due"] = self._dues()
        for key in _AMOUNTS:
            self.table[key] = self._amounts(key)

    def _cells(self, key: str) -> "pd.Series[str]":
        if key in self.columns.taken:
            return self.rows[self.columns.taken[key]]
        return pd.Series("", self.rows.index, dtype=object)

    def _tell(self, which: "pd.Series[bool]", what: str, most_named: int = 4) -> None:
        if places := list(which.index[which]):
            self.notes.append(
                f"{self.export.source}: {counted(len(places), 'row')} {what} ({a_few(places, most_named)})."
            )

    def _assume(self, which: "pd.Series[bool]", key: str, what: str) -> None:
        self._tell(which, what)
        self.assumed |= {(place, key): what for place in which.index[which]}

    def _leave_out(self, which: "pd.Series[bool]", why: str) -> None:
        self._tell(which, f"left out, {why}", most_named=len(which))
        self.rows = self.rows[~which]

    def _leave_out_other_rows(self) -> None:
        self._leave_out(self._cells("type") == self.columns.taken["type"], "repeating the header")
        is_undated = years_of(self._cells("year"), self.this_year + _LONGEST_WAIT).isna()
        says_total = self.rows.apply(lambda cells: cells.str.fullmatch(_TOTAL)).any(axis="columns")
        lacks_a_name = (self._cells("id") == "") | (self._cells("type") == "")
        self._leave_out(is_undated & says_total & lacks_a_name, "as totals")
        is_nameless = (self._cells("id") == "") & (self._cells("type") == "")
        self._leave_out(is_nameless & is_undated[self.rows.index], "with no id, type or date")
        has_only_words = self._cells("id").str.contains(r"^\D*$|:| .* ") & (self._cells("type") == "")
        self._leave_out(has_only_words & is_undated[self.rows.index], "as subheadings or remarks")
        self._leave_out(self.rows.duplicated() & (self._cells("id") != ""), "as exact copies of earlier ones")

    def _point_out_those_gone(self) -> None:
        for heading in self.rows.columns:
            cells = self.rows[heading]
            if heading in self.columns.taken.values() or re.search("dep|div|name|desc", heading, re.IGNORECASE):
                continue
            is_gone = cells.str.contains(GONE)
            if re.search("dispos|sold", heading, re.IGNORECASE):
                is_gone |= years_of(cells, self.this_year).notna()
            if is_gone.any():
                sign = f"{quote(cells[is_gone].iloc[0])} under {quote(heading)}"
                self._tell(is_gone, f"kept, but perhaps no longer owned, with such as {sign}; delete any that are gone")

    def _point_out_quantities(self) -> None:
        for heading in filter(_QUANTITY.fullmatch, self.rows.columns):
            is_several = amounts_of(self.rows[heading], self.export.decimal_marks) > 1
            self._tell(
                is_several, f"counted as one vehicle each, whatever {quote(heading)} says; add the rest as inherited"
            )

    def _ids(self) -> "pd.Series[str]":
        ids = self._cells("id")
        places = self.rows.index.to_series()
        is_missing = ids == ""
        is_repeated = ids.duplicated() & ~is_missing
        self._assume(is_missing, "id", "with no id, named by place")
        self._assume(is_repeated, "id", "with the id of an earlier row, kept as another vehicle")
        return ids.mask(is_missing, places).mask(is_repeated, ids + " (" + places + ")")

    def _types(self) -> "pd.Series[str]":
        written = self._cells("type")
        self._assume(written == "", "type", f"with no type, put under {NO_TYPE}")
        written = written.mask(written == "", NO_TYPE)
        usual: pd.Series[str] = written.groupby(written.str.casefold()).transform(lambda each: each.mode().iloc[0])
        self._tell(usual != written, "with a type in other capitals, put with the usual spelling")
        return usual

    def _years(self) -> "pd.Series[float]":
        latest = self.this_year + _LONGEST_WAIT
        heading = self.columns.taken["year"]
        years = years_of(self._cells("year"), latest)
        if years.isna().all():
            remedy = "Name a column of dates or years with --column year=HEADING."
            raise bad_input(self.export.source, f"no row has a date of purchase under {quote(heading)}", remedy)
        if not (unsure := self._cells("year").loc[lambda cells: cells.str.fullmatch(THREE_PAIRS)]).empty:
            reading = f"in dates such as {quote(unsure.iloc[0])}, the year is taken to stand last"
            self.notes.append(f"warning: {self.export.source}: {reading}. If it does not, export years in full.")
        for other in self.columns.runners_up.get("year", ()):
            instead = years_of(self.rows[other], latest)
            self._assume(years.isna() & instead.notna(), "year", f"with no usable date, dated by {quote(other)}")
            years = years.fillna(instead)
        self._assume(years > self.this_year, "year", f"not yet delivered, counted as bought in {self.this_year}")
        years = years.clip(upper=self.this_year)
        self._assume(years.isna(), "year", "with no usable date, given the middle year of the type")
        middle = years.groupby(self.table["type"]).transform("median").fillna(years.median())
        return years.fillna(middle // 1)

    def _dues(self) -> "pd.Series[float]":
        dues = years_of(self._cells("due"), self.this_year + _FURTHEST_DUE)
        if dues.count():
            reading = "is taken as the last year in service, so the successor comes as the next year starts"
            self.notes.append(f"{self.export.source}: {quote(self.columns.taken['due'])} {reading}.")
        dues = dues.where(dues >= self.table["year"])
        self._tell(
            dues.isna() & (self._cells("due") != ""), "with a due date that is not usable, left to the type's life"
        )
        return dues

    def _amounts(self, key: str) -> "pd.Series[float]":
        cells = self._cells(key)
        amounts = amounts_of(cells, self.export.decimal_marks)
        is_unread = amounts.isna() & (cells != "")
        if is_unread.any():
            self._tell(is_unread, f"with a value for {key} such as {quote(cells[is_unread].iloc[0])}, taken as a gap")
        if key in ("price", "life"):
            amounts = amounts.mask(amounts == 0, math.nan)
        heading = self.columns.taken.get(key, "")
        if _THOUSANDS.search(heading):
            self.notes.append(f"{self.export.source}: {quote(heading)} is taken to be in thousands.")
            amounts = 1000 * amounts
        if key == "price":
            of_type = amounts.groupby(self.table["type"]).transform("median")
            usual = of_type.clip(lower=amounts.median() / 10)  # a type's only price may be the token
            is_token = amounts < _TOKEN * usual
            self._tell(is_token, "with a token price, taken as a gap")
            return amounts.mask(is_token)
        if key == "life" and amounts.count() and (_MONTHS.search(heading) or amounts.median() > _LONGEST_LIFE):
            self.notes.append(f"{self.export.source}: {quote(heading)} is taken to be in months.")
            return amounts / 12
        return amounts
