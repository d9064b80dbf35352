"""A table as it was found: cells of text, each with its place."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lcp_common.base.errors import Fault, InputError, bad_input
from lcp_common.input.document import tidy
from lcp_common.input.yaml_reader import MOST_VALUES

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"

Row = dict[int, str]
"""The cells that are not empty, by column from 0."""


class Header(NamedTuple):
    """Where the heading of a table's key column stands."""

    row: int
    column: int


@dataclass(frozen=True)
class Sheet:
    """A CSV file, or one sheet of a workbook."""

    name: str
    source: str
    rows: dict[int, Row]
    """The rows that are not empty, by number from 1."""
    is_csv: bool
    decimal_marks: frozenset[str] = frozenset()
    faults: tuple[Fault, ...] = ()
    notes: tuple[str, ...] = ()
    """Both matter only if the model uses this sheet."""
    counts_from_1904: bool = False
    """Whether its day numbers count from 1904, as in workbooks from old Macs."""
    is_hidden: bool = False
    widths: Mapping[int, int] = field(default_factory=dict)
    """For each row of a CSV file, how many cells it has, with the empty ones."""
    adornments: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """By row and column, what a number's format writes beside it. That may be a currency or a unit."""

    def place(self, row: int, column: int | None = None) -> str:
        if self.is_csv:
            return f"{self.source}, line {row}" + ("" if column is None else f", column {letters_of(column)}")
        return f"{self.source}, row {row}" if column is None else f"{self.source}, cell {letters_of(column)}{row}"

    def out_of_sight(self, what: str) -> str:
        """A note for an owner who may take them to be left out."""
        remedy = "Delete what should not count."
        return f"{self.source}: these are out of sight, but are read like any others: {what}. {remedy}"

    @property
    def notes_if_used(self) -> tuple[str, ...]:
        return (
            (*self.notes, self.out_of_sight("this hidden sheet"))
            if self.is_hidden and len(self.rows) > 1
            else self.notes
        )

    def header(self, key: str) -> Header | None:
        """The first heading `key` in a row of several. Rows above it are a title, which may hold that word alone."""
        alone = None
        for number, row in self.rows.items():
            for column, text in row.items():
                if _heading(text) == key:
                    if self._has_several(number):
                        return Header(number, column)
                    alone = Header(number, column)
        return alone

    def below(self, header: int) -> Iterator[tuple[int, Row]]:
        return ((number, row) for number, row in sorted(self.rows.items()) if number > header)

    def _has_several(self, row: int) -> bool:
        """A title merged across the sheet is one word many times."""
        return len(set(self.rows[row].values())) > 1


def refuse_other_workbooks(content: bytes, path: Path, by_name: bool = True) -> None:
    if content.startswith(_OLD_WORKBOOK) or (by_name and path.suffix.lower() in (".xls", ".ods", ".xlsb", ".numbers")):
        raise bad_input(path, "this kind of workbook cannot be read", "Save it as .xlsx, with no password.")


def too_many_cells(source: object) -> InputError:
    return bad_input(source, f"the tables are over the limit of {MOST_VALUES:,} cells", "Make them smaller.")


def _heading(text: str) -> str:
    return tidy(text) if text[0].isalpha() else text


def letters_of(column: int) -> str:
    """A, B, ... Z, AA. openpyxl has this, but is slow to import, and stops short of a wide CSV file's columns."""
    return (letters_of(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
