"""Rows of a CSV export whose cells may stand under the wrong headings."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from statistics import median

from genlcp.forms.sheets.sheet import Row, Sheet
from lcp_common.base.errors import Fault, a_few, quote

_SAMPLE = 200
"""So many rows show what each column holds."""
_QUOTES = "Put quotes round any value that has a comma"


class Shifts:
    """A comma that is not in quotes shifts a row, and a quote that is not closed swallows those after it."""

    def __init__(self, sheet: Sheet, headings: Row, last_of_the_header: int) -> None:
        self.sheet = sheet
        self.width = max(headings) + 1
        self.rows: Mapping[int, Row] = dict(sheet.below(last_of_the_header)) if sheet.is_csv else {}
        self.widths = {number: sheet.widths[number] for number in self.rows if number in sheet.widths}
        of_the_header = sheet.widths.get(last_of_the_header, self.width)
        self._usual = max(of_the_header, *(width for width, _ in Counter(self.widths.values()).most_common(1)), 0)
        self.too_wide = {number for number, width in self.widths.items() if width > self._usual}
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
        return next((column for column in row if _ends_a_number(row, column) or self._is_unlike(row, column)), None)

    def _is_unlike(self, row: Row, column: int) -> bool:
        kinds = {_is_figures(each[column]) for each in self._sound if column in each and each is not row}
        return kinds == {not _is_figures(row[column])}

    @cached_property
    def _sound(self) -> list[Row]:
        return [row for number, row in self.rows.items() if self.widths.get(number) == self._usual][:_SAMPLE]

    @cached_property
    def _of_large_numbers(self) -> list[int]:
        """The columns in which nearly every figure has four digits or more, and which hold no years."""
        columns = []
        for column in range(self.width - 1):
            cells = [row[column] for row in self._sound if _is_figures(row.get(column, ""))]
            large = [text for text in cells if re.fullmatch(r"\W?(?!(19|20)\d\d$)\d[\d,]{3,}(\.\d+)?", text)]
            columns += [column] * (2 * len(large) > len(cells))
        return columns

    def _may_be_shifted(self, number: int, row: Row) -> bool:
        """A row of the usual width may have lost its last cell, and one that is short may have lost any."""
        if (
            self.widths[number] < self._usual
            and len(row) > self.width // 2
            and any(self._is_unlike(row, column) for column in row)
        ):
            return True
        return number in self.too_wide or any(
            _ends_a_number(row, column + 1) and self._is_far_too_small(row, column) for column in self._of_large_numbers
        )

    def _is_far_too_small(self, row: Row, column: int) -> bool:
        """A new vehicle has gone few miles too, so the two halves together must be like the rest of the column."""
        others = [
            _digits(each[column]) for each in self._sound if _is_figures(each.get(column, "")) and each is not row
        ]
        return (
            bool(others) and _digits(row[column]) + 3 <= max(others) + 1 and _digits(row[column]) + 2 <= median(others)
        )

    def notes(self) -> Iterator[str]:
        check = "Check that each value stands under its own heading."
        if odd := [f"line {number}" for number in self.widths if self._may_be_shifted(number, self.rows[number])]:
            problem = f"some rows may be shifted by a stray or a missing comma ({a_few(odd)})"
            yield f"warning: {self.sheet.source}: {problem}. {check}"
        if self.widths and (widest := max(self.widths.values())) < self.width:
            problem = f"there are {self.width} headings, but no row has more than {widest} cells"
            yield f"warning: {self.sheet.source}: {problem}, so some columns may be missing or misread. {check}"


def _ends_a_number(row: Row, column: int) -> bool:
    """As the 500 of `128,500` does."""
    before, own = row.get(column - 1, ""), row.get(column, "")
    return bool(re.fullmatch(r"\d{3}(\.\d+)?", own) and re.fullmatch(r"\W?[1-9]\d{0,2}", before))


def _digits(text: str) -> int:
    return sum(map(str.isdigit, text.partition(".")[0]))


def _is_figures(text: str) -> bool:
    return bool(re.fullmatch(r"\W*\d[\d\W]*", text))
