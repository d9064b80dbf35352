"""What the layouts share as they read sheets into one Document."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from genlcp.forms.sheets.csv_reader import with_decimal_point
from genlcp.forms.sheets.odd_rows import is_totals, is_units, number_at
from genlcp.forms.sheets.sheet import Header, Sheet
from lcp_common.base.errors import Fault, InputError, Refusal, quote, suggest
from lcp_common.input.document import Document, KeyPath, tidy
from lcp_common.input.fields import to_year
from lcp_common.input.values import is_dash
from lcp_common.input.yaml_reader import parse_value

REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "meaning", "description", "source")
"""Headings of columns that are for people alone."""


class Cell(NamedTuple):
    """One value, and where it stands."""

    text: str
    number: str
    """The text, with a decimal point if it is a number."""
    sheet: Sheet
    row: int
    column: int

    @property
    def place(self) -> str:
        return self.sheet.place(self.row, self.column)

    def as_number(self, part: str) -> str:
        """A part of the text, with a decimal point if it is a number."""
        return _with_point(part, self.sheet)

    def or_zero(self) -> "Cell":
        """For a place where blank and 0 mean the same, so that an accountant's dash is in no doubt."""
        return self._replace(number="0") if is_dash(self.text) else self


class Line(NamedTuple):
    """A row under a header."""

    key: Cell
    cells: dict[str, Cell]
    """By heading, without the empty ones."""
    places: "Places"


@dataclass(frozen=True)
class Places:
    """Where the cells of a row stand, the empty ones too."""

    sheet: Sheet
    row: int
    columns: dict[str, int]

    def of(self, heading: str) -> str:
        return self.sheet.place(self.row, self.columns.get(heading))


@dataclass
class Gathering:
    """The parts of a Document, as far as the sheets have been read."""

    data: dict[str, Any] = field(default_factory=dict)
    places: dict[KeyPath, str] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def refuse(self, place: str, problem: str, remedy: str) -> None:
        self.faults.append(Fault(place, problem, remedy))

    def place_of(self, path: KeyPath) -> str:
        return Document("", self.data, self.places).place(path)

    def put(self, parent: dict[str, Any], path: KeyPath, value: Any, place: str) -> bool:
        """Enter a value under the path's last key, unless that key is taken."""
        key = str(path[-1])
        if key in parent:
            self.refuse(place, f"{quote(key)} is given twice, here and at {self.place_of(path)}", "Keep one.")
            return False
        parent[key] = value
        self.places[path] = place
        return True

    def parsed(self, text: str, place: str) -> Any:
        """A list or a block that a cell holds. If it cannot be read, that is a fault, and the text stands."""
        try:
            return parse_value(text, place)
        except InputError as error:
            self.faults += error.faults
            return text

    def is_listed(self, name: str, listed: Collection[str], table: str, place: str) -> bool:
        """Whether a row speaks of something that its own table has. If not, that is a fault."""
        if name not in listed and listed:
            self.refuse(place, f"{quote(name)} is not in the {table} table", suggest(name, listed))
        elif name not in listed:
            self.refuse(place, f"there are no {table}", f"List them in the {table} table.")
        return name in listed

    def lines(
        self,
        sheet: Sheet,
        key: str,
        known: Iterable[str] | None = None,
        names: Collection[str] = (),
        years: bool = False,
    ) -> Iterator[Line]:
        """The rows under the header. Headings are keys from `known`; or if there is none, the user's own names,
        which are matched to `names` whatever their case. With `years`, those that are not in `names` are years.
        """
        if (header := sheet.header(key)) is None:
            if sheet.rows:
                self.refuse(sheet.place(min(sheet.rows)), f"no column is headed {quote(key)}", "Add the header row.")
            return
        columns = self._columns(sheet, header, None if known is None else [key, *known], names)
        self._note_numbers_left_out(sheet, header, columns)
        if years:
            columns = {text: at for text, at in columns.items() if text in names or self._is_year(sheet, header, at)}
        for row in self._rows(sheet, header, may_have_units=key != "setting"):
            cells = sheet.rows[row]
            self._refuse_strays(sheet, header, row, columns)
            found = {heading: _cell(sheet, row, column) for heading, column in columns.items() if column in cells}
            if found or header.column in cells:
                yield Line(key=_cell(sheet, row, header.column), cells=found, places=Places(sheet, row, columns))

    def _rows(self, sheet: Sheet, header: Header, may_have_units: bool) -> Iterator[int]:
        remarks = {column for column, heading in sheet.rows[header.row].items() if tidy(heading) in REMARKS}
        for position, (row, cells) in enumerate(sheet.below(header.row)):
            if position == 0 and may_have_units and not cells.keys() <= remarks and is_units(sheet, header, row):
                remedy = "Delete it, and give all money in one unit, which the setting 'unit' can name."
                self.refuse(sheet.place(row), "this looks like a row of units", remedy)
            elif is_totals(sheet, header, row):
                self.notes.append(f"{sheet.place(row)}: not read, since it is a row of totals.")
            else:
                yield row

    def _is_year(self, sheet: Sheet, header: Header, column: int) -> bool:
        try:
            to_year(sheet.rows[header.row][column])
        except Refusal as refusal:
            self.refuse(sheet.place(header.row, column), f"a year belongs here, but {refusal.problem}", refusal.remedy)
            return False
        return True

    def _note_numbers_left_out(self, sheet: Sheet, header: Header, columns: dict[str, int]) -> None:
        """Titles and remarks are not read. Numbers among them may be data that has gone astray."""
        for row, cells in sheet.rows.items():
            is_title = row < header.row and len(set(cells.values())) > 1
            if is_title and any(number_at(sheet, row, column) is not None for column in cells):
                self.notes.append(f"{sheet.place(row)}: not read, since it stands above the header.")
        for column, heading in sheet.rows[header.row].items():
            if tidy(heading) in REMARKS and column not in columns.values():
                filled = [row for row, cells in sheet.below(header.row) if column in cells]
                if filled and all(number_at(sheet, row, column) is not None for row in filled):
                    place = sheet.place(header.row, column)
                    self.notes.append(f"{place}: not read, since a column headed {quote(heading)} is for remarks.")

    def _refuse_strays(self, sheet: Sheet, header: Header, row: int, columns: dict[str, int]) -> None:
        """Values that no column would read: under no heading, or spilt from a number into a column of remarks."""
        headings = sheet.rows[header.row]
        cells = sheet.rows[row]
        if not sheet.is_csv and cells.keys() <= headings.keys():
            return
        for column, text in cells.items():
            if column not in headings:
                remedy = "Head the column, or clear the cell. In CSV, a value with a comma needs quotes."
                self.refuse(sheet.place(row, column), f"{quote(text)} stands under no heading", remedy)
                continue
            follows_digits = sheet.is_csv and text.isdigit() and cells.get(column - 1, "").isdigit()
            if follows_digits and tidy(headings[column]) in REMARKS and column not in columns.values():
                problem = f"{cells[column - 1]},{text} looks like one number, split at its comma"
                self.refuse(sheet.place(row, column - 1), problem, "Write it with a point, or in quotes.")

    def _columns(self, sheet: Sheet, header: Header, known: list[str] | None, names: Collection[str]) -> dict[str, int]:
        """The column of each heading, but for the key's own and the remarks. `known` starts with the key."""
        columns: dict[str, int] = {}
        by_case = {tidy(name): name for name in names}
        for column, text in sheet.rows[header.row].items():
            if known:
                heading = tidy(text)
            elif text in names:
                heading = text
            else:
                heading = by_case.get(tidy(text), text)
            is_remark = tidy(heading) in REMARKS and heading not in names
            if column == header.column or is_remark:
                continue
            place = sheet.place(header.row, column)
            if known and heading not in known:
                self.refuse(place, f"unknown heading {quote(text)}", suggest(heading, known))
            elif heading in columns or (known and heading == known[0]):
                other = sheet.place(header.row, columns.get(heading, header.column))
                self.refuse(place, f"the heading {quote(text)} is given twice, here and at {other}", "Keep one.")
            else:
                columns[heading] = column
        return columns


def _cell(sheet: Sheet, row: int, column: int) -> Cell:
    text = sheet.rows[row].get(column, "")
    return Cell(text, _with_point(text, sheet), sheet, row, column)


def _with_point(text: str, sheet: Sheet) -> str:
    return with_decimal_point(text, sheet.decimal_marks) if "," in text or "." in text else text
