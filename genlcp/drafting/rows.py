"""Which rows of an export are vehicles that are still owned. Each row that is left out is named."""

import re
from datetime import date

import pandas as pd

from genlcp.drafting.cells.amounts import amounts_of
from genlcp.drafting.cells.dates import moments_of, years_of
from genlcp.drafting.cells.status import flagged_as_gone, is_gone, is_in_use, speaks_of_going
from genlcp.drafting.cells.words import plain
from genlcp.drafting.columns import Columns
from genlcp.drafting.export import Export
from genlcp.drafting.table import Table
from lcp_common.base.errors import a_few, bad_input, counted, quote
from lcp_common.fleet.schema.roster import says_replaced

LONGEST_WAIT = 2
"""A date further ahead than so many years is no order, but a slip."""
_TOTAL_WORDS = "totals?|totaux|totales|totais|summe|gesamt\\w*|zwischensumme|soma|average|count"
_TOTAL = re.compile(rf"(grand |sub[ -]?|sous[ -])?({_TOTAL_WORDS})\b.*|.* totals?:?")
_SERIAL = re.compile(r"vin|serial|chass|plate|regist|licen|immat|kennz|placa|matric")


class Rows(Table):
    """`table` has the export's rows that are vehicles."""

    def __init__(self, export: Export, columns: Columns, this_year: int) -> None:
        super().__init__(export, columns)
        self.this_year = this_year
        self._leave_out_other_rows()
        self._fill_down()
        self._leave_out_those_gone()
        self._leave_out_repeats()
        if self.table.empty:
            problem = f"no row is left as a vehicle that is owned. {' '.join(self.notes)}".rstrip(". ")
            raise bad_input(export.source, problem, "Check the export; --column status= keeps every status.")

    def years(self, heading: str | None, latest: int) -> "pd.Series[float]":
        cells = self.table[heading] if heading else pd.Series("", self.table.index, dtype=object)
        return years_of(cells, latest, self.export.epoch).years

    def _leave_out(self, which: "pd.Series[bool]", why: str, are_vehicles: bool = True) -> None:
        if places := which.index[which].tolist():
            places = self.named(places) if are_vehicles else places
            self.say(
                f"{counted(len(places), 'row')} {'are' if places[1:] else 'is'} left out {why} ({', '.join(places)})"
            )
        self.table = self.table[~which]

    @property
    def _kind(self) -> "pd.Series[str]":
        return self.cells("type").where(lambda cells: cells != "", self.cells("description"))

    @property
    def _is_undated(self) -> "pd.Series[bool]":
        has_no_year = self.years(self.columns.taken.get("year"), self.this_year + LONGEST_WAIT).isna()
        return has_no_year & amounts_of(self.cells("age")).values.isna()

    def _leave_out_other_rows(self) -> None:
        is_heading = self.table.eq(list(self.table.columns))
        self._leave_out(
            2 * is_heading.sum(axis="columns") > (self.table != "").sum(axis="columns"),
            "for repeating the header",
            are_vehicles=False,
        )

        def says_total(cells: "pd.Series[str]") -> "pd.Series[bool]":
            return cells.map({text: bool(_TOTAL.fullmatch(plain(text))) for text in cells.unique()}).astype(bool)

        lacks_a_name = (self.cells("id") == "") | (self._kind == "")
        anywhere = self.table.apply(says_total).any(axis="columns")
        is_total = (anywhere & lacks_a_name) | says_total(self.cells("id")) | says_total(self._kind)
        is_named_total = self.cells("id").map(plain).isin(["total", "totals", "grand total"])
        self._leave_out((self._is_undated & is_total) | is_named_total, "as totals", are_vehicles=False)
        self._leave_out(
            (self.cells("id") == "") & (self._kind == "") & self._is_undated, "for having no id, type or date"
        )
        is_a_phrase = self.cells("id").str.contains(r"^\D*$|:| .* |\(\d+\)$")
        has_no_kind = (self._kind == "") | (self._kind == self.cells("id"))
        has_ids = 2 * (self.cells("id") != "").sum() >= len(self.table)
        is_a_group = (self.cells("id") == "") & (has_ids | self._kind.str.contains(r"\(\d+\)$"))
        self._leave_out(
            ((is_a_phrase & has_no_kind) | is_a_group) & self._is_undated,
            "as subheadings or remarks",
            are_vehicles=False,
        )

    def _fill_down(self) -> None:
        """A grouped report names each department or class once, and leaves it blank on the rows that follow."""
        for heading in (self.columns.taken[key] for key in ("group", "type") if key in self.columns.taken):
            cells = self.table[heading]
            named = cells[cells != ""]
            if len(cells) and cells.iloc[0] and named.is_unique and 1 < len(named) <= 0.6 * len(cells):
                self.tell(cells == "", f"{quote(heading)} is blank, so it is taken from the row above")
                self.table = self.table.assign(**{heading: cells.mask(cells == "").ffill()})

    def _leave_out_those_gone(self) -> None:
        columns = self.columns
        self._leave_out(amounts_of(self.cells("count")).values == 0, "for having a count of 0")
        if "status" in columns.chosen and "status" not in columns.taken:
            return
        for heading in self.table.columns:
            cells = self.table[heading]
            gone = flagged_as_gone(heading, cells)
            if gone is None and heading in columns.all_for("status"):
                gone = cells.map({text: is_gone(text) for text in cells.unique()}).astype(bool)
            if heading == columns.taken.get("sold"):
                gone = self._sold_by_now(heading)
            if gone is not None and gone.any():
                self._leave_out(gone, f"as no longer owned, with {_sign(cells[gone], heading)}")
        self._point_out_those_perhaps_gone()
        statuses = self.cells("status").loc[lambda cells: cells != ""].value_counts()
        unusual = (text for text in map(str, statuses.index[1:]) if not says_replaced(text))
        unknown = [text for text in unusual if not (is_in_use(text) or speaks_of_going(text))]
        if unknown:
            is_unknown = self.cells("status").isin(unknown)
            sign = _sign(self.cells("status")[is_unknown], columns.taken["status"])
            self.tell(
                is_unknown,
                f"the status is not one that is known: {sign}. These vehicles are kept, so delete any that are gone",
            )

    def _sold_by_now(self, heading: str) -> "pd.Series[bool]":
        """A year alone, or a date that could be read in two ways, counts as past if it may be."""
        cells = self.table[heading]
        today = date.today()
        now = today.year + today.timetuple().tm_yday / date(today.year, 12, 31).timetuple().tm_yday
        readings = (moments_of(cells, self.this_year, order, self.export.epoch).years for order in (True, False))
        is_to_come = pd.concat(readings, axis="columns").min(axis="columns").gt(now) & ~cells.str.fullmatch(r"\d{4}")
        is_to_come &= self.years(heading, today.year).notna()
        self.tell(is_to_come, f"the date under {quote(heading)} is still to come, so the vehicle is kept")
        return self.years(heading, self.this_year).notna() & ~is_to_come

    def _point_out_those_perhaps_gone(self) -> None:
        for heading in self.table.columns:
            if heading != self.columns.taken.get("id") and not re.search("dep|div|name", plain(heading)):
                cells = self.table[heading]
                in_doubt = cells.map({text: _is_in_doubt(text) for text in cells.unique()}).astype(bool)
                if in_doubt.any():
                    sign = _sign(cells[in_doubt], heading)
                    self.tell(
                        in_doubt,
                        f"{sign} suggests that the vehicle may have gone. These are kept, so delete any that are gone",
                    )

    def _leave_out_repeats(self) -> None:
        """One id with one date and one price is one vehicle. Without a price, its other numbers must agree too."""
        has_an_id = self.cells("id") != ""
        self._leave_out(self.table.duplicated() & has_an_id, "as exact copies of earlier ones")
        alike = [
            self.columns.taken[key] for key in ("id", "year", "age", "price", "count") if key in self.columns.taken
        ]
        if "price" not in self.columns.taken:
            alike += [heading for heading in self.table.columns if _SERIAL.search(plain(heading))]
            alike += [self.columns.taken[key] for key in ("type", "group") if key in self.columns.taken]
        if "id" in self.columns.taken:
            is_repeat = self.table.duplicated(alike) & (self.cells("id") != "")
            self._leave_out(is_repeat, "for repeating the id, the date and any price of an earlier row")


def _is_in_doubt(text: str) -> bool:
    """A vehicle that has been replaced already gets a warning of its own."""
    return speaks_of_going(text) and not says_replaced(text)


def _sign(cells: "pd.Series[str]", heading: str) -> str:
    return f"{a_few(list(map(quote, cells.unique())), 3)} under {quote(heading)}"
