"""The sheets of an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape
from openpyxl.worksheet.cell_range import CellRange

from genlcp.forms.sheets.out_of_sight import out_of_sight
from genlcp.forms.sheets.sheet import Sheet, too_many_cells
from lcp_common.base.errors import Fault, InputError, bad_input
from lcp_common.base.files import MEGABYTE
from lcp_common.input.values import Percent, cleaned
from lcp_common.input.yaml_reader import MOST_VALUES

LARGEST_UNPACKED = 128 * MEGABYTE
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*\]')
"""The parts of a number format in which a % is only decoration, and does not scale the number."""

_ESCAPED_CONTROL = re.compile(r"_x00[01][0-9A-Fa-f]_")
_STRICT_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/": b"http://schemas.openxmlformats.org/spreadsheetml/2006/",
    b"http://purl.oclc.org/ooxml/officeDocument/": b"http://schemas.openxmlformats.org/officeDocument/2006/",
}
_RECALCULATE = "Open the workbook in a spreadsheet program, recalculate it, and save it, so that the value is stored."


def read_workbook(content: bytes, path: Path, allow_dates: bool = False) -> list[Sheet]:
    """With `allow_dates`, a date is read as its ISO text. In a model it is a value that the spreadsheet has spoilt."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not bear on values
            book = _Book(content, path, allow_dates)
            return [book.sheet(page) for page in book.values.worksheets]
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in the zip, XML or workbook layer, in many ways
        problem = f"this is not a readable .xlsx workbook ({type(error).__name__})"
        raise bad_input(
            path, problem, "Open it in a spreadsheet program, and save it as .xlsx with no password."
        ) from None


class _Book:
    """A workbook's values, and what it says of how far its formulas' values can be trusted."""

    def __init__(self, content: bytes, path: Path, allow_dates: bool) -> None:
        self.path = path
        self.allow_dates = allow_dates
        parts = _xml_parts(content, path)
        if any(strict in part for strict in _STRICT_NAMESPACES for part in parts):
            content = _as_transitional(content)
        has_formulas = any(re.search(rb"[<:]f[ >/]", part) for part in parts)
        self.values = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        self.formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True) if has_formulas else None
        settings = b"".join(found for part in parts for found in re.findall(rb"calcPr [^>]*", part))
        self.is_uncalculated = bool(re.search(rb"""fullCalcOnLoad=["'](1|true)""", settings))
        """Libraries that write formulas cannot work them out. They store 0, or an old value, and set this flag."""
        self.may_be_stale = self.is_uncalculated or bool(re.search(rb"""calcMode=["']manual""", settings))

    def sheet(self, page: Any) -> Sheet:
        sheet = Sheet(
            page.title,
            f"{self.path}, sheet {page.title}",
            {},
            is_csv=False,
            counts_from_1904=self.values.epoch.year == 1904,
        )
        faults = []
        struck = []
        stored = {}
        for cell in _cells(page, self.path):
            place = cell.row, cell.column - 1
            if isinstance(cell.value, date | time | timedelta) and not self.allow_dates:
                remedy = "Format the cell as a number or as text, and type it again."
                faults.append(Fault(sheet.place(*place), "the spreadsheet has made this value a date", remedy))
            if text := _text(cell):
                sheet.rows.setdefault(cell.row, {})[cell.column - 1] = text
                if cell.has_style and cell.font.strike:
                    struck.append(cell.coordinate)
            if cell.value is not None or cell.data_type == "str":  # a formula may give empty text
                stored[place] = cell.value
        with page._get_source() as source:  # a sheet opened for reading only lists no ranges or hidden rows
            xml = source.read()
        _fill_merged(sheet, xml, self.path)
        notes = out_of_sight(sheet, xml, is_hidden=page.sheet_state != "visible", struck=struck)

        formulas = self._formulas(page.title)
        for place in formulas:
            if place not in stored:
                faults.append(Fault(sheet.place(*place), "this formula has no cached value", _RECALCULATE))
            elif self.is_uncalculated and stored[place] in (0, "0"):
                faults.append(Fault(sheet.place(*place), "this formula has never been worked out", _RECALCULATE))
        if formulas and self.may_be_stale:
            notes.append(f"{sheet.place(*formulas[0])}: the formulas' values may be out of date. {_RECALCULATE}")
        return replace(sheet, faults=tuple(faults), notes=tuple(notes))

    def _formulas(self, title: str) -> list[tuple[int, int]]:
        cells = _cells(self.formulas[title], self.path) if self.formulas else ()
        return [(cell.row, cell.column - 1) for cell in cells if cell.data_type == "f"]


def _xml_parts(content: bytes, path: Path) -> list[bytes]:
    """Refuses what is too large before any XML is parsed."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            problem = f"unpacked, the workbook is over the limit of {LARGEST_UNPACKED // MEGABYTE} MB"
            raise bad_input(path, problem, "Copy the model's sheets into a new workbook.")
        parts = [archive.read(name) for name in archive.namelist() if name.endswith((".xml", ".rels"))]
    if any(b"<!ENTITY" in part for part in parts):
        raise bad_input(path, "the workbook defines XML entities, which are not allowed", "Save it again.")
    if sum(part.count(b"<c ") + part.count(b"<c>") + part.count(b":c ") for part in parts) > MOST_VALUES:
        raise too_many_cells(path)
    return parts


def _as_transitional(content: bytes) -> bytes:
    """Strict Open XML differs from the usual kind in its namespaces, and openpyxl knows only the usual ones."""
    converted = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(converted, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            for strict, usual in _STRICT_NAMESPACES.items():
                part = part.replace(strict, usual)
            target.writestr(name, part)
    return converted.getvalue()


def _fill_merged(sheet: Sheet, xml: bytes, path: Path) -> None:
    """A merged range shows its value over all of it, but stores it in the first cell alone."""
    ranges = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml)
    filled = 0
    for left, top, right, bottom in (CellRange(each.decode()).bounds for each in ranges):
        if text := sheet.rows.get(top, {}).get(left - 1):
            if (filled := filled + (right - left + 1) * (bottom - top + 1)) > MOST_VALUES:
                raise too_many_cells(path)
            for row in range(top, bottom + 1):
                sheet.rows.setdefault(row, {}).update(dict.fromkeys(range(left - 1, right), text))


def _cells(page: Any, path: Path) -> Iterator[Any]:
    page.reset_dimensions()  # a file's own claim of its size may be wrong, or huge
    spanned = 0
    for row in page.iter_rows():
        if (spanned := spanned + max(len(row), 1)) > MOST_VALUES:
            raise too_many_cells(path)
        yield from (cell for cell in row if hasattr(cell, "row"))


def _text(cell: Any) -> str:
    value = cell.value
    if type(value) in (int, float) and "%" in _LITERALS.sub("", cell.number_format or ""):
        return str(Percent(value))
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return f"{value:0{len(cell.number_format)}}"  # shown as 007
    return "" if value is None else cleaned(_ESCAPED_CONTROL.sub(lambda found: unescape(found[0]), str(value)))
