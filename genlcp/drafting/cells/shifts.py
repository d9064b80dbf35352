"""Rows of a CSV export whose cells may stand under the wrong headings."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from genlcp.forms.sheets.sheet import Row, Sheet
from lcp_common.base.errors import Fault, a_few, quote

_QUOTES = "Put quotes round any value that has a comma"


class Shifts:
    """A comma that is not in quotes shifts a row, and a quote that is not closed swallows those after it."""

    def __init__(self, sheet: Sheet, headings: Row, last_of_the_header: int) -> None:
        self.sheet = sheet
        self.width = max(headings) + 1
        self.rows: Mapping[int, Row] = dict(sheet.below(last_of_the_header)) if sheet.is_csv else {}
        self.widths = {number: sheet.widths[number] for number in self.rows if number in sheet.widths}
        of_the_header = sheet.widths.get(last_of_the_header, self.width)
        usual = max(of_the_header, *(width for width, _ in Counter(self.widths.values()).most_common(1)), 0)
        self.too_wide = {number for number, width in self.widths.items() if width > usual}
        """Their last cells may be blank, so that nothing stands beyond the headings."""

    def faults(self) -> Iterator[Fault]:
        for number, row in self.rows.items():
            if max(row) >= self.width:
                problem = f"{quote(row[max(row)])} stands under no heading"
                yield Fault(self.sheet.place(number, max(row)), problem, f"{_QUOTES}, or head the column.")
            elif number in self.too_wide and (column := self._where_it_was_split(row)) is not None:
                problem = f"this row has more cells than the others, and {quote(row[column])} seems out of place"
                yield Fault(self.sheet.place(number, column), problem, f"{_QUOTES}.")
            for column, text in row.items():
                if "\n" in text and max(map(text.count, ",;\t|")) >= max(self.width - 1, 2):
                    problem = "this value runs on into the next rows"
                    yield Fault(self.sheet.place(number, column), problem, "Close its quotes.")

    def _where_it_was_split(self, row: Row) -> int | None:
        """At the second half of a number, or at a cell that is unlike all the others of its column."""
        sound = [each for number, each in self.rows.items() if number not in self.too_wide][:200]
        for column, text in row.items():
            if re.fullmatch(r"\d{3}(\.\d+)?", text) and re.fullmatch(r"\W?[1-9]\d{0,2}", row.get(column - 1, "")):
                return column
            if {_is_figures(each[column]) for each in sound if column in each} == {not _is_figures(text)}:
                return column
        return None

    def notes(self) -> Iterator[str]:
        check = "Check that each value stands under its own heading."
        if self.too_wide:
            lines = a_few([f"line {number}" for number in sorted(self.too_wide)])
            yield f"warning: {self.sheet.source}: some rows have more cells than the others ({lines}). {check}"
        if self.widths and (widest := max(self.widths.values())) < self.width:
            problem = f"there are {self.width} headings, but no row has more than {widest} cells"
            yield f"warning: {self.sheet.source}: {problem}, so some columns may be missing or misread. {check}"


def _is_figures(text: str) -> bool:
    return bool(re.fullmatch(r"\W*\d[\d\W]*", text))
