"""An export as one table of text: found under its title, on whichever sheets hold it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import chain, count, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from genlcp.drafting.cells.amounts import currency_of, unit_of
from genlcp.drafting.cells.dates import SPREADSHEET_EPOCH
from genlcp.drafting.cells.shifts import Shifts
from genlcp.drafting.cells.status import is_gone
from genlcp.drafting.files import sheets_of
from genlcp.drafting.headings import rank_of
from genlcp.drafting.headings.of_exports import MEANINGS
from genlcp.forms.sheets.sheet import Row, Sheet
from lcp_common.base.errors import InputError, a_few, bad_input

_LONGEST_TITLE = 30
"""Rows."""
_SAMPLE = 500
_GAP = re.compile(r"#?n/a|n\.a\.|null|nan|none|unknown|tbd|#(value|ref|div/0|num)!|[-–—?~]+", re.IGNORECASE)
_DATA = re.compile(r"\W*\d[\d\W]*|.*\d{4}-\d\d-\d\d.*")
"""A number or a date, which is seldom a heading."""
_UNIT = re.compile(r"[(\[].*[)\]]|\W*0*s?|k?[$£€]k?|km|mi|miles|years|yrs|months|usd|eur|gbp", re.IGNORECASE)


@dataclass(frozen=True)
class Export:
    """The cells by heading, with "" for a gap. The index has each row's place, such as `line 17`."""

    source: str
    table: pd.DataFrame
    notes: tuple[str, ...]
    epoch: date = SPREADSHEET_EPOCH
    """Day 0 of its day numbers."""

    def sample(self, heading: str) -> "pd.Series[str]":
        """Some of a column's cells that are not blank, from its whole length."""
        if heading not in self._samples:
            cells = self.table[heading]
            filled = np.flatnonzero(cells.to_numpy() != "")
            self._samples[heading] = cells.iloc[filled[:: max(len(filled) // _SAMPLE, 1)]]
        return self._samples[heading]

    @cached_property
    def _samples(self) -> "dict[str, pd.Series[str]]":
        return {}


class _Header(NamedTuple):
    """The headings of a sheet, which may take two rows."""

    first: int
    last: int
    headings: Row


def read_export(path: Path, named: Collection[str]) -> Export:
    """`named` are headings that the user has given, by which the header is known too."""
    return export_of(str(path), sheets_of(path, named), named)


def export_of(source: str, all_sheets: Sequence[Sheet], named: Collection[str]) -> Export:
    sheets = [sheet for sheet in all_sheets if sheet.rows]
    if not sheets:
        raise bad_input(source, "the export is empty", "Export it again, with a row for each vehicle.")
    headers = {sheet.name: _header(sheet, named) for sheet in sheets}
    owned = [sheet for sheet in sheets if not is_gone(sheet.name)] or sheets
    main = max(owned, key=lambda sheet: (_known(headers[sheet.name].headings, named), len(sheet.rows)))
    header = headers[main.name]
    alike = [sheet for sheet in owned if set(headers[sheet.name].headings.values()) == set(header.headings.values())]
    shifts = [Shifts(sheet, headers[sheet.name].headings, headers[sheet.name].last) for sheet in alike]
    if faults := [fault for each in shifts for fault in (*each.sheet.faults, *each.faults())]:
        raise InputError(*faults)

    notes = [note for each in shifts for note in (*each.sheet.notes_if_used, *each.notes())]
    if len(alike) > 1:
        notes.append(f"{source}: the sheets {a_few([each.name for each in alike])} have one header, and are all read.")
    if others := [sheet.name for sheet in sheets if sheet not in alike]:
        notes.append(f"{source}: the vehicles are taken from the sheet {main.name}. Not read: {a_few(others)}.")
    if above := [number for number in main.rows if number < header.first]:
        notes.append(f"{main.place(above[-1])}: this and any rows above it are taken for a title.")
    if header.last > header.first:
        notes.append(f"{main.place(header.first)}: this row and the next are taken together as the header.")
    table = pd.concat(_table(sheet, headers[sheet.name], len(alike) > 1) for sheet in alike)
    if table.empty:
        raise bad_input(main.place(header.last), "there is no row under this header", "Export it again.")
    return Export(source, table, tuple(notes), date(1904, 1, 1) if main.counts_from_1904 else SPREADSHEET_EPOCH)


def headings_of(sheet: Sheet, named: Collection[str]) -> tuple[dict[int, str], int]:
    """By column, and the number of the header's last row."""
    header = _header(sheet, named)
    return _distinct(header.headings), header.last


def _header(sheet: Sheet, named: Collection[str]) -> _Header:
    """The row with the most headings that mean something; or else the first wide row that has no numbers."""
    top = list(islice(sheet.rows, _LONGEST_TITLE))
    widest = max(len(set(sheet.rows[number].values())) for number in top)

    def likeness(number: int) -> tuple[int, bool, bool]:
        row = sheet.rows[number]
        known = _known(row, named)
        return known if known > 1 else 0, 2 * len(set(row.values())) > widest, not _has_data(row)

    best = max(top, key=likeness)
    header = _Header(best, best, sheet.rows[best])
    below = sheet.rows.get(best + 1)
    if below and all(map(_UNIT.fullmatch, below.values())):
        return _joined(sheet, best)
    in_two_rows = [_joined(sheet, first) for first in (best, best - 1) if {first, first + 1} <= sheet.rows.keys()]
    of_text = (
        each for each in in_two_rows if not (_has_data(sheet.rows[each.first]) or _has_data(sheet.rows[each.last]))
    )
    return max([header, *of_text], key=lambda each: _known(each.headings, named))


def _joined(sheet: Sheet, first: int) -> _Header:
    """A heading may stand over several of the next row's, or be merged with the cell below it."""
    above, below = sheet.rows[first], sheet.rows[first + 1]
    headings = {}
    spanning = ""
    for column in sorted(above.keys() | below.keys()):
        parts = [above.get(column, spanning), below.get(column, "")]
        spanning = parts[0] if parts[1] else ""
        headings[column] = " ".join(dict.fromkeys(filter(None, parts)))
    return _Header(first, first + 1, headings)


def _known(row: Row, named: Collection[str]) -> int:
    """How many of the things that a draft looks for these headings name."""
    texts = set(map(_one_line, row.values()))
    meant = {next((key for key in MEANINGS if rank_of(text, key) is not None), None) for text in texts - set(named)}
    return len(meant - {None}) + len(texts & set(named))


def _has_data(row: Row) -> bool:
    return any(map(_DATA.fullmatch, row.values()))


def _table(sheet: Sheet, header: _Header, is_one_of_several: bool) -> pd.DataFrame:
    headings = _distinct(header.headings)
    where = "line" if sheet.is_csv else "row"
    if is_one_of_several:
        where = f"sheet {sheet.name}, {where}"
    units = {label for label in set(sheet.adornments.values()) if unit_of(label) or currency_of(label)}
    beside = {place: f" {label}" for place, label in sheet.adornments.items() if label in units}
    rows = {
        f"{where} {number}": [cell_text(row.get(column, "")) + beside.get((number, column), "") for column in headings]
        for number, row in sheet.below(header.last)
    }
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=list(headings.values()), dtype=object)


def _distinct(header: Row) -> dict[int, str]:
    """A second `Year` becomes `Year (2)`."""
    headings: dict[int, str] = {}
    for column, written in sorted(header.items()):
        text = _one_line(written)
        spellings = chain([text], (f"{text} ({number})" for number in count(2)))
        headings[column] = next(each for each in spellings if each not in headings.values())
    return headings


def cell_text(written: str) -> str:
    """Some systems write ="007", to keep a spreadsheet from dropping the zeros."""
    text = re.sub(r'^="(.*)"$', r"\1", _one_line(written))
    return "" if _GAP.fullmatch(text) else text


def _one_line(text: str) -> str:
    """Excel spells a line break as _x000D_, and that gets into the CSV files that are made from its workbooks."""
    return " ".join(re.sub(r"_x00[01][0-9A-Fa-f]_|[\x00-\x1f\x7f-\x9f\ufffe\uffff]", " ", text).split())
