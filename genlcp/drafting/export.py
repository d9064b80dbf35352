"""An export as one table of text: found under its title, on whichever sheets hold it."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import chain, count, islice
from pathlib import Path

import pandas as pd

from genlcp.drafting.headings import MEANINGS, rank_of
from genlcp.forms.sheets.csv_reader import read_csv
from genlcp.forms.sheets.sheet import Row, Sheet, refuse_other_workbooks
from genlcp.forms.sheets.workbook_reader import read_workbook
from lcp_common.base.errors import Fault, InputError, a_few, bad_input, quote
from lcp_common.base.files import read_bytes
from lcp_common.input.document import tidy
from lcp_common.input.yaml_reader import LARGEST_YAML

_LONGEST_TITLE = 30
"""Rows."""
GONE = re.compile(r"\b(?:sold|dispos|retired|scrapped|auction|surplus|inactive|decommission|archived|totall?ed)", re.I)
"""Words for vehicles that are no longer owned."""
_GAP = re.compile(r"#?n/a|null|nan|none|#(value|ref|div/0|num)!|[-–—?~]+", re.IGNORECASE)


@dataclass(frozen=True)
class Export:
    """The cells by heading, with "" for a gap. The index has each row's place, such as `line 17`."""

    source: str
    table: pd.DataFrame
    decimal_marks: frozenset[str]
    notes: tuple[str, ...]


def read_export(path: Path, named: Collection[str]) -> Export:
    """`named` are headings that the user has given, by which the header is known too."""
    sheets = [sheet for sheet in _sheets(path, named) if sheet.rows]
    if not sheets:
        raise bad_input(path, "the export is empty", "Export it again, with a row for each vehicle.")
    headers = {sheet.name: max(islice(sheet.rows, _LONGEST_TITLE), key=_likeness(sheet, named)) for sheet in sheets}
    owned = [sheet for sheet in sheets if not GONE.search(sheet.name)] or sheets
    main = max(owned, key=lambda sheet: (_likeness(sheet, named)(headers[sheet.name])[0], len(sheet.rows)))
    headings = set(main.rows[headers[main.name]].values())
    alike = [sheet for sheet in owned if set(sheet.rows[headers[sheet.name]].values()) == headings]
    if faults := [fault for sheet in alike for fault in (*sheet.faults, *_ragged_rows(sheet, headers[sheet.name]))]:
        raise InputError(*faults)

    notes = [note for sheet in alike for note in sheet.notes]
    if len(alike) > 1:
        notes.append(f"{path}: the sheets {a_few([each.name for each in alike])} have one header, and are all read.")
    if others := [sheet.name for sheet in sheets if sheet not in alike]:
        notes.append(f"{path}: the vehicles are taken from the sheet {main.name}. Not read: {a_few(others)}.")
    if above := [number for number in main.rows if number < headers[main.name]]:
        notes.append(f"{main.place(above[-1])}: this and any rows above it are taken for a title.")
    table = pd.concat(_table(sheet, headers[sheet.name], len(alike) > 1) for sheet in alike)
    if table.empty:
        raise bad_input(main.place(headers[main.name]), "there is no row under this header", "Export it again.")
    return Export(str(path), table, main.decimal_marks, tuple(notes))


def _sheets(path: Path, named: Collection[str]) -> list[Sheet]:
    content = read_bytes(path, LARGEST_YAML)
    refuse_other_workbooks(content, path)
    if path.suffix.lower() == ".xlsx" or content.startswith(b"PK\3\4"):
        return read_workbook(content, path, allow_dates=True)
    return read_csv([path], {tidy(heading) for heading in named})


def _likeness(sheet: Sheet, named: Collection[str]) -> Callable[[int], tuple[int, int]]:
    """How much a row looks like the header: by the headings that mean something, and then by its width."""

    def of_row(number: int) -> tuple[int, int]:
        texts = set(map(_one_line, sheet.rows[number].values()))
        known = sum(text in named or any(rank_of(text, key) is not None for key in MEANINGS) for text in texts)
        return known if known > 1 else 0, len(texts)

    return of_row


def _ragged_rows(sheet: Sheet, header: int) -> Iterator[Fault]:
    """In CSV, a comma that is not in quotes shifts a row, and a quote that is not closed swallows those after it."""
    width = max(sheet.rows[header]) + 1
    for number, row in sheet.below(header) if sheet.is_csv else ():
        if max(row) >= width:
            remedy = "Put quotes round any value that has a comma, or head the column."
            yield Fault(sheet.place(number, max(row)), f"{quote(row[max(row)])} stands under no heading", remedy)
        for column, text in row.items():
            if "\n" in text and max(map(text.count, ",;\t|")) >= max(width - 1, 2):
                yield Fault(sheet.place(number, column), "this value runs on into the next rows", "Close its quotes.")


def _table(sheet: Sheet, header: int, is_one_of_several: bool) -> pd.DataFrame:
    headings = _distinct(sheet.rows[header])
    where = "line" if sheet.is_csv else "row"
    if is_one_of_several:
        where = f"sheet {sheet.name}, {where}"
    rows = {f"{where} {number}": [_text(row, column) for column in headings] for number, row in sheet.below(header)}
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=list(headings.values()), dtype=object)


def _distinct(header: Row) -> dict[int, str]:
    """A second `Year` becomes `Year (2)`."""
    headings: dict[int, str] = {}
    for column, written in sorted(header.items()):
        text = _one_line(written)
        spellings = chain([text], (f"{text} ({number})" for number in count(2)))
        headings[column] = next(each for each in spellings if each not in headings.values())
    return headings


def _text(row: Row, column: int) -> str:
    """Some systems write ="007", to keep a spreadsheet from dropping the zeros."""
    text = re.sub(r'^="(.*)"$', r"\1", _one_line(row.get(column, "")))
    return "" if _GAP.fullmatch(text) else text


def _one_line(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]", " ", text).split())
